//! Long division of any two decimals, and what stands on it: remainders, roots and whole parts.

use super::bid::{Fault, POWERS_OF_TEN};
use super::wide::{self, DIGITS, Outcome, Wide};
use super::{Number, Rounding, number};
use crate::Result;

#[inline(never)]
pub(super) fn div(left: Number, right: Number) -> Result<Number> {
    quotient(left, right).map_err(|fault| fault.within("divide"))
}

#[cold]
pub(super) fn intdiv(left: Number, right: Number) -> Result<Number> {
    quotient(left, right).map(Number::trunc).map_err(|fault| fault.within("intdiv"))
}

/// The remainder with the sign of `right`.
#[cold]
pub(super) fn modulo(left: Number, right: Number) -> Result<Number> {
    let period = right.abs();
    let signed = |distance: Number| match distance {
        _ if period == right || distance == number(0) => Ok(distance),
        _ => wide::sum(distance.decode(), right.decode()),
    };
    distance_above_multiple(left, period).and_then(signed).map_err(|fault| fault.within("modulo"))
}

/// Exact from zero up. Below zero the multiple is a rounded one, which shows beyond 34 digits.
fn distance_above_multiple(value: Number, period: Number) -> Outcome {
    if value >= number(0) {
        return remainder(value, period);
    }
    let multiple = wide::product(quotient(value, period)?.floor(), period)?;
    remainder(wide::sum(value.decode(), (-multiple).decode())?, period)
}

#[inline]
pub(super) fn quotient(left: Number, right: Number) -> Outcome {
    let (x, y) = (left.decode(), right.decode());
    match (x.1, y.1) {
        (0, 0) => return Err(Fault::Invalid),
        (_, 0) => return Err(Fault::DivideByZero),
        (0, _) => return Ok(number(0)),
        _ => {}
    }
    // So that the quotient has one or two digits more than are kept.
    let (padding, scale) = (DIGITS - Wide::from(x.1).digits(), Wide::from(y.1).digits() + 1);
    let dividend = Wide::product(x.1 * POWERS_OF_TEN[padding], POWERS_OF_TEN[scale]);
    let (digits, rest) = divide(dividend, y.1);
    finish(x.0 != y.0, digits, rest == 0, x.2 - y.2, padding + scale)
}

/// Rounds `digits`, which have `places` more places than `exponent` says and were cut off there.
#[inline]
fn finish(
    is_negative: bool,
    digits: u128,
    is_exact: bool,
    exponent: i32,
    places: usize,
) -> Outcome {
    // A last 1 stands for all that was cut off.
    let (mut digits, mut places) = (10 * digits + u128::from(!is_exact), places as i32 + 1);
    while is_exact && places > 0 && digits.is_multiple_of(10) {
        (digits, places) = (digits / 10, places - 1);
    }
    Wide::from(digits).rounded(is_negative, exponent - places)
}

/// With the sign of `left`. It is always exact.
pub(super) fn remainder(left: Number, right: Number) -> Outcome {
    let ((is_negative, dividend, exponent), y) = (left.decode(), right.decode());
    if y.1 == 0 {
        return Err(Fault::Invalid);
    }
    let Ok(mut gap) = usize::try_from(exponent - y.2) else {
        let scale = POWERS_OF_TEN.get((y.2 - exponent) as usize);
        let divisor = scale.and_then(|&scale| y.1.checked_mul(scale));
        let rest = divisor.map_or(dividend, |divisor| dividend % divisor);
        return Ok(Number::normalised(is_negative, rest, exponent));
    };
    let mut rest = dividend % y.1;
    while gap > 0 {
        let step = gap.min(DIGITS);
        (rest, gap) = (divide(Wide::product(rest, POWERS_OF_TEN[step]), y.1).1, gap - step);
    }
    Ok(Number::normalised(is_negative, rest, y.2))
}

impl Number {
    pub(in crate::neon) fn square_root(self) -> Result<Self> {
        root(self).map_err(|fault| fault.within("sqrt"))
    }
}

fn root(value: Number) -> Outcome {
    let (coefficient, exponent) = match value.decode() {
        (_, 0, _) => return Ok(value),
        (true, ..) => return Err(Fault::Invalid),
        (_, coefficient, exponent) => (coefficient, exponent),
    };
    // So that the root has a digit more than is kept, and the exponent is even.
    let padding = DIGITS - Wide::from(coefficient).digits();
    let scale = DIGITS + 1 + (exponent - padding as i32 + 1).rem_euclid(2) as usize;
    let (padded, power) = (coefficient * POWERS_OF_TEN[padding], POWERS_OF_TEN[scale]);
    let square = Wide::product(padded, power);

    // Each of Newton's steps doubles the 52 good bits, and never gives too little.
    let mut root = (padded as f64 * power as f64).sqrt() as u128;
    for _ in 0..2 {
        root = root.midpoint(divide(square, root).0);
    }
    while Wide::product(root, root) > square {
        root -= 1;
    }
    let (is_exact, halved) = (Wide::product(root, root) == square, exponent.div_euclid(2));
    let places = halved - (exponent - (padding + scale) as i32) / 2;
    finish(false, root, is_exact, halved, places as usize)
}

#[inline(never)]
pub(super) fn whole(value: Number, rounding: Rounding) -> Number {
    let (is_negative, coefficient, exponent @ ..0) = value.decode() else { return value };
    // Beyond all the digits, more places change nothing.
    let unit = POWERS_OF_TEN[(exponent.unsigned_abs() as usize).min(DIGITS + 1)];
    let (kept, dropped) = (coefficient / unit, coefficient % unit);
    let grows = match rounding {
        Rounding::Down => dropped != 0 && is_negative,
        Rounding::Up => dropped != 0 && !is_negative,
        Rounding::TowardsZero => false,
        Rounding::HalfToEven => 2 * dropped + (kept & 1) > unit,
    };
    Number::normalised(is_negative, kept + u128::from(grows), 0)
}

/// The quotient, which must fit, and the remainder. This is Knuth's algorithm D, with words as digits.
#[inline]
fn divide(dividend: Wide, divisor: u128) -> (u128, u128) {
    let shift = divisor.leading_zeros();
    let (divisor, low) = (divisor << shift, dividend.low << shift);
    let (leading, trailing) = (divisor >> 64, u128::from(divisor as u64));
    let mut rest = dividend.high << shift | dividend.low.unbounded_shr(128 - shift);
    let mut next_digit = |word: u64| {
        let mut digit = (rest / leading).min(u64::MAX.into());
        let mut spare = rest - digit * leading;
        while spare >> 64 == 0 && digit * trailing > (spare << 64 | u128::from(word)) {
            (digit, spare) = (digit - 1, spare + leading);
        }
        rest = (spare << 64 | u128::from(word)).wrapping_sub(digit * trailing);
        digit
    };
    let quotient = next_digit((low >> 64) as u64) << 64 | next_digit(low as u64);
    (quotient, rest >> shift)
}
