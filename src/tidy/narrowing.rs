//! Looks into an optional or an enum once, and names what it holds.
//!
//! The name is given straight after the test, where the emitter makes a pattern of the two.

use super::Tidier;
use crate::ir::{Census, Effects, Expr, ExprKind, FunctionId, Program, Type, Use, VariableId};

/// Bounds the work in a long function.
const MAX_KNOWN: usize = 32;

impl Tidier<'_> {
    /// Tells whether any name has been given, used or not.
    pub(super) fn bind_narrowed_values(&mut self) -> bool {
        if !self.body.any(&mut |expr| expr.is_wrapper() && expr.as_path().is_some()) {
            return false;
        }
        let (census, function) = (self.census(), self.function);
        Binder { program: self.program, function, census, known: Vec::new() }
            .expr(self.body, Use::Take);
        true
    }
}

struct Binder<'a> {
    program: &'a mut Program,
    function: FunctionId,
    census: Census,
    /// Each wrapper with the variable that has its value, unless that is out of date.
    known: Vec<(Expr, Option<VariableId>)>,
}

impl Binder<'_> {
    fn expr(&mut self, expr: &mut Expr, how: Use) {
        match &mut expr.kind {
            ExprKind::Block { statements, value } => {
                let outer = self.known.len();
                for mut statement in std::mem::take(statements) {
                    statements.extend(self.bind_first_look(&statement));
                    let guarded = guarded_by(&statement)
                        .filter(|it| self.name_for(it, Use::Borrow).is_none());
                    self.expr(&mut statement, Use::Take);
                    statements.push(statement);
                    statements.extend(guarded.and_then(|wrapper| self.bind(wrapper, false)));
                }
                value.iter_mut().for_each(|value| self.expr(value, Use::Take));
                self.known.truncate(outer);
            }
            ExprKind::If { condition, then, otherwise } => {
                self.expr(condition, Use::Take);
                if let Some((optional, holds)) = condition.as_presence_test()
                    && self.name_for(&present(optional), Use::Borrow).is_some()
                    && let [there, absent] =
                        if holds { [&*then, &*otherwise] } else { [&*otherwise, &*then] }
                    && !absent.effects.contains(Effects::JUMPS)
                    && there.ty != Type::Never
                {
                    *expr = if holds { then.take() } else { otherwise.take() };
                    return self.expr(expr, how);
                }
                let is_logic = then.as_bool().or(otherwise.as_bool()).is_some();
                let test = condition.as_presence_test().filter(|_| !is_logic);
                for (branch, holds) in [(then, true), (otherwise, false)] {
                    self.branch(branch, test.filter(|it| it.1 == holds).map(|it| present(it.0)));
                }
            }
            ExprKind::Switch { subject, cases, otherwise } => {
                self.expr(subject, Use::Borrow);
                for (numbers, body) in cases {
                    self.branch(body, self.variant(subject, numbers));
                }
                self.expr(otherwise, Use::Take);
            }
            _ => {
                if matches!(expr.kind, ExprKind::Loop { .. }) && !self.known.is_empty() {
                    expr.for_each(&mut |node| self.forget_changed_by(node));
                }
                let uses = Vec::from_iter(
                    self.program.uses(expr).into_iter().map(|it| it.inside(expr, how)),
                );
                let mut uses = uses.into_iter();
                expr.for_each_part_mut(|part| self.expr(part, uses.next().unwrap_or(Use::Take)));
                self.forget_changed_by(expr);
                if let Some(variable) = self.name_for(expr, how) {
                    *expr = Expr { ty: expr.ty.clone(), ..self.program.read(variable) };
                }
            }
        }
        expr.update_effects();
    }

    fn branch(&mut self, branch: &mut Expr, wrapper: Option<Expr>) {
        let outer = self.known.len();
        let binding = wrapper.filter(|_| !branch.is_nothing()).and_then(|it| self.bind(it, false));
        self.expr(branch, Use::Take);
        *branch = branch.take().after(Vec::from_iter(binding));
        self.known.truncate(outer);
    }

    fn variant(&self, whole: &Expr, numbers: &[i64]) -> Option<Expr> {
        let (Type::Enum { .. }, &[index]) = (&whole.ty, numbers) else { return None };
        let ty = self.program.fields_of(&whole.ty)[index as usize].type_of().clone();
        whole.as_path()?;
        Some(Expr::typed(
            ExprKind::Variant { whole: whole.clone().into(), index: index as usize },
            ty,
        ))
    }

    /// For a wrapper that the statement looks into before it does anything else that could matter.
    fn bind_first_look(&mut self, statement: &Expr) -> Option<Expr> {
        fn first(expr: &Expr) -> Option<&Expr> {
            if expr.is_wrapper() && expr.whole()?.as_variable().is_some() {
                return Some(expr);
            }
            let (mut found, mut is_open) =
                (None, expr.is_strict() || matches!(expr.kind, ExprKind::If { .. }));
            expr.for_each_part(|part| {
                found = found.or_else(|| is_open.then(|| first(part)).flatten());
                is_open &= expr.is_strict() && !part.effects.is_observable();
            });
            found
        }
        let wrapper = first(statement).filter(|it| self.name_for(it, Use::Borrow).is_none())?;
        let is_fixed = wrapper.as_path().is_some_and(|it| self.census[it].is_fixed());
        is_fixed.then(|| self.bind(wrapper.clone(), true))?
    }

    fn bind(&mut self, wrapper: Expr, is_temporary: bool) -> Option<Expr> {
        let root = &self.program.variables[wrapper.as_path()?];
        if root.is_checked || wrapper.ty == Type::None || self.known.len() >= MAX_KNOWN {
            return None;
        }
        let name = match &wrapper.unwrapped().kind {
            ExprKind::Member { record, index } => {
                self.program.fields_of(&record.ty)[*index].name.clone()
            }
            _ => root.name.clone(),
        };
        let variable = self.program.add_variable(self.function, name, Some(wrapper.ty.clone()));
        self.program.variables[variable].is_temporary = is_temporary;
        self.known.push((wrapper.clone(), Some(variable)));
        Some(Expr::store(self.program.read(variable), wrapper))
    }

    fn name_for(&self, expr: &Expr, how: Use) -> Option<VariableId> {
        if !expr.is_wrapper() || how == Use::Change {
            return None;
        }
        let (_, variable) =
            self.known.iter().rev().find(|(wrapper, _)| wrapper.is_same_path(expr))?;
        // It would be cloned, where it could have been moved and then changed in place.
        let could_grow =
            matches!(expr.ty, Type::Str | Type::Dynamic | Type::Struct(_) | Type::Native(_));
        let is_fixed = expr.as_path().is_some_and(|it| self.census[it].writes.len() < 2);
        variable.filter(|_| is_fixed || how != Use::Take || !could_grow || expr.ty.is_copy())
    }

    fn forget_changed_by(&mut self, node: &Expr) {
        if !self.known.is_empty() {
            self.program.for_written_variables(node, |changed| {
                let stale = self.known.iter_mut().filter(|(it, _)| it.as_path() == Some(changed));
                stale.for_each(|(_, variable)| *variable = None);
            });
        }
    }
}

fn present(optional: &Expr) -> Expr {
    let path = if optional.as_path().is_some() { optional.clone() } else { Expr::none() };
    Expr::typed(ExprKind::Present(path.into()), optional.ty.present().clone())
}

/// What is known to be there after a statement that only leaves if it is not.
fn guarded_by(statement: &Expr) -> Option<Expr> {
    let ExprKind::If { condition, then, otherwise } = &statement.kind else { return None };
    let (optional, holds) = condition.as_presence_test()?;
    let (there, absent) = if holds { (then, otherwise) } else { (otherwise, then) };
    (there.is_nothing() && absent.ty == Type::Never).then(|| present(optional))
}
