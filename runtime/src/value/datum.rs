//! Long lists of constants. As static data they cost rustc far less than as code.

use crate::list::Item;
use crate::{FromValue, List, Value};

#[derive(Clone, Copy)]
pub enum Datum {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(&'static str),
}

impl<T: Item + FromValue> List<T> {
    /// Each datum must be a `T`.
    pub fn of_constants(data: &[Datum]) -> Self {
        let value = |datum: &Datum| match *datum {
            Datum::None => Value::NONE,
            Datum::Bool(value) => value.into(),
            Datum::Int(value) => value.into(),
            Datum::Float(value) => value.into(),
            Datum::Str(value) => value.into(),
        };
        data.iter().filter_map(|datum| T::from_value(&value(datum))).collect()
    }

    /// From numbers with spaces between, where floats are as Rust's `{:?}` shows them.
    pub fn of_numbers(text: &str) -> Self {
        let datum = |number: &str| {
            number.parse().map(Datum::Int).or_else(|_| number.parse().map(Datum::Float)).ok()
        };
        Self::of_constants(&Vec::from_iter(text.split(' ').filter_map(datum)))
    }
}
