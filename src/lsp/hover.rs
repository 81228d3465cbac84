//! Types, on request and beside the names that lack one.

use std::collections::{HashMap, HashSet};

use serde_json::{Value as Json, json};

use super::analysis::Analysis;
use super::completion;
use super::meaning::Mention;
use super::view::View;
use crate::source::Span;
use crate::symbols::{Definition, Kind, Scope};

/// In characters. Hovering shows the rest.
const MAX_HINT_LENGTH: usize = 40;

pub(super) fn hover(views: &[View], params: &Json) -> Option<Json> {
    let mut answers = Vec::from_iter(views.iter().filter_map(|view| hover_in(view, params)));
    answers.sort_by_key(|answer| !answer.is_typed);
    let Answer { text, range, .. } = answers.into_iter().next()?;
    Some(
        json!({"contents": {"kind": "markdown", "value": format!("```\n{text}\n```")}, "range": range}),
    )
}

struct Answer {
    text: String,
    is_typed: bool,
    range: Json,
}

fn hover_in(view: &View, params: &Json) -> Option<Answer> {
    let ((text, offset), analysis) = (view.cursor(params)?, view.analysis);
    let (place, is_exact) = view.analysed(offset);
    let word = completion::word_around(text, offset);
    let is_unchanged = |it: &Mention| analysis.sources.text(it.span).contains(&text[word.clone()]);
    let Some(mention) = analysis.mention_at(place).filter(|it| is_exact && is_unchanged(it)) else {
        // The library's names, and those that have been typed since.
        let candidate = completion::candidates(view, text, word.start)
            .into_iter()
            .find(|it| it.name == &text[word.clone()])?;
        let (known, range) =
            (candidate.description(analysis), view.current(view.file)?.lines.range(word));
        return Some(Answer {
            is_typed: known.is_some(),
            text: declaration(candidate.name, candidate.kind, known),
            range,
        });
    };
    let definition = mention.definitions.first();
    let name = definition.map_or(analysis.sources.text(mention.span), |it| &it.name);
    let kind = definition.map_or(Kind::Property, |it| it.kind);
    let is_open = definition.is_none_or(|it| it.detail.is_none() && holds_value(kind));
    let here = analysis
        .inferred
        .as_ref()
        .filter(|_| is_open)
        .and_then(|it| it.types(&mention.probes, &[])?.name());
    let known = here.or_else(|| analysis.describe(definition?));
    Some(Answer {
        is_typed: known.is_some(),
        text: declaration(name, kind, known),
        range: view.range(mention.span)?,
    })
}

fn holds_value(kind: Kind) -> bool {
    !matches!(kind, Kind::Function | Kind::Accessor | Kind::State | Kind::Type | Kind::Module)
}

fn declaration(name: &str, kind: Kind, description: Option<String>) -> String {
    match (description, kind) {
        (Some(ty), _) if holds_value(kind) => format!("{name}: {ty}"),
        (Some(whole), _) => whole,
        (None, Kind::Function) => format!("{name}(...)"),
        (None, _) => name.to_owned(),
    }
}

pub(super) fn hints(views: &[View], params: &Json) -> Option<Json> {
    let mut all = views.iter().filter_map(|view| hints_in(view, params));
    Some(all.find(|hints| !hints.is_empty()).unwrap_or_default().into())
}

fn hints_in(view: &View, params: &Json) -> Option<Vec<Json>> {
    let Analysis { symbols, inferred, .. } = view.analysis;
    let lines = &view.current(view.file)?.lines;
    let asked = lines.offsets(&params["range"]).unwrap_or(0..lines.text.len());
    let asked = view.analysed(asked.start).0.to(view.analysed(asked.end).0);
    let mut uses = HashMap::<Span, Vec<Span>>::new();
    symbols.uses.iter().for_each(|&(span, target)| uses.entry(target).or_default().push(span));
    let unknown =
        inferred.as_ref().and_then(|it| it.program.probes.type_names).map(|it| it.unknown);

    let mut seen = HashSet::new();
    let hint = |definition: &Definition| {
        let name = definition.span.filter(|it| asked.touches(*it) && !it.range().is_empty())?;
        let is_variable =
            matches!(definition.kind, Kind::Variable | Kind::Parameter | Kind::Constant);
        if !is_variable
            || matches!(definition.scope, Scope::Member(_))
            || symbols.annotated.contains(&name)
            || !seen.insert(name)
        {
            return None;
        }
        let inferred =
            || view.analysis.types_of(name, uses.get(&name).into_iter().flatten().copied())?.name();
        let ty = definition
            .detail
            .clone()
            .or_else(inferred)
            .filter(|ty| Some(ty.as_str()) != unknown)?;
        let label = match ty.char_indices().nth(MAX_HINT_LENGTH) {
            Some((cut, _)) => format!(": {}...", &ty[..cut]),
            None => format!(": {ty}"),
        };
        Some(json!({"position": view.range(name)?["end"], "label": label, "kind": 1}))
    };
    Some(symbols.definitions.iter().filter_map(hint).collect())
}
