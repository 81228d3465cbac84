//! What the operators, the conversions and the library come to in the runtime.
//!
//! Nothing in the language can be changed in place, so wherever any value will do, a snapshot does.

use crate::ir::Accepts::{self, Any, Ignored, Item, List, Number, Snapshot};
use crate::ir::Type::{self, Bool, Dynamic, Float, Int, Never, Str};
use crate::ir::{Expr, Form, Gives, Needs, Operand, Operation, Ownership, Routine};

pub(super) struct Operations {
    pub negate: Operation,
    pub not: Operation,
    pub add: Operation,
    pub subtract: Operation,
    pub multiply: Operation,
    pub divide: Operation,
    pub remainder: Operation,
    pub equal: Operation,
    pub not_equal: Operation,
    pub less: Operation,
    pub less_or_equal: Operation,
    pub greater: Operation,
    pub greater_or_equal: Operation,

    pub to_nothing: Operation,
    pub to_boolean: Operation,
    pub to_integer: Operation,
    pub to_number: Operation,
    pub to_real: Operation,
    pub to_string: Operation,
    pub to_array: Operation,
    pub to_dataset: Operation,
    pub to_result: Operation,

    pub index: Operation,
    pub length: Operation,
    pub push: Operation,
    pub uniform: Operation,
    pub fits: Operation,
    pub open: Operation,

    pub print: Operation,
    pub println: Operation,
    pub present: Operation,
    pub require: Operation,
    pub refuse: Operation,
    pub fail: Operation,
}

impl Operations {
    #[rustfmt::skip]
    pub fn new() -> Self {
        let (text, any_value) = (Operand::from(Str), Operand::from(Snapshot));
        let join = Routine::method("join", [Str, Str], Str).appending();
        let sums = arithmetic("+", "int::add", "brane::arithmetic::add");
        let differences = arithmetic("-", "int::sub", "brane::arithmetic::subtract");
        let products = arithmetic("*", "int::mul", "brane::arithmetic::multiply");
        let quotients = arithmetic("/", "brane::floor_div", "brane::arithmetic::divide");
        let (kept, list) = (Operand::from(Any).owned(), Operand::from(List).owned());
        Self {
            negate: Operation::new("negate", [
                checked("int::neg", [Int], Int),
                Routine::prefix("-", Float),
                checked("brane::arithmetic::negate", [Snapshot], Dynamic),
            ]),
            not: Operation::new("not", [Routine::prefix("!", Bool)]),
            add: Operation::new("add", [join].into_iter().chain(sums)),
            subtract: Operation::new("subtract", differences),
            multiply: Operation::new("multiply", products),
            divide: Operation::new("divide", quotients),
            remainder: Operation::new("remainder", [checked("brane::floor_mod", [Int, Int], Int)]),
            equal: equality("==", "brane::equal"),
            not_equal: equality("!=", "brane::unequal"),
            less: ordering("<", "brane::arithmetic::less"),
            less_or_equal: ordering("<=", "brane::arithmetic::less_or_equal"),
            greater: ordering(">", "brane::arithmetic::greater"),
            greater_or_equal: ordering(">=", "brane::arithmetic::greater_or_equal"),

            to_nothing: Operation::new("to nothing", [
                Routine::identity(Type::None),
                checked("brane::convert::nothing", [Snapshot], Type::None),
            ]),
            to_boolean: Operation::new("to boolean", [
                Routine::identity(Bool),
                Routine::function("brane::convert::is_not_zero", [Int], Bool).pure(),
                checked("brane::convert::boolean", [Snapshot], Bool),
            ]),
            to_integer: Operation::new("to integer", [
                Routine::identity(Int),
                cast(Bool, Int),
                cast(Float, Int),
                checked("brane::convert::integer", [Snapshot], Int),
            ]),
            to_number: Operation::new("to number", [
                Routine::identity(Int),
                Routine::identity(Float),
                cast(Bool, Int),
                checked("brane::convert::number", [Snapshot], Dynamic),
            ]),
            to_real: Operation::new("to real", [
                Routine::identity(Float),
                cast(Int, Float),
                checked("brane::convert::real", [Snapshot], Float),
            ]),
            to_string: Operation::new("to string", [
                Routine::identity(Str),
                Routine::function("Str::of_integer", [Int], Str).pure(),
                checked("brane::text::of", [Snapshot], Str),
            ]),
            to_array: Operation::new("to array", [
                Routine::identity(List),
                checked("brane::convert::array", [Snapshot], Dynamic),
            ]),
            to_dataset: Operation::new("to dataset", [
                checked("brane::convert::dataset", [Snapshot], Dynamic),
            ]),
            to_result: Operation::new("to result", [
                checked("brane::convert::result", [Snapshot], Dynamic),
            ]),

            index: Operation::new("index", [
                checked("brane::array::element", [List, Accepts::Type(Int)], Gives::Item),
                checked("brane::array::index", [Snapshot, Accepts::Type(Int)], Dynamic),
            ]),
            length: Operation::new("len", [
                Routine::method("count", [List], Int).pure(),
                checked("brane::array::len", [Snapshot], Int),
            ]),
            push: Operation::new("push", [
                Routine::method("push", [List, Item], Type::None),
                Routine::function("brane::array::push", [Dynamic, Dynamic], Type::None),
            ].map(|push| push.needing(Needs::Runtime).fallible())),
            uniform: Operation::new("uniform", [
                checked("brane::array::uniform", [list.clone()], Gives::FirstOperand).inspecting_items(),
            ]),
            fits: Operation::new("fits", [
                Routine::function(
                    "brane::shape::fits",
                    [Any, Accepts::Type(Int), Accepts::Type(kind_type())],
                    Bool,
                ).pure().inspecting_items(),
            ]),
            open: Operation::new("open", [
                checked("brane::parallel::open", [list, Dynamic.into()], Gives::FirstOperand).inspecting_items(),
            ]),

            print: printing("brane::print", "brane::text::print"),
            println: printing("brane::println", "brane::text::println"),
            present: Operation::new("present", [
                Routine::function("brane::absent", [Type::None, Str], Never).pure(),
                Routine::new(Form::Identity, [Operand::from(Bool).owned(), Ignored.into()], Bool),
                Routine::new(Form::Identity, [Operand::from(Int).owned(), Ignored.into()], Int),
                Routine::new(Form::Identity, [Operand::from(Float).owned(), Ignored.into()], Float),
                Routine::new(Form::Identity, [Operand::from(Accepts::Exactly(Str)).owned(), Ignored.into()], Str),
                Routine::new(Form::Identity, [Operand::from(Accepts::Bare).owned(), Ignored.into()], Gives::FirstOperand),
                checked("brane::present", [kept.clone(), Str.into()], Gives::FirstOperand).inspecting_items(),
            ]),
            require: Operation::new("require", [
                checked(
                    "brane::shape::require",
                    [kept, Int.into(), kind_type().into(), Str.into()],
                    Gives::FirstOperand,
                ).inspecting_items(),
            ]),
            refuse: Operation::new("refuse", [
                Routine::function(
                    "brane::refuse",
                    [text.clone(), any_value, text.clone(), text],
                    Never,
                ).pure(),
            ]),
            fail: Operation::new("fail", [Routine::function("brane::fail", [Str], Never).pure()]),
        }
    }
}

/// A function that can fail, and has no other effect.
fn checked(
    path: &'static str,
    operands: impl IntoIterator<Item = impl Into<Operand>>,
    gives: impl Into<Gives>,
) -> Routine {
    Routine::function(path, operands, gives).fallible().pure()
}

fn cast(from: Type, to: Type) -> Routine {
    Routine::new(Form::Cast, [from], to)
}

fn arithmetic(
    symbol: &'static str,
    on_integers: &'static str,
    on_values: &'static str,
) -> [Routine; 3] {
    [
        checked(on_integers, [Int, Int], Int),
        Routine::infix(symbol, [Number, Number], Float),
        checked(on_values, [Snapshot, Snapshot], Dynamic),
    ]
}

fn ordering(symbol: &'static str, on_values: &'static str) -> Operation {
    let on_integers = Routine::infix(symbol, [Int, Int], Bool);
    let on_reals = Routine::infix(symbol, [Number, Number], Bool);
    Operation::new(symbol, [on_integers, on_reals, checked(on_values, [Snapshot, Snapshot], Bool)])
}

fn equality(symbol: &'static str, on_values: &'static str) -> Operation {
    let on_scalars =
        [Int, Float, Bool, Str].map(|ty| Routine::infix(symbol, [ty.clone(), ty], Bool));
    let on_values = Routine::function(on_values, [Snapshot, Snapshot], Bool).pure();
    Operation::new(symbol, on_scalars.into_iter().chain([on_values]))
}

fn printing(of_string: &'static str, of_value: &'static str) -> Operation {
    let routines = [
        Routine::function(of_string, [Str], Type::None),
        Routine::function(of_value, [Snapshot], Type::None),
    ];
    Operation::new(of_string, routines.map(|routine| routine.fallible().needing(Needs::Runtime)))
}

fn kind_type() -> Type {
    Type::native("brane::Kind", Vec::new(), Ownership::Copy)
}

/// A variant of the runtime's `Kind`.
pub(super) fn kind(path: &'static str) -> Expr {
    Routine::new(Form::Item(path), Operand::NONE, kind_type()).apply([], None)
}
