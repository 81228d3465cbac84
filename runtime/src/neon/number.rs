//! Neon's one kind of number: an IEEE 754 decimal128 that is held in a machine word when it can.
//!
//! Each operation tries integers inline, then [`short`] decimals, and leaves the rest to [`wide`] and
//! [`long`].

mod bid;
#[cfg(feature = "neon-math")]
mod intel;
mod long;
mod short;
#[cfg(test)]
#[cfg(feature = "neon-math")]
mod tests;
mod text;
mod wide;

use std::cmp::Ordering;
use std::num::NonZero;

use super::panic;
use crate::{Result, Trace};
use bid::Fault;
use short::{MAX_PLACES, Short};

/// Two words that travel in registers. A `Result` of one is no larger.
///
/// Every whole value that fits in an `i64` has the integer form, and every other that can be short
/// is. No value is NaN, infinite or -0.
#[derive(Clone, Copy)]
pub struct Number {
    low: i64,
    /// [`INTEGER`] plus the number of places, if `low` has all the digits; otherwise the upper half
    /// of a decimal, see [`bid`].
    high: NonZero<u64>,
}

const INTEGER: NonZero<u64> = NonZero::<u64>::MIN;

#[inline(always)]
pub const fn number(value: i64) -> Number {
    Number { low: value, high: INTEGER }
}

/// For a number that the compiler has shown to be whole and small.
#[inline(always)]
pub const fn integer(number: Number) -> i64 {
    number.low
}

/// The constant that has these [`Number::parts`].
#[inline]
pub const fn decimal(leading: i64, trailing: i64, exponent: i64) -> Number {
    let coefficient = leading as i128 * TRAILING_SCALE + trailing as i128;
    let (digits, places) = (coefficient as i64, exponent.unsigned_abs() as usize);
    if digits as i128 == coefficient && exponent < 0 && places <= MAX_PLACES {
        return Short { digits, places }.fraction();
    }
    Number::encode(coefficient < 0, coefficient.unsigned_abs(), exponent as i32)
}

const TRAILING_SCALE: i128 = 10_i128.pow(18);

#[derive(Clone, Copy)]
enum Rounding {
    Down,
    Up,
    TowardsZero,
    HalfToEven,
}

#[inline(always)]
fn integers(left: Number, right: Number) -> Option<(i64, i64)> {
    ((left.high.get() | right.high.get()) == INTEGER.get()).then_some((left.low, right.low))
}

/// Keeps a call out of the way of the integer path, though the function is built for speed.
#[inline(always)]
fn rarely<T>(function: fn(Number, Number) -> T, left: Number, right: Number) -> T {
    std::hint::cold_path();
    function(left, right)
}

#[inline(always)]
pub fn add(left: Number, right: Number) -> Result<Number> {
    match integers(left, right).and_then(|(left, right)| left.checked_add(right)) {
        Some(sum) => Ok(number(sum)),
        None => rarely(short::add, left, right),
    }
}

#[inline]
pub fn increment(place: &mut Number, by: Number) -> Result<()> {
    add(*place, by).map(|sum| *place = sum)
}

#[inline(always)]
pub fn sub(left: Number, right: Number) -> Result<Number> {
    match integers(left, right).and_then(|(left, right)| left.checked_sub(right)) {
        Some(difference) => Ok(number(difference)),
        None => rarely(short::sub, left, right),
    }
}

#[inline(always)]
pub fn mul(left: Number, right: Number) -> Result<Number> {
    match integers(left, right).and_then(|(left, right)| left.checked_mul(right)) {
        Some(product) => Ok(number(product)),
        None => rarely(short::mul, left, right),
    }
}

#[inline(always)]
pub fn div(left: Number, right: Number) -> Result<Number> {
    match integers(left, right) {
        Some((left, right @ 1..)) if left % right == 0 => Ok(number(left / right)),
        _ => rarely(short::div, left, right),
    }
}

/// The quotient without its fraction.
#[inline(always)]
pub fn intdiv(left: Number, right: Number) -> Result<Number> {
    match integers(left, right) {
        Some((left, right @ 1..)) => Ok(number(left / right)),
        _ => rarely(short::intdiv, left, right),
    }
}

/// The remainder with the sign of `right`.
#[inline(always)]
pub fn modulo(left: Number, right: Number) -> Result<Number> {
    match integers(left, right) {
        Some((left, right @ 1..)) => Ok(number(left.rem_euclid(right))),
        _ => rarely(short::modulo, left, right),
    }
}

/// Inlined, so that a constant exponent leaves only its multiplications.
#[inline]
pub fn pow(base: Number, exponent: Number) -> Result<Number> {
    let Some(Ok(bits)) = exponent.as_integer().map(u32::try_from) else {
        return unusual_power(base, exponent);
    };
    whole_power(base, bits).ok_or_else(|| Fault::Overflow.within(EXPONENTIATION))
}

const EXPONENTIATION: &str = "exponentiation";

/// Whether [`pow`] takes this exponent without the feature `neon-math`.
pub fn is_plain_exponent(exponent: Number) -> bool {
    exponent.is_whole() && exponent > number(i32::MIN.into())
}

#[inline(never)]
fn unusual_power(base: Number, exponent: Number) -> Result<Number> {
    if !is_plain_exponent(exponent) {
        #[cfg(feature = "neon-math")]
        return base.binary(exponent, EXPONENTIATION, dfp_number_sys::bid128_000::bid128_pow);
        #[cfg(not(feature = "neon-math"))]
        return Err(crate::Error::internal("this power needs the runtime's feature `neon-math`"));
    }
    let power = match exponent.as_integer() {
        Some(whole @ ..0) => whole_power(base, whole.unsigned_abs() as u32).ok_or(Fault::Overflow),
        _ => Err(Fault::Invalid),
    };
    power.and_then(|it| long::quotient(number(1), it)).map_err(|it| it.within(EXPONENTIATION))
}

/// Nothing if it overflows.
#[inline]
fn whole_power(base: Number, mut bits: u32) -> Option<Number> {
    // Each product is rounded, so the order of the multiplications shows in the result.
    let times = |left, right| mul(left, right).ok();
    let (mut power, mut square) = (number(1), base);
    while bits != 0 {
        if bits & 1 == 1 {
            power = times(power, square)?;
        }
        bits >>= 1;
        if bits != 0 {
            square = times(square, square)?;
        }
    }
    Some(power)
}

impl Number {
    /// The value, if it is whole and fits.
    #[inline(always)]
    pub fn as_integer(self) -> Option<i64> {
        (self.high == INTEGER).then_some(self.low)
    }

    /// The value, if it is whole; the nearest `i64` if it is too large for one.
    #[inline]
    pub fn clamped(self) -> Option<i64> {
        self.as_integer().or_else(|| self.is_whole().then(|| self.limit()))
    }

    fn limit(self) -> i64 {
        if self < number(0) { i64::MIN } else { i64::MAX }
    }

    /// The highest integer that a loop reaches when it counts up to this number.
    #[inline]
    pub fn upper_bound(self) -> i64 {
        self.floor().as_integer().unwrap_or_else(|| self.limit())
    }

    /// The lowest integer that a loop reaches when it counts down to this number.
    #[inline]
    pub fn lower_bound(self) -> i64 {
        self.ceil().as_integer().unwrap_or_else(|| self.limit())
    }

    #[inline]
    pub fn is_whole(self) -> bool {
        self.trunc() == self
    }

    #[inline]
    pub fn floor(self) -> Self {
        self.rounded(Rounding::Down)
    }

    #[inline]
    pub fn ceil(self) -> Self {
        self.rounded(Rounding::Up)
    }

    #[inline]
    pub fn trunc(self) -> Self {
        self.rounded(Rounding::TowardsZero)
    }

    /// The nearest whole number; the even one of two.
    #[inline]
    pub fn nearest_whole(self) -> Self {
        self.rounded(Rounding::HalfToEven)
    }

    #[inline(always)]
    fn rounded(self, rounding: Rounding) -> Self {
        if self.high == INTEGER { self } else { short::whole(self, rounding) }
    }

    /// Half goes to the even digit. A negative number of places counts as none.
    pub(super) fn nearest_with(self, places: Self) -> Result<Self> {
        match (self.short(), places.as_integer().map(|places| places as usize)) {
            (Some(short), Some(places @ ..=MAX_PLACES)) => {
                Ok(short.rounded(places, Rounding::HalfToEven))
            }
            _ => self.nearest_by_scaling(places),
        }
    }

    #[inline(never)]
    fn nearest_by_scaling(self, places: Self) -> Result<Self> {
        let overflow = |_| panic("Number overflow error: round");
        let scale = pow(number(10), places.nearest_whole().max(number(0))).map_err(overflow)?;
        div(mul(self, scale).map_err(overflow)?.nearest_whole(), scale)
    }

    #[inline]
    pub fn abs(self) -> Self {
        match self.as_integer().and_then(i64::checked_abs) {
            Some(magnitude) => number(magnitude),
            None => self.max(-self),
        }
    }

    /// The digits before the last 18, the last 18, and the power of ten that they are scaled by.
    pub fn parts(self) -> [i64; 3] {
        let (is_negative, coefficient, exponent) = self.decode();
        let signed = if is_negative { -(coefficient as i128) } else { coefficient as i128 };
        [(signed / TRAILING_SCALE) as i64, (signed % TRAILING_SCALE) as i64, exponent.into()]
    }
}

impl Default for Number {
    #[inline]
    fn default() -> Self {
        number(0)
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Self {
        number(value)
    }
}

/// For the size of something in memory, which always fits.
impl From<usize> for Number {
    #[inline]
    fn from(size: usize) -> Self {
        number(size as i64)
    }
}

impl std::ops::Neg for Number {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        self.as_integer().and_then(i64::checked_neg).map_or_else(|| short::neg(self), number)
    }
}

impl PartialEq for Number {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        if self.high == INTEGER || other.high == INTEGER {
            self.high == other.high && self.low == other.low
        } else {
            rarely(short::compare, *self, *other).is_eq()
        }
    }
}

impl Eq for Number {}

/// Spelled out, so that two integers take one machine comparison.
macro_rules! comparisons {
    ($($method:ident)*) => {$(
        #[inline(always)]
        fn $method(&self, other: &Self) -> bool {
            match integers(*self, *other) {
                Some((left, right)) => left.$method(&right),
                None => rarely(short::compare, *self, *other).$method(&Ordering::Equal),
            }
        }
    )*};
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    comparisons!(lt le gt ge);
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match integers(*self, *other) {
            Some((left, right)) => left.cmp(&right),
            None => rarely(short::compare, *self, *other),
        }
    }

    // Spelled out, so that two integers take no branch to mispredict.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        match integers(self, other) {
            Some((left, right)) => number(left.max(right)),
            None => rarely(|left, right| if left < right { right } else { left }, self, other),
        }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        match integers(self, other) {
            Some((left, right)) => number(left.min(right)),
            None => rarely(|left, right| if right < left { right } else { left }, self, other),
        }
    }
}

impl Trace for Number {}
