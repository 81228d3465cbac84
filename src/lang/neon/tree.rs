//! A checked program: names are resolved, every expression has a type and each conversion is
//! spelled out. Statements are expressions of no type.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use ferrify_runtime::neon::{Number, is_plain_exponent};
use index_vec::{IndexVec, define_index_type};

use super::ast::{Arithmetic, Category, Comparison, Mode, Name};
use super::types::{Definitions, Signature, Type, TypeId};
use crate::ir::Form;
use crate::source::Span;

define_index_type! { pub(super) struct FunctionId = u32; }
define_index_type! { pub(super) struct VariableId = u32; }
define_index_type! { pub(super) struct LoopId = u32; }

/// The top levels of all modules, in the order in which they run.
pub(super) const TOP: FunctionId = FunctionId::from_raw_unchecked(0);

#[derive(Default)]
pub(super) struct Program {
    pub functions: IndexVec<FunctionId, Function>,
    pub variables: IndexVec<VariableId, Variable>,
    pub types: Definitions,
    /// For each place where a constant is named: its name, and where its value was written.
    pub constant_names: HashMap<Span, (Rc<str>, Span)>,
    pub runtime_features: BTreeSet<&'static str>,
}

pub(super) struct Function {
    pub name: String,
    pub span: Span,
    pub parent: FunctionId,
    pub signature: Rc<Signature>,
    pub parameters: Vec<VariableId>,
    pub body: Expr,
    pub origin: Origin,
}

#[derive(Clone, PartialEq)]
pub(super) enum Origin {
    Script,
    /// Written in Neon, in the library, or made by the checker.
    Library,
    /// Picks the function that a pointer or an interface stands for. It does not count as a call.
    Dispatcher,
    /// The runtime has it. A call of it is checked into an [`ExprKind::Native`].
    Native(Native),
    /// One of the functions that an embedding program offers, by its position.
    Host(usize),
    /// What an embedding program calls in place of one of the script's.
    Export,
    /// A shared library has it. It gets a body once it is known to be used.
    Extension,
    /// What an extension calls in place of one of the script's.
    Callback,
    /// Declared by a script as native, which nothing can provide.
    Missing,
}

pub(super) struct Variable {
    pub name: Name,
    pub ty: Type,
    pub owner: FunctionId,
    /// Whether a function other than its owner uses it.
    pub is_shared: bool,
    /// Whether anything but its declaration may change it.
    pub is_changed: bool,
}

/// A routine of the runtime. Its signature follows from the types of its operands and its result.
#[derive(Clone, PartialEq)]
pub(super) struct Native {
    pub form: Form,
    pub is_fallible: bool,
    /// Whether it takes the `Runtime`, to reach the world outside.
    pub has_effects: bool,
    /// Whether it takes the operands after the first by value.
    pub keeps_operands: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Constant {
    Boolean(bool),
    Number(Number),
    String(Rc<str>),
    Bytes(Rc<[u8]>),
    /// An enum's value less that of its first name, or a function's id as a pointer to it.
    Code(i64),
}

#[derive(Clone)]
pub(super) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone)]
pub(super) enum ExprKind {
    Constant(Constant),
    /// Zero, empty, NIL or NOWHERE. As an `OUT` argument, `_`.
    Default,
    Variable(VariableId),
    /// A record's field, a choice's data, or a field of the class that a pointer leads to.
    Member(Box<Expr>, usize),
    /// The base, then an index or a key, or the two bounds of a slice.
    Index(Box<Expr>, Vec<Expr>),
    /// The last index of what is being subscripted.
    Last,
    Array(Vec<Expr>),
    /// In the order of the keys.
    Dictionary(Vec<(Rc<str>, Expr)>),
    /// A record, an instance or a choice, by its type. The members are in order.
    Construct(Vec<(usize, Expr)>),
    /// An option of a choice that has no data.
    Option(usize),
    /// To the type of this expression.
    Convert(Box<Expr>),
    /// What `toString` gives for an enum, a pointer or an object.
    Text(Box<Expr>),
    /// An enum from a name or a number, with what to give if there is no such.
    FindEnum(Box<Expr>, Option<Box<Expr>>),
    /// Of an array, a dictionary, a string or bytes.
    Size(Box<Expr>),
    Arithmetic(Arithmetic, Box<[Expr; 2]>),
    Concatenate(Vec<Expr>),
    Compare(Box<Expr>, Vec<(Comparison, Expr)>),
    /// An item, and the array, dictionary or string to look in.
    In(Box<[Expr; 2]>),
    IsOption(Box<Expr>, usize),
    /// Whether an object converts to a type.
    IsType(Box<Expr>, Type),
    Call(FunctionId, Vec<Expr>),
    Native(Native, Vec<(Mode, Expr)>),
    /// A call into a shared library, which may call the [`Origin::Callback`] meanwhile.
    Extension(FunctionId, Vec<Expr>),

    /// Has the value of its last part.
    Block(Vec<Expr>),
    If(Box<[Expr; 3]>),
    /// On the option of a choice or on a [`Constant::Code`]. The last is for all else.
    Switch(Box<Expr>, Vec<(Vec<i64>, Expr)>, Box<Expr>),
    /// On the class that an interface pointer leads to, which each arm has in its variable.
    Dispatch(Box<Expr>, Vec<(TypeId, VariableId, Expr)>),
    /// The value, then the target.
    Assign(Box<[Expr; 2]>),
    Increment(Box<Expr>, i64),
    Loop(LoopId, Box<Iteration>, Box<Expr>),
    Exit(LoopId),
    Next(LoopId),
    Return(Option<Box<Expr>>),
    Try(Box<Expr>, Vec<Trap>),
}

#[derive(Clone)]
pub(super) enum Iteration {
    While(Expr),
    Count { counter: VariableId, first: Expr, last: Expr, step: Number },
    Each { item: VariableId, index: VariableId, sequence: Expr },
}

#[derive(Clone)]
pub(super) struct Trap {
    pub catches: Catch,
    /// Gets the exception's record.
    pub variable: Option<VariableId>,
    pub handler: Expr,
}

#[derive(Clone)]
pub(super) enum Catch {
    Exception(Rc<str>),
    /// With exactly this text.
    Panic(Rc<str>),
}

impl Native {
    pub const fn new(form: Form) -> Self {
        Self { form, is_fallible: false, has_effects: false, keeps_operands: false }
    }

    pub const fn function(path: &'static str) -> Self {
        Self::new(Form::Function(path))
    }

    pub fn fallible(self) -> Self {
        Self { is_fallible: true, ..self }
    }

    pub fn apply(self, operands: impl IntoIterator<Item = Expr>, ty: Type, span: Span) -> Expr {
        let operands = operands.into_iter().map(|operand| (Mode::In, operand)).collect();
        Expr::new(ExprKind::Native(self, operands), ty, span)
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Self {
        Self { kind, ty, span }
    }

    pub fn statement(kind: ExprKind, span: Span) -> Self {
        Self::new(kind, Type::Nothing, span)
    }

    pub fn block(statements: Vec<Self>, span: Span) -> Self {
        Self::statement(ExprKind::Block(statements), span)
    }

    pub fn nothing(span: Span) -> Self {
        Self::block(Vec::new(), span)
    }

    /// Stands where an error has been reported.
    pub fn error(span: Span) -> Self {
        Self::new(ExprKind::Default, Type::Error, span)
    }

    pub fn boolean(value: bool, span: Span) -> Self {
        Self::new(ExprKind::Constant(Constant::Boolean(value)), Type::Boolean, span)
    }

    pub fn number(value: impl Into<Number>, span: Span) -> Self {
        Self::new(ExprKind::Constant(Constant::Number(value.into())), Type::Number, span)
    }

    pub fn string(text: &str, span: Span) -> Self {
        Self::new(ExprKind::Constant(Constant::String(text.into())), Type::String, span)
    }

    pub fn code(code: i64, ty: Type, span: Span) -> Self {
        Self::new(ExprKind::Constant(Constant::Code(code)), ty, span)
    }

    /// A node of type `ty` that has this expression as its one part, and the same span.
    pub fn wrapped(self, ty: Type, kind: impl FnOnce(Box<Self>) -> ExprKind) -> Self {
        let span = self.span;
        Self::new(kind(Box::new(self)), ty, span)
    }

    pub fn converted(self, ty: Type) -> Self {
        if self.ty == ty { self } else { self.wrapped(ty, ExprKind::Convert) }
    }

    pub fn if_else(condition: Self, then: Self, otherwise: Self, span: Span) -> Self {
        let ty = if then.ty == Type::Never { &otherwise.ty } else { &then.ty }.clone();
        Self::new(ExprKind::If(Box::new([condition, then, otherwise])), ty, span)
    }

    pub fn assign(target: Self, value: Self) -> Self {
        let span = target.span;
        Self::statement(ExprKind::Assign(Box::new([value, target])), span)
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        match &self.kind {
            ExprKind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn divides_by_zero(&self) -> bool {
        use Arithmetic::{Divide, IntegerDivide, Modulo};
        matches!(&self.kind, ExprKind::Arithmetic(Divide | IntegerDivide | Modulo, operands)
            if operands[1].as_constant() == Some(&Constant::Number(0_i64.into())))
    }

    pub fn is_empty_string(&self) -> bool {
        matches!(self.as_constant(), Some(Constant::String(text)) if text.is_empty())
    }

    /// The variable, or the field of an instance, that this is or is a part of.
    pub fn root(&self) -> &Self {
        match &self.kind {
            ExprKind::Member(base, _) if base.ty.target(Category::Class).is_some() => self,
            ExprKind::Member(base, _) | ExprKind::Index(base, _) => base.root(),
            _ => self,
        }
    }

    /// Whether this is a slice, a character or a byte, which has no place of its own.
    pub fn is_computed_part(&self) -> bool {
        let ExprKind::Index(base, bounds) = &self.kind else { return false };
        bounds.len() > 1 || base.ty.element().is_none()
    }

    /// Visits this expression and all below it, each before its parts.
    pub fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.for_each_part(&mut |part| part.for_each(visit));
    }

    pub fn any(&self, mut test: impl FnMut(&Self) -> bool) -> bool {
        let mut found = false;
        self.for_each(&mut |part| found = found || test(part));
        found
    }

    pub fn for_each_part<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        use ExprKind::*;
        match &self.kind {
            Constant(_) | Default | Variable(_) | Last | Option(_) | Exit(_) | Next(_) => {}
            Member(part, _) | Convert(part) | Text(part) | Size(part) => visit(part),
            IsOption(part, _) | IsType(part, _) | Increment(part, _) => visit(part),
            Array(parts)
            | Concatenate(parts)
            | Call(_, parts)
            | Extension(_, parts)
            | Block(parts) => {
                parts.iter().for_each(visit);
            }
            Arithmetic(_, parts) | In(parts) | Assign(parts) => parts.iter().for_each(visit),
            If(parts) => parts.iter().for_each(visit),
            Return(value) => value.iter().for_each(|value| visit(value)),
            Dictionary(entries) => entries.iter().for_each(|(_, part)| visit(part)),
            Construct(members) => members.iter().for_each(|(_, part)| visit(part)),
            Native(_, operands) => operands.iter().for_each(|(_, part)| visit(part)),
            Index(base, bounds) => std::iter::once(&**base).chain(bounds).for_each(visit),
            FindEnum(key, fallback) => {
                std::iter::once(key).chain(fallback).for_each(|it| visit(it))
            }
            Compare(first, rest) => {
                visit(first);
                rest.iter().for_each(|(_, part)| visit(part));
            }
            Switch(subject, cases, otherwise) => {
                visit(subject);
                cases.iter().for_each(|(_, body)| visit(body));
                visit(otherwise);
            }
            Dispatch(subject, arms) => {
                visit(subject);
                arms.iter().for_each(|(.., body)| visit(body));
            }
            Try(body, traps) => {
                visit(body);
                traps.iter().for_each(|trap| visit(&trap.handler));
            }
            Loop(_, iteration, body) => {
                match &**iteration {
                    Iteration::While(part) | Iteration::Each { sequence: part, .. } => visit(part),
                    Iteration::Count { first, last, .. } => {
                        [first, last].into_iter().for_each(&mut *visit)
                    }
                }
                visit(body);
            }
        }
    }
}

impl Arithmetic {
    /// Whether the runtime may need its feature `neon-math` for this second operand.
    pub fn needs_library(self, right: &Expr) -> bool {
        let is_plain = |it: &Constant| matches!(*it, Constant::Number(it) if is_plain_exponent(it));
        self == Self::Power && !right.as_constant().is_some_and(is_plain)
    }
}
