//! What a command line was last translated to, and from what.
//!
//! A record holds each [question](crate::source::inputs) that the translation asked, and a digest of
//! the answers. While the answers are the same, so is the Rust. No file's time or size is trusted.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use super::cache::Kind;
use super::error::{InCache, Result};
use super::{Builder, CrateId, Key, os};
use crate::source::Inputs;
use crate::source::inputs::Question;

const FILE: &str = "record.json";

pub(crate) struct Record {
    questions: Vec<Question>,
    answers: Key,
    /// All that the translation said: plain, and in colour.
    pub warnings: [String; 2],
    pub rust: CrateId,
}

/// The fields of a record, in types that `serde_json` knows.
type Stored = (Vec<(u8, OsString)>, String, [String; 2], String, Vec<String>);

impl Record {
    /// `known` are the files whose text is already a part of the record's key.
    pub fn new(inputs: &Inputs, known: &[PathBuf], warnings: [String; 2], rust: CrateId) -> Self {
        let is_known = |question: &Question| matches!(question, Question::Content(file) if known.contains(&file.into()));
        let (questions, answers): (Vec<_>, Vec<_>) =
            inputs.record().filter(|(question, _)| !is_known(question)).unzip();
        let questions = questions.into_iter().cloned().collect();
        Self { questions, answers: Key::of(answers), warnings, rust }
    }

    /// Whether every question still has its answer. `inputs` has those that have just been asked.
    pub fn is_fresh(&self, inputs: &Inputs) -> bool {
        let answer = |question: &Question| match (inputs.answer_to(question), question) {
            (Some(answer), _) => Some(answer.clone()),
            (None, Question::Content(file)) if os::is_stream(file.as_ref()) => None,
            (None, _) => Some(question.ask()),
        };
        let answers: Option<Vec<_>> = self.questions.iter().map(answer).collect();
        answers.is_some_and(|answers| Key::of(answers) == self.answers)
    }

    fn to_stored(&self) -> Stored {
        let question = |question: &Question| match question.clone() {
            Question::Content(path) => (0, path),
            Question::IsFile(path) => (1, path),
            Question::Entries(path) => (2, path),
            Question::RealPath(path) => (3, path),
            Question::WorkingDirectory => (4, OsString::new()),
            Question::Variable(name) => (5, name.into()),
        };
        let questions = self.questions.iter().map(question).collect();
        let features = self.rust.runtime_features.iter().cloned().collect();
        let (answers, text) = (self.answers.to_string(), self.rust.text.to_string());
        (questions, answers, self.warnings.clone(), text, features)
    }

    fn from_stored((questions, answers, warnings, text, features): Stored) -> Option<Self> {
        let question = |(kind, subject): (u8, OsString)| {
            Some(match kind {
                0 => Question::Content(subject),
                1 => Question::IsFile(subject),
                2 => Question::Entries(subject),
                3 => Question::RealPath(subject),
                4 => Question::WorkingDirectory,
                _ => Question::Variable(subject.into_string().ok()?.leak()),
            })
        };
        let questions = questions.into_iter().map(question).collect::<Option<_>>()?;
        let runtime_features = features.into_iter().collect();
        let rust = CrateId { text: Key::parse(&text)?, runtime_features };
        Some(Self { questions, answers: Key::parse(&answers)?, warnings, rust })
    }
}

impl Builder {
    /// The record that is kept under `key`, fresh or not.
    pub fn record(&self, key: Key) -> Option<Record> {
        let entry = self.cache.get(Kind::Record, Key::of((key, self.ferrify)))?;
        let json = fs::read(entry.folder().join(FILE)).ok()?;
        Record::from_stored(serde_json::from_slice(&json).ok()?)
    }

    pub fn keep(&self, key: Key, record: &Record) -> Result<()> {
        self.cache.update(Kind::Record, Key::of((key, self.ferrify)), |entry| {
            let json = serde_json::to_vec(&record.to_stored()).map_err(Into::into);
            json.and_then(|json| fs::write(entry.folder().join(FILE), json))
                .in_cache(entry.folder())
        })
    }
}
