//! Numbers whose digits fit in a word, such as sums of money. Their arithmetic is that of integers.
//!
//! Nothing here rounds to the format's 34 digits: a result is exact, or it is left to [`wide`].

use std::cmp::Ordering;
use std::num::NonZero;

use super::bid::{self, POWERS_OF_TEN};
use super::{INTEGER, Number, Rounding, long, number, wide};
use crate::Result;

pub(super) const MAX_PLACES: usize = 18;

/// The number `digits / 10^places`.
#[derive(Clone, Copy)]
pub(super) struct Short {
    pub digits: i64,
    pub places: usize,
}

/// A power of ten, and the way to divide by it with a multiplication.
#[derive(Clone, Copy)]
struct Power {
    value: i64,
    /// `2^(63 + shift) / value`, rounded up. It gives exact quotients for dividends up to 2^63.
    reciprocal: u64,
    shift: u32,
}

static POWERS: [Power; MAX_PLACES + 1] = {
    let mut powers = [Power { value: 0, reciprocal: 0, shift: 0 }; MAX_PLACES + 1];
    let mut exponent = 0;
    while exponent < powers.len() {
        let value = POWERS_OF_TEN[exponent];
        let shift = value.next_power_of_two().trailing_zeros();
        let reciprocal = (1_u128 << (63 + shift)).div_ceil(value) as u64;
        powers[exponent] = Power { value: value as i64, reciprocal, shift };
        exponent += 1;
    }
    powers
};

impl Number {
    #[inline(always)]
    pub(super) fn short(self) -> Option<Short> {
        let places = (self.high.get() - INTEGER.get()) as usize;
        (places <= MAX_PLACES).then_some(Short { digits: self.low, places })
    }
}

impl Short {
    /// Nothing if the digits are too many or the places too far, zeros at the end included.
    #[inline]
    pub(super) fn new(is_negative: bool, coefficient: u128, exponent: i32) -> Option<Self> {
        let power = POWERS.get(exponent.unsigned_abs() as usize)?.value;
        let magnitude = i128::from(u64::try_from(coefficient).ok()?);
        let digits = i64::try_from(if is_negative { -magnitude } else { magnitude }).ok()?;
        Some(match exponent {
            ..0 => Self { digits, places: exponent.unsigned_abs() as usize },
            0.. => Self { digits: digits.checked_mul(power)?, places: 0 },
        })
    }

    /// For a value that is known not to be whole.
    #[inline(always)]
    pub(super) const fn fraction(self) -> Number {
        let high = INTEGER.saturating_add(self.places as u64);
        Number { low: self.digits, high }
    }

    #[inline(always)]
    pub(super) fn number(self) -> Number {
        match self.split(self.places) {
            (whole, 0) => number(self.signed(whole)),
            _ => self.fraction(),
        }
    }

    /// The digits before the last `count`, and those.
    #[inline(always)]
    fn split(self, count: usize) -> (u64, u64) {
        let (magnitude, Power { value, reciprocal, shift }) =
            (self.digits.unsigned_abs(), POWERS[count]);
        let leading = ((u128::from(magnitude) * u128::from(reciprocal)) >> 63) as u64 >> shift;
        (leading, magnitude - leading * value as u64)
    }

    #[inline(always)]
    fn signed(self, magnitude: u64) -> i64 {
        if self.digits < 0 { (magnitude as i64).wrapping_neg() } else { magnitude as i64 }
    }

    #[inline(always)]
    pub(super) fn rounded(self, places: usize, rounding: Rounding) -> Number {
        let Some(excess) = self.places.checked_sub(places) else { return self.number() };
        let (kept, dropped) = self.split(excess);
        let grows = match rounding {
            Rounding::Down => dropped != 0 && self.digits < 0,
            Rounding::Up => dropped != 0 && self.digits > 0,
            Rounding::TowardsZero => false,
            Rounding::HalfToEven => 2 * dropped + (kept & 1) > POWERS[excess].value as u64,
        };
        Self { digits: self.signed(kept + u64::from(grows)), places }.number()
    }
}

/// The digits of both numbers at the same number of places, and that number.
#[inline(always)]
fn aligned(left: Number, right: Number) -> Option<(i64, i64, usize)> {
    let (left, right) = (left.short()?, right.short()?);
    let places = left.places.max(right.places);
    let scaled = |it: Short| it.digits.checked_mul(POWERS[places - it.places].value);
    Some((scaled(left)?, scaled(right)?, places))
}

#[inline(always)]
fn combined(left: Number, right: Number, by: fn(i64, i64) -> Option<i64>) -> Option<Number> {
    let (left, right, places) = aligned(left, right)?;
    Some(Short { digits: by(left, right)?, places }.number())
}

#[inline(never)]
pub(super) fn add(left: Number, right: Number) -> Result<Number> {
    combined(left, right, i64::checked_add).map_or_else(|| wide::add(left, right), Ok)
}

#[inline(never)]
pub(super) fn sub(left: Number, right: Number) -> Result<Number> {
    combined(left, right, i64::checked_sub).map_or_else(|| wide::sub(left, right), Ok)
}

#[inline(never)]
pub(super) fn mul(left: Number, right: Number) -> Result<Number> {
    if let (Some(left), Some(right)) = (left.short(), right.short())
        && let Some(digits) = left.digits.checked_mul(right.digits)
        && let places @ ..=MAX_PLACES = left.places + right.places
    {
        return Ok(Short { digits, places }.number());
    }
    wide::mul(left, right)
}

#[inline(never)]
pub(super) fn div(left: Number, right: Number) -> Result<Number> {
    exact_quotient(left, right).map_or_else(|| long::div(left, right), Ok)
}

/// A quotient ends if the dividend cancels all factors of the divisor but twos and fives.
#[inline(always)]
fn exact_quotient(left: Number, right: Number) -> Option<Number> {
    let (left, right) = (left.short()?, right.short()?);
    let divisor = NonZero::new(right.digits.unsigned_abs())?;
    let (twos, mut fives) = (divisor.trailing_zeros(), 0);
    let mut others = divisor.get() >> twos;
    while others.is_multiple_of(5) {
        (others, fives) = (others / 5, fives + 1);
    }
    let cancelled = match left.digits.unsigned_abs() {
        dividend if others == 1 => dividend,
        dividend => dividend.is_multiple_of(others).then(|| dividend / others)?,
    };
    // What makes the rest of the divisor up to a power of ten.
    let factor = if twos > fives { 5_u64.checked_pow(twos - fives)? } else { 1 << (fives - twos) };
    let exponent = right.places as i32 - left.places as i32 - twos.max(fives) as i32;
    let is_negative = (left.digits < 0) != (right.digits < 0);
    Short::new(is_negative, cancelled.checked_mul(factor)?.into(), exponent).map(Short::number)
}

/// A quotient of words is too far from the next whole number to be rounded up to it.
#[inline(never)]
pub(super) fn intdiv(left: Number, right: Number) -> Result<Number> {
    let quotient = aligned(left, right).and_then(|(left, right, _)| left.checked_div(right));
    quotient.map_or_else(|| long::intdiv(left, right), |quotient| Ok(number(quotient)))
}

#[inline(never)]
pub(super) fn modulo(left: Number, right: Number) -> Result<Number> {
    let floored = |left: i64, right: i64| {
        let rest = left.checked_rem(right)?;
        Some(if rest != 0 && (rest < 0) != (right < 0) { rest + right } else { rest })
    };
    combined(left, right, floored).map_or_else(|| long::modulo(left, right), Ok)
}

#[inline(never)]
pub(super) fn neg(value: Number) -> Number {
    match (value.short(), value.low.checked_neg()) {
        (Some(_), Some(low)) => Number { low, ..value },
        _ => bid::neg(value),
    }
}

#[inline(never)]
pub(super) fn compare(left: Number, right: Number) -> Ordering {
    let (Some(x), Some(y)) = (left.short(), right.short()) else {
        return wide::compare(left, right);
    };
    let scaled = |it: Short, by: Short| i128::from(it.digits) * i128::from(POWERS[by.places].value);
    scaled(x, y).cmp(&scaled(y, x))
}

#[inline(never)]
pub(super) fn whole(value: Number, rounding: Rounding) -> Number {
    value.short().map_or_else(|| long::whole(value, rounding), |short| short.rounded(0, rounding))
}
