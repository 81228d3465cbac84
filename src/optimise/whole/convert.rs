//! The way between a language's numbers and `Int`s, for types and for expressions.

use crate::ir::{
    Constant, Conversion, Expr, ExprKind, Form, Gives, Numbers, Operand, Routine, Type,
};

/// The type that takes the place of that of a whole number, or of a container of them.
pub(super) fn with_integers(ty: &Type) -> Type {
    match ty {
        Type::Optional(_) => Type::Int.or_none(),
        Type::Native(native) if let [item] = &native.arguments[..] => {
            Type::native(native.path, vec![with_integers(item)], native.ownership)
        }
        _ => Type::Int,
    }
}

impl Numbers {
    fn conversion(&self, number: &Type) -> Option<&Conversion> {
        let gives_it =
            |it: &&Conversion| matches!(&it.of_integer.gives, Gives::Type(ty) if ty == number);
        self.conversions.iter().find(gives_it)
    }

    pub(super) fn include(&self, ty: &Type) -> bool {
        *ty == Type::Int || self.conversion(ty).is_some()
    }

    /// Whether `ty` is a *container*: a type of the runtime that holds numbers, at any depth.
    pub(super) fn are_in(&self, ty: &Type) -> bool {
        matches!(ty, Type::Native(native)
            if matches!(&native.arguments[..], [item] if self.include(item) || self.are_in(item)))
    }

    /// The `Int` that `expr` converts, if that is all it does.
    pub(super) fn converted<'e>(&self, expr: &'e Expr) -> Option<&'e Expr> {
        let ExprKind::Invoke { routine, operands, .. } = &expr.kind else { return None };
        let is_it = self.conversion(&expr.ty)?.of_integer.form == routine.form;
        operands.first().filter(|operand| is_it && *operand.ty.present() == Type::Int)
    }

    /// The `Int` for an expression that is small, and in which all that can be has been rewritten.
    pub(super) fn integer(&self, mut small: Expr) -> Expr {
        let Some(conversion) = self.conversion(&small.ty) else { return small };
        let (ty, is_converted) = (with_integers(&small.ty), self.converted(&small).is_some());
        match &mut small.kind {
            ExprKind::Constant(Constant::Float(number)) => {
                return Expr::int(*number as i64).noted(small.note);
            }
            ExprKind::Default(_) if ty == Type::Int => return Expr::int(0),
            ExprKind::Default(optional) => *optional = ty.clone(),
            ExprKind::Invoke { operands, .. } if is_converted => return operands[0].take(),
            ExprKind::Invoke { routine, operands, .. }
                if routine.form == Form::Function(Routine::SOME) =>
            {
                let some = Routine { gives: ty.clone().into(), ..Routine::clone(routine) };
                return some.invoke([self.integer(operands[0].take())], ty);
            }
            ExprKind::Block { value: Some(value), .. } => **value = self.integer(value.take()),
            ExprKind::If { then, otherwise, .. } => {
                for branch in [then, otherwise] {
                    **branch = self.integer(branch.take());
                }
            }
            _ => return conversion.to_integer.clone().invoke([small], ty),
        }
        Expr::typed(small.kind, ty)
    }

    pub(super) fn integer_or_zero(&self, small: Expr) -> Expr {
        match small.ty {
            Type::None => Expr::int(0).after(vec![small]),
            Type::Optional(_) => {
                let optional = Operand::from(Type::Int.or_none()).owned();
                let or_zero = Routine::function("Option::unwrap_or_default", [optional], Type::Int);
                or_zero.pure().invoke([self.integer(small)], Type::Int)
            }
            _ => self.integer(small),
        }
    }

    /// `integer` as a value of type `ty`.
    pub(super) fn number(&self, integer: Expr, ty: &Type) -> Expr {
        match self.conversion(ty) {
            Some(conversion) if integer.ty != *ty => {
                conversion.of_integer.clone().invoke([integer], ty.clone())
            }
            _ => integer,
        }
    }
}
