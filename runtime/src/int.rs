//! Checked arithmetic on 64-bit integers.

use crate::{Error, Result};

/// For a counter that the compiler has shown to stay small.
#[inline]
pub fn increase(counter: &mut i64, by: i64) {
    *counter += by;
}

#[inline]
pub fn add(left: i64, right: i64) -> Result<i64> {
    left.checked_add(right).ok_or_else(|| overflow("addition"))
}

#[inline]
pub fn sub(left: i64, right: i64) -> Result<i64> {
    left.checked_sub(right).ok_or_else(|| overflow("subtraction"))
}

#[inline]
pub fn mul(left: i64, right: i64) -> Result<i64> {
    left.checked_mul(right).ok_or_else(|| overflow("multiplication"))
}

#[inline]
pub fn neg(value: i64) -> Result<i64> {
    value.checked_neg().ok_or_else(|| overflow("negation"))
}

#[inline]
pub fn abs(value: i64) -> Result<i64> {
    value.checked_abs().ok_or_else(|| overflow("absolute value"))
}

/// The remainder with the sign of `left`.
#[inline]
pub fn rem(left: i64, right: i64) -> Result<i64> {
    if right == 0 { Err(division_by_zero()) } else { Ok(left.wrapping_rem(right)) }
}

/// Takes no operands, so that a hot loop need not keep them alive for it.
#[cold]
#[inline(never)]
pub fn overflow(operation: &str) -> Error {
    Error::new(format!("integer overflow in {operation}")).with_help(format!(
        "an integer must lie between {} and {}",
        i64::MIN,
        i64::MAX
    ))
}

#[cold]
#[inline(never)]
pub fn division_by_zero() -> Error {
    Error::new("division by zero")
}
