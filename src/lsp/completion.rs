//! The names that can stand at a place. The text there seldom parses, so it is read as a chain of
//! names and dots, which are looked up in the analysis.

use std::collections::HashSet;
use std::ops::Range;

use serde_json::{Value as Json, json};

use super::analysis::Analysis;
use super::meaning::Types;
use super::view::View;
use crate::ir::Type;
use crate::review::{cases, owners};
use crate::symbols::{Definition, Kind, Owner};

/// What leads from a value to a member.
const LINKS: [&str; 2] = [".", "->"];
/// A longer chain is not followed.
const MAX_LINKS: usize = 16;
/// To work out the type of each costs a pass over the program.
const MOST_DESCRIBED: usize = 50;

pub(super) struct Candidate<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// Absent for the key of a map, which has the next instead.
    pub definition: Option<&'a Definition>,
    held: Option<Types<'a>>,
}

pub(super) fn complete(views: &[View], params: &Json) -> Option<Json> {
    let (mut items, mut seen) = (Vec::new(), HashSet::new());
    for view in views {
        let (text, offset) = view.cursor(params)?;
        let start = word_around(text, offset).start;
        if params["context"]["triggerKind"] == 2 && before_link(text, start).is_none() {
            continue;
        }
        for candidate in candidates(view, text, start).iter().filter(|it| seen.insert(it.name)) {
            let detail = match candidate.definition {
                Some(definition) if items.len() >= MOST_DESCRIBED => definition.detail.clone(),
                _ => candidate.description(view.analysis),
            };
            let mut item = json!({"label": candidate.name, "kind": item_kind(candidate.kind)});
            detail
                .iter()
                .filter_map(|it| it.lines().next())
                .for_each(|it| item["detail"] = it.into());
            items.push(item);
        }
    }
    Some(items.into())
}

fn item_kind(kind: Kind) -> u8 {
    match kind {
        Kind::Function | Kind::Accessor => 3,
        Kind::Variable | Kind::Parameter => 6,
        Kind::Type => 7,
        Kind::Module => 9,
        Kind::Property | Kind::ReadOnlyProperty => 10,
        Kind::Variant | Kind::State => 20,
        Kind::Constant => 21,
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

pub(super) fn word_around(text: &str, offset: usize) -> Range<usize> {
    let (before, after) = text.split_at(offset);
    before.trim_end_matches(is_in_name).len()
        ..text.len() - after.trim_start_matches(is_in_name).len()
}

/// Where the subject ends, if a name at `start` would be a member.
fn before_link(text: &str, start: usize) -> Option<usize> {
    let before = LINKS.iter().find_map(|link| text[..start].strip_suffix(link))?;
    // `..` is no link.
    (!before.ends_with('.')).then(|| before.trim_end().len())
}

/// For a name that starts at `start` in the document's text.
pub(super) fn candidates<'a>(view: &View<'a>, text: &str, start: usize) -> Vec<Candidate<'a>> {
    let mut all = along_chain(view, text, start, MAX_LINKS);
    all.retain(|it| {
        it.name.chars().all(is_in_name) && !it.name.starts_with(|it: char| it.is_ascii_digit())
    });
    all
}

fn along_chain<'a>(view: &View<'a>, text: &str, start: usize, links: usize) -> Vec<Candidate<'a>> {
    let analysis = view.analysis;
    let Some(end) = before_link(text, start) else {
        return analysis
            .in_sight(view.analysed(start).0)
            .into_iter()
            .map(Candidate::from)
            .collect();
    };
    let subject = word_around(text, end);
    if subject.is_empty() {
        return ending_at(view, end)
            .map_or_else(Vec::new, |types| members_of_types(analysis, &types));
    }
    let earlier = links.checked_sub(1).map(|links| along_chain(view, text, subject.start, links));
    let found = earlier.into_iter().flatten().find(|it| it.name == &text[subject.clone()]);
    found.map_or_else(Vec::new, |it| it.members(analysis))
}

/// The types of the innermost expression that ends there, such as a call.
fn ending_at<'a>(view: &View<'a>, end: usize) -> Option<Types<'a>> {
    let (inferred, (place, is_exact)) = (view.analysis.inferred.as_ref()?, view.analysed(end));
    let probes = inferred.program.probes.all.iter_enumerated();
    let ending =
        probes.filter(|(_, it)| is_exact && it.span.file == place.file && it.span.end == place.end);
    let (innermost, _) = ending.max_by_key(|(_, it)| it.span.start)?;
    inferred.types(&[innermost], &[])
}

fn members_of_owner<'a>(analysis: &'a Analysis, owner: &Owner) -> Vec<Candidate<'a>> {
    let is_public = |it: &&Definition| match it.kind {
        Kind::Accessor | Kind::State => false,
        Kind::Variable => it.detail.is_some(),
        _ => true,
    };
    analysis.symbols.members_of(owner).filter(is_public).map(Candidate::from).collect()
}

fn members_of_types<'a>(
    analysis: &'a Analysis,
    &Types { ref all, wording }: &Types<'a>,
) -> Vec<Candidate<'a>> {
    let mut members = Vec::new();
    for case in all.iter().flat_map(|ty| cases(ty)) {
        let mut known = Vec::from_iter(
            owners(wording.program, case).iter().flat_map(|it| members_of_owner(analysis, it)),
        );
        // Where a script defines the members of maps, they are keys, and those of this one are known.
        if let Type::Record(record) = case
            && known.iter().all(|it| it.definition.is_some_and(|it| it.span.is_some()))
        {
            let keys = wording.survey.keys.get(record).into_iter().flatten();
            known = Vec::from_iter(keys.map(|(name, ty)| Candidate {
                name,
                kind: Kind::Property,
                definition: None,
                held: Some(Types { all: vec![ty], wording }),
            }));
        }
        members.extend(known);
    }
    members
}

impl<'a> From<&'a Definition> for Candidate<'a> {
    fn from(definition: &'a Definition) -> Self {
        Self {
            name: &definition.name,
            kind: definition.kind,
            definition: Some(definition),
            held: None,
        }
    }
}

impl<'a> Candidate<'a> {
    pub fn description(&self, analysis: &Analysis) -> Option<String> {
        self.definition.map_or_else(|| self.held.as_ref()?.name(), |it| analysis.describe(it))
    }

    fn members(self, analysis: &'a Analysis) -> Vec<Self> {
        if let Some(owner) = self.definition.and_then(|it| it.members.as_ref()) {
            return members_of_owner(analysis, owner);
        }
        let name = self.definition.and_then(|it| it.span);
        let types = self.held.or_else(|| analysis.types_of(name?, analysis.uses_of(name?)));
        types.map_or_else(Vec::new, |types| members_of_types(analysis, &types))
    }
}
