//! The text of every file that a compilation has read.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use index_vec::IndexVec;

use super::Span;

index_vec::define_index_type! {
    pub(crate) struct FileId = u32;
}

pub(crate) struct SourceFile {
    /// What diagnostics call the file: the path as the user gave it.
    pub name: String,
    /// Absent for code from standard input or the command line.
    pub path: Option<PathBuf>,
    /// Shared, so that a front end can hold one file's text while it loads another.
    pub text: Arc<str>,
}

impl SourceFile {
    /// The folder in which the file's imports are sought. Empty for the working directory.
    pub fn folder(&self) -> &Path {
        self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }
}

#[derive(Default)]
pub(crate) struct Sources {
    files: IndexVec<FileId, SourceFile>,
}

impl Sources {
    /// Adds code that comes from no file.
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        self.files.push(SourceFile { name: name.to_owned(), path: None, text: text.into() })
    }

    /// Reads a file. All input comes through here, so that it is decoded in one way.
    pub fn load(&mut self, path: &Path) -> io::Result<FileId> {
        let text = fs::read_to_string(path)?.into();
        let name = path.display().to_string();
        Ok(self.files.push(SourceFile { name, path: Some(path.to_owned()), text }))
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    /// The line and column, both from 1, at which `span` starts. Columns count characters.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let earlier = &self[span.file].text[..span.start as usize];
        let line_start = earlier.rfind('\n').map_or(0, |newline| newline + 1);
        (earlier.matches('\n').count() + 1, earlier[line_start..].chars().count() + 1)
    }
}

impl std::ops::Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file]
    }
}
