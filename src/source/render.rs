//! Draws a diagnostic for a terminal, the way rustc does.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{Diagnostic, FileId, Severity, Sources};

pub(crate) fn render(diagnostic: &Diagnostic, sources: &Sources, in_colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let snippet = |file: FileId| {
        let related = diagnostic.related.iter().filter(|(span, _)| span.file == file);
        Snippet::source(&*sources[file].text).path(&sources[file].name).annotations(
            related.map(|(span, label)| AnnotationKind::Context.span(span.range()).label(label)),
        )
    };
    let mark = AnnotationKind::Primary.span(diagnostic.span.range());
    let mut other_files: Vec<FileId> = diagnostic.related.iter().map(|(at, _)| at.file).collect();
    other_files.retain(|&file| file != diagnostic.span.file);
    other_files.dedup();

    let group = level
        .primary_title(&diagnostic.message)
        .element(snippet(diagnostic.span.file).annotation(mark.label(diagnostic.label.as_deref())))
        .elements(other_files.into_iter().map(snippet))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    renderer(in_colour).render(&[group])
}

/// An error that is about no place in a script.
pub(crate) fn render_unplaced(message: &str, help: Option<&str>, in_colour: bool) -> String {
    let help = help.map(|help| Level::HELP.message(help));
    renderer(in_colour).render(&[Level::ERROR.primary_title(message).elements(help)])
}

fn renderer(in_colour: bool) -> Renderer {
    if in_colour { Renderer::styled() } else { Renderer::plain() }
}
