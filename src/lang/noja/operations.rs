//! What Noja's operators do, for each type of operand.

use std::sync::LazyLock;

use crate::ir::Accepts::{
    Any, Exactly, Ignored, Item, Key, List, Map, Number, Record, Snapshot, Tuple,
};
use crate::ir::Type::{Bool, Dynamic, Float, Int, Never, Str};
use crate::ir::{Accepts, Constant, Form, Gives, Needs, Operand, Operation, Routine, Sorts, Type};

/// Operands of mixed kinds.
macro_rules! takes {
    ($($operand:expr),*) => { [$($crate::ir::Operand::from($operand)),*] };
}
pub(super) use takes;

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident: $title:literal = $routines:expr;)*) => {$(
        $(#[$doc])*
        pub(super) static $name: LazyLock<Operation> =
            LazyLock::new(|| Operation::new($title, $routines));
    )*};
}

operations! {
    ADD: "add" = arithmetic("int::add", float("+"), "noja::add_floats", "noja::add");
    SUBTRACT: "subtract" = arithmetic("int::sub", float("-"), "noja::sub_floats", "noja::sub");
    MULTIPLY: "multiply" = arithmetic("int::mul", float("*"), "noja::mul_floats", "noja::mul");
    REMAINDER: "remainder" = {
        let on_floats = checked("float::rem", [Number, Number], Float);
        arithmetic("int::rem", on_floats, "noja::rem_floats", "noja::rem")
    };
    DIVIDE: "divide" = [
        checked("float::div", [Number, Number], Float),
        checked("noja::div", [number(), number()], Float),
    ];
    /// `math.floor(a / b)`.
    QUOTIENT: "quotient" = [
        checked("noja::math::quotient", [Int, Int], Int),
        checked("noja::math::quotient_by_float", [Int, Float], Int),
        checked("noja::math::quotient_of_floats", [Number, Number], Int),
        checked("noja::math::quotient_of_values", [number(), number()], Int),
    ];
    NEGATE: "negate" = [
        checked("int::neg", [Int], Int),
        Routine::prefix("-", Float),
        checked("noja::neg", [number()], Dynamic),
    ];

    LESS: "less" = ordering("<", "noja::less");
    AT_MOST: "at most" = ordering("<=", "noja::at_most");
    GREATER: "greater" = ordering(">", "noja::greater");
    AT_LEAST: "at least" = ordering(">=", "noja::at_least");
    EQUAL: "equal" = equality();

    TRUTH: "truth" = [Routine::identity(Bool), checked("noja::truth", [only(Sorts::BOOL)], Bool)];
    NOT: "not" = [Routine::prefix("!", Bool)];

    NULLABLE: "nullable" = [pure("noja::types::nullable", [owned(Dynamic)], Dynamic)];
    EITHER: "either" = [pure("noja::types::sum", [owned(Dynamic), owned(Dynamic)], Dynamic)];

    GET: "get" = Routine::read_key().into_iter().chain([
        Routine::method("item", takes![List, Int], Gives::Item).fallible().pure().lending(Form::Method("item")),
        checked("noja::item", takes![List, only(Sorts::INT)], Gives::Item),
        pure("noja::look_up", takes![Map, Snapshot], Gives::Item),
        pure("noja::character", [Str, Int], Str.or_none()),
        pure("noja::character_by", takes![Str, Exactly(Dynamic)], Str.or_none()),
        checked("noja::get_at", takes![Exactly(Dynamic), Int], Dynamic),
        checked("noja::get", takes![Exactly(Dynamic), Snapshot], Dynamic),
        Routine::constant([Ignored, Ignored], Constant::None),
    ]);
    /// Takes the collection, the key and the value.
    SET: "set" = Routine::write_key().into_iter().chain([
        Routine::method("put", takes![List, Int, Item], Type::None),
        Routine::function("noja::put", takes![List, only(Sorts::INT), Item], Type::None),
        Routine::function("noja::insert", takes![Map, Snapshot, Item], Type::None),
        Routine::function("noja::set_at", takes![collection(), Int, owned(Dynamic)], Type::None),
        Routine::function("noja::set", takes![collection(), Snapshot, owned(Dynamic)], Type::None),
    ].map(store));
    HAS_KEY: "has key" = [
        Routine::new(Form::HasKey, [Record, Key], Bool),
        Routine::method("has", takes![Map, Dynamic], Bool).pure(),
        pure("noja::has_key", [Dynamic, Dynamic], Bool),
    ];
    /// A computed key of a map literal.
    KEY: "key" = [
        Routine::identity(Int),
        Routine::identity(Str),
        store(Routine::function("noja::frozen", [Snapshot], Dynamic)),
    ];
    COUNT: "count" = [
        Routine::new(Form::CountKeys, [Tuple], Int),
        Routine::method("count", [List], Int).pure(),
        Routine::new(Form::CountKeys, [Record], Int),
        Routine::method("count", [Map], Int).pure(),
        pure("noja::count_characters", [Str], Int),
        checked("noja::count", [only(Sorts::COLLECTION | Sorts::STR)], Int),
    ];

    /// These three walk a list or a map by position.
    LENGTH: "length" = [
        Routine::method("count", [List], Int).pure(),
        Routine::method("count", [Map], Int).pure(),
        checked("noja::length", [collection()], Int),
    ];
    ITEM_AT: "item at" = [
        Routine::method("item", takes![List, Int], Gives::Item).fallible().pure().lending(Form::Method("item")),
        store(Routine::function("noja::value_in_map", takes![Map, Int], Gives::Item)),
        store(Routine::function("noja::item_at", takes![collection(), Dynamic], Dynamic)),
    ];
    KEY_AT: "key at" = [
        pure("noja::list_key_at", takes![List, Int], Int),
        store(Routine::function("noja::key_in_map", takes![Map, Int], Dynamic)),
        store(Routine::function("noja::key_at", takes![collection(), Dynamic], Dynamic)),
    ];

    IS_NONE: "is none" = test(Type::None, "Value::is_none");
    IS_BOOL: "is bool" = test(Bool, "noja::types::is_bool");
    IS_INT: "is int" = test(Int, "noja::types::is_int");
    IS_FLOAT: "is float" = test(Float, "noja::types::is_float");
    IS_STRING: "is string" = test(Str, "noja::types::is_string");
    IS_LIST: "is list" = test(List, "noja::types::is_list");
    IS_MAP: "is map" = test(Map, "noja::types::is_map");
    IS_CALLABLE: "is callable" = test(Accepts::Function, "noja::types::is_callable");
    /// Takes the pattern and the value. A snapshot would copy all of a large value at each call.
    MATCHES: "matches" = [store(Routine::function("noja::istypeof", [Dynamic, Dynamic], Bool))];
    /// A value that has been found not to be none.
    SOME: "some" = [Routine::function("noja::ruled_out", [Type::None], Never), Routine::identity(Any)];

    /// How an error speaks of a value.
    DESCRIBE: "describe" = [pure("noja::description", [Accepts::Sort], Str)];
    /// Takes what is asserted about, the type that it must have, and its description.
    MISMATCH: "mismatch" = [Routine::function("noja::mismatch", [Str, Str, Str], Never)];
    /// Takes the value in place of its description.
    MISMATCH_OF_WHOLE: "mismatch" = [Routine::function("noja::mismatch_of_whole", [Str, Str, Dynamic], Never)];
    UNASSIGNED: "unassigned" = [Routine::function("noja::unassigned", [Str], Never)];
    /// Takes a message and a help line, which may be empty.
    FAIL: "fail" = [Routine::function("noja::failure", [Str, Str], Never)];
}

pub(super) fn pure(
    path: &'static str,
    operands: impl IntoIterator<Item = impl Into<Operand>>,
    gives: impl Into<Gives>,
) -> Routine {
    Routine::function(path, operands, gives).pure()
}

/// Pure, but for its error.
pub(super) fn checked(
    path: &'static str,
    operands: impl IntoIterator<Item = impl Into<Operand>>,
    gives: impl Into<Gives>,
) -> Routine {
    pure(path, operands, gives).fallible()
}

/// Fallible, and given the runtime.
pub(super) fn store(routine: Routine) -> Routine {
    routine.fallible().needing(Needs::Runtime)
}

pub(super) fn owned(ty: Type) -> Operand {
    Operand::from(ty).owned()
}

fn float(operator: &'static str) -> Routine {
    Routine::infix(operator, [Number, Number], Float)
}

/// A dynamic value, which the routine refuses unless it is of one of these sorts.
pub(super) fn only(sorts: Sorts) -> Operand {
    Operand::from(Dynamic).only(sorts)
}

pub(super) fn number() -> Operand {
    only(Sorts::NUMBER)
}

fn collection() -> Operand {
    only(Sorts::COLLECTION)
}

fn arithmetic(
    on_ints: &'static str,
    on_floats: Routine,
    with_float: &'static str,
    on_values: &'static str,
) -> [Routine; 5] {
    [
        checked(on_ints, [Int, Int], Int),
        on_floats,
        checked(with_float, takes![number(), Float], Float),
        checked(with_float, takes![Float, number()], Float),
        checked(on_values, [number(), number()], Dynamic),
    ]
}

fn ordering(operator: &'static str, on_values: &'static str) -> [Routine; 3] {
    [
        Routine::infix(operator, [Int, Int], Bool),
        Routine::infix(operator, [Number, Number], Bool),
        checked(on_values, [number(), number()], Bool),
    ]
}

fn equality() -> Vec<Routine> {
    let scalars = [Int, Float, Bool, Str];
    let on_values = |operands| pure("noja::equal", operands, Bool);
    let unequal = |operands| Routine::constant(operands, Constant::Bool(false));
    let mut routines =
        Vec::from(scalars.clone().map(|ty| Routine::infix("==", [ty.clone(), ty], Bool)));
    routines.push(Routine::constant([Type::None, Type::None], Constant::Bool(true)));
    routines.extend([List, Map].map(Routine::equal_contents));
    // No snapshots: a collection that holds NaN is equal to itself, but not to a copy.
    routines.push(on_values(takes![Exactly(Dynamic), Dynamic]));
    routines.push(on_values(takes![Dynamic, Exactly(Dynamic)]));
    let sorts = scalars.into_iter().chain([Type::None]).map(Accepts::Type).chain([List, Map]);
    for sort in sorts {
        routines.extend([takes![sort.clone(), Ignored], takes![Ignored, sort]].map(unequal));
    }
    routines.push(on_values(takes![Dynamic, Dynamic]));
    routines
}

/// Whether a value is one that `accepted` takes. Only a dynamic one is asked at run time.
fn test(accepted: impl Into<Operand>, on_value: &'static str) -> [Routine; 3] {
    [
        Routine::constant([accepted], Constant::Bool(true)),
        pure(on_value, [Exactly(Dynamic)], Bool),
        Routine::constant([Ignored], Constant::Bool(false)),
    ]
}

/// Gives a value that has passed the test for `ty` as that type.
pub(super) fn unbox(ty: &Type) -> Operation {
    let path = match (ty, matches!(ty, Type::Optional(_))) {
        (Bool, _) => "noja::types::to_bool",
        (Int, _) => "noja::types::to_int",
        (Float, _) => "noja::types::to_float",
        (_, false) => "noja::types::to_string",
        _ if *ty == Bool.or_none() => "noja::types::to_optional_bool",
        _ if *ty == Int.or_none() => "noja::types::to_optional_int",
        _ if *ty == Float.or_none() => "noja::types::to_optional_float",
        _ => "noja::types::to_optional_string",
    };
    let from_value = pure(path, [Exactly(Dynamic)], ty.clone());
    let from_none = Routine::function("noja::ruled_out", [Type::None], Never);
    let from_none = (*ty != ty.clone().or_none()).then_some(from_none);
    Operation::new(
        "unbox",
        [from_value].into_iter().chain(from_none).chain([Routine::identity(Any)]),
    )
}
