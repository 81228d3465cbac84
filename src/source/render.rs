//! Draws a diagnostic for a terminal, the way rustc does.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use indexmap::IndexMap;

use super::files::SourceFile;
use super::{Diagnostic, FileId, Severity, Sources, Span};

/// The renderer's time grows with all the text that it is given, shown or not.
const MOST_BYTES_IN_SNIPPET: usize = 8 << 10;
/// What is quoted of a line that is longer than that.
const BYTES_IN_EXCERPT: usize = 40;
/// Messages quote the script, whose names and literals can have any length.
const MOST_BYTES_IN_MESSAGE: usize = 4 << 10;

struct Mark<'a> {
    kind: AnnotationKind,
    span: Span,
    label: Option<&'a str>,
}

pub(crate) fn render(diagnostic: &Diagnostic, sources: &Sources, in_colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let (span, label) = (diagnostic.span, diagnostic.label.as_deref());
    let related = diagnostic.related.iter().map(|(span, label)| Mark {
        kind: AnnotationKind::Context,
        span: *span,
        label: Some(label),
    });
    let mut marks = IndexMap::<FileId, Vec<Mark>>::new();
    for mark in [Mark { kind: AnnotationKind::Primary, span, label }].into_iter().chain(related) {
        marks.entry(mark.span.file).or_default().push(mark);
    }

    let group = level
        .primary_title(shortened(&diagnostic.message))
        .elements(marks.values().flat_map(|marks| quote(marks, sources)))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(shortened(help))));
    renderer(in_colour).render(&[group])
}

/// An error that is about no place in a script.
#[cfg(feature = "cli")]
pub(crate) fn render_unplaced(message: &str, help: Option<&str>, in_colour: bool) -> String {
    let help = help.map(|help| Level::HELP.message(help));
    renderer(in_colour).render(&[Level::ERROR.primary_title(message).elements(help)])
}

fn renderer(in_colour: bool) -> Renderer {
    if in_colour { Renderer::styled() } else { Renderer::plain() }
}

/// Shows marks that are in one file: together if they are near each other, or else one by one.
fn quote<'a>(marks: &[Mark<'a>], sources: &'a Sources) -> Vec<Element<'a>> {
    let file = &sources[marks[0].span.file];
    let all = marks.iter().fold(marks[0].span.range(), |all, mark| {
        all.start.min(mark.span.start as usize)..all.end.max(mark.span.end as usize)
    });
    let lines = file.lines_around(all);
    if lines.len() <= MOST_BYTES_IN_SNIPPET {
        return vec![snippet(file, lines, marks).path(&file.name).into()];
    }
    marks.iter().flat_map(|mark| quote_start(mark, sources)).collect()
}

fn quote_start<'a>(mark: &Mark<'a>, sources: &'a Sources) -> Vec<Element<'a>> {
    let (file, start) = (&sources[mark.span.file], mark.span.start as usize);
    let line = file.lines_around(start..start);
    if line.len() <= MOST_BYTES_IN_SNIPPET {
        return vec![snippet(file, line, [mark]).path(&file.name).into()];
    }
    let end = file.text.floor_char_boundary(start + BYTES_IN_EXCERPT).min(line.end);
    let excerpt = file.text[start..end].trim_end();
    let note = format!("the line is too long to show; from there on it reads `{excerpt}`");
    let notes = [note.into()].into_iter().chain(mark.label.map(shortened));
    let (number, column) = sources.position(mark.span);
    let origin = Origin::path(&file.name).line(number).char_column(column);
    [origin.into()].into_iter().chain(notes.map(|note| Level::NOTE.message(note).into())).collect()
}

/// The `shown` part of a file, with as much of each mark as lies in it.
fn snippet<'a: 'm, 'm>(
    file: &'a SourceFile,
    shown: Range<usize>,
    marks: impl IntoIterator<Item = &'m Mark<'a>>,
) -> Snippet<'a, Annotation<'a>> {
    let offset = |at: u32| (at as usize).min(shown.end) - shown.start;
    let annotations = marks.into_iter().map(|Mark { kind, span, label }| {
        kind.span(offset(span.start)..offset(span.end)).label(label.map(shortened))
    });
    let first_line = file.line_number(shown.start);
    Snippet::source(&file.text[shown.clone()]).line_start(first_line).annotations(annotations)
}

fn shortened(text: &str) -> Cow<'_, str> {
    if text.len() <= MOST_BYTES_IN_MESSAGE {
        return text.into();
    }
    format!("{}...", &text[..text.floor_char_boundary(MOST_BYTES_IN_MESSAGE)]).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error_at_question_mark(sources: &mut Sources, text: &str) -> Diagnostic {
        let at = text.find('?').unwrap();
        Diagnostic::error("wrong", Span::new(sources.add("big", text), at..at + 1))
    }

    #[test]
    fn a_huge_line_is_cut_and_keeps_its_column() {
        let mut sources = Sources::default();
        let padding = "é".repeat(1 << 20);
        let error = error_at_question_mark(&mut sources, &format!("\n{padding}?{padding}"));
        let text = render(&error, &sources, false);
        assert!(text.contains("big:2:1048577") && text.contains("`?é"), "{text}");
        assert!(text.len() < 300, "{text}");
    }

    #[test]
    fn marks_that_are_far_apart_are_both_shown() {
        let mut sources = Sources::default();
        let error = error_at_question_mark(&mut sources, &format!("a{}?", "\n".repeat(100_000)));
        let first = Span::new(error.span.file, 0..1);
        let text = render(&error.related(first, "here"), &sources, false);
        assert!(text.contains("100001 | ?") && text.contains("1 | a"), "{text}");
    }
}
