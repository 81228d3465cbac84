//! The steps of literals, `foreach` and `sort`.

use super::{always, operations, owned, pure, stateful, takes};
use crate::ir::Accepts::{Exactly, Ignored, Item, List, Map, Tuple};
use crate::ir::Type::{Bool, Dynamic, Float, Int, None as Null, Str};
use crate::ir::{Accepts, Form, Gives, Needs, Operand, Ownership, Routine, Type};

pub(crate) fn cursor() -> Type {
    Type::native("surge::cursor::Cursor", Vec::new(), Ownership::Clone)
}

pub(crate) fn sorting() -> Type {
    Type::native("surge::sort::Sorting", Vec::new(), Ownership::Clone)
}

fn mutated(ty: Type) -> Operand {
    Operand::from(ty).mutated()
}

/// A routine whose first operand is a typed collection of that `kind`, or a dynamic value.
fn either(kind: Accepts, path: &'static str, rest: Vec<Operand>, gives: Type) -> [Routine; 2] {
    [kind, Accepts::Type(Dynamic)].map(|first| {
        Routine::function(path, [first.into()].into_iter().chain(rest.clone()), gives.clone())
    })
}

fn sort_step(path: &'static str, rest: Vec<Operand>, gives: Type) -> [Routine; 2] {
    either(List, path, rest, gives).map(Routine::inspecting_items)
}

operations! {
    /// Takes an array and a `null`, which tells inference that the items must admit one.
    /// A tuple need not, for as long as it stays one.
    ADMIT_NULL = [takes![owned(Tuple), Ignored], takes![owned(List), Item]]
        .map(|operands| Routine::new(Form::Identity, operands, Gives::FirstOperand));
    LABEL = [
        stateful("surge::label_array", takes![owned(List)], Gives::FirstOperand),
        stateful("surge::label_dictionary", takes![owned(Map)], Gives::FirstOperand),
        stateful("surge::label_collection", takes![owned(Dynamic)], Dynamic),
    ];

    /// Whether this can be gone through by position, with the next two.
    IS_ARRAY = [
        always(List, true),
        pure("surge::array::is_array", takes![Exactly(Dynamic)], Bool),
        always(Ignored, false),
    ];
    ARRAY_COUNT = [
        Routine::method("count", [List], Int).pure(),
        pure("surge::array::count", takes![Dynamic], Int),
    ];
    ARRAY_REACH = [
        pure("surge::array::reach", takes![List, Int], Gives::Item).fallible().lending(Form::Function("surge::array::reach_lent")),
        pure("surge::array::reach_in_value", takes![Dynamic, Int], Dynamic).fallible(),
    ];

    IS_DICTIONARY = [
        always(Map, true),
        pure("surge::dictionary::is_dictionary", takes![Exactly(Dynamic)], Bool),
        always(Ignored, false),
    ];
    CURSOR_START = either(Map, "surge::cursor::start", takes![], cursor());
    CURSOR_ADVANCE = either(Map, "surge::cursor::advance", takes![mutated(cursor())], Bool);
    CURSOR_KEY = [pure("surge::cursor::key", takes![cursor()], Str)];
    CURSOR_VALUE = [
        pure("surge::cursor::value", takes![Map, cursor(), Item], Gives::Item),
        pure("surge::cursor::value", takes![Dynamic, cursor(), owned(Dynamic)], Dynamic),
    ];
    CURSOR_SET_VALUE = [takes![Map, cursor(), Item], takes![Dynamic, cursor(), owned(Dynamic)]]
        .map(|operands| Routine::function("surge::cursor::set_value", operands, Null))
        .map(|routine| routine.needing(Needs::Runtime).fallible());

    SORT_BY_BUILT_IN_ORDER =
        sort_step("surge::sort::by_built_in_order", takes![], Null).map(Routine::fallible);
    SORT_START = sort_step("surge::sort::start", takes![], sorting());
    SORT_NEXT_PAIR = sort_step("surge::sort::next_pair", takes![mutated(sorting())], Bool)
        .map(Routine::fallible);
    SORT_SETTLE = sort_step("surge::sort::settle", takes![mutated(sorting()), Float], Null)
        .map(Routine::fallible);
}
