//! From a name to its definition, and to all its uses.

use std::collections::BTreeSet;

use serde_json::Value as Json;

use super::completion;
use super::view::View;
use crate::source::Span;
use crate::symbols::Definition;

pub(super) fn definition(views: &[View], params: &Json) -> Option<Json> {
    views.iter().find_map(|view| {
        locations(view, definitions(view, params)?.iter().filter_map(|it| it.span))
    })
}

pub(super) fn references(views: &[View], params: &Json) -> Option<Json> {
    // Only an analysis with types knows the uses of members.
    let (typed, others): (Vec<_>, Vec<_>) = views.iter().partition(|view| view.analysis.is_typed());
    let references = |view: &View| {
        let (analysis, definitions) = (view.analysis, definitions(view, params)?);
        let names = BTreeSet::from_iter(definitions.iter().filter_map(|it| it.span));
        let is_meant = |other: &Definition| match other.span {
            Some(span) => names.contains(&span),
            None => definitions.iter().any(|it| it.name == other.name && it.scope == other.scope),
        };
        let accesses = analysis.accesses().filter(|access| {
            definitions.iter().any(|it| it.name == access.name)
                && analysis.members(access).into_iter().any(is_meant)
        });
        let uses =
            names.iter().flat_map(|&name| analysis.uses_of(name)).filter(|it| !names.contains(it));
        let declarations =
            names.iter().copied().filter(|_| params["context"]["includeDeclaration"] == true);
        locations(view, uses.chain(accesses.map(|it| it.span)).chain(declarations))
    };
    let found = typed.into_iter().chain(others).filter_map(references);
    Some(found.max_by_key(|it| it.as_array().map(Vec::len)).unwrap_or(Json::Array(Vec::new())))
}

fn definitions<'a>(view: &View<'a>, params: &Json) -> Option<Vec<&'a Definition>> {
    let (text, offset) = view.cursor(params)?;
    let ((place, is_exact), word) = (view.analysed(offset), completion::word_around(text, offset));
    let mention = view
        .analysis
        .mention_at(place)
        .filter(|it| is_exact && view.analysis.sources.text(it.span).contains(&text[word.clone()]));
    mention.map(|it| it.definitions).or_else(|| {
        let mut candidates = completion::candidates(view, text, word.start).into_iter();
        Some(vec![candidates.find(|it| it.name == &text[word.clone()])?.definition?])
    })
}

/// Nothing in place of an empty list.
fn locations(view: &View, spans: impl Iterator<Item = Span>) -> Option<Json> {
    let all =
        Vec::from_iter(BTreeSet::from_iter(spans).into_iter().filter_map(|it| view.location(it)));
    (!all.is_empty()).then(|| all.into())
}
