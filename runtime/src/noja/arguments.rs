//! How library functions are declared, and how they take their arguments.

use super::describe;
use crate::{Code, Context, Error, Gc, Object, Result, Str, Value, argument};

type Entry = fn(&Value, &[Value], &mut Context) -> Result<Value>;

/// A library function of type `NFunc`.
pub(super) const fn native(name: &'static str, entry: Entry) -> Code {
    Code { name, is_native: true, has_extra_results: false, entry }
}

/// A library function that scripts know as a `Func`, like their own.
pub(super) const fn scripted(name: &'static str, entry: Entry) -> Code {
    Code { is_native: false, ..native(name, entry) }
}

/// A native function that ends with [`answer`].
pub(super) const fn answering(name: &'static str, entry: Entry) -> Code {
    Code { has_extra_results: true, ..native(name, entry) }
}

/// Gives the value, or else none and the message.
pub(super) fn answer(outcome: Result<Value, &str>, cx: &mut Context) -> Result<Value> {
    cx.rt.set_extra_results([outcome.as_ref().err().copied().into()]);
    Ok(outcome.unwrap_or_default())
}

#[inline]
pub(super) fn first<const N: usize>(arguments: &[Value]) -> [&Value; N] {
    std::array::from_fn(|position| argument(arguments, position))
}

/// A parameter of a library function: the function's name, and a position from 1.
#[derive(Clone, Copy)]
pub(super) struct Parameter(pub &'static str, pub usize);

impl Parameter {
    #[inline]
    pub fn int(self, value: &Value) -> Result<i64> {
        value.as_int().ok_or_else(|| self.refuse("an int", value))
    }

    #[inline]
    pub fn optional_int(self, value: &Value) -> Result<Option<i64>> {
        if value.is_none() { Ok(None) } else { self.int(value).map(Some) }
    }

    #[inline]
    pub fn float(self, value: &Value) -> Result<f64> {
        value.as_float().ok_or_else(|| self.refuse_as_float(value))
    }

    #[inline]
    pub fn bool(self, value: &Value) -> Result<bool> {
        value.as_bool().ok_or_else(|| self.refuse("a bool", value))
    }

    /// A bool that is true unless it is given.
    pub fn switch(self, value: &Value) -> Result<bool> {
        Ok(value.is_none() || self.bool(value)?)
    }

    #[inline]
    pub fn str(self, value: &Value) -> Result<&Str> {
        value.as_str().ok_or_else(|| self.refuse("a string", value))
    }

    pub fn object<'a, T: Object>(self, noun: &str, value: &'a Value) -> Result<&'a Gc<T>> {
        value.downcast().ok_or_else(|| self.refuse(noun, value))
    }

    #[cold]
    #[inline(never)]
    pub fn refuse(self, wanted: &str, value: &Value) -> Error {
        let (Self(function, position), found) = (self, describe(value));
        Error::new(format!(
            "argument {position} of `{function}` must be {wanted}, but it is {found}"
        ))
    }

    #[cold]
    #[inline(never)]
    fn refuse_as_float(self, value: &Value) -> Error {
        let error = self.refuse("a float", value);
        match value.as_int() {
            Some(_) => error.with_help("multiply an int by `1.0` to make it a float"),
            None => error,
        }
    }
}
