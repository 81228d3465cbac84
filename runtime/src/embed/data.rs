//! The neutral form in which values cross between a script and its host, and the script's side of
//! the crossing. For numbers it is all inlined and costs nothing.

use std::any::type_name;

use super::{Closure, ErrorKind, Handle, Hosted};
use crate::list::Item;
use crate::{Context, Error, List, Result, Runtime, Str, Value, View};

/// Data that is nested deeper, or that holds itself, does not cross.
const MAX_DEPTH: usize = 128;

#[derive(Clone)]
pub enum Data {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// A decimal number that is no `i64`: plain digits, without an exponent or trailing zeros.
    Decimal(Str),
    Text(Str),
    List(Vec<Data>),
    Map(Vec<(Data, Data)>),
    Object(Hosted),
    Handle(Handle),
    Closure(Closure),
}

impl Data {
    /// The error of a conversion.
    #[cold]
    pub fn refusal(message: impl Into<String>) -> Error {
        Error::new(message).of_kind(ErrorKind::Conversion)
    }

    #[cold]
    pub fn cannot_copy<T>() -> Error {
        Self::refusal(format!("this would copy a `{}`, which is not `Clone`", type_name::<T>()))
    }

    /// Data of the host's as a list or a map of its parts, and any other as it is.
    #[inline]
    pub fn opened(self) -> Result<Self> {
        if let Self::Object(hosted) = &self { hosted.open() } else { Ok(self) }
    }

    /// The error for data that is not what was `wanted`, such as "a string".
    #[cold]
    pub fn mismatch(self, wanted: &str) -> Error {
        let found = match self {
            Self::None => "nothing".to_owned(),
            Self::Bool(value) => format!("`{value}`"),
            Self::Int(number) => format!("the integer {number}"),
            Self::Float(number) => format!("the number {number}"),
            Self::Decimal(digits) => format!("the decimal number {digits}"),
            Self::Text(_) => "a string".to_owned(),
            Self::List(_) => "a list".to_owned(),
            Self::Map(_) => "a map".to_owned(),
            Self::Object(hosted) => hosted.describe(),
            Self::Handle(_) => "a function or an object of the script".to_owned(),
            Self::Closure(_) => "a closure".to_owned(),
        };
        Self::refusal(format!("cannot convert {found} to {wanted}"))
    }

    /// The error for a value that has no counterpart in Rust, such as "a function".
    #[cold]
    pub fn cannot_cross(what: &str) -> Error {
        Self::refusal(format!("{what} cannot be passed to the host"))
    }

    /// To be called on each level of a conversion that follows references.
    pub fn check_depth(depth: usize) -> Result<()> {
        if depth < MAX_DEPTH {
            return Ok(());
        }
        Err(Self::cannot_cross("data that holds itself or is nested this deeply"))
    }

    /// For data that owns nothing. Dropping it would be a call, which the optimiser leaves in.
    #[inline(always)]
    pub(super) fn replaced_by<T>(self, value: T) -> Result<T> {
        std::mem::forget(self);
        Ok(value)
    }

    /// The whole number that this is exactly.
    #[inline]
    pub fn into_int(self, wanted: &str) -> Result<i128> {
        match self {
            Self::Int(number) => self.replaced_by(number.into()),
            other => other.into_int_slowly(wanted),
        }
    }

    fn into_int_slowly(self, wanted: &str) -> Result<i128> {
        let exact = match &self {
            Self::Float(number) if number.abs() < 1e38 => {
                Some(*number as i128).filter(|&whole| whole as f64 == *number)
            }
            Self::Decimal(digits) => digits.parse().ok(),
            _ => None,
        };
        exact.ok_or_else(|| self.mismatch(wanted))
    }

    /// The double that this is exactly. For a decimal, that is one which prints the same.
    #[inline]
    pub fn into_float(self) -> Result<f64> {
        match self {
            Self::Float(number) => self.replaced_by(number),
            Self::Int(number) if number.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
                self.replaced_by(number as f64)
            }
            other => other.into_float_slowly(),
        }
    }

    fn into_float_slowly(self) -> Result<f64> {
        let exact = match &self {
            &Self::Int(number) => Some(number as f64).filter(|&near| near as i128 == number.into()),
            Self::Decimal(digits) => {
                digits.parse().ok().filter(|near: &f64| near.to_string() == **digits)
            }
            _ => return Err(self.mismatch("a number")),
        };
        exact.ok_or_else(|| self.mismatch("a floating-point number without losing digits"))
    }
}

/// A type of generated code that can cross to and from the host.
pub trait Embed: Sized {
    fn from_data(data: Data, rt: &mut Runtime) -> Result<Self>;

    fn to_data(&self, rt: &mut Runtime) -> Result<Data>;
}

/// What a language's dynamic values look like to the host. Booleans, floats, strings and none are
/// the same in all, and do not come here unless they are inside something else.
pub struct Dialect {
    pub to_value: fn(Data, &mut Runtime) -> Result<Value>,
    pub to_data: fn(&Value, &mut Runtime) -> Result<Data>,
    pub objects: Objects,
}

/// How the host uses what it has a [`Handle`] to.
pub struct Objects {
    /// Calls the value or, given a name, a method of it.
    pub call: CallValue,
    pub has_method: fn(&Value, &str, &mut Context) -> bool,
}

type CallValue = fn(&Value, Option<&str>, Vec<Data>, &mut Context) -> Result<Vec<Data>>;

impl Embed for Value {
    #[inline]
    fn from_data(data: Data, rt: &mut Runtime) -> Result<Self> {
        match data {
            Data::None => Ok(Self::NONE),
            Data::Bool(value) => Ok(value.into()),
            Data::Float(number) => Ok(number.into()),
            Data::Text(text) => Ok(text.into()),
            other => (rt.dialect.to_value)(other, rt),
        }
    }

    #[inline]
    fn to_data(&self, rt: &mut Runtime) -> Result<Data> {
        match self.view() {
            View::None => Ok(Data::None),
            View::Bool(value) => Ok(Data::Bool(value)),
            View::Int(number) => Ok(Data::Int(number)),
            View::Float(number) => Ok(Data::Float(number)),
            View::Str(text) => Ok(Data::Text(text.clone())),
            _ => (rt.dialect.to_data)(self, rt),
        }
    }
}

/// These are the same type in Rust and in a script.
macro_rules! embed_as_in_rust {
    ($($scalar:ty),*) => {$(
        impl Embed for $scalar {
            #[inline]
            fn from_data(data: Data, _: &mut Runtime) -> Result<Self> {
                super::FromScript::from_script(data)
            }

            #[inline]
            fn to_data(&self, _: &mut Runtime) -> Result<Data> {
                super::IntoScript::into_script(*self)
            }
        }
    )*};
}

embed_as_in_rust!((), bool, i64, f64);

impl Embed for Str {
    #[inline]
    fn from_data(data: Data, _: &mut Runtime) -> Result<Self> {
        match data {
            Data::Text(text) => Ok(text),
            other => Err(other.mismatch("a string")),
        }
    }

    #[inline]
    fn to_data(&self, _: &mut Runtime) -> Result<Data> {
        Ok(Data::Text(self.clone()))
    }
}

impl<T: Embed> Embed for Option<T> {
    fn from_data(data: Data, rt: &mut Runtime) -> Result<Self> {
        if matches!(data, Data::None) { Ok(None) } else { T::from_data(data, rt).map(Some) }
    }

    fn to_data(&self, rt: &mut Runtime) -> Result<Data> {
        self.as_ref().map_or(Ok(Data::None), |value| value.to_data(rt))
    }
}

impl<T: Embed + Item> Embed for List<T> {
    fn from_data(data: Data, rt: &mut Runtime) -> Result<Self> {
        match data.opened()? {
            Data::List(items) => items.into_iter().map(|item| T::from_data(item, rt)).collect(),
            other => Err(other.mismatch("a list")),
        }
    }

    fn to_data(&self, rt: &mut Runtime) -> Result<Data> {
        self.iter().map(|item| item.to_data(rt)).collect::<Result<_>>().map(Data::List)
    }
}
