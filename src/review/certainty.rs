//! Decides whether an operation that fails in some copies of its function is sure to be a mistake.
//!
//! It is if it fails in all of them. Otherwise the script may keep each type from the code that
//! would refuse it, in ways that inference does not follow. So it must then lie on the straight way
//! through its function, which makes each call of a failing copy a failure in turn.

use std::collections::{HashMap, HashSet};

use super::Reviewer;
use crate::infer::SeenCall;
use crate::ir::{Expr, ExprKind, FunctionId, ProbeId, Program, Subject};
use crate::source::{Sources, Span};

/// How many calls are followed back from a failure.
const MAX_CALLS: usize = 4;

/// Where in its function something stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// Whether a call of the function may pass it by.
    pub is_conditional: bool,
    /// Whether the script handles its failure.
    pub is_caught: bool,
    /// Whether a condition before it mentions the same thing.
    pub is_tested: bool,
}

/// A call of one copy from another.
pub(super) struct Link {
    pub span: Span,
    pub caller: FunctionId,
    pub callee: FunctionId,
}

pub(super) struct Certainty<'a> {
    reviewer: Reviewer<'a>,
    probes: HashMap<ProbeId, Position>,
    calls: HashMap<Span, Position>,
    by_callee: HashMap<FunctionId, Vec<&'a SeenCall>>,
    by_span: HashMap<Span, Vec<&'a SeenCall>>,
}

impl<'a> Certainty<'a> {
    pub fn new(reviewer: Reviewer<'a>) -> Self {
        let Reviewer { program, sources, survey, .. } = reviewer;
        let (probes, calls, tested) = Default::default();
        let subjects = program.probes.accesses.iter().filter_map(|access| match access.subject {
            Subject::Inferred(subject) => Some((access.result, subject)),
            Subject::Known(_) => None,
        });
        let (subjects, accessed) = (subjects.collect(), Vec::new());
        let mut walk = Walk {
            program,
            sources,
            probes,
            calls,
            tested,
            subjects,
            accessed,
            may_have_left: false,
        };
        for function in &program.functions {
            (walk.tested, walk.may_have_left) = Default::default();
            walk.visit(&function.body, Position::default());
        }
        let (mut by_callee, mut by_span) =
            (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        for call in &survey.calls {
            call.callee.into_iter().for_each(|it| by_callee.entry(it).or_default().push(call));
            call.span.into_iter().for_each(|it| by_span.entry(it).or_default().push(call));
        }
        Self { reviewer, probes: walk.probes, calls: walk.calls, by_callee, by_span }
    }

    pub fn position(&self, probe: ProbeId) -> Position {
        self.probes.get(&probe).copied().unwrap_or_default()
    }

    /// A call that is sure to enter one of these copies, then as many of its callers as make it so.
    pub fn sure_calls(&self, failing: &[FunctionId]) -> Option<Vec<Link>> {
        self.sure_calls_within(failing, MAX_CALLS)
    }

    fn sure_calls_within(&self, failing: &[FunctionId], depth: usize) -> Option<Vec<Link>> {
        let fails = |call: &&SeenCall| call.callee.is_some_and(|it| failing.contains(&it));
        self.calls_of(failing).find_map(|(span, call)| {
            let (position, all) = (self.calls.get(&span)?, &self.by_span[&span]);
            let mut chain = vec![Link { span, caller: call.caller, callee: call.callee? }];
            if position.is_caught {
                return None;
            } else if !all.iter().all(fails) {
                let mut own = all.iter().filter(|other| other.caller == call.caller);
                let goes_on = !position.is_conditional && own.all(fails) && depth > 0;
                chain.extend(goes_on.then(|| self.sure_calls_within(&[call.caller], depth - 1))??);
            }
            Some(chain)
        })
    }

    /// Whether the function is called, and only ever where its failure is handled.
    pub fn is_always_caught(&self, copies: &[FunctionId]) -> bool {
        let is_caught = |(span, _)| self.calls.get(&span).is_some_and(|it| it.is_caught);
        self.calls_of(copies).next().is_some() && self.calls_of(copies).all(is_caught)
    }

    /// A call of one of these copies, if it is their arguments that tell them from others.
    pub fn any_call(&self, copies: &[FunctionId]) -> Option<Link> {
        let (span, call) = self.calls_of(copies).min_by_key(|(span, _)| *span)?;
        let source = self.reviewer.survey.copies.get(&call.callee?)?.source;
        let Reviewer { program, .. } = self.reviewer;
        let mut parameters = program.functions[source].parameters.iter();
        parameters.any(|&it| program.variables[it].ty.is_none()).then_some(Link {
            span,
            caller: call.caller,
            callee: call.callee?,
        })
    }

    /// Adds a call of the last caller, for as long as that only `hands_on` what it is given.
    pub fn trace_back(&self, calls: &mut Vec<Link>, hands_on: impl Fn(FunctionId) -> bool) {
        while let Some(last) =
            calls.last().filter(|it| calls.len() < MAX_CALLS && hands_on(it.caller))
            && let Some(earlier) = self.any_call(&[last.caller])
            && calls.iter().all(|it| it.span != earlier.span)
        {
            calls.push(earlier);
        }
    }

    fn calls_of(&self, copies: &[FunctionId]) -> impl Iterator<Item = (Span, &'a SeenCall)> {
        let calls = copies.iter().filter_map(|copy| self.by_callee.get(copy)).flatten();
        calls.filter_map(|&call| Some((call.span?, call)))
    }
}

struct Walk<'a> {
    program: &'a Program,
    sources: &'a Sources,
    probes: HashMap<ProbeId, Position>,
    calls: HashMap<Span, Position>,
    /// The text of all that the function's conditions have mentioned so far.
    tested: HashSet<&'a str>,
    /// Of each access, by its result.
    subjects: HashMap<ProbeId, ProbeId>,
    /// The subjects of the accesses around this node. Their tests are not the script's own.
    accessed: Vec<ProbeId>,
    may_have_left: bool,
}

impl<'a> Walk<'a> {
    fn text(&self, probe: ProbeId) -> &'a str {
        self.sources.text(self.program.probes.all[probe].span)
    }

    fn visit(&mut self, expr: &Expr, mut at: Position) {
        at.is_conditional |= self.may_have_left;
        if let Some(probe) = expr.probe {
            let is_tested = self.tested.contains(self.text(probe));
            self.probes.entry(probe).or_insert(Position { is_tested, ..at });
        }
        if let Some(span) = expr.as_call().and_then(|call| call.span) {
            self.calls.entry(span).or_insert(at);
        }
        let depth = self.accessed.len();
        self.accessed.extend(expr.probe.and_then(|probe| self.subjects.get(&probe)));
        let branch = Position { is_conditional: true, ..at };
        match &expr.kind {
            ExprKind::If { condition: test, .. } | ExprKind::Switch { subject: test, .. } => {
                self.visit(test, at);
                test.for_each(&mut |part| {
                    let text =
                        part.probe.filter(|it| !self.accessed.contains(it)).map(|it| self.text(it));
                    self.tested.extend(text);
                });
                expr.for_each_part(|part| {
                    if part.id() != test.id() {
                        self.visit(part, branch);
                    }
                });
            }
            // A handler that is one operation can only pass the error on.
            ExprKind::Try { body, handler, .. } => {
                let is_handled = !matches!(handler.kind, ExprKind::Apply { .. });
                self.visit(body, Position { is_caught: at.is_caught || is_handled, ..at });
                self.visit(handler, branch);
            }
            ExprKind::Loop { body, .. } | ExprKind::Labelled { body, .. } => {
                self.visit(body, branch)
            }
            _ => expr.for_each_part(|part| self.visit(part, at)),
        }
        self.accessed.truncate(depth);
        self.may_have_left |= matches!(expr.kind, ExprKind::Return(_));
    }
}
