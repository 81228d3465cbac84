//! Cuts long functions into parts, since rustc's time for one grows faster than its length.
//!
//! A run of statements becomes a function that takes the variables it shares with the rest: by
//! reference if it changes them. Code in loops is left whole for much longer, as it may be hot,
//! and so are cases and code with jumps, which cost more to split.

mod cases;
mod exits;

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use crate::ir::{
    Call, Callee, Expr, ExprKind, Function, FunctionId, Order, Ownership, Program, Role, Type,
    Variable, VariableId,
};

use exits::Exits;

/// In the units of [`cost`].
const COST_OF_PART: usize = 120;
const COST_OF_CASE: usize = 2;
const MAX_COST: usize = 4 * COST_OF_PART;
const MAX_COST_WITH_JUMPS: usize = 8 * COST_OF_PART;
const MAX_COST_IN_LOOP: usize = 16 * COST_OF_PART;

pub(crate) fn split_long_functions(program: &mut Program) {
    program.rewrite_bodies(|program, function, body| {
        if cost(body) <= MAX_COST {
            return;
        }
        let mut mentions = HashMap::new();
        body.for_each(&mut |expr| {
            expr.for_own_variables(|it| *mentions.entry(it).or_default() += 1)
        });
        let mut splitter =
            Splitter { program, function, mentions, initialisers: IndexMap::new(), results: None };
        splitter.split(body, MAX_COST);
        if let ExprKind::Block { statements, .. } = &mut body.kind {
            statements.splice(..0, splitter.initialisers.into_values());
        }
    });
}

/// Roughly the number of branches and calls that `expr` becomes. Plain arithmetic is nearly free.
fn cost(expr: &Expr) -> usize {
    let mut cost = 0;
    expr.for_each(&mut |node| {
        cost += match &node.kind {
            ExprKind::Invoke { routine, .. } => {
                usize::from(routine.is_fallible || !node.ty.is_copy())
            }
            ExprKind::Call(_) | ExprKind::Unpack { .. } | ExprKind::If { .. } => 1,
            ExprKind::Switch { cases, .. } => COST_OF_CASE * cases.len(),
            ExprKind::Dispatch { arms, .. } => COST_OF_CASE * arms.len(),
            ExprKind::Constant(_) | ExprKind::Variable(_) => 0,
            _ => usize::from(!node.ty.is_copy()),
        };
    });
    cost
}

struct Splitter<'a> {
    program: &'a mut Program,
    function: FunctionId,
    /// How often the function, as it now stands, names each variable.
    mentions: HashMap<VariableId, usize>,
    /// Rust lends no variable that has not been assigned.
    initialisers: IndexMap<VariableId, Expr>,
    /// Where parts leave what the function is to return.
    results: Option<Vec<Expr>>,
}

impl Splitter<'_> {
    fn split(&mut self, expr: &mut Expr, max_cost: usize) {
        let max_cost =
            if matches!(expr.kind, ExprKind::Loop { .. }) { MAX_COST_IN_LOOP } else { max_cost };
        expr.for_each_part_mut(|part| self.split(part, max_cost));
        let max_cost_with_jumps = max_cost.max(MAX_COST_WITH_JUMPS);
        let is_choice = match &expr.kind {
            ExprKind::Dispatch { subject, .. } => subject.ty == Type::Dynamic,
            kind => matches!(kind, ExprKind::Switch { .. }),
        };
        if is_choice && cost(expr) > max_cost_with_jumps {
            return self.split_cases(expr);
        }
        let ExprKind::Block { statements, .. } = &mut expr.kind else { return };
        for (max_cost, takes_jumps) in [(max_cost, false), (max_cost_with_jumps, true)] {
            if statements.len() > 1 && statements.iter().map(cost).sum::<usize>() > max_cost {
                *statements = self.in_runs(std::mem::take(statements), takes_jumps);
            }
        }
        expr.update_effects();
    }

    fn in_runs(&mut self, all: Vec<Expr>, takes_jumps: bool) -> Vec<Expr> {
        let (mut statements, mut run, mut run_cost) = (Vec::new(), Vec::new(), 0);
        for statement in all {
            let joins = statement.ty != Type::Never
                && self.can_move(&statement)
                && (takes_jumps || Exits::of([&statement]).is_empty());
            if !joins {
                statements.append(&mut self.outline(std::mem::take(&mut run)));
                statements.push(statement);
                run_cost = 0;
                continue;
            }
            run_cost += cost(&statement);
            run.push(statement);
            if run_cost >= COST_OF_PART {
                statements.append(&mut self.outline(std::mem::take(&mut run)));
                run_cost = 0;
            }
        }
        statements.append(&mut self.outline(run));
        statements
    }

    fn can_move(&self, statement: &Expr) -> bool {
        let mut calls_part = |expr: &Expr| {
            let callee = expr.as_call().and_then(Call::function);
            callee.is_some_and(|callee| self.program.functions[callee].role == Role::Part)
        };
        let mut caught = HashSet::new();
        let mut uses_outer_error = |expr: &Expr| match expr.kind {
            ExprKind::Try { ref handler, .. } => {
                handler.for_each(&mut |it| caught.extend(it.as_variable()));
                false
            }
            ExprKind::Variable(it) => {
                expr.ty.ownership() == Ownership::Move && !caught.contains(&it)
            }
            _ => false,
        };
        !matches!(statement.kind, ExprKind::Unpack { .. })
            // A loan must end with the block of its loop, however that is left.
            && !matches!(&statement.kind, ExprKind::Assign { place, .. } if place.ty.is_kept_for_loop())
            && !statement.any(&mut calls_part)
            && !statement.any(&mut uses_outer_error)
    }

    /// What takes the place of `run`: a call of a new part, unless the run is too short for that.
    fn outline(&mut self, run: Vec<Expr>) -> Vec<Expr> {
        if run.iter().map(cost).sum::<usize>() < COST_OF_PART / 8 {
            return run;
        }
        let exits = Exits::of(&run);
        let results = if exits.has_return() { self.results() } else { Vec::new() };
        let mut body = exits.body(run, &results);
        let (mut mentions, mut written) = (IndexMap::new(), HashSet::new());
        body.for_each(&mut |expr| {
            expr.for_own_variables(|variable| *mentions.entry(variable).or_insert(0) += 1);
            self.program.for_written_variables(expr, |variable| _ = written.insert(variable));
        });

        let part = self.program.functions.next_idx();
        let (mut parameters, mut arguments, mut copies) = (Vec::new(), Vec::new(), HashMap::new());
        for (id, count) in mentions {
            let is_parameter = self.program.functions[self.function].parameters.contains(&id);
            let remaining = self.mentions.entry(id).or_default();
            let is_result = results.iter().any(|result| result.as_variable() == Some(id));
            *remaining -= if is_result { 0 } else { count };
            // A checked variable may keep its value from one turn of a loop to the next.
            let is_checked = self.program.variables[id].is_checked;
            let is_shared = *remaining > 0 || is_parameter || is_checked;
            let by_reference = is_shared && (written.contains(&id) || is_checked);
            if is_shared {
                *remaining += 1;
                arguments.push(self.program.read(id));
            }
            if by_reference && !is_parameter {
                self.initialise(id);
            }
            let copy = Variable { owner: part, by_reference, ..self.program.variables[id].clone() };
            let copy = self.program.variables.push(copy);
            parameters.extend(is_shared.then_some(copy));
            copies.insert(id, copy);
        }
        body.rename(&mut |variable| copies[&variable]);

        let name = &self.program.functions[self.function].name;
        let given = Some(vec![exits.result_type()]);
        let function = Function {
            parameters,
            results: given,
            body,
            role: Role::Part,
            ..Function::new(name, None)
        };
        let callee = Callee::Function(self.program.functions.push(function));
        let call =
            Call { writes_arguments: true, ..Call::new(callee, arguments, Order::Forward, None) };
        vec![exits.follow(Expr::typed(ExprKind::Call(call), exits.result_type()), &results)]
    }

    fn results(&mut self) -> Vec<Expr> {
        if self.results.is_none() {
            let types = self.program.functions[self.function].result_types().to_vec();
            let holder = |ty: &Type| match ty {
                Type::None => Expr::none(),
                Type::Never => Expr::unreachable(),
                _ => self.holder("result", ty),
            };
            self.results = Some(types.iter().map(holder).collect());
        }
        self.results.clone().unwrap_or_default()
    }

    /// A temporary for parts to fill. Rust cannot tell that one of them will.
    fn holder(&mut self, name: &str, ty: &Type) -> Expr {
        let holder = self.temporary(name, ty);
        holder.for_own_variables(|id| self.initialise(id));
        holder
    }

    /// A new variable, to be read once.
    fn temporary(&mut self, name: &str, ty: &Type) -> Expr {
        let variable = self.program.add_temporary(self.function, name, Some(ty.clone()));
        self.mentions.insert(variable, 1);
        self.program.read(variable)
    }

    /// Notes that the function names `variable` once more.
    fn mention(&mut self, variable: &Expr) {
        variable.for_own_variables(|id| *self.mentions.entry(id).or_default() += 1);
    }

    fn initialise(&mut self, id: VariableId) {
        let (place, variable) = (self.program.read(id), &mut self.program.variables[id]);
        if variable.is_checked || !place.ty.has_default() {
            variable.is_checked = true;
        } else {
            let default = Expr::typed(ExprKind::Default(place.ty.clone()), place.ty.clone());
            self.initialisers.insert(id, Expr::store(place, default));
        }
    }
}
