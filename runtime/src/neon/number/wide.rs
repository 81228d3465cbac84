//! Sums, products and comparisons of any two decimals.
//!
//! The exact result is worked out in 256 bits and rounded once. That is several times as fast as
//! Intel's routines, against which these are tested.

use std::cmp::Ordering;

use super::bid::{EXPONENTS, Fault, POWERS_OF_TEN};
use super::{Number, number};
use crate::Result;

pub(super) const DIGITS: usize = 34;
/// The largest power of ten that fits in a word.
const WORD_DIGITS: usize = 19;

pub(super) type Outcome = Result<Number, Fault>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Wide {
    pub high: u128,
    pub low: u128,
}

impl From<u128> for Wide {
    #[inline(always)]
    fn from(low: u128) -> Self {
        Self { high: 0, low }
    }
}

static WIDE_POWERS: [Wide; 2 * DIGITS + 2] = {
    let mut powers = [Wide { high: 0, low: 1 }; 2 * DIGITS + 2];
    let mut exponent = 1;
    while exponent < powers.len() {
        let half = exponent / 2;
        powers[exponent] = Wide::product(POWERS_OF_TEN[half], POWERS_OF_TEN[exponent - half]);
        exponent += 1;
    }
    powers
};

/// For each power of ten in a word, shifted up to its top bit: 2^128 divided by it, less 2^64.
static RECIPROCALS: [u64; WORD_DIGITS + 1] = {
    let mut reciprocals = [0; WORD_DIGITS + 1];
    let mut exponent = 0;
    while exponent < reciprocals.len() {
        let power = POWERS_OF_TEN[exponent] as u64;
        reciprocals[exponent] = (u128::MAX / (power << power.leading_zeros()) as u128) as u64;
        exponent += 1;
    }
    reciprocals
};

impl Wide {
    /// Each factor is below 2^127.
    #[inline(always)]
    pub const fn product(left: u128, right: u128) -> Self {
        let (left_high, left_low) = (left >> 64, left as u64 as u128);
        let (right_high, right_low) = (right >> 64, right as u64 as u128);
        let middle = left_high * right_low + left_low * right_high;
        let (low, carry) = (left_low * right_low).overflowing_add(middle << 64);
        Self { high: left_high * right_high + (middle >> 64) + carry as u128, low }
    }

    /// For a number that is not zero.
    #[inline(always)]
    pub fn digits(self) -> usize {
        let zeros =
            if self.high == 0 { 128 + self.low.leading_zeros() } else { self.high.leading_zeros() };
        // 1233 / 4096 is just below the logarithm of two.
        let estimate = ((256 - zeros as usize) * 1233) >> 12;
        estimate + usize::from(self >= WIDE_POWERS[estimate])
    }

    /// Divides by a power of ten that fits in a word, and gives the remainder too. It multiplies by
    /// the reciprocal, as in Möller and Granlund's "Improved division by invariant integers".
    #[inline(always)]
    fn without_digits(self, count: usize) -> (Self, u64) {
        let power = POWERS_OF_TEN[count] as u64;
        let shift = power.leading_zeros();
        let (divisor, reciprocal) = (power << shift, u128::from(RECIPROCALS[count]));
        let mut remainder = 0;
        let mut divide_word = |word: u64| {
            if remainder == 0 && word < power {
                remainder = word;
                return 0;
            }
            let dividend = (u128::from(remainder) << 64 | u128::from(word)) << shift;
            let estimate = (reciprocal * (dividend >> 64)).wrapping_add(dividend);
            let quotient = ((estimate >> 64) as u64).wrapping_add(1);
            let rest = (dividend as u64).wrapping_sub(quotient.wrapping_mul(divisor));
            let is_over = u64::from(rest > estimate as u64);
            let rest = rest.wrapping_add(is_over * divisor);
            let is_under = u64::from(rest >= divisor);
            remainder = (rest - is_under * divisor) >> shift;
            u128::from(quotient.wrapping_sub(is_over) + is_under)
        };
        let mut divide =
            |half: u128| divide_word((half >> 64) as u64) << 64 | divide_word(half as u64);
        let quotient = Self { high: divide(self.high), low: divide(self.low) };
        (quotient, remainder)
    }

    /// The nearest number; of two, the one with an even last digit.
    #[inline]
    pub fn rounded(mut self, is_negative: bool, exponent: i32) -> Outcome {
        let (mut coefficient, mut exponent) = (self.low, exponent);
        if self >= WIDE_POWERS[DIGITS] || exponent < *EXPONENTS.start() {
            let digits = self.max(1.into()).digits() as i32;
            let excess = (digits - DIGITS as i32).max(EXPONENTS.start() - exponent);
            if excess > digits {
                return Ok(number(0));
            }
            let (mut last_step, mut dropped_first) = (excess as usize, 0);
            while last_step > WORD_DIGITS {
                let step = (last_step - WORD_DIGITS).min(WORD_DIGITS);
                let (kept, dropped) = self.without_digits(step);
                (self, dropped_first, last_step) =
                    (kept, dropped_first | dropped, last_step - step);
            }
            let (Self { low: kept, .. }, dropped) = self.without_digits(last_step);
            let breaks_tie = u64::from((dropped_first != 0) | (kept & 1 == 1));
            let grows = dropped + breaks_tie > POWERS_OF_TEN[last_step] as u64 / 2;
            (coefficient, exponent) = (kept + u128::from(grows), exponent + excess);
            if coefficient == POWERS_OF_TEN[DIGITS] {
                (coefficient, exponent) = (POWERS_OF_TEN[DIGITS - 1], exponent + 1);
            }
        }
        if exponent > *EXPONENTS.end() {
            return with_zeros(is_negative, coefficient, exponent);
        }
        Ok(Number::normalised(is_negative, coefficient, exponent))
    }
}

/// For an exponent that is too large, unless the coefficient has room for the difference.
#[cold]
fn with_zeros(is_negative: bool, coefficient: u128, exponent: i32) -> Outcome {
    let zeros = (exponent - EXPONENTS.end()) as usize;
    match coefficient {
        0 => Ok(number(0)),
        _ if Wide::from(coefficient).digits() + zeros > DIGITS => Err(Fault::Overflow),
        _ => Ok(Number::encode(is_negative, coefficient * POWERS_OF_TEN[zeros], *EXPONENTS.end())),
    }
}

/// A sign, a coefficient and an exponent.
type Parts = (bool, u128, i32);

/// Two terms at most 34 places apart whose sum rounds as that of these does.
#[cold]
fn closer(coarse: Parts, fine: Parts) -> (Parts, Parts) {
    if coarse.1 == 0 {
        return ((coarse.0, 0, fine.2), fine);
    }
    let padding = DIGITS - Wide::from(coarse.1).digits();
    let coarse = (coarse.0, coarse.1 * POWERS_OF_TEN[padding], coarse.2 - padding as i32);
    let cut = (coarse.2 - fine.2 - DIGITS as i32).max(0);
    let unit = POWERS_OF_TEN[(cut as usize).min(DIGITS)];
    // The last bit stands for all that is cut off.
    let kept = (fine.1 / unit) | u128::from(!fine.1.is_multiple_of(unit));
    (coarse, (fine.0, kept, fine.2 + cut))
}

#[inline(always)]
pub(super) fn sum(left: Parts, right: Parts) -> Outcome {
    let (coarse, fine) = if left.2 >= right.2 { (left, right) } else { (right, left) };
    let (coarse, fine) =
        if coarse.2 - fine.2 > DIGITS as i32 { closer(coarse, fine) } else { (coarse, fine) };
    let gap = (coarse.2 - fine.2) as usize;
    let Wide { high, low } = Wide::product(coarse.1, POWERS_OF_TEN[gap]);
    let (is_negative, exact) = if coarse.0 == fine.0 {
        let (low, carry) = low.overflowing_add(fine.1);
        (coarse.0, Wide { high: high + u128::from(carry), low })
    } else if high == 0 && low < fine.1 {
        (fine.0, Wide { high, low: fine.1 - low })
    } else {
        let (low, borrow) = low.overflowing_sub(fine.1);
        (coarse.0, Wide { high: high - u128::from(borrow), low })
    };
    exact.rounded(is_negative, fine.2)
}

#[inline(always)]
pub(super) fn product(left: Number, right: Number) -> Outcome {
    let (x, y) = (left.decode(), right.decode());
    Wide::product(x.1, y.1).rounded(x.0 != y.0, x.2 + y.2)
}

#[inline(never)]
pub(super) fn add(left: Number, right: Number) -> Result<Number> {
    sum(left.decode(), right.decode()).map_err(|fault| fault.within("add"))
}

#[inline(never)]
pub(super) fn sub(left: Number, right: Number) -> Result<Number> {
    let (is_negative, coefficient, exponent) = right.decode();
    sum(left.decode(), (!is_negative, coefficient, exponent)).map_err(|it| it.within("subtract"))
}

#[inline(never)]
pub(super) fn mul(left: Number, right: Number) -> Result<Number> {
    product(left, right).map_err(|fault| fault.within("multiply"))
}

#[inline(never)]
pub(super) fn compare(left: Number, right: Number) -> Ordering {
    let (x, y) = (left.decode(), right.decode());
    // Beyond all the digits, a larger gap changes nothing.
    let scaled = |(_, coefficient, exponent): Parts, other: i32| {
        Wide::product(
            coefficient,
            POWERS_OF_TEN[(exponent - other).clamp(0, DIGITS as i32) as usize],
        )
    };
    let by_size = scaled(x, y.2).cmp(&scaled(y, x.2));
    y.0.cmp(&x.0).then(if x.0 { by_size.reverse() } else { by_size })
}
