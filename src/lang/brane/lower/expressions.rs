//! Expressions.

use super::Lowerer;
use crate::ir::{Expr, Kinds, Program};
use crate::lang::brane::ast::Operator;
use crate::lang::brane::tree::{self, Callee, ExprKind};
use crate::lang::brane::types::Type;
use crate::source::Span;

impl Lowerer<'_> {
    /// An expression whose value is used, so that it is an error if there is none.
    pub(super) fn value(&mut self, expr: &tree::Expr) -> Expr {
        let mut value = self.value_or_nothing(expr);
        if let Some(name) = self.source_of_nothing(expr).map(str::to_owned) {
            value = self.present(
                value,
                &format!("`{name}` gave no value, but one is needed here"),
                expr.span,
            );
        }
        match expr.kind {
            ExprKind::Call {
                callee: Callee::Function(_) | Callee::Action(_) | Callee::Host(_),
                ..
            }
            | ExprKind::Index { .. }
            | ExprKind::Parallel { .. } => self.unboxed(value, &expr.ty, expr.span),
            _ => value,
        }
    }

    pub(super) fn values(&mut self, exprs: &[tree::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    /// What to blame, if `expr` may give no value.
    fn source_of_nothing<'e>(&'e self, expr: &'e tree::Expr) -> Option<&'e str> {
        match &expr.kind {
            ExprKind::Unit => Some("unit"),
            ExprKind::Member(member) => member.arguments.as_ref().map(|_| member.name.as_str()),
            ExprKind::Call { callee, .. } => match *callee {
                Callee::Function(id) => {
                    let function = &self.script.functions[id];
                    function.may_give_nothing.then_some(&function.name)
                }
                Callee::Action(id) => {
                    (expr.ty == Type::Nothing).then_some(&self.script.actions[id].name)
                }
                Callee::Host(index) => {
                    let name = &self.program.functions[self.host_functions[index]].name;
                    matches!(expr.ty, Type::Nothing | Type::Unknown).then_some(name)
                }
                Callee::Print => Some("print"),
                Callee::Println => Some("println"),
                Callee::Len | Callee::CommitResult => None,
            },
            _ => None,
        }
    }

    pub(super) fn value_or_nothing(&mut self, expr: &tree::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Unit => Expr::none(),
            ExprKind::Boolean(value) => Expr::bool(*value),
            ExprKind::Integer(value) => Expr::int(*value),
            ExprKind::Real(value) => Expr::float(*value),
            ExprKind::String(text) => Expr::str(text),
            ExprKind::Dataset(name) => super::packages::dataset(name),
            ExprKind::Variable(variable) => self.read(*variable, expr),
            ExprKind::Convert(value) => {
                let lowered = match expr.ty {
                    Type::Nothing => self.value_or_nothing(value),
                    _ => self.value(value),
                };
                self.convert(lowered, &value.ty, &expr.ty, span)
            }
            ExprKind::Array(elements) if self.is_repeated && expr.is_constant() => {
                self.constant_array(elements, expr)
            }
            ExprKind::Array(elements) => self.array(elements, expr),
            ExprKind::New { class, values } => self.instance(*class, values),
            ExprKind::Negate(written) => {
                let mut operand = self.value(written);
                self.watch_negated(written, &mut operand, span);
                self.operations.negate.apply([operand], span)
            }
            ExprKind::Not(operand) => {
                let operand = self.value(operand);
                self.operations.not.apply([operand], span)
            }
            ExprKind::Binary { operator, left, right, operator_span } => {
                let mut operands = [self.value(left), self.value(right)];
                self.watch_binary(*operator, [left, right], &mut operands, *operator_span);
                self.binary(*operator, operands, *operator_span)
            }
            ExprKind::Index { array, index } => {
                let mut operands = [self.value(array), self.value(index)];
                let message = "only an array can be indexed, not {type}".to_owned();
                self.demand(&mut operands[0], Kinds::LIST, array.span, message);
                self.operations.index.apply(operands, span)
            }
            ExprKind::Member(member) => self.member(member),
            ExprKind::Call { callee, arguments } => self.call(*callee, arguments, span),
            ExprKind::Parallel { branches, strategy } => {
                self.watch_parallel(branches, *strategy, span);
                self.parallel(branches, *strategy, expr)
            }
        }
    }

    fn array(&mut self, elements: &[tree::Expr], expr: &tree::Expr) -> Expr {
        let items = self.values(elements);
        let array = self.new_list(items);
        self.uniform(array, elements.len(), expr)
    }

    /// An array never changes, so this one is built once and kept in a global.
    fn constant_array(&mut self, elements: &[tree::Expr], expr: &tree::Expr) -> Expr {
        self.is_repeated = false;
        let array = self.array(elements, expr);
        self.is_repeated = true;
        let name = if elements.is_empty() { "empty_array" } else { "constant_array" };
        let global = self.program.add_variable(Program::ENTRY, name, None);
        Expr::variable_or(global, Expr::variable(global).after(vec![Expr::assign(global, array)]))
    }

    /// Checks that the elements of a new array have one type, unless the types of `expr` say so.
    pub(super) fn uniform(&self, array: Expr, length: usize, expr: &tree::Expr) -> Expr {
        let is_in_doubt = length > 1 && *expr.ty.innermost().1 == Type::Unknown;
        if is_in_doubt { self.operations.uniform.apply([array], expr.span) } else { array }
    }

    fn binary(&self, operator: Operator, [left, right]: [Expr; 2], span: Span) -> Expr {
        let operations = &self.operations;
        let operation = match operator {
            Operator::And => return left.and(right),
            Operator::Or => return left.or(right),
            Operator::Equal => &operations.equal,
            Operator::NotEqual => &operations.not_equal,
            Operator::Less => &operations.less,
            Operator::LessOrEqual => &operations.less_or_equal,
            Operator::Greater => &operations.greater,
            Operator::GreaterOrEqual => &operations.greater_or_equal,
            Operator::Add => &operations.add,
            Operator::Subtract => &operations.subtract,
            Operator::Multiply => &operations.multiply,
            Operator::Divide => &operations.divide,
            Operator::Remainder => &operations.remainder,
        };
        operation.apply([left, right], span)
    }

    fn call(&mut self, callee: Callee, arguments: &[tree::Expr], span: Span) -> Expr {
        let mut arguments: Vec<Expr> = match callee {
            Callee::Function(id) => {
                let pairs = self.script.functions[id].parameters.iter().zip(arguments);
                pairs.map(|(&parameter, argument)| self.value_for(parameter, argument)).collect()
            }
            _ => self.values(arguments),
        };
        self.watch_library_call(callee, &mut arguments, span);
        match callee {
            Callee::Function(id) => Expr::call(self.functions[id], arguments, span),
            Callee::Action(id) => self.call_action(id, arguments, span),
            Callee::Host(index) => Expr::call(self.host_functions[index], arguments, span),
            Callee::CommitResult => super::packages::commit(arguments, span),
            Callee::Len => self.operations.length.apply(arguments, span),
            Callee::Print => self.operations.print.apply(arguments, span),
            Callee::Println => self.operations.println.apply(arguments, span),
        }
    }
}
