//! Arithmetic on doubles that Rust's operators do not give, or give slowly.

use crate::Result;
use crate::int::division_by_zero;

/// Up to here every whole number is a double.
const MAX_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

#[inline]
pub fn of_optional(integer: Option<i64>) -> Option<f64> {
    integer.map(|integer| integer as f64)
}

/// For a number that the compiler has shown to be whole and small, as is the next.
#[inline]
pub fn to_integer(number: f64) -> i64 {
    truncate(number).unwrap_or_default()
}

#[inline]
pub fn to_optional_integer(number: Option<f64>) -> Option<i64> {
    number.map(to_integer)
}

/// Division that refuses a zero divisor of either sign.
#[inline]
pub fn div(left: f64, right: f64) -> Result<f64> {
    if right == 0.0 { Err(division_by_zero()) } else { Ok(left / right) }
}

/// C's `fmod`, with a fast path for whole numbers.
#[inline]
pub fn fmod(left: f64, right: f64) -> f64 {
    match (whole(left), whole(right)) {
        // The usual case need not wait for its signs to be taken off and put back.
        (Some(dividend @ 1..), Some(divisor @ 1..)) => {
            (dividend as u64 % divisor as u64) as i64 as f64
        }
        (Some(dividend), Some(divisor)) if divisor != 0 => {
            ((dividend.unsigned_abs() % divisor.unsigned_abs()) as i64 as f64).copysign(left)
        }
        _ => slow_fmod(left, right),
    }
}

/// Out of line, or the optimiser computes it before the fast path has been tried.
#[cold]
#[inline(never)]
fn slow_fmod(left: f64, right: f64) -> f64 {
    left % right
}

/// [`fmod`] that refuses a zero divisor.
#[inline]
pub fn rem(left: f64, right: f64) -> Result<f64> {
    if right == 0.0 { Err(division_by_zero()) } else { Ok(fmod(left, right)) }
}

/// The integer that `number` is, if it is one of at most 2^53. Negative zero gives 0.
#[inline]
pub fn whole(number: f64) -> Option<i64> {
    let integer = truncate(number)?;
    (integer as f64 == number).then_some(integer)
}

/// The largest integer that is not above `number`, if 64 bits can hold it.
#[inline]
pub fn floor_to_int(number: f64) -> Option<i64> {
    // `f64::floor` is a library call on a baseline x86-64.
    match truncate(number) {
        Some(integer) => Some(integer - i64::from(integer as f64 > number)),
        None => large_to_int(number),
    }
}

/// The smallest integer that is not below `number`, if 64 bits can hold it.
#[inline]
pub fn ceil_to_int(number: f64) -> Option<i64> {
    match truncate(number) {
        Some(integer) => Some(integer + i64::from((integer as f64) < number)),
        None => large_to_int(number),
    }
}

/// `number` is whole, infinite or NaN.
#[cold]
fn large_to_int(number: f64) -> Option<i64> {
    (i64::MIN as f64..-(i64::MIN as f64)).contains(&number).then_some(number as i64)
}

/// Cuts a number of at most 2^53 towards zero, without the saturation that `as` pays for.
#[inline]
#[allow(unsafe_code)]
fn truncate(number: f64) -> Option<i64> {
    // SAFETY: the number is not NaN, and fits in 64 bits.
    (number.abs() <= MAX_EXACT).then(|| unsafe { number.to_int_unchecked() })
}
