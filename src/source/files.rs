//! The text of every file that a compilation has read.

use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use index_vec::IndexVec;

use super::encoding::{self, Decoded};
use super::inputs::{Inputs, read_all};
use super::{Diagnostic, Diagnostics, Span};

index_vec::define_index_type! {
    pub(crate) struct FileId = u32;
}

#[derive(Clone)]
pub(crate) struct SourceFile {
    /// What diagnostics call the file: the path as the user gave it.
    pub name: String,
    /// Absent for code from standard input or the command line.
    pub path: Option<PathBuf>,
    /// Shared, so that a front end can hold one file's text while it loads another.
    pub text: Arc<str>,
    /// The first character whose byte is not UTF-8. All such bytes are read as Windows-1252.
    pub not_utf8: Option<Span>,
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    /// The folder in which the file's imports are sought. Empty for the working directory.
    pub fn folder(&self) -> &Path {
        self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// The number, from 1, of the line that `offset` is in.
    pub(super) fn line_number(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset)
    }

    /// `range`, widened to whole lines.
    pub(super) fn lines_around(&self, range: Range<usize>) -> Range<usize> {
        let starts = self.line_starts();
        let end = starts.get(self.line_number(range.end)).map(|&next| next as usize);
        starts[self.line_number(range.start) - 1] as usize..end.unwrap_or(self.text.len())
    }

    /// The end of the text belongs to its last line.
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let lines = self.text.strip_suffix('\n').unwrap_or(&self.text);
            let later = lines.match_indices('\n').map(|(newline, _)| newline as u32 + 1);
            [0].into_iter().chain(later).collect()
        })
    }
}

#[derive(Clone, Default)]
pub(crate) struct Sources {
    files: IndexVec<FileId, SourceFile>,
    /// Where the files come from, and all else that a front end reads or looks for.
    pub inputs: Inputs,
}

impl Sources {
    /// Adds code that comes from no file.
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        let text = String::from_utf8_lossy(&encoding::normalise(text.as_bytes())).into_owned();
        self.push(name.to_owned(), None, Decoded { text, first_guess: None })
    }

    /// Adds code that stands inside the file at `path`, which is in another language.
    pub fn add_within(&mut self, path: &Path, text: &str) -> FileId {
        let file = self.add(&path.display().to_string(), text);
        self.files[file].path = Some(path.to_owned());
        file
    }

    /// Reads a file. All code comes through here, so that it is decoded in one way.
    ///
    /// A file that is no script is an error of the kind `InvalidData` or `FileTooLarge`.
    pub fn load(&mut self, path: &Path) -> io::Result<FileId> {
        let decoded = encoding::decode(&self.inputs.read(path)?)?;
        Ok(self.push(path.display().to_string(), Some(path.to_owned()), decoded))
    }

    /// As [`Self::load`], for a script that has no path.
    pub fn load_from(&mut self, name: &str, stream: impl Read) -> io::Result<FileId> {
        Ok(self.push(name.to_owned(), None, encoding::decode(&read_all(stream)?)?))
    }

    fn push(&mut self, name: String, path: Option<PathBuf>, decoded: Decoded) -> FileId {
        let Decoded { text, first_guess } = decoded;
        let not_utf8 = first_guess.map(|start| {
            Span::new(self.files.next_idx(), start..text.ceil_char_boundary(start + 1))
        });
        let line_starts = OnceLock::new();
        self.files.push(SourceFile { name, path, text: text.into(), not_utf8, line_starts })
    }

    pub fn iter(&self) -> impl Iterator<Item = &SourceFile> {
        self.files.iter()
    }

    pub fn whole(&self, file: FileId) -> Span {
        Span::new(file, 0..self[file].text.len())
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }

    /// The line and column, both from 1, at which `span` starts. Columns count characters.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let (file, offset) = (&self[span.file], span.start as usize);
        let line = file.lines_around(offset..offset);
        (file.line_number(offset), file.text[line.start..offset].chars().count() + 1)
    }

    /// One for each file that is not UTF-8, unless `reported` already speaks of that place.
    pub fn encoding_warnings(&self, reported: &Diagnostics) -> Vec<Diagnostic> {
        let places = self.iter().filter_map(|file| file.not_utf8);
        let is_news = |span: &Span| {
            !reported.iter().any(|said| said.span == *span && said.message.contains("UTF-8"))
        };
        let warning = |span| {
            Diagnostic::warning("this file is not UTF-8, so it is read as Windows-1252", span)
                .label(format!("read as `{}`", self.text(span)))
                .help("save the file as UTF-8")
        };
        places.filter(is_news).map(warning).collect()
    }
}

impl std::ops::Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file]
    }
}
