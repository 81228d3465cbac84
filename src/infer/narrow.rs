//! Knows what a place can hold where it is read, as after `if x == none: return` or
//! `if type(node.value) == int`. It is read as that narrower type, so that what is worked out from it
//! is narrow too, and the cases that cannot be are not compiled.
//!
//! A test defines the place that it asks about, as an assignment does. Which of them reach each read
//! is found once. Each round then gives the read the types that those leave possible.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::facts::Slot;
use super::unions::{Sort, cases_of};
use crate::flow::{Effect, Graph, Place, Reaching, Step, StepId};
use crate::ir::{Expr, ExprKind, Form, NodeId, Program, Type, VariableId};

/// A read that more definitions reach is left as it is.
const MAX_SOURCES: usize = 16;
/// Of those in one function that are not local variables. Each call makes all of them unknown again.
const MAX_SHARED_PLACES: usize = 64;

#[derive(Default)]
pub(super) struct Narrowing<'a> {
    reads: FxHashMap<NodeId, Vec<Source<'a>>>,
    /// The expressions whose types the sources go by.
    watched: FxHashSet<NodeId>,
}

#[derive(Clone, Copy)]
struct Source<'a> {
    /// What was assigned, or the read that was tested.
    value: NodeId,
    /// The test, and how it came out.
    test: Option<(&'a Expr, bool)>,
}

impl<'a> Narrowing<'a> {
    pub fn of(program: &'a Program) -> Self {
        let mut narrowing = Self::default();
        for function in &program.functions {
            narrowing.add(program, &Graph::with_tests(program, &function.body));
        }
        narrowing
    }

    fn add(&mut self, program: &Program, graph: &Graph<'a>) {
        let places = TestedPlaces::of(program, graph);
        if places.all.is_empty() {
            return;
        }
        let steps = graph.steps.iter_enumerated();
        let reaching = Reaching::new(steps.flat_map(|(id, step)| places.effects(id, *step)));
        graph.analyse(&reaching, |_, step, facts| {
            let (Step::Use(read, _) | Step::Act(read)) = step else { return };
            let Some(place) = places.number_of(read) else { return };
            let sources = reaching.of(&place, facts).take(MAX_SOURCES + 1);
            let sources: Option<Vec<Source>> =
                sources.map(|it| Some(definition(graph.steps[reaching.step(it)?])?.1)).collect();
            if let Some(sources) = sources.filter(|it| it.len() <= MAX_SOURCES) {
                self.watched.extend(sources.iter().map(|source| source.value));
                self.reads.insert(read.id(), sources);
            }
        });
    }
}

/// The place that a step says something about, and what it says.
fn definition(step: Step<'_>) -> Option<(&Expr, Source<'_>)> {
    match step {
        Step::Define(_, node) | Step::Act(node) => {
            let ExprKind::Assign { value, place } = &node.kind else { return None };
            Some((place, Source { value: value.id(), test: None }))
        }
        Step::Assume(test, holds) => {
            let (routines, [subject, others @ ..]) = test.as_operation()? else { return None };
            let goes_by_type = routines.iter().any(|it| matches!(it.form, Form::Constant(_)))
                && routines.iter().all(|routine| routine.changes_nothing())
                && others.iter().all(|other| other.as_constant().is_some());
            let subject = subject.last();
            goes_by_type
                .then(|| (subject, Source { value: subject.id(), test: Some((test, holds)) }))
        }
        _ => None,
    }
}

/// Those of one function, each known by its position.
#[derive(Default)]
struct TestedPlaces {
    all: IndexSet<Place>,
    shared: Vec<usize>,
    /// The local variables among them.
    locals: FxHashMap<VariableId, usize>,
}

impl TestedPlaces {
    fn of(program: &Program, graph: &Graph) -> Self {
        let mut places = Self::default();
        let tests = graph.steps.iter().filter(|step| matches!(step, Step::Assume(_, true)));
        for place in tests.filter_map(|step| Place::of(definition(*step)?.0)) {
            let number = places.all.len();
            match place {
                _ if places.all.contains(&place) => continue,
                Place::Variable(it) | Place::Global(it) if program.variables[it].ty.is_some() => {
                    continue;
                }
                Place::Variable(variable) => _ = places.locals.insert(variable, number),
                _ if places.shared.len() < MAX_SHARED_PLACES => places.shared.push(number),
                _ => continue,
            }
            places.all.insert(place);
        }
        places
    }

    fn number_of(&self, read: &Expr) -> Option<usize> {
        self.all.get_index_of(&Place::of(read)?)
    }

    fn effects(&self, id: StepId, step: Step) -> Vec<(StepId, usize, Effect)> {
        let is_outdated = |place: &Place| match step {
            Step::Define(variable, _) => *place == Place::Variable(variable),
            Step::Act(node) => may_change(node, place),
            _ => false,
        };
        let local = match step {
            Step::Define(variable, _) => self.locals.get(&variable),
            _ => None,
        };
        let shared = self.shared.iter().filter(|&&number| self.all[number].any(&is_outdated));
        let forgotten = local.into_iter().chain(shared).map(|&it| (id, it, Effect::Forgets));
        // After `a.next.next = x`, the same words may name another place.
        let is_still_named = |&number: &usize| match &self.all[number] {
            Place::Field(whole, _) => !whole.any(&is_outdated),
            _ => true,
        };
        let defined = definition(step).and_then(|(place, _)| self.number_of(place));
        forgotten
            .chain(defined.filter(is_still_named).map(|it| (id, it, Effect::Defines)))
            .collect()
    }
}

/// Whether the work of a lowered node may store into `place` itself.
fn may_change(node: &Expr, place: &Place) -> bool {
    let routines = match (&node.kind, place) {
        (_, Place::Variable(_)) => return false,
        (ExprKind::Assign { place: target, .. }, _) => {
            return match (&target.root().kind, place) {
                (ExprKind::Global(assigned), Place::Global(global)) => assigned == global,
                (ExprKind::Field { index, .. }, Place::Field(_, field)) => index == field,
                _ => false,
            };
        }
        (ExprKind::Apply { operation, .. }, _) => &operation.routines,
        _ => match node.as_call().map(|call| call.builtin()) {
            Some(Some(builtin)) if !builtin.shortcuts.routines.is_empty() => {
                &builtin.shortcuts.routines
            }
            call => return call.is_some(),
        },
    };
    !routines.iter().all(|routine| routine.changes_nothing())
}

impl Body<'_, '_> {
    /// `typed` is what `source` has come to.
    pub(super) fn narrow(&mut self, source: &Expr, mut typed: Expr) -> Expr {
        let narrowing = self.round.narrowing;
        if let Some(sources) = narrowing.reads.get(&source.id())
            && let cases @ [_, _, ..] = &cases_of(&self.round.facts.current(&typed.ty))[..]
        {
            let may_be = |case: &&Type| sources.iter().any(|source| self.may_give(source, case));
            let possible = Vec::from_iter(cases.iter().filter(may_be).cloned());
            typed = self.narrow_to(typed, &possible);
        }
        if narrowing.watched.contains(&source.id()) {
            self.round.facts.widen(Slot::Watched(self.instance, source.id()), &typed.ty);
        }
        typed
    }

    fn may_give(&self, source: &Source, case: &Type) -> bool {
        let seen = self.round.facts.get(Slot::Watched(self.instance, source.value));
        let is_seen = |seen: &Type| *seen == Type::Dynamic || Sort::of(seen) == Sort::of(case);
        let passes = |(test, holds)| self.may_come_out(test, holds, &seen, case);
        cases_of(&seen).iter().any(is_seen) && source.test.is_none_or(passes)
    }
}
