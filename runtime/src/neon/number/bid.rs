//! Numbers in decimal form.
//!
//! The bits are those of the binary integer decimal encoding: a sign, 14 bits of exponent and 113
//! of coefficient. The upper word is stored with [`NAN`] flipped, which leaves the small values
//! to the other forms.

use std::num::NonZero;
use std::ops::RangeInclusive;

use super::short::{MAX_PLACES, Short};
use super::{Number, number};
use crate::Error;
use crate::neon::panic;

const NAN: u64 = 0x7c << 56;
const SIGN: u64 = 1 << 63;
const EXPONENT_SHIFT: u32 = 49;
const EXPONENT_BIAS: i32 = 6176;
/// Of the last digit.
pub(super) const EXPONENTS: RangeInclusive<i32> = -EXPONENT_BIAS..=6111;

pub(super) static POWERS_OF_TEN: [u128; 39] = {
    let mut powers = [1; 39];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

impl Number {
    /// The decimal form, for a value that has no other.
    #[inline]
    pub(super) const fn encode(is_negative: bool, coefficient: u128, exponent: i32) -> Self {
        match NonZero::new(upper_word(is_negative, coefficient, exponent) ^ NAN) {
            Some(high) => Self { low: coefficient as i64, high },
            None => number(0),
        }
    }

    /// The sign, the coefficient and the power of ten.
    #[inline]
    pub(super) fn decode(self) -> (bool, u128, i32) {
        match self.short() {
            Some(Short { digits, places }) => {
                (digits < 0, digits.unsigned_abs().into(), -(places as i32))
            }
            None => fields(self.low as u64, self.high.get() ^ NAN),
        }
    }

    /// The number in whichever form it must have. The coefficient has at most 34 digits.
    #[inline]
    pub(super) fn normalised(is_negative: bool, coefficient: u128, exponent: i32) -> Self {
        #[inline(never)]
        fn shortened(is_negative: bool, coefficient: u128, exponent: i32) -> Option<Number> {
            let exponent = if coefficient == 0 { 0 } else { exponent };
            let short = Short::new(is_negative, coefficient, exponent).or_else(|| {
                let (coefficient, exponent) = trimmed(coefficient, exponent);
                Short::new(is_negative, coefficient, exponent)
            });
            short.map(Short::number)
        }
        // To become short it must lose this many zeros; 77 / 256 is just below the logarithm of two.
        let excess_digits = 64_u32.saturating_sub(coefficient.leading_zeros()) * 77 / 256;
        let excess_places = exponent.min(0).unsigned_abs().saturating_sub(MAX_PLACES as u32);
        // A multiple of 10^n is one of 2^n, which most long fractions fail without a division.
        if (coefficient.trailing_zeros() >= excess_digits.max(excess_places) || coefficient == 0)
            && let Some(short) = shortened(is_negative, coefficient, exponent)
        {
            return short;
        }
        Self::encode(is_negative, coefficient, exponent)
    }
}

#[inline]
pub(super) const fn upper_word(is_negative: bool, coefficient: u128, exponent: i32) -> u64 {
    let scale = ((exponent + EXPONENT_BIAS) as u64) << EXPONENT_SHIFT;
    (is_negative as u64 * SIGN) | scale | (coefficient >> 64) as u64
}

/// Drops the zeros at the end of a fraction.
pub(super) fn trimmed(mut coefficient: u128, mut exponent: i32) -> (u128, i32) {
    while exponent < 0 && coefficient.is_multiple_of(10) {
        (coefficient, exponent) = (coefficient / 10, exponent + 1);
    }
    (coefficient, exponent)
}

#[inline]
pub(super) fn fields(low: u64, high: u64) -> (bool, u128, i32) {
    let coefficient = u128::from(high & ((1 << EXPONENT_SHIFT) - 1)) << 64 | u128::from(low);
    let exponent = ((high & !SIGN) >> EXPONENT_SHIFT) as i32 - EXPONENT_BIAS;
    (high & SIGN != 0, coefficient, exponent)
}

#[cold]
pub(super) fn neg(value: Number) -> Number {
    let (is_negative, coefficient, exponent) = value.decode();
    Number::normalised(!is_negative, coefficient, exponent)
}

/// Why an operation has no result.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Overflow,
    DivideByZero,
    Invalid,
}

impl Fault {
    /// Scripts compare this text, so it is the language's.
    #[cold]
    pub fn within(self, operation: &str) -> Error {
        let kind = match self {
            Self::Overflow => "overflow",
            Self::DivideByZero => "divide by zero",
            Self::Invalid => "invalid",
        };
        panic(&format!("Number {kind} error: {operation}"))
    }
}
