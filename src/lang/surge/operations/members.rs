//! The functions of the library that a typed receiver reaches directly.

use std::sync::LazyLock;

use super::{calling, owned, pure, takes};
use crate::ir::Accepts::{Any, Ignored, Item, List, Map, Number};
use crate::ir::Type::{Bool, Dynamic, Float, Int, Never, None as Null, Str};
use crate::ir::{Accepts, Constant, Form, Gives, Needs, Operand, Operation, Routine};

/// A call of the library's functions that have this name. Its operands are the receiver, `count`
/// arguments (at most four) and, unless it [is indexing](is_indexing), the number of the name.
pub(crate) fn send(name: &str, count: usize) -> Operation {
    let operands = |receiver: Accepts, argument: Accepts| {
        let arguments = std::iter::repeat_n(argument, count);
        Vec::from_iter([receiver].into_iter().chain(arguments).map(Operand::from))
    };
    // Calling `null` gives no result, which keeps that of an optional receiver typed.
    let on_null = operands(Accepts::Type(Null), Ignored);
    if is_indexing(name, count) {
        return indexing(count == 2, Any);
    }
    let numbered = |mut routine: Routine, number: Accepts| {
        routine.operands.push(number.into());
        routine
    };
    let path =
        ["surge::send0", "surge::send1", "surge::send2", "surge::send3", "surge::send4"][count];
    let any = calling(path, operands(Accepts::Type(Dynamic), Accepts::Type(Dynamic)), Dynamic);
    let refusal = numbered(pure("surge::sent_to_null", on_null, Never), Accepts::Type(Int));
    let typed = typed(name, count).into_iter().map(|routine| numbered(routine, Ignored));
    let dynamic = dynamic(name, count).into_iter().chain([any]);
    let dynamic = dynamic.map(|routine| numbered(routine, Accepts::Type(Int)));
    Operation::new(path, [refusal].into_iter().chain(typed).chain(dynamic))
}

pub(crate) fn is_indexing(name: &str, count: usize) -> bool {
    matches!((name, count), ("get", 1) | ("set", 2))
}

/// Reading and writing at an `Int` constant, which a tuple can answer.
pub(crate) static AT_POSITION: LazyLock<[Operation; 2]> =
    LazyLock::new(|| [false, true].map(|is_written| indexing(is_written, Number)));

fn indexing(is_written: bool, key: Accepts) -> Operation {
    let is_position = key == Number;
    let (fixed, mut routines, entry, other_keys);
    let on_null = |operands| pure("surge::null_indexed", operands, Never);
    if is_written {
        fixed = Routine::write_key();
        entry = changing("surge::dictionary::set", takes![Map, key.clone(), Item]);
        other_keys = "surge::set_entry";
        routines = vec![
            on_null(takes![Null, Ignored, Ignored]),
            changing("surge::array::set", takes![List, key, Item]),
            match is_position {
                true => calling("surge::set_at", takes![Dynamic, Number, owned(Dynamic)], Dynamic),
                false => calling("surge::set", takes![Dynamic, Dynamic, owned(Dynamic)], Dynamic),
            },
        ];
    } else {
        fixed = Routine::read_key();
        entry = pure("surge::dictionary::get", takes![Map, key.clone()], Gives::Item);
        other_keys = "surge::get_entry";
        routines = vec![
            on_null(takes![Null, Ignored]),
            pure("surge::array::get", takes![List, key.clone()], Gives::Item)
                .lending(Form::Function("surge::array::get_lent")),
            pure("surge::string::get", takes![Str, key], Str),
            match is_position {
                true => calling("surge::get_at", takes![Dynamic, Number], Dynamic),
                false => calling("surge::get", takes![Dynamic, Dynamic], Dynamic),
            },
        ];
    }
    let entry = if is_position { vec![entry] } else { keyed(entry, other_keys) };
    routines.splice(..0, fixed.into_iter().chain(entry));
    Operation::new("index", routines)
}

fn typed(name: &str, count: usize) -> Vec<Routine> {
    let same = || Gives::FirstOperand;
    let named = |kind: Accepts, name: &str| Routine::constant([kind], Constant::Str(name.into()));
    match (name, count) {
        ("get___name", 0) => vec![named(List, "Array"), named(Map, "Dictionary")],
        ("get_length", 0) => vec![
            pure("surge::array::length", takes![List], Float),
            pure("surge::string::length", takes![Str], Float),
        ],
        ("indexOf", 1) => vec![
            pure("surge::array::index_of", takes![List, Any], Float).inspecting_items(),
            pure("surge::string::index_of", takes![Str, Str], Float),
        ],
        ("clear", 0) => vec![
            Routine::function("surge::array::clear", takes![List], Null),
            Routine::function("surge::dictionary::clear", takes![Map], Null),
        ],

        ("push", 1) => vec![changing("List::push", takes![List, Item])],
        ("unshift", 1) => vec![changing("List::push_front", takes![List, Item])],
        ("pop", 0) => vec![Routine::function("surge::array::pop", takes![List], Gives::Item)],
        ("shift", 0) => vec![Routine::function("surge::array::shift", takes![List], Gives::Item)],
        ("reverse", 0) => {
            vec![Routine::function("surge::array::reverse", takes![owned(List)], same())]
        }
        ("shuffle", 0) => {
            vec![
                Routine::function("surge::shuffle", takes![owned(List)], same())
                    .needing(Needs::Runtime),
            ]
        }

        ("get_count", 0) => vec![pure("surge::dictionary::count", takes![Map], Float)],
        ("has", 1) => {
            keyed(pure("surge::dictionary::has", takes![Map, Any], Bool), "surge::has_entry")
        }
        ("delete", 1) => keyed(
            Routine::function("surge::dictionary::delete", takes![Map, Any], Null),
            "surge::delete_entry",
        ),

        ("substr", 2) => vec![pure("surge::string::substr", takes![Str, Any, Any], Str).fallible()],
        ("replace", 2) => {
            vec![pure("surge::string::replace", takes![Str, Str, Str], Str).fallible()]
        }
        ("toLowerCase", 0) => vec![pure("surge::string::to_lower_case", takes![Str], Str)],
        ("toUpperCase", 0) => vec![pure("surge::string::to_upper_case", takes![Str], Str)],
        ("toString", 0) => {
            [Float, Str, Bool].map(|it| pure("surge::plain_text", takes![it], Str)).into()
        }
        _ => Vec::new(),
    }
}

/// What is quicker than looking the member up, for the receiver that a dynamic value mostly is.
fn dynamic(name: &str, count: usize) -> Option<Routine> {
    Some(match (name, count) {
        ("get_length", 0) => calling("surge::length", takes![Dynamic], Float),
        ("get___name", 0) => calling("surge::name", takes![Dynamic], Str),
        ("push", 1) => calling("surge::push", takes![Dynamic, owned(Dynamic)], Null),
        ("has", 1) => calling("surge::has", takes![Dynamic, Dynamic], Bool),
        _ => return None,
    })
}

fn changing(path: &'static str, operands: Vec<Operand>) -> Routine {
    Routine::function(path, operands, Null).needing(Needs::Runtime).fallible()
}

/// A dictionary's routine for each type of key that has no `toString` to call, and `for_others`.
fn keyed(routine: Routine, for_others: &'static str) -> Vec<Routine> {
    let with_key = |mut routine: Routine, key| {
        routine.operands[1] = Operand::from(key);
        routine
    };
    let calling = Routine::function(for_others, routine.operands.clone(), routine.gives.clone());
    let plain =
        [Str, Float, Str.or_none(), Float.or_none()].map(|key| with_key(routine.clone(), key));
    plain
        .into_iter()
        .chain([with_key(calling.needing(Needs::Context).fallible(), Dynamic)])
        .collect()
}
