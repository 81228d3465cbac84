//! Reaching definitions: which steps may have been the last to say what a *subject* is.
//!
//! The subjects are the client's: variables and their assignments, or places and their tests.

use std::hash::Hash;
use std::ops::Range;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{Analysis, Direction, Set, Step, StepId};

define_index_type! { pub(crate) struct Definition = u32; }

/// What a step does to a subject.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    Defines,
    /// Afterwards it is as on entry to the function: no step has defined it.
    Forgets,
}

/// The facts are definitions. Each subject has a run of them, the first of which stands for none.
pub(crate) struct Reaching<Subject> {
    subjects: IndexMap<Subject, Range<usize>>,
    steps: IndexVec<Definition, Option<StepId>>,
    /// For each step: the subjects that it affects, by their positions, and what it makes of them.
    effects: FxHashMap<StepId, Vec<(usize, Definition)>>,
}

impl<Subject: Hash + Eq> Reaching<Subject> {
    pub fn new(effects: impl IntoIterator<Item = (StepId, Subject, Effect)>) -> Self {
        let mut by_subject: IndexMap<Subject, Vec<_>> = IndexMap::new();
        for (step, subject, effect) in effects {
            by_subject.entry(subject).or_default().push((step, effect));
        }
        let mut all = Self {
            subjects: IndexMap::new(),
            steps: IndexVec::new(),
            effects: FxHashMap::default(),
        };
        for (position, (subject, effects)) in by_subject.into_iter().enumerate() {
            let undefined = all.steps.push(None);
            for (step, effect) in effects {
                let defines = effect == Effect::Defines;
                let definition = if defines { all.steps.push(Some(step)) } else { undefined };
                all.effects.entry(step).or_default().push((position, definition));
            }
            all.subjects.insert(subject, undefined.index()..all.steps.len());
        }
        all
    }

    pub fn definition_count(&self) -> usize {
        self.steps.len()
    }

    /// All the subject's definitions. The first stands for none.
    pub fn all(&self, subject: &Subject) -> impl ExactSizeIterator<Item = Definition> {
        self.subjects.get(subject).cloned().unwrap_or_default().map(Definition::from_usize)
    }

    /// Those among `facts`, in order.
    pub fn of(&self, subject: &Subject, facts: &Set) -> impl Iterator<Item = Definition> {
        let range = self.subjects.get(subject).cloned().unwrap_or_default();
        facts.within(range).map(Definition::from_usize)
    }

    pub fn may_be_undefined(&self, subject: &Subject, facts: &Set) -> bool {
        self.subjects.get(subject).is_none_or(|range| facts.contains(range.start))
    }

    /// The step that makes a definition.
    pub fn step(&self, definition: Definition) -> Option<StepId> {
        self.steps[definition]
    }

    /// The first definition that a step makes.
    pub fn made_by(&self, step: StepId) -> Option<Definition> {
        Some(self.effects.get(&step)?.first()?.1)
    }
}

impl<Subject> Analysis for Reaching<Subject> {
    const DIRECTION: Direction = Direction::Forward;

    fn on_entry(&self) -> Set {
        self.subjects.values().map(|range| range.start).collect()
    }

    fn transfer(&self, id: StepId, _: Step, facts: &mut Set) {
        for &(subject, definition) in self.effects.get(&id).into_iter().flatten() {
            facts.remove_all(self.subjects[subject].clone());
            facts.insert(definition.index());
        }
    }
}
