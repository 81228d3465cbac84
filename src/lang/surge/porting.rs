//! The places where the interpreter gives another result, as far as the text alone shows them.

use ferrify_runtime::surge::library::Builtin;

use super::ast::{Binary, Comparison, Expr, ExprKind, Object, Statement};
use crate::ir::Hazard;

/// Members of the library, with how each differs and what to do about it.
const MEMBERS: [(&[&str], &str, &str); 4] = [
    (
        &["__timespent", "__memspent"],
        "`{code}` is always 0, and in the interpreter measured",
        "measure time with `Time.now`",
    ),
    (
        &["__children", "objectCount"],
        "`{code}` leaves out the arrays, dictionaries and iterators that `spawn` did not make",
        "make those that should count with `spawn(\"Array\")` or `spawn(\"Dictionary\")`",
    ),
    (
        &["collect"],
        "`collect()` deletes all garbage at once, and in the interpreter mostly none",
        "remove the call to have garbage deleted in a later frame",
    ),
    (
        &["delete"],
        "`delete` removes only its key; the interpreter can lose, repeat or skip other entries",
        "remove any code that makes up for that; the old behaviour cannot be had",
    ),
];

pub(super) fn differences(objects: &[Object]) -> Vec<Hazard> {
    let mut finder = Finder { objects, found: Vec::new() };
    for object in objects {
        object.declarations.iter().for_each(|it| finder.expr(&it.value, true));
        let code = object.states.iter().chain(&object.functions).flat_map(|it| &it.body);
        code.for_each(|statement| finder.statement(statement, Around::Nothing));
    }
    finder.found
}

#[derive(Clone, Copy, PartialEq)]
enum Around {
    Nothing,
    Loop,
    SwitchInLoop,
}

struct Finder<'a> {
    objects: &'a [Object],
    found: Vec<Hazard>,
}

impl Finder<'_> {
    fn statement(&mut self, statement: &Statement, around: Around) {
        let span = match statement {
            Statement::Assert { span, .. } if around != Around::Nothing => Some(span),
            Statement::Continue(span) if around == Around::SwitchInLoop => Some(span),
            _ => None,
        };
        self.found.extend(span.map(|&span| {
            Hazard::new(
                span,
                "in the interpreter this derails a `foreach` or a long loop; here the loop goes on",
            )
            .help("write `break` if the loop was meant to end here")
        }));
        match statement {
            Statement::Expression(expr) => self.expr(expr, false),
            Statement::For { start, condition, step, .. } => {
                [start, step].into_iter().flatten().for_each(|it| self.expr(it, false));
                condition.iter().for_each(|it| self.expr(it, true));
            }
            _ => statement.for_each_expr(|expr| self.expr(expr, true)),
        }
        let inside = match statement {
            Statement::For { .. } | Statement::DoWhile { .. } | Statement::Foreach { .. } => {
                Around::Loop
            }
            Statement::Switch { .. } if around != Around::Nothing => Around::SwitchInLoop,
            _ => around,
        };
        statement.for_each_inner(|inner| self.statement(inner, inside));
    }

    fn expr(&mut self, expr: &Expr, is_used: bool) {
        if let Some((message, help)) = self.difference(expr, is_used) {
            self.found.push(Hazard::new(expr.span, message).help(help));
        }
        let are_used = is_used || !matches!(expr.kind, ExprKind::Sequence(_));
        expr.for_each_part(|part| self.expr(part, are_used));
    }

    fn difference(&self, expr: &Expr, is_used: bool) -> Option<(&'static str, &'static str)> {
        Some(match &expr.kind {
            ExprKind::Assign { target, operator: Some(_), value } if changes(value, target) => (
                "the old value is read before the right side changes it, and in the interpreter after",
                "keep the right side in a variable first",
            ),
            ExprKind::Assign { target, .. } if is_used && is_property(target, "__active") => (
                "this assignment has the value that is assigned, and in the interpreter `null`",
                "make the assignment a statement of its own",
            ),
            ExprKind::Step { target, gives_old: true, .. }
                if is_used
                    && matches!(
                        target.kind,
                        ExprKind::Property { .. } | ExprKind::Index { .. }
                    ) =>
            {
                (
                    "this gives the old value itself, and in the interpreter the new one with the step undone",
                    "they differ only for a fraction; write `++x - 1` for the old result",
                )
            }
            ExprKind::Binary(Binary::Comparison(comparison), left, right)
                if !matches!(comparison, Comparison::Less | Comparison::Greater)
                    && (is_nan(left) || is_nan(right)) =>
            {
                (
                    "NaN is unequal to every other number, and in the interpreter equal",
                    "test for NaN with `Number.isNaN(x)`",
                )
            }
            ExprKind::Property { name, .. } | ExprKind::Call { name, .. }
                if self.objects.iter().all(|it| it.function(name).is_none()) =>
            {
                MEMBERS.iter().find(|it| it.0.contains(&name.as_str())).map(|it| (it.1, it.2))?
            }
            _ => return None,
        })
    }
}

fn is_property(expr: &Expr, wanted: &str) -> bool {
    matches!(&expr.kind, ExprKind::Property { name, .. } if name == wanted)
}

fn is_nan(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Property { object, name }
        if name == "NaN" && matches!(object.as_builtin(), Some(Builtin::Math | Builtin::Number)))
}

/// Whether `code` assigns what may be the same variable or element as `place`.
fn changes(code: &Expr, place: &Expr) -> bool {
    fn is_same(left: &Expr, right: &Expr) -> bool {
        match (&left.kind, &right.kind) {
            (ExprKind::Local(left), ExprKind::Local(right))
            | (ExprKind::Field(left), ExprKind::Field(right)) => left == right,
            (ExprKind::Index { object: left, .. }, ExprKind::Index { object: right, .. }) => {
                is_same(left, right)
            }
            _ => false,
        }
    }
    let mut is_found = false;
    code.for_each(&mut |part| {
        is_found |= matches!(&part.kind, ExprKind::Assign { target, .. } | ExprKind::Step { target, .. } if is_same(target, place));
    });
    is_found
}
