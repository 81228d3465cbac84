//! What the generator knows of a value, so that most of what it writes runs without an error.

use crate::dice::Dice;

#[derive(Clone, PartialEq)]
pub enum Kind {
    Int,
    Float,
    /// An int or a float.
    Number,
    Bool,
    Str,
    Any,
    Maybe(Box<Kind>),
    /// Never empty.
    List(Box<Kind>),
    /// A map with the keys `a` and `b`, and perhaps `c`.
    Record(Box<Kind>),
    /// A map with computed keys.
    Table(Box<Kind>),
    /// A map with an int `value`, and a `next` that is a node or none.
    Node,
    /// A map with an int `n` and a method `step`.
    Object,
    /// Its parameter and its first result.
    Function(Box<Kind>, Box<Kind>),
}

impl Kind {
    pub fn scalar(dice: &mut Dice) -> Self {
        dice.pick(&[Self::Int, Self::Int, Self::Float, Self::Number, Self::Bool, Self::Str])
    }

    pub fn random(dice: &mut Dice, depth: usize) -> Self {
        let choice = dice.below(if depth == 0 { 9 } else { 18 });
        let mut part = || Box::new(Self::random(dice, depth - 1));
        match choice {
            0..6 => Self::scalar(dice),
            6 => Self::Any,
            7 => Self::Node,
            8 => Self::Object,
            9..11 => Self::Maybe(part()),
            11..13 => Self::List(part()),
            13..15 => Self::Record(part()),
            15 => Self::Table(part()),
            _ => Self::Function(part(), part()),
        }
    }

    /// Whether a value of this kind will do for one of the other.
    pub fn fits(&self, wanted: &Self) -> bool {
        match wanted {
            _ if self == wanted => true,
            Self::Any => true,
            Self::Number => matches!(self, Self::Int | Self::Float),
            Self::Maybe(inner) => self.fits(inner),
            _ => false,
        }
    }

    pub fn annotation(&self) -> String {
        match self {
            Self::Int => "int".to_owned(),
            Self::Float => "float".to_owned(),
            Self::Number => "Numeric".to_owned(),
            Self::Bool => "bool".to_owned(),
            Self::Str => "String".to_owned(),
            Self::Any => "any".to_owned(),
            Self::Maybe(inner) => format!("?{}", inner.annotation()),
            Self::List(item) => format!("[{}]", item.annotation()),
            Self::Record(field) => format!("{{a: {}}}", field.annotation()),
            Self::Table(_) => "Map".to_owned(),
            Self::Node => "Node".to_owned(),
            Self::Object => "{n: int, step: Callable}".to_owned(),
            Self::Function(..) => "Callable".to_owned(),
        }
    }
}
