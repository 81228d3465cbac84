//! An analysis, seen from the text that the editor has now.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::analysis::Analysis;
use super::document::Document;
use super::drift::Drift;
use super::position::{Encoding, Lines};
use super::uri;
use crate::source::{FileId, Span};

pub(super) struct View<'a> {
    pub analysis: &'a Analysis,
    /// The document that is asked about.
    pub file: FileId,
    documents: &'a BTreeMap<String, Document>,
    encoding: Encoding,
    files: Vec<OnceCell<Option<Current<'a>>>>,
}

/// A file as it is now.
pub(super) struct Current<'a> {
    pub uri: String,
    pub lines: Lines<'a>,
    /// Absent if it is as it was analysed.
    drift: Option<Drift>,
}

impl<'a> View<'a> {
    pub fn new(
        analysis: &'a Analysis,
        uri: &str,
        documents: &'a BTreeMap<String, Document>,
        encoding: Encoding,
    ) -> Option<Self> {
        let file = if uri == analysis.uri {
            analysis.own
        } else {
            analysis.file_at(documents.get(uri)?.path.as_deref()?)?
        };
        let files = analysis.sources.iter().map(|_| OnceCell::new()).collect();
        Some(Self { analysis, file, documents, encoding, files })
    }

    /// Nothing for a file of the library.
    pub fn current(&self, file: FileId) -> Option<&Current<'a>> {
        let find = || {
            let (path, analysed) = (self.analysis.path(file), &*self.analysis.sources[file].text);
            let is_it = |(uri, document): &(&String, &Document)| match path {
                Some(path) => document.path.as_deref() == Some(path),
                None => file == self.analysis.own && **uri == self.analysis.uri,
            };
            let (uri, text) = match self.documents.iter().find(is_it) {
                Some((uri, document)) => (uri.clone(), &*document.text),
                None => (uri::of_path(path?), analysed),
            };
            let drift = (text != analysed).then(|| Drift::between(analysed, text));
            Some(Current { uri, lines: Lines::new(text, self.encoding), drift })
        };
        self.files[file.index()].get_or_init(find).as_ref()
    }

    /// The document's text, and the offset in it of the request's position.
    pub fn cursor(&self, params: &Json) -> Option<(&'a str, usize)> {
        let lines = &self.current(self.file)?.lines;
        Some((lines.text, lines.offset(&params["position"])?))
    }

    /// The place that an offset of the document had when it was analysed, and whether it had one.
    /// If not, this is the place where its text has been put in.
    pub fn analysed(&self, offset: usize) -> (Span, bool) {
        let drift = self.current(self.file).and_then(|it| it.drift.as_ref());
        let (offset, is_exact) = drift.map_or((offset, true), |drift| drift.back(offset));
        (Span::new(self.file, offset..offset), is_exact)
    }

    /// Nothing if that text is gone.
    pub fn range(&self, span: Span) -> Option<Json> {
        let Current { lines, drift, .. } = self.current(span.file)?;
        Some(lines.range(drift.as_ref().map_or(Some(span.range()), |it| it.forth(span.range()))?))
    }

    pub fn location(&self, span: Span) -> Option<Json> {
        Some(json!({"uri": self.current(span.file)?.uri, "range": self.range(span)?}))
    }
}
