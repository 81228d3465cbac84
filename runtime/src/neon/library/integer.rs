//! Between a script's numbers and the machine's integers.

use crate::Result;
use crate::neon::{Number, decimal, number, panic};

/// [`Number::parts`] splits a coefficient here.
const SPLIT: i128 = 10_i128.pow(18);

/// The value, if it is whole and a `T` can hold it.
#[inline]
pub(super) fn exact<T: TryFrom<i128>>(value: Number) -> Option<T> {
    value.as_integer().map(i128::from).or_else(|| beyond_i64(value))?.try_into().ok()
}

#[inline(never)]
fn beyond_i64(value: Number) -> Option<i128> {
    let [leading, trailing, exponent] = value.is_whole().then(|| value.parts())?;
    let coefficient = i128::from(leading) * SPLIT + i128::from(trailing);
    let scale = 10_i128.checked_pow(exponent.unsigned_abs() as u32)?;
    if exponent < 0 { Some(coefficient / scale) } else { coefficient.checked_mul(scale) }
}

/// The value without its fraction, or a panic that calls it `what`.
pub(super) fn truncated<T: TryFrom<i128>>(value: Number, what: &str) -> Result<T> {
    exact(value.trunc()).ok_or_else(|| panic(&format!("{what} is out of range: {value}")))
}

/// `value` has at most 34 digits.
#[inline]
pub(super) fn to_number(value: impl Into<i128>) -> Number {
    let value = value.into();
    i64::try_from(value)
        .map_or_else(|_| decimal((value / SPLIT) as i64, (value % SPLIT) as i64, 0), number)
}
