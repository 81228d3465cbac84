//! How a language tells the core what its routines do to whole numbers.

use super::{Form, Operand, Routine, Type};

/// For a language whose numbers may have fractions. Rust's own operators on them need no law.
#[derive(Clone)]
pub(crate) struct Numbers {
    /// One for its numbers, and one for optional ones if it has those.
    pub conversions: Vec<Conversion>,
    /// By the [names](Form::name) of the routines.
    pub laws: &'static [(&'static str, Law)],
    /// Whether a routine that takes [any](super::Accepts::Any) number takes an `Int` for it too,
    /// also as an item of a collection.
    pub mixes_integers: bool,
    /// Whether it has no negative zero.
    pub are_ordinary: bool,
}

#[derive(Clone)]
pub(crate) struct Conversion {
    pub of_integer: Routine,
    /// For a number that is known to be whole and small.
    pub to_integer: Routine,
}

impl Numbers {
    pub fn floats(laws: &'static [(&'static str, Law)], mixes_integers: bool) -> Self {
        let optional = |path, from: Type, to: Type| {
            Routine::function(path, [Operand::from(from.or_none()).owned()], to.or_none()).pure()
        };
        let conversions = vec![
            Conversion {
                of_integer: Routine::new(Form::Cast, [Type::Int], Type::Float),
                to_integer: Routine::function("float::to_integer", [Type::Float], Type::Int).pure(),
            },
            Conversion {
                of_integer: optional("float::of_optional", Type::Int, Type::Float),
                to_integer: optional("float::to_optional_integer", Type::Float, Type::Int),
            },
        ];
        Self { conversions, laws, mixes_integers, are_ordinary: false }
    }
}

/// What a routine comes to when its operands are whole.
#[derive(Clone)]
pub(crate) enum Law {
    /// This operator of Rust's: a comparison, `+`, `-` or `*`. Or `%`, for a dividend that is not
    /// negative and a divisor that is positive.
    Operator(&'static str),
    Negation,
    /// A division, whose result is only whole once it is rounded.
    Ratio,
    /// A division that cuts towards zero. It fails for a divisor of zero, as does the next.
    Quotient,
    /// The remainder, with the sign of the divisor.
    Modulo,
    /// Of a dividend, a divisor and an `Int`: the remainder compared with that by this operator.
    RemainderTest(&'static str),
    /// It rounds down, so that of a `Ratio` it makes a division of integers.
    Floor,
    /// It gives its operand.
    Same,
    /// It follows this law, and takes none for zero.
    NoneAsZero(&'static Law),
    Absolute,
    Least,
    Greatest,
    /// It adds its second operand to its first, a place.
    Increment,
    /// It gives the size of something in memory, whatever its operand, as this does as an `Int`.
    Size(Form),
    /// It works on `Native` containers, whatever their one type of item, as do the next two. It
    /// gives an item of its first operand.
    Item,
    /// Its operands from this position on are items.
    Stores(usize),
    /// It only moves, copies or drops items, or adds defaults.
    Arranges,
}
