//! The conversions that inference inserts. All are pure, and all go from a type to a wider one.

use super::body::{Body, following};
use crate::ir::{Accepts, ClassId, Constant, Expr, ExprKind, Form, Operand, Routine, Type};

/// A type with more parts than this is not copied into a snapshot. That rules out recursive ones.
const MAX_SNAPSHOT_PARTS: usize = 64;

impl Body<'_, '_> {
    pub(super) fn convert(&mut self, mut value: Expr, to: &Type) -> Expr {
        let (from, to) = (self.round.facts.current(&value.ty), self.round.facts.current(to));
        match (&from, &to) {
            _ if from == to || from == Type::Never => value,
            (_, Type::Dynamic) => {
                value.ty = from;
                self.boxed(value)
            }
            (Type::None, Type::Optional(_)) => {
                following([value], Expr::typed(ExprKind::Default(to.clone()), to))
            }
            (Type::Function(_) | Type::OneOf(_), Type::OneOf(_)) => self.widen_to_one_of(value, to),
            (Type::Optional(inner), Type::Optional(_)) if matches!(**inner, Type::Function(_)) => {
                self.convert_by_cases(value, &to)
            }
            (Type::List(_), Type::List(_))
            | (Type::Map(_), Type::Map(_))
            | (Type::Optional(_), Type::Optional(_))
                if self.round.facts.join(&from, &to) == self.round.facts.current(&to) =>
            {
                Expr { ty: to, ..value }
            }
            (Type::Optional(_), _) => self.mismatch(&from, &to),
            (_, Type::Optional(inner)) => {
                let inner = self.convert(value, inner);
                Routine::function(Routine::SOME, [owned()], to.clone()).pure().invoke([inner], to)
            }
            _ => self.mismatch(&from, &to),
        }
    }

    /// The stand-in keeps the wanted type, so that an early round goes on past it.
    fn mismatch(&mut self, from: &Type, to: &Type) -> Expr {
        Expr { ty: to.clone(), ..self.fault(format!("a {from:?} is used as a {to:?}")) }
    }

    fn boxed(&mut self, value: Expr) -> Expr {
        match value.ty.present().clone() {
            Type::List(list) | Type::Map(list) => {
                _ = self.round.facts.widen_item(list, &Type::Dynamic)
            }
            Type::Record(record) => self.round.facts.box_record(record),
            Type::Function(_) | Type::OneOf(_) | Type::Builtin(_) => {
                return self.boxed_function(value);
            }
            Type::None => return following([value], none()),
            _ => {}
        }
        Routine::function(Routine::BOX, [owned()], Type::Dynamic)
            .pure()
            .invoke([value], Type::Dynamic)
    }

    fn boxed_function(&mut self, value: Expr) -> Expr {
        match value.ty.clone() {
            Type::Function(source) => {
                let function = self.round.dynamic_entry(source);
                let bind = |environment| {
                    Expr::typed(ExprKind::Bind { function, environment }, Type::Dynamic)
                };
                match self.round.source.functions[source].environment {
                    Some(_) => bind(Some(Box::new(value))),
                    None => following([value], bind(None)),
                }
            }
            Type::Builtin(builtin) => {
                let code = Routine::new(Form::Static(builtin.code), Operand::NONE, Type::Dynamic);
                following([value], code.invoke([], Type::Dynamic))
            }
            Type::OneOf(_) => {
                let mut statements = Vec::new();
                let held = self.hold(value, &mut statements);
                self.for_each_function(&held, Self::boxed_function).after(statements)
            }
            _ => self.convert_by_cases(value, &Type::Dynamic),
        }
    }

    fn convert_by_cases(&mut self, optional: Expr, to: &Type) -> Expr {
        let mut statements = Vec::new();
        let held = self.hold(optional, &mut statements);
        let [absent, present] =
            [Expr::none(), held.clone().present()].map(|case| self.convert(case, to));
        Expr::if_else(held.test_for_none(), absent, present).after(statements)
    }

    pub(super) fn to_float(number: Expr) -> Expr {
        match number.as_constant() {
            _ if number.ty == Type::Float => number,
            Some(&Constant::Int(constant)) => Expr::float(constant as f64),
            _ => Routine::new(Form::Cast, [Type::Int], Type::Float).invoke([number], Type::Float),
        }
    }

    /// Whether `ty` is a typed collection that can be copied into a dynamic one.
    ///
    /// A routine that runs script code could hand a part of the copy to a function found in it,
    /// so then no part may be dynamic.
    pub(super) fn takes_snapshot(&self, ty: &Type, runs_code: bool) -> bool {
        let is_typed = match ty.present() {
            Type::List(list) | Type::Map(list) => self.round.facts.item(*list) != Type::Dynamic,
            ty => matches!(ty, Type::Record(_)),
        };
        is_typed && self.records_in_snapshot(ty, runs_code).is_some()
    }

    pub(super) fn snapshot(&mut self, value: Expr) -> Expr {
        let records = self.records_in_snapshot(&value.ty, false);
        self.round.typed.snapshots.extend(records.into_iter().flatten());
        Routine::method("snapshot", [Accepts::Any], Type::Dynamic)
            .pure()
            .invoke([value], Type::Dynamic)
    }

    fn records_in_snapshot(&self, ty: &Type, runs_code: bool) -> Option<Vec<ClassId>> {
        let facts = &self.round.facts;
        let (mut pending, mut records) = (vec![ty.clone()], Vec::new());
        for _ in 0..MAX_SNAPSHOT_PARTS {
            let Some(ty) = pending.pop() else { return Some(records) };
            match facts.current(&ty).present() {
                Type::Never | Type::None | Type::Bool | Type::Int | Type::Float | Type::Str => {}
                Type::Dynamic | Type::Instance(_) if !runs_code => {}
                Type::List(list) => pending.push(facts.item(*list)),
                Type::Map(map) if !runs_code => pending.push(facts.item(*map)),
                Type::Record(record) if !facts.records.layout(*record).is_irregular => {
                    records.push(*record);
                    pending.extend(facts.records.layout(*record).fields.values().cloned());
                }
                _ => return None,
            }
        }
        None
    }
}

fn owned() -> Operand {
    Operand::from(Accepts::Any).owned()
}

fn none() -> Expr {
    Expr::typed(ExprKind::Default(Type::Dynamic), Type::Dynamic)
}

impl Expr {
    /// The value in this `Optional`, which must hold one.
    pub(super) fn present(self) -> Self {
        let ty = self.ty.present().clone();
        Self::typed(ExprKind::Present(Box::new(self)), ty)
    }

    /// Whether this `Optional` is none.
    pub(super) fn test_for_none(self) -> Self {
        Routine::method(Routine::IS_NONE, [Accepts::Any], Type::Bool)
            .pure()
            .invoke([self], Type::Bool)
    }
}
