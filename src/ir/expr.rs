//! Expressions. A statement is an expression whose value is dropped.

use std::sync::Arc;

use super::{
    Builtin, ClassId, Effects, Form, FunctionId, Label, ListId, Note, Operation, ProbeId, Routine,
    StructId, Type, VariableId,
};
use crate::source::Span;

#[derive(Clone)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    /// Meaningful once the program is typed, as are the effects.
    pub ty: Type,
    /// What evaluating it may do, its parts included.
    pub effects: Effects,
    pub note: Note,
    /// Means nothing after inference.
    pub probe: Option<ProbeId>,
}

/// Parts are evaluated in the order in which they stand here, unless it says otherwise.
///
/// A *place* is a `Variable`, a `Global`, a `Field`, a `Member` of a place, or a routine that
/// gives a part of a place ([`Routine::projecting`]). The subscripts in a place that is changed are
/// evaluated before any of it is touched, and so are the other operands of whatever changes it.
#[derive(Clone)]
pub(crate) enum ExprKind {
    Constant(Constant),
    /// Rust's `Default` for a declared type.
    Default(Type),
    /// A variable of this function or, in a lowered program, of one around it. Before it is
    /// assigned it reads as its declared type's default. Without one, a local reads as none, and a
    /// variable that functions share must not be read.
    Variable(VariableId),
    /// A top-level variable that functions use. Made by closure conversion.
    Global(VariableId),
    /// The value of `slot`, a variable, if that has been assigned; else that of `otherwise`.
    IfSet {
        slot: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// Typed only: the value in an `Optional` that is known to hold one.
    Present(Box<Expr>),
    /// Typed only: what an `Enum` holds, if it is known to be the variant at `index`.
    Variant {
        whole: Box<Expr>,
        index: usize,
    },
    /// Typed only: the `Enum` that holds `value` as the variant at `index`.
    NewVariant {
        index: usize,
        value: Box<Expr>,
    },
    /// Typed only: what `cell`, a variable, holds. If it is empty, it is first given `value`.
    Once {
        cell: Box<Expr>,
        value: Box<Expr>,
    },
    /// Only inference sees this: a union that is known to be one of fewer members.
    Narrowed(Box<Expr>),
    /// Gives none.
    Assign {
        value: Box<Expr>,
        place: Box<Expr>,
    },
    /// Made by [ownership](crate::ownership), as are the next two: the statement that declares a local
    /// variable, perhaps with its first value.
    Let {
        variable: VariableId,
        value: Option<Box<Expr>>,
    },
    /// The value of a local variable that is not needed afterwards.
    Move(Box<Expr>),
    /// A copy of a [stored](Expr::is_stored) value.
    Clone(Box<Expr>),

    /// Has the value of `value`, or none.
    Block {
        statements: Vec<Expr>,
        value: Option<Box<Expr>>,
    },
    /// The condition must be a `Bool`.
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// On an `Int`, or on the index of an `Enum`'s variant. The cases are distinct.
    Switch {
        subject: Box<Expr>,
        cases: Vec<(Vec<i64>, Expr)>,
        otherwise: Box<Expr>,
    },
    /// On the class of any value. Arms that its type rules out are not compiled.
    Dispatch {
        subject: Box<Expr>,
        arms: Vec<Arm>,
        otherwise: Box<Expr>,
    },
    /// Repeats until it is left by a jump. Gives none.
    Loop {
        label: Label,
        body: Box<Expr>,
    },
    /// A statement that a `Break` can leave. Gives none.
    Labelled {
        label: Label,
        body: Box<Expr>,
    },
    Break(Label),
    Continue(Label),
    /// Callers see none for the results that are missing.
    Return(Vec<Expr>),
    /// If `body` fails, `error` (of type [`Type::error`]) is assigned and `handler` runs.
    Try {
        body: Box<Expr>,
        error: VariableId,
        handler: Box<Expr>,
    },

    /// Lowered only. The span is where an error is reported; without one, it is at the caller.
    Apply {
        operation: Operation,
        operands: Vec<Expr>,
        order: Order,
        span: Option<Span>,
    },
    /// Typed only: the routine that an `Apply` came to.
    Invoke {
        routine: Arc<Routine>,
        operands: Vec<Expr>,
        span: Option<Span>,
    },
    /// Gives the first result.
    Call(Call),
    /// Stores the results in local variables, the first in the first. Gives none.
    Unpack {
        call: Call,
        targets: Vec<VariableId>,
    },
    /// Lowered only: a function as a value, which shares the variables around it.
    Closure(FunctionId),
    /// Lowered only: a library function as a value.
    Builtin(Builtin),
    /// A function with its environment, if it has one. Made by closure conversion; once typed, it
    /// is the dynamic value of a function that takes and gives dynamic values.
    Bind {
        function: FunctionId,
        environment: Option<Box<Expr>>,
    },

    NewList {
        list: ListId,
        items: Vec<Expr>,
    },
    /// Lowered only: a list that gets a fixed layout if it is only ever indexed by constants.
    NewTuple(Vec<Expr>),
    /// From keys and values in turn.
    NewMap(Vec<(Expr, Expr)>),
    /// A field that is left out must be assigned before it is read.
    NewInstance {
        class: ClassId,
        fields: Vec<(usize, Expr)>,
    },
    /// A field of an expression that is an `Instance`.
    Field {
        object: Box<Expr>,
        index: usize,
    },
    /// A field that is left out has its default.
    NewStruct {
        id: StructId,
        fields: Vec<(usize, Expr)>,
    },
    /// A field of an expression that is a `Struct`, or a [fixed](super::Field::is_fixed) one.
    Member {
        record: Box<Expr>,
        index: usize,
    },
}

/// Tells one node from all others, for as long as its tree keeps its shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(*const Expr);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Constant {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Arc<str>),
}

/// The arguments are evaluated before the callee. Missing ones are none; extra ones are dropped.
#[derive(Clone)]
pub(crate) struct Call {
    pub arguments: Vec<Expr>,
    pub order: Order,
    pub callee: Callee,
    pub span: Option<Span>,
    /// Whether an argument is passed by reference. Set by inference.
    pub writes_arguments: bool,
}

impl Call {
    pub fn new(callee: Callee, arguments: Vec<Expr>, order: Order, span: Option<Span>) -> Self {
        Self { arguments, order, callee, span, writes_arguments: false }
    }

    /// The callee, if it is a library function by its name.
    pub fn builtin(&self) -> Option<&Builtin> {
        match &self.callee {
            Callee::Value { value, .. } if let ExprKind::Builtin(builtin) = &value.kind => {
                Some(builtin)
            }
            _ => None,
        }
    }

    /// The callee, if the call is direct.
    pub fn function(&self) -> Option<FunctionId> {
        match self.callee {
            Callee::Function(function) => Some(function),
            Callee::Value { .. } => None,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Callee {
    /// A function whose parent is the caller or is around it.
    Function(FunctionId),
    /// Any value. The call is direct where inference knows which function it is.
    /// `as_function` is the runtime's `fn(&Value) -> Result<Function>` that words the refusal.
    Value { value: Box<Expr>, as_function: &'static str },
}

/// In which order arguments are evaluated. Always `Forward` once the program is typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Forward,
    Backward,
}

/// `body` runs with the subject in `binding`, a local variable, if it is an instance of `class`.
#[derive(Clone)]
pub(crate) struct Arm {
    pub class: ClassId,
    pub binding: VariableId,
    pub body: Expr,
}

impl Constant {
    pub fn ty(&self) -> Type {
        match self {
            Self::None => Type::None,
            Self::Bool(_) => Type::Bool,
            Self::Int(_) => Type::Int,
            Self::Float(_) => Type::Float,
            Self::Str(_) => Type::Str,
        }
    }
}

impl Expr {
    pub fn typed(kind: ExprKind, ty: Type) -> Self {
        let mut expr = Self { kind, ty, effects: Effects::empty(), note: Note::None, probe: None };
        expr.update_effects();
        expr
    }

    pub fn id(&self) -> NodeId {
        NodeId(self)
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        match &self.kind {
            ExprKind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self.kind {
            ExprKind::Constant(Constant::Bool(holds)) => Some(holds),
            _ => None,
        }
    }

    /// The constant that this is in a typed program, boxed or not.
    pub fn as_datum(&self) -> Option<&Constant> {
        match &self.kind {
            ExprKind::Default(Type::Dynamic | Type::Optional(_)) => Some(&Constant::None),
            ExprKind::Invoke { routine, operands, .. }
                if matches!(routine.form, Form::Function(Routine::BOX | Routine::SOME)) =>
            {
                operands.first()?.as_datum().filter(|it| **it != Constant::None)
            }
            _ => self.as_constant(),
        }
    }

    /// Takes the expression out, and leaves none in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::none())
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Self {
        Self::typed(kind, Type::Never)
    }
}

impl From<Constant> for Expr {
    fn from(constant: Constant) -> Self {
        let ty = constant.ty();
        Self::typed(ExprKind::Constant(constant), ty)
    }
}
