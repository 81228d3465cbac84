//! What a document defines, as a tree.

use std::collections::BTreeMap;
use std::iter::Peekable;

use serde_json::{Value as Json, json};

use super::view::View;
use crate::source::Span;
use crate::symbols::{Definition, Kind, Owner, Scope};

pub(super) fn outline(views: &[View], _: &Json) -> Option<Json> {
    Some(views.iter().map(outline_in).find(|it| !it.is_empty()).unwrap_or_default().into())
}

struct Entry<'a> {
    definition: &'a Definition,
    name: Span,
    whole: Span,
}

fn outline_in(view: &View) -> Vec<Json> {
    let symbols = &view.analysis.symbols;
    let mut entries = BTreeMap::new();
    for definition in &symbols.definitions {
        let name = definition.span.filter(|it| it.file == view.file && !it.range().is_empty());
        let is_key = matches!(definition.scope, Scope::Member(Owner::Values(_)))
            && definition.kind != Kind::Function;
        if let Some(name) = name.filter(|_| !is_key && definition.kind != Kind::Parameter) {
            let whole =
                symbols.extents.get(&name).copied().filter(|it| it.touches(name)).unwrap_or(name);
            entries.entry(name).or_insert(Entry { definition, name, whole });
        }
    }
    level(view, &mut entries.into_values().peekable(), None)
}

/// Takes the entries that lie in `parent`.
fn level<'a>(
    view: &View,
    entries: &mut Peekable<impl Iterator<Item = Entry<'a>>>,
    parent: Option<&Entry>,
) -> Vec<Json> {
    let mut all = Vec::new();
    let in_code = parent.is_some_and(|it| it.definition.kind != Kind::Type);
    while let Some(entry) =
        entries.next_if(|it| parent.is_none_or(|parent| parent.whole.touches(it.name)))
    {
        let (children, Definition { name, kind, scope, detail, .. }) =
            (level(view, entries, Some(&entry)), entry.definition);
        let Some(selection) =
            view.range(entry.name).filter(|_| !(in_code && *kind == Kind::Variable))
        else {
            continue;
        };
        let is_member = matches!(scope, Scope::Member(_));
        let kind = match kind {
            Kind::Module => 2,
            Kind::Type => 5,
            Kind::Function | Kind::Accessor if is_member => 6,
            Kind::Property | Kind::ReadOnlyProperty => 7,
            Kind::Variable if is_member => 8,
            Kind::Function | Kind::Accessor => 12,
            Kind::Variable | Kind::Parameter => 13,
            Kind::Constant => 14,
            Kind::Variant => 22,
            Kind::State => 24,
        };
        all.push(json!({
            "name": if name.trim().is_empty() { "\"\"" } else { name },
            "kind": kind,
            "detail": detail.as_deref().unwrap_or_default(),
            "range": view.range(entry.whole).unwrap_or_else(|| selection.clone()),
            "selectionRange": selection,
            "children": children,
        }));
    }
    all
}
