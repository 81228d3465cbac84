//! How a language tells the core what its operators and library functions do.
//!
//! ```text
//! static ADD: LazyLock<Operation> = LazyLock::new(|| Operation::new("add", [
//!     Routine::function("int::add", [Int, Int], Int).fallible().pure(),
//!     Routine::infix("+", [Number, Number], Float),
//!     Routine::function("mylang::add", [Dynamic, Dynamic], Dynamic).fallible().pure(),
//! ]));
//! ```

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Constant, Expr, ExprKind, Order, Sorts, Type};
use crate::source::Span;

const IS_NONE: &str = "is_none";

/// Routines that mean the same. The first that accepts the operands' types is used, so one for
/// dynamic values, if there is one, comes last.
#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub name: &'static str,
    pub routines: Arc<[Arc<Routine>]>,
}

/// A piece of Rust with a signature.
#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub form: Form,
    pub operands: Vec<Operand>,
    /// Whether the last operand stands for any number, which are passed as one `&[T]`.
    pub is_variadic: bool,
    pub gives: Gives,
    /// Whether the Rust gives a `Result`. One that gives `Never` gives a bare `Error` instead.
    pub is_fallible: bool,
    /// Whether it changes nothing but the operands that it takes as [`Passing::Mutate`].
    pub is_pure: bool,
    /// See [`Routine::guard`].
    pub is_guard: bool,
    pub needs: Needs,
    /// Whether its Rust asks more of the items of a typed collection than that they can be stored.
    pub inspects_items: bool,
    /// See [`Routine::appending`].
    pub is_append: bool,
    /// See [`Routine::projecting`].
    pub mutable_form: Option<Form>,
    /// See [`Routine::lending`].
    pub lent_form: Option<Form>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    /// A function, by its path from the runtime's root.
    Function(&'static str),
    /// A method of the first operand.
    Method(&'static str),
    /// A function of the result's type, as in `<Array<Str>>::new()`.
    Associated(&'static str),
    /// A constant of the runtime, or a static as `&PATH`.
    Item(&'static str),
    /// The dynamic value of a `static` `Code` or `Symbol` of the runtime.
    Static(&'static str),
    /// The function of the host with this number.
    Host(usize),
    /// A Rust operator.
    Infix(&'static str),
    Prefix(&'static str),
    /// Rust's `as`.
    Cast,
    /// The first operand itself.
    Identity,
    /// A result that the operands' types decide.
    Constant(Constant),
    /// Of two numbers: the first if this operator holds between them, and else the second.
    FirstIf(&'static str),
    /// Of `(Record, Key)` or `(Tuple, Position)`: the field with that key, or none.
    ReadKey,
    /// Of those and `Any`: stores in the field with that key, and gives none.
    WriteKey,
    /// Of `(Record, Key)`: whether the map has that key.
    HasKey,
    /// Of a `Record` or a `Tuple`: how many keys it has.
    CountKeys,
}

#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub accepts: Accepts,
    pub passing: Passing,
    /// See [`Operand::only`].
    pub usable: Sorts,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Accepts {
    /// That type. `Dynamic` takes anything and boxes it; `Optional(T)` also takes `T` and none.
    Type(Type),
    /// That type and no other, so that `Exactly(Dynamic)` boxes nothing.
    Exactly(Type),
    /// A function that inference knows. It is evaluated, but not passed.
    Function,
    /// A `Float`, or an `Int`, which is converted to one.
    Number,
    /// A `List<T>` with any `T`. A list with a fixed layout gives that up, if it is passed.
    List,
    /// A `Map<T>` with any `T`. A map with a fixed layout gives that up, if it is passed.
    Map,
    /// A map that inference has given a fixed layout. One that is boxed anywhere has none.
    /// It is evaluated, but not passed.
    Record,
    /// As `Record`, for a list.
    Tuple,
    /// An instance of a class without a [base](super::Program::bases), for a constant answer.
    Bare,
    /// A string constant.
    Key,
    /// An integer constant.
    Position,
    /// Anything, to be stored in the list or map that is the first operand. It is passed as its `T`.
    Item,
    /// Anything, as a `Value` that the routine neither changes nor keeps nor tells from a copy.
    /// Unlike `Dynamic`, this lets a typed collection stay typed.
    Snapshot,
    /// Anything, as a `Value`. Of a list, a map or a function the routine asks only that it is one.
    Sort,
    /// Anything, as a type that has the runtime's `Embed`: a declared type as it is, and any other
    /// as a snapshot.
    Embeddable,
    /// Anything, as it is, for generic Rust.
    Any,
    /// Anything. It is evaluated, but not passed.
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    /// A `Copy` type by value, any other as `&T`.
    Borrow,
    Own,
    /// As `&mut T`. The operand must be a place.
    Mutate,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Gives {
    Type(Type),
    /// The `T` of the list or map that is the first operand.
    Item,
    /// The type of the first operand.
    FirstOperand,
}

/// What is passed after the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Needs {
    Nothing,
    /// `&mut Runtime`.
    Runtime,
    /// `&mut Context`, with which it can call script functions.
    Context,
}

impl Operation {
    pub fn new(name: &'static str, routines: impl IntoIterator<Item = Routine>) -> Self {
        Self { name, routines: routines.into_iter().map(Arc::new).collect() }
    }

    pub fn apply(&self, operands: impl Into<Vec<Expr>>, span: impl Into<Option<Span>>) -> Expr {
        let (operation, operands, span) = (self.clone(), operands.into(), span.into());
        ExprKind::Apply { operation, operands, order: Order::Forward, span }.into()
    }
}

impl Routine {
    /// The paths of the conversions that inference inserts.
    pub const BOX: &str = "Value::from";
    pub const SOME: &str = "Some";
    pub const SNAPSHOT: &str = "snapshot";
    /// The path of [`Self::equal_contents`].
    pub const EQUAL_CONTENTS: &str = "equal_contents";

    pub fn new(
        form: Form,
        operands: impl IntoIterator<Item = impl Into<Operand>>,
        gives: impl Into<Gives>,
    ) -> Self {
        Self {
            is_pure: !matches!(form, Form::Function(_) | Form::Method(_) | Form::Associated(_)),
            form,
            operands: operands.into_iter().map(Into::into).collect(),
            is_variadic: false,
            gives: gives.into(),
            is_fallible: false,
            is_guard: false,
            needs: Needs::Nothing,
            inspects_items: false,
            is_append: false,
            mutable_form: None,
            lent_form: None,
        }
    }

    pub fn function(
        path: &'static str,
        operands: impl IntoIterator<Item = impl Into<Operand>>,
        gives: impl Into<Gives>,
    ) -> Self {
        Self::new(Form::Function(path), operands, gives)
    }

    pub fn method(
        name: &'static str,
        operands: impl IntoIterator<Item = impl Into<Operand>>,
        gives: impl Into<Gives>,
    ) -> Self {
        Self::new(Form::Method(name), operands, gives)
    }

    pub fn infix(operator: &'static str, operands: [impl Into<Operand>; 2], gives: Type) -> Self {
        Self::new(Form::Infix(operator), operands, gives)
    }

    pub fn prefix(operator: &'static str, operand: Type) -> Self {
        Self::new(Form::Prefix(operator), [operand.clone()], operand)
    }

    pub fn identity(operand: impl Into<Operand>) -> Self {
        Self::new(Form::Identity, [operand.into().owned()], Gives::FirstOperand)
    }

    pub fn constant(operands: impl IntoIterator<Item = impl Into<Operand>>, of: Constant) -> Self {
        let ty = of.ty();
        Self::new(Form::Constant(of), operands, ty)
    }

    pub fn stores_item(&self, position: usize) -> bool {
        self.operand(position).is_some_and(|operand| operand.accepts == Accepts::Item)
    }

    /// These read a map and a list with a fixed layout. List them before the routines for others.
    pub fn read_key() -> [Self; 2] {
        [[Accepts::Record, Accepts::Key], [Accepts::Tuple, Accepts::Position]]
            .map(|operands| Self::new(Form::ReadKey, operands, Gives::Item))
    }

    /// As [`Self::read_key`], to write.
    pub fn write_key() -> [Self; 2] {
        [(Accepts::Record, Accepts::Key), (Accepts::Tuple, Accepts::Position)]
            .map(|(whole, key)| Self::new(Form::WriteKey, [whole, key, Accepts::Any], Type::None))
    }

    /// Compares two lists or two maps as dynamic values compare, without boxing them.
    pub fn equal_contents(collection: Accepts) -> Self {
        let routine =
            Self::function(Self::EQUAL_CONTENTS, [collection.clone(), collection], Type::Bool);
        routine.pure().inspecting_items()
    }

    /// Converts a value for the host.
    pub fn to_data() -> Self {
        let routine = Self::method("to_data", [Accepts::Embeddable], Type::data());
        routine.fallible().needing(Needs::Runtime)
    }

    /// Converts what the host gives.
    pub fn from_data(ty: Type) -> Self {
        let data = Operand::from(Type::data()).owned();
        Self::new(Form::Associated("from_data"), [data], ty).fallible().needing(Needs::Runtime)
    }

    pub fn fallible(self) -> Self {
        Self { is_fallible: true, ..self }
    }

    pub fn pure(self) -> Self {
        Self { is_pure: true, ..self }
    }

    /// The routine only checks its first operand, and only a call can change what it finds. The other
    /// operands are constants that word its error.
    pub fn guard(self) -> Self {
        Self { is_guard: true, ..self.pure().fallible() }
    }

    pub fn inspecting_items(self) -> Self {
        Self { inspects_items: true, ..self }
    }

    pub fn variadic(self) -> Self {
        Self { is_variadic: true, ..self }
    }

    pub fn needing(self, needs: Needs) -> Self {
        Self { needs, ..self }
    }

    /// The routine takes over its first operand, a string or an array, and adds the others to its end.
    /// It fails only for want of memory.
    pub fn appending(mut self) -> Self {
        self.operands[0].passing = Passing::Own;
        Self { is_append: true, ..self.pure().fallible() }
    }

    /// The routine gives a `&T` into its first operand, and `mutable` a `&mut T` into a `&mut` of
    /// it. That makes it a place, if the first operand is one.
    pub fn projecting(self, mutable: Form) -> Self {
        Self { mutable_form: Some(mutable), is_pure: true, ..self }
    }

    /// The routine gives an item of a list, and `lent` gives it as a `&T` out of the runtime's `Lent`.
    pub fn lending(self, lent: Form) -> Self {
        Self { lent_form: Some(lent), ..self }
    }

    /// A use of this routine in a typed program.
    pub fn invoke(self, operands: impl Into<Vec<Expr>>, ty: Type) -> Expr {
        let (routine, operands) = (Arc::new(self), operands.into());
        Expr::typed(ExprKind::Invoke { routine, operands, span: None }, ty)
    }

    /// Applies an operation that has this routine alone.
    pub fn apply(self, operands: impl Into<Vec<Expr>>, span: impl Into<Option<Span>>) -> Expr {
        Operation::new(self.form.name(), [self]).apply(operands, span)
    }

    /// Whether it has no effect but its result and its error.
    pub fn changes_nothing(&self) -> bool {
        self.is_pure
            && self.needs == Needs::Nothing
            && self.operands.iter().all(|operand| operand.passing != Passing::Mutate)
    }

    /// Whether its first operand is a list or a map of any items.
    pub fn works_on_collection(&self) -> bool {
        let first = self.operands.first().map(|operand| &operand.accepts);
        matches!(first, Some(Accepts::List | Accepts::Map))
    }

    /// Asks an `Optional` whether it is none.
    pub fn test_for_none() -> Self {
        Self::method(IS_NONE, [Accepts::Any], Type::Bool).pure()
    }

    pub fn is_test_for_none(&self) -> bool {
        self.form == Form::Method(IS_NONE)
    }

    /// Those that are passed one by one.
    pub fn fixed_operands(&self) -> &[Operand] {
        &self.operands[..self.operands.len() - usize::from(self.is_variadic)]
    }

    /// How the operand at `position` is taken, if the routine takes that many.
    pub fn operand(&self, position: usize) -> Option<&Operand> {
        self.operands.get(position).or(self.operands.last().filter(|_| self.is_variadic))
    }
}

impl Form {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Function(name)
            | Self::Method(name)
            | Self::Associated(name)
            | Self::Item(name)
            | Self::Static(name)
            | Self::Infix(name)
            | Self::FirstIf(name)
            | Self::Prefix(name) => name,
            Self::Host(_) => "host",
            Self::Cast => "as",
            Self::Identity => "identity",
            Self::Constant(_) => "constant",
            Self::ReadKey => "read key",
            Self::WriteKey => "write key",
            Self::HasKey => "has key",
            Self::CountKeys => "count keys",
        }
    }
}

impl Accepts {
    pub fn is_passed(&self) -> bool {
        !matches!(self, Self::Ignored | Self::Function | Self::Record | Self::Tuple)
    }
}

impl Operand {
    /// For a routine without operands.
    pub const NONE: [Self; 0] = [];

    pub const IGNORED: Self =
        Self { accepts: Accepts::Ignored, passing: Passing::Borrow, usable: Sorts::all() };

    /// A value of any other sort makes the routine fail, with an error that says no more of a list,
    /// a map or a function than that it is one. So it gives no result, and needs nothing boxed.
    pub fn only(self, usable: Sorts) -> Self {
        Self { usable, ..self }
    }

    pub fn can_use(&self, ty: &Type) -> bool {
        self.usable.intersects(ty.sorts())
    }

    pub fn owned(self) -> Self {
        Self { passing: Passing::Own, ..self }
    }

    pub fn mutated(self) -> Self {
        Self { passing: Passing::Mutate, ..self }
    }
}

impl From<Accepts> for Operand {
    fn from(accepts: Accepts) -> Self {
        let passing = if accepts == Accepts::Item { Passing::Own } else { Passing::Borrow };
        Self { accepts, passing, ..Self::IGNORED }
    }
}

impl From<Type> for Operand {
    fn from(ty: Type) -> Self {
        Accepts::Type(ty).into()
    }
}

impl From<Type> for Gives {
    fn from(ty: Type) -> Self {
        Self::Type(ty)
    }
}

/// A library function that a script can hold in a variable.
#[derive(Clone, Debug)]
pub(crate) struct Builtin {
    /// The path of its `static Code` in the runtime, which takes any arguments.
    pub code: &'static str,
    /// Used in place of that for a call that wants one result, if a routine fits the arguments.
    pub shortcuts: Operation,
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code
    }
}

impl Eq for Builtin {}

impl Hash for Builtin {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.code.hash(hasher);
    }
}
