//! What the routines on numbers come to for whole ones.

use super::{function, layout};
use crate::ir::{Conversion, Form, Law, Numbers, Routine, Type};

const LAWS: &[(&str, Law)] = &[
    ("neon::add", Law::Operator("+")),
    ("neon::sub", Law::Operator("-")),
    ("neon::mul", Law::Operator("*")),
    ("neon::div", Law::Ratio),
    ("neon::intdiv", Law::Quotient),
    ("neon::modulo", Law::Modulo),
    ("neon::increment", Law::Increment),
    ("upper_bound", Law::Same),
    ("lower_bound", Law::Same),
    ("neon::library::math::abs", Law::Absolute),
    ("neon::library::math::floor", Law::Floor),
    ("neon::library::math::min", Law::Least),
    ("neon::library::math::max", Law::Greatest),
    ("count", Law::Size(Form::Method("count"))),
    ("neon::text::count", Law::Size(Form::Function("neon::text::count"))),
    ("item", Law::Item),
    ("neon::Array::of", Law::Stores(0)),
    ("append", Law::Stores(1)),
    ("find", Law::Stores(1)),
    ("has", Law::Stores(1)),
    ("set", Law::Stores(2)),
    ("extend", Law::Arranges),
    ("join_all", Law::Arranges),
    ("keys", Law::Arranges),
    ("remove", Law::Arranges),
    ("resize", Law::Arranges),
    ("reversed", Law::Arranges),
    ("slice", Law::Arranges),
    ("splice", Law::Arranges),
    ("values", Law::Arranges),
    ("neon::Boxed::new", Law::Stores(0)),
    ("neon::Dictionary::of", Law::Arranges),
    ("neon::take", Law::Arranges),
    ("neon::touch", Law::Arranges),
];

pub(super) fn of_integer() -> Routine {
    function("neon::number", [Type::Int], layout::number())
}

pub(super) fn numbers() -> Numbers {
    let to_integer = function("neon::integer", [layout::number()], Type::Int);
    let conversions = vec![Conversion { of_integer: of_integer(), to_integer }];
    Numbers { conversions, laws: LAWS, mixes_integers: false, are_ordinary: true }
}
