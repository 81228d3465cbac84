//! A file that is open in the editor.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use serde_json::Value as Json;

use super::analysis::Analysis;
use super::position::{Encoding, Lines};
use super::uri;
use crate::lang::{self, FRONT_ENDS, FrontEnd};

pub(super) struct Document {
    /// Absent if it has never been saved.
    pub path: Option<PathBuf>,
    pub front_end: &'static FrontEnd,
    pub text: Arc<str>,
    pub version: Json,
    /// When it, or anything that it depends on, last changed.
    pub changed_at: u64,
    pub latest: Option<Rc<Analysis>>,
    /// The last analysis that got as far as the types, unless that is the latest.
    good: Option<Rc<Analysis>>,
}

impl Document {
    /// Nothing if it is in none of the languages.
    pub fn open(uri: &str, item: &Json) -> Option<Self> {
        let (path, id) = (uri::to_path(uri), item["languageId"].as_str().unwrap_or_default());
        let is_named =
            |it: &&FrontEnd| [it.name, it.title].iter().any(|it| it.eq_ignore_ascii_case(id));
        let front_end = path
            .as_deref()
            .and_then(lang::by_extension)
            .or_else(|| FRONT_ENDS.iter().copied().find(is_named))?;
        let (text, version) = (item["text"].as_str()?.into(), item["version"].clone());
        Some(Self { path, front_end, text, version, changed_at: 0, latest: None, good: None })
    }

    pub fn edit(&mut self, params: &Json, encoding: Encoding) {
        self.version = params["textDocument"]["version"].clone();
        for change in params["contentChanges"].as_array().into_iter().flatten() {
            let Some(new) = change["text"].as_str() else { continue };
            let (text, range) =
                (&*self.text, Lines::new(&self.text, encoding).offsets(&change["range"]));
            let range = range.unwrap_or(0..text.len());
            self.text = [&text[..range.start], new, &text[range.end..]].concat().into();
        }
    }

    pub fn is_stale(&self) -> bool {
        self.latest.as_ref().is_none_or(|analysis| analysis.clock < self.changed_at)
    }

    pub fn take(&mut self, analysis: &Rc<Analysis>) {
        let previous = self.latest.replace(analysis.clone());
        let is_better = |it: &Rc<Analysis>| {
            it.is_typed()
                || self.good.as_ref().is_none_or(|good| !good.is_typed()) && it.has_symbols()
        };
        self.good =
            previous.filter(is_better).or(self.good.take()).filter(|_| !analysis.is_typed());
    }

    /// The newest first.
    pub fn analyses(&self) -> impl Iterator<Item = &Analysis> {
        self.latest.iter().chain(&self.good).map(|analysis| &**analysis)
    }
}
