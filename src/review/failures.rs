//! Operations that fail whenever they are reached.

use std::cell::LazyCell;
use std::collections::{BTreeMap, HashSet};

use indexmap::IndexMap;

use super::certainty::{Certainty, Link};
use super::wording::{cases, excerpt};
use super::{Reviewer, zeros};
use crate::ir::{Access, Action, FunctionId, Hazard, Kinds, ProbeId, Subject, Type};
use crate::source::{Diagnostic, Span};

/// Each is compared with many names, and nobody reads further.
const MAX_WARNINGS: usize = 200;

#[derive(Clone, Copy)]
enum Rule<'a> {
    Hazard(&'a Hazard),
    Access(&'a Access),
}

/// What a rule asks about its operand.
#[derive(PartialEq, Eq, Hash)]
enum Question<'a> {
    Kinds(Kinds),
    Member(&'a str, Action),
}

/// One rule at one place in the script, over all copies of the code.
struct Tally<'a> {
    rule: Rule<'a>,
    /// Each copy in which it fails, with the type at fault.
    failing: Vec<(FunctionId, &'a Type)>,
    passing: Vec<FunctionId>,
}

impl Rule<'_> {
    fn culprit(self) -> Option<ProbeId> {
        match self {
            Self::Hazard(hazard) => hazard.operands.last().map(|&(probe, _)| probe),
            Self::Access(Access { subject: Subject::Inferred(probe), .. }) => Some(*probe),
            Self::Access(access) => Some(access.result),
        }
    }
}

impl<'a> Reviewer<'a> {
    pub(super) fn failures(&self) -> Vec<Diagnostic> {
        let certainty = LazyCell::new(|| Certainty::new(*self));
        let mut found = BTreeMap::new();
        // Once an annotation has refused an argument, no more need be said of that.
        let mut refused_arguments = HashSet::new();
        for ((span, operand, ..), mut tally) in self.tallies() {
            // An operand is seen once for each case that the code tells apart.
            tally.failing.retain(|(copy, _)| !tally.passing.contains(copy));
            let text = self.sources.text(operand);
            tally.failing.retain(|(copy, _)| !refused_arguments.contains(&(*copy, text)));
            if !tally.failing.is_empty()
                && !found.contains_key(&span)
                && found.len() < MAX_WARNINGS
                && let Some(warning) = self.judge(&tally, &certainty)
            {
                found.insert(span, warning);
                let mut parameters =
                    self.program.probes.functions.iter().flat_map(|it| &it.parameters);
                if parameters.any(|&(name, _)| name == operand) {
                    refused_arguments.extend(tally.failing.iter().map(|&(copy, _)| (copy, text)));
                }
            }
        }
        found.into_values().collect()
    }

    /// A file may be lowered twice, so rules that are written at one place share a tally.
    fn tallies(&self) -> IndexMap<(Span, Span, Question<'a>), Tally<'a>> {
        let probes = &self.program.probes;
        let accesses = probes.accesses.iter().filter(|it| it.action != Action::Peek);
        let mut tallies = IndexMap::new();
        let zeros = LazyCell::new(|| zeros::probes_on_zero(self.program));
        let by_zero = probes.divisions.iter().filter(|it| zeros.contains(&it.operands[0].0));
        for rule in probes
            .failures
            .iter()
            .chain(by_zero)
            .map(Rule::Hazard)
            .chain(accesses.map(Rule::Access))
        {
            let Some(culprit) = rule.culprit() else { continue };
            let (span, question) = match rule {
                Rule::Hazard(it) => {
                    (it.span, Question::Kinds(it.operands[it.operands.len() - 1].1))
                }
                Rule::Access(it) => (it.span, Question::Member(&it.name, it.action)),
            };
            let tally = tallies.entry((span, probes.all[culprit].span, question));
            let tally = tally.or_insert(Tally { rule, failing: Vec::new(), passing: Vec::new() });
            for (copy, ty) in self.survey.seen.get(culprit).into_iter().flatten() {
                match self.fails(rule, *copy, ty) {
                    Some(true) => tally.failing.push((*copy, ty)),
                    Some(false) => tally.passing.push(*copy),
                    None => {}
                }
            }
        }
        tallies
    }

    /// Nothing if an operand gives no value.
    fn fails(&self, rule: Rule, copy: FunctionId, culprit: &Type) -> Option<bool> {
        match rule {
            Rule::Access(access @ Access { subject: Subject::Known(owner), .. }) => {
                Some(self.lacks(owner, access))
            }
            _ if *culprit == Type::Never => None,
            Rule::Access(access) => {
                Some(cases(culprit).into_iter().all(|case| self.refuses(case, access)))
            }
            Rule::Hazard(hazard) => {
                let (&(_, at_fault), others) = hazard.operands.split_last()?;
                let holds = |&(probe, kinds): &(ProbeId, Kinds)| {
                    let mut here = self.survey.seen[probe].iter().filter(|(it, _)| *it == copy);
                    here.all(|(_, ty)| kinds.contains(Kinds::of(ty)))
                };
                Some(at_fault.contains(Kinds::of(culprit)) && others.iter().all(holds))
            }
        }
    }

    fn judge(&self, tally: &Tally, certainty: &Certainty) -> Option<Diagnostic> {
        let culprit = tally.rule.culprit()?;
        let position = certainty.position(culprit);
        let copies = Vec::from_iter(tally.failing.iter().map(|&(copy, _)| copy));
        let goes_by_type = match tally.rule {
            Rule::Hazard(hazard) => hazard.operands.iter().any(|(_, kinds)| !kinds.is_all()),
            Rule::Access(access) => matches!(access.subject, Subject::Inferred(_)),
        };
        let is_guarded = match tally.rule {
            // A name that nothing has is a slip, whatever has been tested.
            Rule::Access(it) => {
                position.is_tested && self.symbols.members_named(&it.name).next().is_some()
            }
            Rule::Hazard(_) => position.is_tested,
        };
        if position.is_caught
            || certainty.is_always_caught(&copies)
            || position.is_conditional && (is_guarded || goes_by_type && self.is_left_out(tally))
        {
            return None;
        }
        let ever_passes = !tally.passing.is_empty();
        let mut calls = match ever_passes {
            true if position.is_conditional => return None,
            true => certainty.sure_calls(&copies)?,
            false => Vec::from_iter(certainty.any_call(&copies).filter(|_| goes_by_type)),
        };
        let is_shown = |copy| !ever_passes || calls.first().is_some_and(|it| it.callee == copy);
        let types = tally.failing.iter().filter(|(copy, _)| is_shown(*copy)).map(|&(_, ty)| ty);
        let types = Vec::from_iter(types);
        let mut warning = match tally.rule {
            Rule::Access(access) => self.refusal(access, &types),
            Rule::Hazard(hazard) if goes_by_type => self.misfit(hazard, culprit, &types),
            Rule::Hazard(hazard) => self.warning(hazard, ""),
        };
        let hands_on = |caller| {
            self.survey
                .copies
                .get(&caller)
                .is_some_and(|it| it.parameters.iter().any(|ty| types.contains(&ty)))
        };
        certainty.trace_back(&mut calls, hands_on);
        for Link { span, callee, .. } in calls {
            warning.related.extend(self.passing(callee, &types).map(|label| (span, label)));
        }
        let label = if ever_passes { "fails in that call" } else { "fails if it is reached" };
        Some(warning.label(label))
    }

    /// Whether the type at fault is none, and may be that of an argument that these calls leave out.
    fn is_left_out(&self, tally: &Tally) -> bool {
        tally.failing.iter().any(|(copy, ty)| {
            let copy = self.survey.copies.get(copy);
            **ty == Type::None && copy.is_some_and(|it| it.parameters.contains(&Type::None))
        })
    }

    fn misfit(&self, hazard: &Hazard, culprit: ProbeId, types: &[&Type]) -> Diagnostic {
        let found = self.wording().noun(types.iter().copied());
        let (warning, span) = (self.warning(hazard, &found), self.program.probes.all[culprit].span);
        if let Some(explained) = self.explain_missing_key(culprit, &warning) {
            return explained;
        }
        let is_apart = span.end <= hazard.span.start || span.start >= hazard.span.end;
        if is_apart { warning.related(span, format!("this is {found}")) } else { warning }
    }

    /// Whether a collection has one of these types directly in it. A key that it lacks is none.
    fn may_hold(&self, collection: &Type, types: &[&Type]) -> bool {
        match collection {
            Type::Record(_) if types.contains(&&Type::None) => true,
            Type::Record(it) | Type::Tuple(it) => {
                self.survey.keys[it].iter().any(|(_, ty)| types.contains(&ty))
            }
            _ => collection.collection().is_some_and(|it| types.contains(&&self.survey.items[&it])),
        }
    }

    /// What to say of a call of `copy`: its arguments, or only those of the type at fault.
    fn passing(&self, copy: FunctionId, at_fault: &[&Type]) -> Option<String> {
        let copy = self.survey.copies.get(&copy)?;
        let mut written = self.program.probes.functions.iter();
        let parameters = &written.find(|it| it.function == copy.source)?.parameters;
        let all =
            parameters.iter().filter_map(|&(name, at)| Some((name, copy.parameters.get(at)?)));
        let (mut shown, others): (Vec<_>, Vec<_>) = all.partition(|(_, ty)| at_fault.contains(ty));
        let is_direct = !shown.is_empty();
        if !is_direct {
            shown.extend(others.into_iter().filter(|(_, ty)| self.may_hold(ty, at_fault)));
        }
        let argument = |(name, ty): (Span, &Type)| {
            let ty = match self.wording().name([ty]) {
                Some(whole) if !is_direct => format!("`{whole}`"),
                _ => self.wording().noun([ty]),
            };
            format!("{ty} as `{}`", excerpt(self.sources, name))
        };
        let arguments = Vec::from_iter(shown.into_iter().map(argument));
        (!arguments.is_empty()).then(|| format!("this call passes {}", arguments.join(" and ")))
    }
}
