//! Peels the base cases off a recursive function.
//!
//! Half of the calls of a function such as `fib` return at once, and for those the call and the
//! stack check cost more than the work. So callers get a small inlined function that follows the
//! body for as long as it has no effects. If it reaches a `return`, no call is made. Otherwise it
//! calls the whole function, which starts again from the top.

use std::collections::HashMap;

use crate::ir::{
    Call, Callee, Effects, Expr, ExprKind, Function, FunctionId, Order, Program, Role, Type,
    Variable,
};

/// The most nodes that are copied into each caller.
const MAX_PEELED_SIZE: usize = 48;
const MAX_UNROLLED_SIZE: usize = 80;

pub(crate) fn peel_base_cases(program: &mut Program) {
    for id in program.functions.indices() {
        let function = &program.functions[id];
        let has_reference =
            function.parameters.iter().any(|&it| program.variables[it].by_reference);
        if !function.is_recursive || function.role != Role::Plain || has_reference {
            continue;
        }
        let [result] = function.result_types() else { continue };
        let whole = program.functions.next_idx();
        let arguments = function.parameters.iter().map(|&it| program.read(it)).collect();
        let call = Call::new(Callee::Function(whole), arguments, Order::Forward, None);
        let call = Expr::typed(ExprKind::Call(call), result.clone());
        let mut peeler = Peeler {
            program,
            function,
            start_again: ExprKind::Return(vec![call]).into(),
            room: MAX_PEELED_SIZE,
            has_base_case: false,
        };
        let base_cases = peeler.peel(&function.body);
        if peeler.has_base_case {
            split(program, id, base_cases);
        }
    }
}

struct Peeler<'a> {
    program: &'a Program,
    function: &'a Function,
    start_again: Expr,
    room: usize,
    has_base_case: bool,
}

impl Peeler<'_> {
    fn peel(&mut self, statement: &Expr) -> Expr {
        match &statement.kind {
            ExprKind::Block { statements, value: None } => {
                let mut peeled = Vec::new();
                for statement in statements {
                    self.peel(statement).discard_into(&mut peeled);
                    if peeled.last().is_some_and(|last| last.ty == Type::Never) {
                        break;
                    }
                }
                Expr::block(peeled)
            }
            ExprKind::If { condition, then, otherwise }
                if matches!(statement.ty, Type::None | Type::Never) && self.takes(condition) =>
            {
                Expr::if_else((**condition).clone(), self.peel(then), self.peel(otherwise))
            }
            _ if self.takes(statement) => {
                self.has_base_case |= matches!(statement.kind, ExprKind::Return(_));
                statement.clone()
            }
            _ => self.start_again.clone(),
        }
    }

    /// Whether `expr` is small and can be done twice. If so, it uses up some of the room.
    fn takes(&mut self, expr: &Expr) -> bool {
        let mut is_unfit = |part: &Expr| {
            let mut changes_parameter = false;
            self.program.for_written_variables(part, |variable| {
                changes_parameter |= self.function.parameters.contains(&variable);
            });
            changes_parameter || matches!(part.kind, ExprKind::Loop { .. })
        };
        let fits = !expr.effects.intersects(Effects::WRITES_SHARED | Effects::CALLS)
            && expr.size() <= self.room
            && !expr.any(&mut is_unfit);
        if fits {
            self.room -= expr.size();
        }
        fits
    }
}

/// Moves the body to a new function, and leaves `base_cases` where the callers find it.
fn split(program: &mut Program, id: FunctionId, base_cases: Expr) {
    let whole = copy(program, id, Role::Recursive);
    if is_worth_unrolling(&program.functions[id]) {
        let unrolled = copy(program, id, Role::Unrolled);
        program.functions[unrolled].is_recursive = false;
        program.functions[whole].body.for_each_mut(&mut |expr| {
            if let ExprKind::Call(Call { callee: Callee::Function(callee), .. }) = &mut expr.kind
                && *callee == id
            {
                *callee = unrolled;
            }
        });
    }
    let function = &mut program.functions[id];
    (function.body, function.role, function.is_recursive) = (base_cases, Role::BaseCases, false);
}

/// The `Result` of a float or of a runtime's own type comes back through memory, which makes each
/// call dear. A small function that has one is inlined into itself once.
fn is_worth_unrolling(function: &Function) -> bool {
    matches!(function.result_types(), [result @ (Type::Float | Type::Native(_))] if result.is_copy())
        && function.body.size() <= MAX_UNROLLED_SIZE
}

fn copy(program: &mut Program, id: FunctionId, role: Role) -> FunctionId {
    let mut function = Function { role, ..program.functions[id].clone() };
    let owner = program.functions.next_idx();
    let mut copies = HashMap::new();
    let mut copy = |original| {
        *copies.entry(original).or_insert_with(|| {
            let variable = Variable { owner, ..Variable::clone(&program.variables[original]) };
            program.variables.push(variable)
        })
    };
    function.parameters.iter_mut().for_each(|parameter| *parameter = copy(*parameter));
    function.body.rename(&mut copy);
    program.functions.push(function)
}
