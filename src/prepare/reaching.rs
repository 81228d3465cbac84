//! Reaching definitions: which assignments each use of a function's own variables may see.
//!
//! Control flow is structured, so one walk is enough. Where paths meet, differing definitions are
//! joined by a `Merge`, as by a phi node in SSA. A loop gets its merges before its body is walked,
//! and the jumps back to its start are added to them.

use std::collections::HashMap;

use index_vec::IndexVec;

use crate::ir::{
    Expr, ExprKind, FunctionId, Gives, Label, Needs, Operation, Program, Type, VariableId,
};

index_vec::define_index_type! { pub(super) struct DefinitionId = u32; }

pub(super) enum Definition {
    Unset,
    Assignment,
    Merge(Vec<DefinitionId>),
}

pub(super) const UNSET: DefinitionId = DefinitionId::from_raw_unchecked(0);

/// The definition of each variable, by its slot. Absent where control cannot be.
type State = Option<Vec<DefinitionId>>;

pub(super) struct Reaching {
    pub definitions: IndexVec<DefinitionId, Definition>,
    /// For each `Variable` node in the order of evaluation, the definition that it makes or sees.
    /// Absent for another function's variable, and in dead code.
    pub occurrences: Vec<Option<DefinitionId>>,
    /// In the order of the parameters.
    pub parameters: Vec<DefinitionId>,
    /// For each closure that is made, the state by the time that it can first be called.
    closures: Vec<(FunctionId, Vec<DefinitionId>)>,
    slots: HashMap<VariableId, usize>,
}

impl Reaching {
    pub fn of(program: &Program, function: FunctionId, body: &Expr) -> Self {
        let parameters = &program.functions[function].parameters;
        let mut slots = HashMap::new();
        let mut add_slot = |variable: VariableId| {
            let next = slots.len();
            if program.variables[variable].owner == function {
                slots.entry(variable).or_insert(next);
            }
        };
        parameters
            .iter()
            .chain(&program.functions[function].environment)
            .copied()
            .for_each(&mut add_slot);
        body.for_each(&mut |expr| expr.for_own_variables(&mut add_slot));

        let mut walk = Walk {
            state: Some(vec![UNSET; slots.len()]),
            found: Self {
                definitions: IndexVec::from_vec(vec![Definition::Unset]),
                occurrences: Vec::new(),
                parameters: Vec::new(),
                closures: Vec::new(),
                slots,
            },
            breaks: HashMap::new(),
            loop_heads: HashMap::new(),
            open_tries: Vec::new(),
            fresh_closures: Vec::new(),
        };
        walk.found.parameters = parameters.iter().filter_map(|&id| walk.assign(id)).collect();
        program.functions[function].environment.map(|id| walk.assign(id));
        walk.expr(body);
        walk.settle_closures();
        walk.found
    }

    /// For each definition, whether it is one for which `test` holds, or merges one.
    pub fn may_be(&self, test: impl Fn(&Definition) -> bool) -> IndexVec<DefinitionId, bool> {
        let mut holds: IndexVec<_, _> = self.definitions.iter().map(test).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (id, definition) in self.definitions.iter_enumerated() {
                if let Definition::Merge(sources) = definition
                    && !holds[id]
                    && sources.iter().any(|&source| holds[source])
                {
                    (holds[id], has_grown) = (true, true);
                }
            }
        }
        holds
    }

    /// The definitions of `variable` that `closure` may see when it is first called.
    pub fn seen_by(&self, closure: FunctionId, variable: VariableId) -> Vec<DefinitionId> {
        let states = self.closures.iter().filter(|(function, _)| *function == closure);
        let slot = self.slots.get(&variable);
        states.map(|(_, state)| slot.map_or(UNSET, |&slot| state[slot])).collect()
    }
}

struct Walk {
    found: Reaching,
    state: State,
    breaks: HashMap<Label, State>,
    /// The slots that each loop assigns, with their merges.
    loop_heads: HashMap<Label, Vec<(usize, DefinitionId)>>,
    /// The assignments made so far in the body of each `Try` that we are in.
    open_tries: Vec<Vec<(usize, DefinitionId)>>,
    /// Closures made in this stretch of straight code, during which nothing can call them.
    fresh_closures: Vec<FunctionId>,
}

impl Walk {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(variable) => {
                let slot = self.found.slots.get(variable);
                let seen = self.state.as_ref().zip(slot).map(|(state, &slot)| state[slot]);
                self.found.occurrences.push(seen);
            }
            ExprKind::Assign { value, place } if let Some(variable) = place.as_variable() => {
                self.expr(value);
                let made = self.assign(variable);
                self.found.occurrences.push(made);
            }
            ExprKind::IfSet { slot, otherwise } => {
                self.expr(slot);
                self.branch([(None, None), (None, Some(&**otherwise))]);
            }
            ExprKind::If { condition, then, otherwise } => {
                self.expr(condition);
                self.branch([(None, Some(&**then)), (None, Some(otherwise))]);
            }
            ExprKind::Switch { subject, cases, otherwise } => {
                self.expr(subject);
                let bodies = cases.iter().map(|(_, body)| body).chain([&**otherwise]);
                self.branch(bodies.map(|body| (None, Some(body))));
            }
            ExprKind::Dispatch { subject, arms, otherwise } => {
                self.expr(subject);
                let arms = arms.iter().map(|arm| (Some(arm.binding), Some(&arm.body)));
                self.branch(arms.chain([(None, Some(&**otherwise))]));
            }
            ExprKind::Loop { label, body } => self.repeat(*label, body),
            ExprKind::Labelled { label, body } => {
                self.expr(body);
                self.break_to(*label);
                self.state = self.breaks.remove(label).flatten();
            }
            ExprKind::Break(label) => self.break_to(*label),
            ExprKind::Continue(label) => self.continue_to(*label),
            ExprKind::Try { body, error, handler } => self.attempt(body, *error, handler),
            ExprKind::Closure(function) => self.fresh_closures.push(*function),
            _ => {
                expr.for_each_part(|part| self.expr(part));
                self.finish(expr);
            }
        }
    }

    /// What a node without control flow inside it does once its parts have been evaluated.
    fn finish(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Return(_) => drop(self.leave()),
            ExprKind::Apply { operation, .. } if always_fails(operation) => drop(self.leave()),
            ExprKind::Apply { operation, .. } if may_call(operation) => self.settle_closures(),
            ExprKind::Call(_) | ExprKind::Unpack { .. } => {
                self.settle_closures();
                expr.for_own_variables(|target| _ = self.assign(target));
            }
            _ => {}
        }
    }

    fn assign(&mut self, variable: VariableId) -> Option<DefinitionId> {
        let (state, &slot) = self.state.as_mut().zip(self.found.slots.get(&variable))?;
        let definition = self.found.definitions.push(Definition::Assignment);
        state[slot] = definition;
        self.open_tries.iter_mut().for_each(|assignments| assignments.push((slot, definition)));
        Some(definition)
    }

    /// Takes each path, which may bind a variable and may have a body, from the present state.
    fn branch<'a>(
        &mut self,
        paths: impl IntoIterator<Item = (Option<VariableId>, Option<&'a Expr>)>,
    ) {
        let start = self.leave();
        let mut end = None;
        for (binding, body) in paths {
            self.state.clone_from(&start);
            binding.map(|binding| self.assign(binding));
            body.into_iter().for_each(|body| self.expr(body));
            let state = self.leave();
            end = self.merge(end, state);
        }
        self.state = end;
    }

    fn repeat(&mut self, label: Label, body: &Expr) {
        self.settle_closures();
        let mut head = HashMap::new();
        let Self { found: Reaching { slots, definitions, .. }, state, .. } = self;
        let mut add_merge = |variable: VariableId| {
            if let Some((state, &slot)) = state.as_mut().zip(slots.get(&variable)) {
                let merge = || definitions.push(Definition::Merge(vec![state[slot]]));
                state[slot] = *head.entry(slot).or_insert_with(merge);
            }
        };
        body.for_each_assigned(&mut add_merge);
        self.loop_heads.insert(label, head.into_iter().collect());
        self.expr(body);
        self.continue_to(label);
        self.state = self.breaks.remove(&label).flatten();
    }

    fn break_to(&mut self, label: Label) {
        let (earlier, state) = (self.breaks.remove(&label).flatten(), self.leave());
        let merged = self.merge(earlier, state);
        self.breaks.insert(label, merged);
    }

    fn continue_to(&mut self, label: Label) {
        let Some(state) = self.leave() else { return };
        for &(slot, merge) in self.loop_heads.get(&label).into_iter().flatten() {
            if let Definition::Merge(sources) = &mut self.found.definitions[merge] {
                sources.push(state[slot]);
            }
        }
    }

    fn attempt(&mut self, body: &Expr, error: VariableId, handler: &Expr) {
        self.settle_closures();
        let mut at_failure = self.state.clone();
        self.open_tries.push(Vec::new());
        self.expr(body);
        for (slot, assigned) in self.open_tries.pop().unwrap_or_default() {
            if let Some(state) = &mut at_failure {
                let merge = Definition::Merge(vec![state[slot], assigned]);
                state[slot] = self.found.definitions.push(merge);
            }
        }
        let after_body = self.leave();
        self.state = at_failure;
        self.assign(error);
        self.expr(handler);
        let after_handler = self.leave();
        self.state = self.merge(after_body, after_handler);
    }

    fn merge(&mut self, left: State, right: State) -> State {
        match (left, right) {
            (Some(mut left), Some(right)) => {
                for (ours, theirs) in left.iter_mut().zip(right) {
                    if *ours != theirs {
                        *ours = self.found.definitions.push(Definition::Merge(vec![*ours, theirs]));
                    }
                }
                Some(left)
            }
            (left, right) => left.or(right),
        }
    }

    /// Ends the stretch of straight code, and gives its last state.
    fn leave(&mut self) -> State {
        self.settle_closures();
        self.state.take()
    }

    fn settle_closures(&mut self) {
        for closure in self.fresh_closures.drain(..) {
            self.found.closures.extend(self.state.clone().map(|state| (closure, state)));
        }
    }
}

fn always_fails(operation: &Operation) -> bool {
    operation.routines.iter().all(|routine| routine.gives == Gives::Type(Type::Never))
}

fn may_call(operation: &Operation) -> bool {
    operation.routines.iter().any(|routine| routine.needs == Needs::Context)
}
