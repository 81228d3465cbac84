//! Diagnostics for editors and other tools.

use serde_json::{Value as Json, json};

use super::{Diagnostic, Severity, Sources, Span, render};

pub(crate) fn diagnostic(diagnostic: &Diagnostic, sources: &Sources) -> Json {
    let related = diagnostic.related.iter().map(|(span, label)| place(*span, Some(label), sources));
    let mut object = place(diagnostic.span, diagnostic.label.as_deref(), sources);
    object["severity"] = json!(match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    });
    object["message"] = json!(diagnostic.message);
    object["help"] = json!(diagnostic.help);
    object["related"] = related.collect();
    object["rendered"] = json!(render(diagnostic, sources, false));
    object
}

/// An error that has no place within its file, in the same shape.
pub(crate) fn file_error(file: &str, message: &str, help: Option<&str>, rendered: &str) -> Json {
    json!({
        "severity": "error", "message": message, "help": help, "rendered": rendered,
        "file": file, "line": null, "column": null, "end_line": null, "end_column": null,
        "label": null, "related": [],
    })
}

fn place(span: Span, label: Option<&str>, sources: &Sources) -> Json {
    let (line, column) = sources.position(span);
    let (end_line, end_column) = sources.position(Span { start: span.end, ..span });
    json!({
        "file": sources[span.file].name,
        "line": line, "column": column, "end_line": end_line, "end_column": end_column,
        "label": label,
    })
}
