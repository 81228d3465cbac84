//! The one way by which a compilation learns anything of the world, and the record of it.
//!
//! Each question is asked once and kept with its answer, also if that is "there is no such file".
//! So a compilation sees one state of each file, and the same compiler with the same options gives
//! the same result for as long as every question has the same answer.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// For a script, and for any other file that is compiled in.
const MAX_SIZE_IN_MIB: u64 = 16;

/// A path is kept as it was spelled, since `a/` is not always `a`. If relative, it stays so.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Question {
    Content(OsString),
    IsFile(OsString),
    Entries(OsString),
    RealPath(OsString),
    WorkingDirectory,
    Variable(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Answer {
    Bytes(Arc<[u8]>),
    Truth(bool),
    Entries(Arc<[Entry]>),
    Text(Option<OsString>),
    Failure(ErrorKind, String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Entry {
    pub name: OsString,
    pub kind: EntryKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum EntryKind {
    /// Or a link to one.
    File,
    Folder,
    LinkToFolder,
    Other,
}

impl Question {
    /// The answer as things are now.
    pub fn ask(&self) -> Answer {
        let path = |path: PathBuf| Answer::Text(Some(path.into()));
        let answer = match self {
            Self::Content(file) => {
                File::open(file).and_then(read_all).map(|it| Answer::Bytes(it.into()))
            }
            Self::IsFile(file) => Ok(Answer::Truth(Path::new(file).is_file())),
            Self::Entries(folder) => list(folder.as_ref()).map(|it| Answer::Entries(it.into())),
            Self::RealPath(spelled) => fs::canonicalize(spelled).map(path),
            Self::WorkingDirectory => std::env::current_dir().map(path),
            Self::Variable(name) => Ok(Answer::Text(std::env::var_os(name))),
        };
        answer.unwrap_or_else(|error| Answer::Failure(error.kind(), error.to_string()))
    }
}

impl Answer {
    fn error(&self) -> io::Error {
        match self {
            Self::Failure(kind, message) => io::Error::new(*kind, message.clone()),
            other => unreachable!("{other:?} answers another question"),
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Inputs(BTreeMap<Question, Answer>);

impl Inputs {
    fn ask(&mut self, question: Question) -> &Answer {
        self.0.entry(question).or_insert_with_key(Question::ask)
    }

    fn ask_for_text(&mut self, question: Question) -> Option<OsString> {
        match self.ask(question) {
            Answer::Text(text) => text.clone(),
            _ => None,
        }
    }

    /// Answers a question in place of the world, as an editor does for text that is not saved.
    pub fn assume(&mut self, question: Question, answer: Answer) {
        self.0.insert(question, answer);
    }

    pub fn read(&mut self, file: &Path) -> io::Result<Arc<[u8]>> {
        match self.ask(Question::Content(file.into())) {
            Answer::Bytes(bytes) => Ok(bytes.clone()),
            failure => Err(failure.error()),
        }
    }

    pub fn is_file(&mut self, path: &Path) -> bool {
        *self.ask(Question::IsFile(path.into())) == Answer::Truth(true)
    }

    /// In the order of their names. An empty path is the working directory.
    pub fn entries(&mut self, folder: &Path) -> io::Result<Arc<[Entry]>> {
        let folder = if folder == "" { Path::new(".") } else { folder };
        match self.ask(Question::Entries(folder.into())) {
            Answer::Entries(entries) => Ok(entries.clone()),
            failure => Err(failure.error()),
        }
    }

    /// From the root and without links, if there is anything at `path`.
    pub fn real_path(&mut self, path: &Path) -> Option<PathBuf> {
        self.ask_for_text(Question::RealPath(path.into())).map(PathBuf::from)
    }

    /// From the root, as long as the working directory is known. Links are not followed.
    pub fn absolute(&mut self, path: &Path) -> PathBuf {
        let start = path.is_relative().then(|| self.ask_for_text(Question::WorkingDirectory));
        let whole =
            PathBuf::from(start.flatten().unwrap_or_default()).join(Path::new(".").join(path));
        std::path::absolute(whole).unwrap_or_else(|_| path.to_owned())
    }

    /// One of the environment.
    pub fn variable(&mut self, name: &'static str) -> Option<OsString> {
        self.ask_for_text(Question::Variable(name))
    }

    /// If the question has been asked.
    pub fn answer_to(&self, question: &Question) -> Option<&Answer> {
        self.0.get(question)
    }

    /// All that has been asked.
    pub fn record(&self) -> impl Iterator<Item = (&Question, &Answer)> {
        self.0.iter()
    }

    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.record().filter_map(|asked| match asked {
            (Question::Content(file), Answer::Bytes(_)) => Some(Path::new(file)),
            _ => None,
        })
    }

    pub fn variables_read(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().filter_map(|question| match question {
            Question::Variable(name) => Some(*name),
            _ => None,
        })
    }
}

/// Too much is an error of the kind `FileTooLarge`.
pub(super) fn read_all(stream: impl Read) -> io::Result<Vec<u8>> {
    let max_size = MAX_SIZE_IN_MIB << 20;
    let mut bytes = Vec::new();
    // A pipe or a device has no size to ask for, and may have no end.
    if stream.take(max_size + 1).read_to_end(&mut bytes)? as u64 > max_size {
        let message = format!("it is larger than {MAX_SIZE_IN_MIB} MiB, the limit for a file");
        return Err(io::Error::new(ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

fn list(folder: &Path) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let kind = match entry.file_type() {
            Ok(kind) if kind.is_dir() => EntryKind::Folder,
            Ok(kind) if kind.is_file() || entry.path().is_file() => EntryKind::File,
            _ if entry.path().is_dir() => EntryKind::LinkToFolder,
            _ => EntryKind::Other,
        };
        entries.push(Entry { name: entry.file_name(), kind });
    }
    entries.sort();
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_kept_and_asking_again_shows_what_has_changed() {
        let root = tempfile::tempdir().unwrap();
        let (present, absent) = (root.path().join("present"), root.path().join("absent"));
        fs::write(&present, "old").unwrap();
        let look = |inputs: &mut Inputs| {
            let entries = inputs.entries(root.path()).unwrap().len();
            (inputs.read(&present).unwrap(), inputs.is_file(&absent), entries)
        };
        let stale = |inputs: &Inputs| inputs.record().filter(|&(it, was)| it.ask() != *was).count();
        let mut inputs = Inputs::default();
        let first = look(&mut inputs);
        assert_eq!(stale(&inputs), 0);

        fs::write(&present, "new").unwrap();
        assert_eq!(stale(&inputs), 1);
        fs::write(&absent, "").unwrap();
        assert_eq!(stale(&inputs), 3);
        assert_eq!(look(&mut inputs), first);
    }

    #[test]
    fn no_front_end_goes_around_the_record() {
        const WAYS: [&str; 11] = [
            "fs::",
            "env::var",
            "current_dir",
            "path::absolute",
            ".canonicalize()",
            ".exists()",
            ".is_dir()",
            ".is_file()",
            ".metadata()",
            ".read_dir()",
            "cfg(unix)",
        ];
        let mut pending = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src/lang")];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(list(&path).unwrap().iter().map(|entry| path.join(&entry.name)));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]").next().unwrap();
                assert_eq!(WAYS.iter().find(|way| code.contains(**way)), None, "in {path:?}");
            }
        }
    }
}
