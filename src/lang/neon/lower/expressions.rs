//! Expressions in general, literals and operators.

use std::fmt::Write;

use ferrify_runtime::neon::Number;

use super::{Lowerer, acts, as_number, default, function, infix, layout, method, not};
use crate::ir::{self, Form, Operand, Operation, Order, Routine};
use crate::lang::neon::ast::{Arithmetic, Comparison};
use crate::lang::neon::tree::{Constant, Expr, ExprKind};
use crate::lang::neon::types::Type;
use crate::source::Span;

/// A longer array of constants is packed into a string, and is searched by a loop.
const MAX_SPELLED_OUT: usize = 16;

pub(super) fn arithmetic(operator: Arithmetic) -> Routine {
    let path = match operator {
        Arithmetic::Add => "neon::add",
        Arithmetic::Subtract => "neon::sub",
        Arithmetic::Multiply => "neon::mul",
        Arithmetic::Divide => "neon::div",
        Arithmetic::IntegerDivide => "neon::intdiv",
        Arithmetic::Modulo => "neon::modulo",
        Arithmetic::Power => "neon::pow",
    };
    function(path, [layout::number(), layout::number()], layout::number()).fallible()
}

pub(super) fn constant_number(value: Number) -> ir::Expr {
    value.as_integer().map(|whole| as_number(ir::Expr::int(whole))).unwrap_or_else(|| {
        let parts = std::array::from_fn::<_, 3, _>(|_| ir::Type::Int);
        function("neon::decimal", parts, layout::number())
            .apply(value.parts().map(ir::Expr::int), None)
    })
}

/// Applies a routine to operands that are evaluated from the last to the first.
fn backwards(routine: Routine, operands: Vec<ir::Expr>) -> ir::Expr {
    let operation = Operation::new(routine.form.name(), [routine]);
    ir::ExprKind::Apply { operation, operands, order: Order::Backward, span: None }.into()
}

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> ir::Expr {
        use ExprKind as Kind;
        let span = expr.span;
        match &expr.kind {
            Kind::Constant(Constant::Code(code)) => self.named(ir::Expr::int(*code), &expr.ty),
            Kind::Constant(constant) => {
                let value = self.constant(constant);
                self.named_constant(value, span)
            }
            Kind::Default => default(self.ty(&expr.ty)),
            Kind::Variable(variable) => self.variable(*variable),
            Kind::Member(..) | Kind::Index(..) => self.part(expr),
            Kind::Last | Kind::Size(_) => {
                as_number(self.as_count(expr).unwrap_or(ir::Expr::int(0)))
            }
            Kind::Array(items) => self.array(&Vec::from_iter(items), &expr.ty),
            Kind::Dictionary(entries) => self.dictionary(entries, expr),
            Kind::Construct(members) => {
                let members =
                    members.iter().rev().map(|(index, value)| (*index, self.expr(value))).collect();
                self.construct(expr.ty.definition(), members)
            }
            Kind::Option(option) => {
                self.construct(expr.ty.definition(), vec![(*option, ir::Expr::none())])
            }
            Kind::Convert(value) => self.conversion(value, &expr.ty),
            Kind::Text(value) => {
                let lowered = self.expr(value);
                self.text(lowered, &value.ty)
            }
            Kind::FindEnum(key, fallback) => self.find_enum(key, fallback.as_deref(), expr),
            Kind::Arithmetic(operator, operands) => match self.as_count(expr) {
                Some(count) => as_number(count),
                None => {
                    if operator.needs_library(&operands[1]) {
                        self.ir.runtime_features.insert("neon-math");
                    }
                    let mut operands = operands.each_ref().map(|it| self.expr(it));
                    if let Some(span) = self.at(span).filter(|_| expr.divides_by_zero()) {
                        let failure = self.ir.probes.division_by_zero(&mut operands[1], span);
                        self.ir.probes.failures.push(failure);
                    }
                    arithmetic(*operator).apply(operands, self.at(span))
                }
            },
            Kind::Concatenate(parts) => {
                let values =
                    parts.iter().filter(|part| !part.is_empty_string()).map(|part| self.expr(part));
                let values = values.collect();
                self.concatenation(values, expr)
            }
            Kind::Compare(first, rest) => self.comparison(first, rest),
            Kind::In(operands) => self.membership(&operands[0], &operands[1]),
            Kind::IsOption(subject, option) => {
                let option = self.named(ir::Expr::int(*option as i64), &subject.ty);
                infix(self.code(subject), "==", option, ir::Type::Int)
            }
            Kind::IsType(subject, ty) => self.is_type(subject, ty),
            Kind::Call(callee, arguments) => self.call(*callee, arguments, span),
            Kind::Native(native, operands) => self.native(native, operands, expr),
            Kind::Extension(callback, operands) => self.extension(*callback, operands, expr),
            Kind::Block(parts) => {
                let parts = parts.iter().map(|part| self.expr(part).written_at(self.at(part.span)));
                let mut parts = Vec::from_iter(parts);
                match parts.pop_if(|_| !matches!(expr.ty, Type::Nothing | Type::Never)) {
                    Some(value) => value.after(parts),
                    None => ir::Expr::block(parts),
                }
            }
            Kind::If(parts) => {
                let [condition, then, otherwise] = parts.each_ref().map(|part| self.expr(part));
                ir::Expr::if_else(condition, then, otherwise)
            }
            Kind::Switch(subject, cases, otherwise) => self.switch(subject, cases, otherwise),
            Kind::Dispatch(subject, arms) => self.dispatch(subject, arms),
            Kind::Assign(parts) => self.assignment(&parts[1], &parts[0]),
            Kind::Increment(target, by) => self.increment(target, *by),
            Kind::Loop(id, iteration, body) => self.loop_statement(*id, iteration, body, span),
            Kind::Exit(id) => self.loops[id][0].clone().into(),
            Kind::Next(id) => self.loops[id][1].clone().into(),
            Kind::Return(value) => self.return_statement(value.as_deref()),
            Kind::Try(body, traps) => self.try_expression(body, traps, &expr.ty),
        }
    }

    /// `value`, with its name if the script has that at `span`.
    pub(super) fn named_constant(&mut self, mut value: ir::Expr, span: Span) -> ir::Expr {
        if let Some((name, written)) = self.tree.constant_names.get(&span) {
            self.ir.name_constant(&mut value, name, Some(*written));
        }
        value
    }

    fn constant(&mut self, constant: &Constant) -> ir::Expr {
        match constant {
            Constant::Boolean(value) => ir::Expr::bool(*value),
            Constant::Number(value) => constant_number(*value),
            Constant::String(text) => ir::Expr::str(text),
            Constant::Code(code) => ir::Expr::int(*code),
            Constant::Bytes(bytes) => {
                let mut digits = String::new();
                bytes.iter().for_each(|byte| _ = write!(digits, "{byte:02x}"));
                let unpack =
                    function("neon::Bytes::unpack", [ir::Type::Str], self.ty(&Type::Bytes));
                unpack.apply([ir::Expr::str(&digits)], None)
            }
        }
    }

    /// Its items are evaluated from the last to the first.
    fn array(&mut self, items: &[&Expr], ty: &Type) -> ir::Expr {
        let (Some(element), ty) = (ty.element().map(|it| self.ty(it)), self.ty(ty)) else {
            return ir::Expr::none();
        };
        let pack = |item: &&Expr| match item.as_constant()? {
            Constant::Number(value) => Some(format!(" {value}")),
            Constant::String(text) if !text.contains('\0') => Some(format!("\0{text}")),
            _ => None,
        };
        if items.is_empty() {
            return default(ty);
        } else if items.len() > MAX_SPELLED_OUT
            && let Some(packed) = items.iter().map(pack).collect::<Option<String>>()
        {
            let unpack = Routine::new(Form::Associated("unpack"), [ir::Type::Str], ty);
            return unpack.pure().fallible().apply([ir::Expr::str(&packed)], None);
        }
        let routine = Routine::function("neon::Array::of", [element], ty).pure().variadic();
        let values = Vec::from_iter(items.iter().map(|item| self.expr(item)));
        if items.iter().any(|item| acts(item)) {
            backwards(routine, values)
        } else {
            routine.apply(values, None)
        }
    }

    fn dictionary(&mut self, entries: &[(std::rc::Rc<str>, Expr)], literal: &Expr) -> ir::Expr {
        let (Some(element), false) = (literal.ty.element(), entries.is_empty()) else {
            return default(self.ty(&literal.ty));
        };
        let keys = Vec::from_iter(entries.iter().map(|(key, _)| Expr::string(key, literal.span)));
        let keys = self.array(&Vec::from_iter(&keys), &Type::array(Type::String));
        let values = Vec::from_iter(entries.iter().map(|(_, value)| value));
        let values = self.array(&values, &Type::array(element.clone()));
        super::conversions::dictionary_of(keys, values, self.ty(element))
    }

    pub(super) fn concatenation(&mut self, mut values: Vec<ir::Expr>, whole: &Expr) -> ir::Expr {
        let (ty, span) = (self.ty(&whole.ty), self.at(whole.span));
        let join = match values.len() {
            ..2 => return values.pop().unwrap_or(ir::Expr::str("")),
            2 if whole.ty == Type::String => method("join", [ty.clone(), ty.clone()], ty),
            _ => method("join_all", [ty.clone(), ty.clone()], ty).variadic(),
        };
        join.appending().apply(values, span)
    }

    /// In a chain, each operand is evaluated once, and none after a comparison that fails.
    fn comparison(&mut self, first: &Expr, rest: &[(Comparison, Expr)]) -> ir::Expr {
        let ty = self.ty(&first.ty);
        if let (Type::Pointer { .. }, [(how, Expr { kind: ExprKind::Default, .. })]) =
            (&first.ty, rest)
        {
            let is_nil = method("is_none", [ty], ir::Type::Bool).apply([self.expr(first)], None);
            return if *how == Comparison::Equal { is_nil } else { not(is_nil) };
        }
        let mut before = Vec::new();
        let mut left =
            if rest.len() > 1 { self.settled(first, &mut before) } else { self.expr(first) };
        let links = rest.iter().enumerate().map(|(position, (how, right))| {
            let mut statements = Vec::new();
            let is_last = position + 1 == rest.len();
            let right =
                if is_last { self.expr(right) } else { self.settled(right, &mut statements) };
            let next = if is_last { ir::Expr::none() } else { right.clone() };
            infix(std::mem::replace(&mut left, next), operator(*how), right, ty.clone())
                .after(statements)
        });
        links.reduce(ir::Expr::and).unwrap_or(ir::Expr::bool(true)).after(before)
    }

    fn membership(&mut self, item: &Expr, within: &Expr) -> ir::Expr {
        let ty = self.ty(&item.ty);
        if let ExprKind::Array(items) = &within.kind
            && items.len() <= MAX_SPELLED_OUT
            && items.iter().all(|it| it.as_constant().is_some())
        {
            let mut statements = Vec::new();
            let item = self.settled(item, &mut statements);
            let tests =
                items.iter().map(|other| infix(item.clone(), "==", self.expr(other), ty.clone()));
            return tests.reduce(ir::Expr::or).unwrap_or(ir::Expr::bool(false)).after(statements);
        }
        let operands = vec![self.expr(within), self.expr(item)];
        let sought = match within.ty {
            Type::String => {
                return function("neon::text::has", [ty.clone(), ty], ir::Type::Bool)
                    .apply(operands, None);
            }
            Type::Array(_) => Operand::from(ty).owned(),
            _ => ty.into(),
        };
        let routine =
            Routine::method("has", [self.ty(&within.ty).into(), sought], ir::Type::Bool).pure();
        if acts(item) || acts(within) {
            backwards(routine, operands)
        } else {
            routine.apply(operands, None)
        }
    }
}

fn operator(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "==",
        Comparison::NotEqual => "!=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}
