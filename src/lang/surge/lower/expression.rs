//! Expressions.

use ferrify_runtime::float;

use super::super::ast::{self, Arithmetic, Binary, Comparison, ExprKind as Syntax, Literal, Unary};
use super::super::operations::{
    self, ADD, IS_NULL, IS_TRUE, IS_TYPED_AS_STRING, JOIN, NEGATE, NOT, NUMBER, SLOT, TEXT,
    TO_BOOLEAN, TYPE_NAME, pure, stateful, takes,
};
use super::body::Body;
use super::call::Receiver;
use crate::ir::Accepts::Any;
use crate::ir::{Action, Constant, Expr, ExprKind, Routine, Type};
use crate::source::Span;

impl Body<'_, '_> {
    pub(super) fn value(&mut self, expr: &ast::Expr) -> Expr {
        let site = self.site(expr.span);
        match &expr.kind {
            Syntax::Literal(literal) => constant(literal),
            Syntax::Array(_) | Syntax::Dictionary(_) => self.collection(expr),
            Syntax::This | Syntax::Builtin(_) => self.receiver(expr).into_value(),
            Syntax::Application => self.unit.application(self.function),
            Syntax::State => {
                stateful("surge::state_name", takes![Any], Type::Str).apply([self.this()], None)
            }
            Syntax::Caller => self.caller.map_or_else(Expr::none, Expr::variable),
            Syntax::Local(position) => {
                self.watch_name(expr, Expr::variable(self.variables[*position]))
            }
            Syntax::Field(field) => self.watch_name(expr, self.field(*field)),
            Syntax::Import(path) => {
                let mut value = self.value(path);
                self.unit.program.probes.watch_operation(&mut value, expr.span);
                value
            }
            Syntax::Name(_) | Syntax::BareCall { .. } => unreachable!("names have been resolved"),

            Syntax::Property { object, name } => {
                let receiver = self.receiver(object);
                self.access(expr, (object, receiver), (name, Action::Read), Vec::new())
            }
            Syntax::Index { object, key } => {
                let (receiver, key) = (self.receiver(object), self.value(key));
                self.access(expr, (object, receiver), ("get", Action::Call(1)), vec![key])
            }
            Syntax::Call { .. } if let Some(result) = self.spawn_and_initialise(expr) => {
                self.watch_initialised(expr, result)
            }
            Syntax::Call { receiver: object, name, arguments } => {
                let (receiver, arguments) = (self.receiver(object), self.values(arguments));
                self.access(
                    expr,
                    (object, receiver),
                    (name, Action::Call(arguments.len())),
                    arguments,
                )
            }
            Syntax::HostCall { function, arguments } => {
                let arguments = self.values(arguments);
                self.unit.call_host(&site, *function, arguments)
            }
            Syntax::Timeout(seconds) => {
                let slot = SLOT.apply([self.this()], None);
                let timeout =
                    stateful("surge::timeout", takes![Type::Int, Type::Float], Type::Bool);
                timeout.apply([slot, number(self.value(seconds))], None)
            }

            Syntax::Unary(operator, operand) => {
                let operand = self.value(operand);
                match operator {
                    Unary::Negate => NEGATE.apply([number(operand)], None),
                    Unary::Not => NOT.apply([TO_BOOLEAN.apply([operand], None)], None),
                    Unary::TypeOf => TYPE_NAME.apply([operand], None),
                }
            }
            Syntax::Binary(Binary::Arithmetic(operator), left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.arithmetic(*operator, left, right, expr.span)
            }
            Syntax::Binary(Binary::Comparison(comparison), left, right) => {
                self.direct_test(*comparison, left, right).unwrap_or_else(|| {
                    let [mut first, mut second] = [left, right].map(|it| self.value(it));
                    self.watch_comparison(
                        *comparison,
                        expr.span,
                        [(&mut first, left.span), (&mut second, right.span)],
                    );
                    compare(*comparison, first, second)
                })
            }
            Syntax::Binary(operator, left, right) => self.logical(*operator, left, right),
            Syntax::Conditional { condition, then, otherwise } => {
                Expr::if_else(self.condition(condition), self.value(then), self.value(otherwise))
            }
            Syntax::Sequence(parts) => {
                let (last, earlier) = parts.split_last().expect("a sequence has parts");
                let earlier = earlier.iter().map(|part| self.effect(part)).collect();
                self.value(last).after(earlier)
            }
            Syntax::Assign { .. } | Syntax::Step { .. } => self.change(expr, true),
        }
    }

    /// An expression whose value is dropped.
    pub(super) fn effect(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            Syntax::Assign { .. } | Syntax::Step { .. } => self.change(expr, false),
            Syntax::Sequence(parts) => {
                Expr::block(parts.iter().map(|it| self.effect(it)).collect())
            }
            _ => self.value(expr),
        }
    }

    pub(super) fn condition(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            Syntax::Binary(Binary::And, left, right) => {
                self.condition(left).and(self.condition(right))
            }
            Syntax::Binary(Binary::Or, left, right) => {
                self.condition(left).or(self.condition(right))
            }
            Syntax::Literal(Literal::Boolean(holds)) => Expr::bool(*holds),
            _ => IS_TRUE.apply([self.value(expr)], None),
        }
    }

    pub(super) fn values(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    pub(super) fn receiver(&mut self, expr: &ast::Expr) -> Receiver {
        let entry =
            |local: usize| self.entries.iter().find(|it| it.variable == self.variables[local]);
        match expr.kind {
            Syntax::This => Receiver::This(self.class, self.this()),
            Syntax::Local(local) if let Some(&entry) = entry(local) => Receiver::Entry(entry),
            _ if let Some(builtin) = expr.as_builtin() => Receiver::Builtin(builtin),
            _ => Receiver::Unknown(self.value(expr)),
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Expr {
        if operator != Arithmetic::Add {
            return operations::arithmetic(operator).apply([number(left), number(right)], None);
        }
        if is_string(&left) {
            return JOIN.apply([left, TEXT.apply([right], span)], span);
        }
        match (&left.kind, right.as_constant()) {
            (ExprKind::Variable(_), _) | (ExprKind::Field { .. }, Some(_)) => {
                ADD.apply([left, right], span)
            }
            // With the right side converted first, a string in a field can grow in place too.
            (ExprKind::Field { .. }, None) => {
                let mut right = [right];
                let statements = self.unit.hold_all(self.function, &mut right);
                let is_joined = IS_TYPED_AS_STRING.apply([left.clone()], None);
                let right =
                    Expr::if_else(is_joined, TEXT.apply(right.clone(), span), right[0].take());
                ADD.apply([left, right.after(statements)], span)
            }
            (_, Some(Constant::Str(_))) => JOIN.apply([TEXT.apply([left], span), right], span),
            _ => ADD.apply([left, right], span),
        }
    }

    /// `&&` and `||` give the operand that decides.
    fn logical(&mut self, operator: Binary, left: &ast::Expr, right: &ast::Expr) -> Expr {
        let (holds, decider, statements) = if is_boolean(left) {
            (self.condition(left), Expr::bool(operator == Binary::Or), Vec::new())
        } else {
            let mut left = [self.value(left)];
            let statements = self.unit.hold_all(self.function, &mut left);
            (IS_TRUE.apply(left.clone(), None), left[0].take(), statements)
        };
        match (operator, self.value(right)) {
            (Binary::And, right) => Expr::if_else(holds, right, decider),
            (_, right) => Expr::if_else(holds, decider, right),
        }
        .after(statements)
    }

    /// The position of the state that `name` is the literal name of.
    pub(super) fn state_named(&self, name: &ast::Expr) -> Option<Expr> {
        let (name, states) = (name.as_string()?, &self.unit.objects[self.class].states);
        let state = Expr::int(states.iter().position(|state| state.name.text == name)? as i64);
        Some(state.numbered(self.unit.classes[self.class].state_names))
    }

    /// `state == "name"`, `typeof x == "name"` and `n % 2 == 0` need not work out their left sides.
    fn direct_test(
        &mut self,
        comparison: Comparison,
        left: &ast::Expr,
        right: &ast::Expr,
    ) -> Option<Expr> {
        let is_negated = match comparison {
            Comparison::Equal | Comparison::Identical => false,
            Comparison::NotEqual | Comparison::NotIdentical => true,
            _ => return None,
        };
        let whole = |expr: &ast::Expr| match expr.kind {
            Syntax::Literal(Literal::Number(number)) => float::whole(number).map(Expr::int),
            _ => None,
        };
        let holds = match &left.kind {
            Syntax::State => {
                let current =
                    pure("surge::state", takes![Any], Type::Int).apply([self.this()], None);
                let test = Routine::infix("==", [Type::Int, Type::Int], Type::Bool);
                let mut holds = test.apply([current, self.state_named(right)?], None);
                self.watch_state(right, Action::Peek, &mut holds);
                holds
            }
            Syntax::Unary(Unary::TypeOf, value) => {
                operations::type_test(right.as_string()?)?.apply([self.value(value)], None)
            }
            Syntax::Binary(Binary::Arithmetic(Arithmetic::Remainder), dividend, divisor) => {
                let (divisor, remainder) = (whole(divisor)?, whole(right)?);
                let test = pure(
                    "surge::has_remainder",
                    takes![Type::Float, Type::Int, Type::Int],
                    Type::Bool,
                );
                test.apply([number(self.value(dividend)), divisor, remainder], None)
            }
            _ => return None,
        };
        Some(if is_negated { NOT.apply([holds], None) } else { holds })
    }
}

fn is_boolean(expr: &ast::Expr) -> bool {
    match &expr.kind {
        Syntax::Binary(Binary::And | Binary::Or, left, right) => {
            is_boolean(right) && is_boolean(left)
        }
        kind => {
            matches!(kind, Syntax::Binary(Binary::Comparison(_), ..) | Syntax::Unary(Unary::Not, _))
        }
    }
}

pub(super) fn constant(literal: &Literal) -> Expr {
    match literal {
        Literal::Null => Expr::none(),
        Literal::Boolean(boolean) => Expr::bool(*boolean),
        Literal::Number(number) => Expr::float(*number),
        Literal::String(text) => Expr::str(text),
    }
}

pub(super) fn number(value: Expr) -> Expr {
    NUMBER.apply([value], None)
}

/// Whether the value is a string whatever the types of the variables are.
fn is_string(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Apply { operation, .. } => operation.name == JOIN.name,
        kind => matches!(kind, ExprKind::Constant(Constant::Str(_))),
    }
}

pub(super) fn compare(comparison: Comparison, left: Expr, right: Expr) -> Expr {
    let not = |holds| NOT.apply([holds], None);
    if right.as_constant() == Some(&Constant::None) {
        // Whatever is false as a condition equals `null`.
        match comparison {
            Comparison::Equal => return not(IS_TRUE.apply([left], None)),
            Comparison::NotEqual => return IS_TRUE.apply([left], None),
            Comparison::Identical => return IS_NULL.apply([left], None),
            Comparison::NotIdentical => return not(IS_NULL.apply([left], None)),
            _ => {}
        }
    }
    let has_literal = left.as_constant().is_some() || right.as_constant().is_some();
    operations::compare(comparison, [left, right], has_literal)
}
