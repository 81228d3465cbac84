//! Short ways for a front end to write the common expressions.

use super::{
    Call, Callee, Constant, Expr, ExprKind, FunctionId, Label, Operand, Order, Program, Routine,
    Type, VariableId,
};
use crate::source::Span;

impl Expr {
    pub fn none() -> Self {
        Constant::None.into()
    }

    pub fn bool(value: bool) -> Self {
        Constant::Bool(value).into()
    }

    pub fn int(value: i64) -> Self {
        Constant::Int(value).into()
    }

    pub fn float(value: f64) -> Self {
        Constant::Float(value).into()
    }

    pub fn str(text: &str) -> Self {
        Constant::Str(text.into()).into()
    }

    pub fn default_of(ty: &Type) -> Self {
        Self::typed(ExprKind::Default(ty.clone()), ty.clone())
    }

    /// This as the one part of a node of the same type.
    pub fn wrapped(self, node: fn(Box<Self>) -> ExprKind) -> Self {
        let ty = self.ty.clone();
        Self::typed(node(Box::new(self)), ty)
    }

    pub fn variable(variable: VariableId) -> Self {
        ExprKind::Variable(variable).into()
    }

    /// The variable's value if it has been assigned, else that of `otherwise`.
    pub fn variable_or(variable: VariableId, otherwise: Self) -> Self {
        let slot = Box::new(Self::variable(variable));
        ExprKind::IfSet { slot, otherwise: Box::new(otherwise) }.into()
    }

    pub fn assign(variable: VariableId, value: Self) -> Self {
        Self::store(Self::variable(variable), value)
    }

    pub fn store(place: Self, value: Self) -> Self {
        Self::typed(ExprKind::Assign { place: Box::new(place), value: Box::new(value) }, Type::None)
    }

    pub fn field(self, index: usize) -> Self {
        ExprKind::Field { object: Box::new(self), index }.into()
    }

    pub fn block(statements: Vec<Self>) -> Self {
        let diverges = statements.last().is_some_and(|last| last.ty == Type::Never);
        let ty = if diverges { Type::Never } else { Type::None };
        Self::typed(ExprKind::Block { statements, value: None }, ty)
    }

    /// This expression, with `statements` run first.
    pub fn after(self, statements: Vec<Self>) -> Self {
        if statements.is_empty() {
            return self;
        }
        let (ty, note) = (self.ty.clone(), self.note);
        let mut block = Self::typed(ExprKind::Block { statements, value: Some(self.into()) }, ty);
        block.inherit(note);
        block
    }

    pub fn if_else(condition: Self, then: Self, otherwise: Self) -> Self {
        let ty = if then.ty == Type::Never { &otherwise.ty } else { &then.ty }.clone();
        let [condition, then, otherwise] = [condition, then, otherwise].map(Box::new);
        Self::typed(ExprKind::If { condition, then, otherwise }, ty)
    }

    pub fn when(condition: Self, then: Self) -> Self {
        Self::if_else(condition, then, Self::none())
    }

    /// Short-circuits. Both sides must be `Bool`.
    pub fn and(self, right: Self) -> Self {
        Self::if_else(self, right, Self::bool(false))
    }

    /// Short-circuits. Both sides must be `Bool`.
    pub fn or(self, right: Self) -> Self {
        Self::if_else(self, Self::bool(true), right)
    }

    /// Appends this expression of a typed program to `statements`, less whatever only works out
    /// its value.
    pub fn discard_into(self, statements: &mut Vec<Self>) {
        match self.kind {
            ExprKind::Block { statements: inner, value } => {
                let first = statements.len();
                statements.extend(inner);
                value.into_iter().for_each(|value| value.discard_into(statements));
                statements[first..].iter_mut().for_each(|it| it.inherit(self.note));
            }
            _ if self.effects.is_observable() => statements.push(self),
            _ => {}
        }
    }

    /// In a typed program, the end of a path that inference has shown is never taken.
    pub fn unreachable() -> Self {
        Routine::function("Error::unreachable", Operand::NONE, Type::Never).invoke([], Type::Never)
    }

    pub fn repeat(label: Label, body: Self) -> Self {
        ExprKind::Loop { label, body: Box::new(body) }.into()
    }

    /// Comes out as a Rust `while`.
    pub fn repeat_while(label: Label, condition: Self, body: Self) -> Self {
        if condition.as_constant() == Some(&Constant::Bool(true)) {
            return Self::repeat(label, body);
        }
        Self::repeat(label, Self::if_else(condition, body, ExprKind::Break(label).into()))
    }

    pub fn labelled(label: Label, body: Self) -> Self {
        ExprKind::Labelled { label, body: Box::new(body) }.into()
    }

    pub fn call(function: FunctionId, arguments: Vec<Self>, span: impl Into<Option<Span>>) -> Self {
        let callee = Callee::Function(function);
        ExprKind::Call(Call::new(callee, arguments, Order::Forward, span.into())).into()
    }
}

impl Program {
    /// Appends to `statements` the storing of `value` in a new variable of `owner`, and gives an
    /// expression that reads it as often as it is cloned. A constant is given back as it is.
    pub fn hold(
        &mut self,
        owner: FunctionId,
        value: Expr,
        ty: Option<Type>,
        statements: &mut Vec<Expr>,
    ) -> Expr {
        if value.as_constant().is_some() {
            return value;
        }
        let variable = self.add_temporary(owner, "held", ty);
        statements.push(Expr::store(self.read(variable), value));
        self.read(variable)
    }

    /// A local variable, with its type if it has one.
    pub fn read(&self, variable: VariableId) -> Expr {
        Expr::typed(ExprKind::Variable(variable), self.type_of(variable).clone())
    }

    /// [`Self::hold`] for a typed program.
    pub fn hold_typed(&mut self, owner: FunctionId, value: Expr, into: &mut Vec<Expr>) -> Expr {
        let ty = Some(value.ty.clone());
        self.hold(owner, value, ty, into)
    }
}
