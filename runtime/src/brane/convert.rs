//! Conversions of a value whose type was not known when the script was compiled.

use super::arithmetic::as_real;
use super::files::Files;
use super::text::describe;
use crate::{Error, Result, Value, View};

#[inline]
pub fn is_not_zero(integer: i64) -> bool {
    integer != 0
}

#[inline]
pub fn boolean(value: &Value) -> Result<bool> {
    value
        .as_bool()
        .or_else(|| value.as_int().map(is_not_zero))
        .ok_or_else(|| refusal(value, "a boolean"))
}

/// A real is cut towards zero, and saturates.
#[inline]
pub fn integer(value: &Value) -> Result<i64> {
    #[inline(never)]
    fn rest(value: &Value) -> Result<i64> {
        match value.view() {
            View::Bool(boolean) => Ok(boolean.into()),
            View::Float(real) => Ok(real as i64),
            _ => Err(refusal(value, "an integer")),
        }
    }
    value.as_int().map_or_else(|| rest(value), Ok)
}

#[inline]
pub fn real(value: &Value) -> Result<f64> {
    as_real(value).ok_or_else(|| refusal(value, "a real"))
}

/// An operand of arithmetic: an integer or a real.
#[inline]
pub fn number(value: &Value) -> Result<Value> {
    #[inline(never)]
    fn rest(value: &Value) -> Result<Value> {
        value
            .as_bool()
            .map(|boolean| i64::from(boolean).into())
            .ok_or_else(|| refusal(value, "a number"))
    }
    if value.as_int().is_some() || value.as_float().is_some() {
        Ok(value.clone())
    } else {
        rest(value)
    }
}

#[inline]
pub fn array(value: &Value) -> Result<Value> {
    value.as_list().map(|array| array.clone().into()).ok_or_else(|| refusal(value, "an array"))
}

pub fn dataset(value: &Value) -> Result<Value> {
    match Files::of(value) {
        Some(Files::Dataset(_)) => Ok(value.clone()),
        _ => Err(refusal(value, "a dataset")),
    }
}

/// A dataset will do for a result, and stays what it is.
pub fn result(value: &Value) -> Result<Value> {
    Files::of(value).map(|_| value.clone()).ok_or_else(|| refusal(value, "an intermediate result"))
}

pub fn nothing(value: &Value) -> Result<()> {
    if value.is_none() {
        return Ok(());
    }
    let message = format!("cannot return {}", describe(value));
    Err(Error::new(message).with_help("the first `return` has no value, so no later one can"))
}

#[cold]
#[inline(never)]
pub(super) fn refusal(value: &Value, wanted: &str) -> Error {
    Error::new(format!("cannot convert {} to {wanted}", describe(value)))
}
