//! What a name stands for, and what inference has found out about it.

use indexmap::IndexSet;

use super::analysis::{Analysis, Inferred};
use crate::infer::Survey;
use crate::ir::{Access, ProbeId, Subject, Type, WrittenFunction};
use crate::review::{Wording, owners};
use crate::source::Span;
use crate::symbols::{Definition, Kind, Scope};

/// How many of a function's copies are shown.
const MAX_SIGNATURES: usize = 4;

/// A name in the text.
pub(super) struct Mention<'a> {
    pub span: Span,
    /// There are several if it is a member of one of several types.
    pub definitions: Vec<&'a Definition>,
    /// On its value here, unless this is its definition.
    pub probes: Vec<ProbeId>,
}

/// The types of something, as one survey has them.
pub(super) struct Types<'a> {
    pub all: Vec<&'a Type>,
    pub wording: Wording<'a>,
}

impl Types<'_> {
    pub fn name(&self) -> Option<String> {
        self.wording.name(self.all.iter().copied())
    }
}

impl Span {
    /// Its end counts, as a cursor stands there after typing.
    pub(super) fn touches(self, place: Self) -> bool {
        self.file == place.file && self.start <= place.start && place.end <= self.end
    }
}

impl Analysis {
    pub fn mention_at(&self, place: Span) -> Option<Mention<'_>> {
        let is_here = |span: Span| span.touches(place) && !span.range().is_empty();
        let used =
            self.symbols.uses.iter().filter(|(span, _)| is_here(*span)).map(|&(span, target)| {
                let probes = self
                    .inferred
                    .as_ref()
                    .and_then(|it| it.probes.get(&span))
                    .filter(|_| span != target);
                Mention {
                    span,
                    definitions: self.defined_at(target, span),
                    probes: probes.cloned().unwrap_or_default(),
                }
            });
        let accessed = self.accesses().filter(|it| is_here(it.span)).map(|access| Mention {
            span: access.span,
            definitions: self.members(access),
            probes: vec![access.result],
        });
        let defined =
            self.symbols.definitions.iter().filter_map(|it| it.span).filter(|&it| is_here(it));
        let defined = defined.map(|span| Mention {
            span,
            definitions: self.defined_at(span, span),
            probes: Vec::new(),
        });
        used.chain(accessed)
            .chain(defined)
            .min_by_key(|it| (it.span.end == place.end, it.span.range().len()))
    }

    /// Of those at one place, the ones that have the name at `written`, if any has.
    fn defined_at(&self, target: Span, written: Span) -> Vec<&Definition> {
        let all = self.symbols.definitions.iter().filter(|it| it.span == Some(target));
        let name = self.sources.text(written).trim_matches(['"', '\'']);
        let (named, others): (Vec<_>, Vec<_>) = all.partition(|it| it.name == name);
        if named.is_empty() { others } else { named }
    }

    /// Those whose name is written out, as that of the function behind `a[k]` is not.
    pub fn accesses(&self) -> impl Iterator<Item = &Access> {
        let all = self.inferred.iter().flat_map(|it| &it.program.probes.accesses);
        all.filter(|it| self.sources.text(it.span).trim_matches(['"', '\'']) == it.name)
    }

    /// What the access may reach.
    pub fn members(&self, access: &Access) -> Vec<&Definition> {
        let Some(inferred) = &self.inferred else { return Vec::new() };
        let fits = |it: &&Definition| it.name == access.name && access.action.looks_for(it.kind);
        let owners = match &access.subject {
            Subject::Known(owner) => Some(vec![owner.clone()]),
            Subject::Inferred(subject) => (inferred.types(&[*subject], &[]))
                .filter(|types| !types.all.contains(&&Type::Dynamic))
                .map(|types| {
                    types.all.iter().flat_map(|ty| owners(&inferred.program, ty)).collect()
                }),
        };
        let mut members = match owners {
            Some(owners) => Vec::from_iter(
                owners.iter().flat_map(|it| self.symbols.members_of(it)).filter(fits),
            ),
            None => self.symbols.members_named(&access.name).filter(fits).collect(),
        };
        // Of many keys with one name, it is the one whose function is found there.
        let held = inferred.types(&[access.result], &[]).into_iter().flat_map(|types| types.all);
        let held = Vec::from_iter(held.filter_map(|ty| match ty {
            Type::Function(function) => inferred.program.functions[*function].span,
            _ => None,
        }));
        let is_held = |it: &&Definition| it.span.is_some_and(|span| held.contains(&span));
        if members.iter().any(is_held) {
            members.retain(is_held);
        }
        members
    }

    /// The definitions that can be named at `place`, the innermost first.
    pub fn in_sight(&self, place: Span) -> Vec<&Definition> {
        let start = |it: &Definition| match it.scope {
            Scope::Everywhere => Some(None),
            Scope::Within(scope) => scope.touches(place).then_some(Some(scope.start)),
            Scope::Open | Scope::Member(_) => None,
        };
        let mut all =
            Vec::from_iter(self.symbols.definitions.iter().filter(|it| start(it).is_some()));
        all.sort_by_key(|it| std::cmp::Reverse(start(it)));
        all
    }

    /// All that a variable or a property ever holds. `uses` are the places that mention it.
    pub fn types_of(
        &self,
        definition: Span,
        uses: impl Iterator<Item = Span>,
    ) -> Option<Types<'_>> {
        let inferred = self.inferred.as_ref()?;
        let mentions = uses.chain([definition]).filter_map(|span| inferred.probes.get(&span));
        inferred.types(&Vec::from_iter(mentions.flatten().copied()), &[definition])
    }

    pub fn uses_of(&self, definition: Span) -> impl Iterator<Item = Span> {
        self.symbols.uses.iter().filter(move |(_, target)| *target == definition).map(|it| it.0)
    }

    /// The type of a value, or the signatures of a function, unless nothing is known.
    pub fn describe(&self, definition: &Definition) -> Option<String> {
        definition.detail.clone().or_else(|| match (definition.kind, definition.span?) {
            (Kind::Function | Kind::Accessor, name) => self.signatures(name),
            (_, name) => self.types_of(name, self.uses_of(name))?.name(),
        })
    }

    /// One line for each list of argument types that the function is compiled for.
    fn signatures(&self, name: Span) -> Option<String> {
        let Inferred { program, surveys, .. } = self.inferred.as_ref()?;
        let written = Vec::from_iter(program.probes.functions.iter().filter(|it| it.name == name));
        let of_survey = |survey: &Survey| {
            let wording = Wording { program, survey };
            let signature = |function: &WrittenFunction, parameters: &[Type], results: &[Type]| {
                let typed = |&(name, at): &(Span, usize)| match wording.name(parameters.get(at)) {
                    Some(ty) => format!("{}: {ty}", self.sources.text(name)),
                    None => self.sources.text(name).to_owned(),
                };
                let parameters = Vec::from_iter(function.parameters.iter().map(typed)).join(", ");
                let results = results
                    .iter()
                    .filter(|_| results != [Type::None])
                    .filter_map(|it| wording.name([it]));
                let results = Some(Vec::from_iter(results).join(", ")).filter(|it| !it.is_empty());
                format!(
                    "{}({parameters}){}",
                    self.sources.text(name),
                    results.map(|it| format!(": {it}")).unwrap_or_default()
                )
            };
            let copies = written.iter().flat_map(|function| {
                let own = survey.copies.values().filter(|copy| copy.source == function.function);
                own.map(|copy| signature(function, &copy.parameters, &copy.results))
            });
            let mut lines = Vec::from_iter(IndexSet::<_>::from_iter(copies));
            lines.sort();
            lines.truncate(MAX_SIGNATURES);
            (!lines.is_empty()).then(|| lines.join("\n"))
        };
        let untyped = || {
            let names = written.first()?.parameters.iter().map(|it| self.sources.text(it.0));
            Some(format!("{}({})", self.sources.text(name), Vec::from_iter(names).join(", ")))
        };
        surveys.iter().find_map(of_survey).or_else(untyped)
    }
}

impl Inferred {
    /// What passes through these probes and parameters, in the first survey that has seen any.
    pub fn types(&self, probes: &[ProbeId], parameters: &[Span]) -> Option<Types<'_>> {
        self.surveys.iter().find_map(|survey| {
            let seen = probes.iter().flat_map(|&probe| &survey.seen[probe]).map(|(_, ty)| ty);
            let positions =
                parameters.iter().filter_map(|name| self.parameters.get(name)).flatten();
            let passed = positions.flat_map(|&(function, at)| {
                let copies = survey.copies.values().filter(move |copy| copy.source == function);
                copies.filter_map(move |copy| copy.parameters.get(at))
            });
            let all = Vec::from_iter(passed.chain(seen).filter(|ty| **ty != Type::Never));
            (!all.is_empty())
                .then_some(Types { all, wording: Wording { program: &self.program, survey } })
        })
    }
}
