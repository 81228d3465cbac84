//! Errors and warnings, as the editor is told of them.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Value as Json, json};

use super::document::Document;
use super::position::{Encoding, Lines};
use super::view::View;
use crate::source::{Diagnostic, Severity, Span};

/// For one file. More only slow the editor down.
const MOST_SHOWN: usize = 200;

/// What the editor shows now, by the URI of each file.
#[derive(Default)]
pub(super) struct Published(BTreeMap<String, Vec<Json>>);

impl Published {
    /// The parameters of a notification for each of `renewed`, and for each file that has news.
    pub fn update(
        &mut self,
        documents: &BTreeMap<String, Document>,
        renewed: &[String],
        encoding: Encoding,
    ) -> Vec<Json> {
        let mut all =
            BTreeMap::from_iter(self.0.keys().chain(renewed).map(|uri| (uri.clone(), Vec::new())));
        let mut seen = HashSet::new();
        for (uri, document) in documents {
            let analysis =
                document.latest.as_deref().filter(|&it| seen.insert(std::ptr::from_ref(it)));
            let Some(view) = analysis.and_then(|it| View::new(it, uri, documents, encoding)) else {
                continue;
            };
            for (uri, diagnostic) in
                view.analysis.diagnostics.iter().filter_map(|it| converted(&view, it, encoding))
            {
                let list = all.entry(uri).or_default();
                if list.len() < MOST_SHOWN && !list.contains(&diagnostic) {
                    list.push(diagnostic);
                }
            }
        }
        let mut news = Vec::new();
        for (uri, list) in all {
            let document = documents.get(&uri);
            let has_changed = self.0.get(&uri).map_or(&[][..], Vec::as_slice) != list;
            if renewed.contains(&uri) || has_changed && !document.is_some_and(Document::is_stale) {
                let mut params = json!({"uri": uri, "diagnostics": list});
                document.into_iter().for_each(|it| params["version"] = it.version.clone());
                news.push(params);
                self.0.insert(uri, list);
            }
        }
        self.0.retain(|_, list| !list.is_empty());
        news
    }
}

/// With the URI of its file. One that is in no file of the editor's is put at the document's start.
fn converted(view: &View, diagnostic: &Diagnostic, encoding: Encoding) -> Option<(String, Json)> {
    let Diagnostic { severity, message, span, label, related, help, .. } = diagnostic;
    let span = if view.current(span.file).is_some() { *span } else { Span::new(view.file, 0..0) };
    // Past the end of a text that lacks its last line break, the lines still count the same.
    let as_analysed =
        || Lines::new(&view.analysis.sources[span.file].text, encoding).range(span.range());
    let related = related.iter().filter_map(|(span, label)| {
        Some(json!({"location": view.location(*span)?, "message": label}))
    });
    let help = help.as_ref().map(|help| format!("help: {help}"));
    let lines = [Some(message), label.as_ref(), help.as_ref()].into_iter().flatten();
    let converted = json!({
        "range": view.range(span).unwrap_or_else(as_analysed),
        "severity": if *severity == Severity::Error { 1 } else { 2 },
        "source": "ferrify",
        "message": Vec::from_iter(lines.map(String::as_str)).join("\n"),
        "relatedInformation": Vec::from_iter(related),
    });
    Some((view.current(span.file)?.uri.clone(), converted))
}
