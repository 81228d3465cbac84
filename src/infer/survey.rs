//! Reports the types that pass through the program's [probes](crate::ir::Probes).
//!
//! The rounds that type the program take these notes as they go. They stop at the first mistake on
//! each path, and never see a function that nothing calls. Only if there is such a place do further
//! rounds follow, from the facts found so far: first past the mistakes, then into those functions.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::Round;
use super::body::Body;
use super::facts::Facts;
use crate::ir::{ClassId, Expr, FunctionId, Kinds, ListId, ProbeId, Program, Recovery, Type};
use crate::source::Span;

/// What one settled round has seen. A *copy* is a function of the program that it wrote.
#[derive(Default)]
pub(crate) struct Survey {
    /// For each probe, the copies in which it is reached, and its type there.
    pub seen: IndexVec<ProbeId, Vec<(FunctionId, Type)>>,
    pub copies: BTreeMap<FunctionId, Specialised>,
    pub calls: Vec<SeenCall>,
    pub items: HashMap<ListId, Type>,
    /// Of records and tuples.
    pub keys: HashMap<ClassId, Vec<(Arc<str>, Type)>>,
}

pub(crate) struct Specialised {
    /// In the program that inference was given.
    pub source: FunctionId,
    pub parameters: Vec<Type>,
    pub results: Vec<Type>,
}

pub(crate) struct SeenCall {
    pub caller: FunctionId,
    /// Absent if the call is dynamic.
    pub callee: Option<FunctionId>,
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Stage {
    #[default]
    Typing,
    PastMistakes,
    IntoUncalled,
}

#[derive(Default)]
pub(super) struct Surveyor {
    stage: Stage,
    notes: Vec<(ProbeId, FunctionId, Type)>,
    has_stopped_short: bool,
    /// The functions that are entered although nothing calls them.
    roots: FxHashSet<FunctionId>,
    /// From the narrowest to the widest view.
    pub surveys: Vec<Survey>,
}

impl Surveyor {
    /// Whether what has just passed through `operand` is of these kinds.
    fn has_just_seen(&self, operand: ProbeId, kinds: Kinds) -> bool {
        let last = self.notes.last().filter(|(probe, ..)| *probe == operand);
        last.is_some_and(|(.., ty)| *ty != Type::Never && kinds.contains(Kinds::of(ty)))
    }
}

impl Body<'_, '_> {
    /// `typed` is what `source` has come to.
    pub(super) fn observe(&mut self, source: &Expr, typed: Expr) -> Expr {
        let Some(probe) = source.probe else { return typed };
        let surveyor = &mut *self.round.surveyor;
        let recovers = typed.ty == Type::Never
            && match self.round.source.probes.all[probe].recovery {
                Recovery::Never => false,
                Recovery::Always => true,
                Recovery::When(operand, kinds) => surveyor.has_just_seen(operand, kinds),
            };
        surveyor.notes.push((probe, self.function, typed.ty.clone()));
        surveyor.has_stopped_short |= recovers;
        if recovers && surveyor.stage > Stage::Typing {
            self.forget_refused_items(&typed);
            return Expr::default_of(&Type::Dynamic).after(vec![Expr { ty: Type::None, ..typed }]);
        }
        Expr { probe: Some(probe), ..typed }
    }

    /// What was meant, as in `rows.psuh(row)`, may have put anything in a collection.
    fn forget_refused_items(&mut self, failure: &Expr) {
        failure.for_each(&mut |expr| {
            if expr.always_fails() {
                expr.for_each_part(|operand| {
                    let collection = operand.ty.present().collection();
                    collection
                        .into_iter()
                        .for_each(|it| _ = self.round.facts.widen_item(it, &Type::Dynamic));
                });
            }
        });
    }
}

impl Round<'_> {
    /// Writes the program's own roots, and those of the survey.
    pub(super) fn write_all(&mut self) {
        self.surveyor.notes.clear();
        self.surveyor.has_stopped_short = false;
        self.write_roots();
        if self.surveyor.stage < Stage::IntoUncalled {
            return;
        }
        let (mut coverage, source) = (Coverage::default(), self.source);
        for (id, function) in source.functions.iter_enumerated() {
            if self.surveyor.roots.contains(&id) || coverage.misses(self, id) {
                self.surveyor.roots.insert(id);
                let arguments = vec![Type::Dynamic; function.parameters.len()];
                let instance = self.instance_for(id, &arguments);
                self.write(instance);
            }
        }
    }

    /// Ends a round that has settled, and tells whether there is more to see.
    pub(super) fn conclude(&mut self) -> bool {
        if self.source.probes.all.is_empty() {
            return false;
        }
        let survey = self.survey();
        let mut coverage = Coverage::default();
        let next = match self.surveyor.stage {
            Stage::Typing if self.surveyor.has_stopped_short => Some(Stage::PastMistakes),
            Stage::IntoUncalled => None,
            _ => (self.source.functions.indices().any(|id| coverage.misses(self, id)))
                .then_some(Stage::IntoUncalled),
        };
        if next != Some(Stage::PastMistakes) {
            self.surveyor.surveys.push(survey);
        }
        next.map(|stage| self.surveyor.stage = stage).is_some()
    }

    fn survey(&self) -> Survey {
        let facts = &*self.facts;
        let mut seen = index_vec![Vec::new(); self.source.probes.all.len()];
        for (probe, copy, ty) in &self.surveyor.notes {
            seen[*probe].push((*copy, facts.current(ty)));
        }
        let copies = self.written.iter().map(|(&instance, &copy)| {
            let source = self.instances[instance].function;
            let positions = 0..self.source.functions[source].parameters.len();
            let parameters = positions.map(|at| self.parameter_type(instance, at)).collect();
            (copy, Specialised { source, parameters, results: self.result_types(instance) })
        });
        let (items, keys) = layouts(facts);
        Survey { seen, copies: copies.collect(), calls: calls(&self.typed), items, keys }
    }
}

/// The places in the script that a round has reached. One may have been lowered more than once.
#[derive(Default)]
struct Coverage {
    spans: FxHashSet<Span>,
    notes_read: usize,
}

impl Coverage {
    /// Whether `function` has code of the script's, and the round has yet to enter that.
    fn misses(&mut self, round: &Round, function: FunctionId) -> bool {
        let (probes, notes) = (&round.source.probes.all, &round.surveyor.notes);
        self.spans.extend(notes[self.notes_read..].iter().map(|(probe, ..)| probes[*probe].span));
        self.notes_read = notes.len();
        let mut has_probe = false;
        let is_entered = round.source.functions[function].body.any(&mut |expr| {
            let span = expr.probe.map(|probe| probes[probe].span).filter(|it| it.start < it.end);
            has_probe |= span.is_some();
            span.is_some_and(|span| self.spans.contains(&span))
        });
        has_probe && !is_entered && function != Program::ENTRY
    }
}

fn calls(typed: &Program) -> Vec<SeenCall> {
    let mut calls = Vec::new();
    for (caller, function) in typed.functions.iter_enumerated() {
        function.body.for_each(&mut |expr| {
            let seen = |call: &crate::ir::Call| SeenCall {
                caller,
                callee: call.function(),
                span: call.span,
            };
            calls.extend(expr.as_call().map(seen));
        });
    }
    calls
}

type Keys = Vec<(Arc<str>, Type)>;

fn layouts(facts: &Facts) -> (HashMap<ListId, Type>, HashMap<ClassId, Keys>) {
    let items = facts.lists.all().map(|list| (list, facts.current(&facts.item(list))));
    let keys = facts.records.all().map(|record| {
        let fields = facts.records.layout(record).fields.iter();
        (record, fields.map(|(key, ty)| (key.clone(), facts.current(ty))).collect())
    });
    (items.collect(), keys.collect())
}
