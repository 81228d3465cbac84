//! Numbers to and from text.

use std::fmt;

use dfp_number_sys::bid128_000 as intel;

use super::{Number, number};
use crate::{Result, Str};

/// More than can affect the rounding to 34, once a last digit stands for all that were dropped.
const DIGITS_KEPT: usize = 40;
/// Far outside the format's range, and short enough for the library to read.
const LARGEST_EXPONENT: i64 = 99_999;

impl Number {
    /// Reads digits with an optional sign, fraction and exponent, and rounds them.
    /// Gives nothing for any other text, and a panic for a number that is too large.
    pub fn parse(text: &str) -> Option<Result<Self>> {
        if let Ok(value) = text.parse() {
            return Some(Ok(number(value)));
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let ((sign, mantissa), (exponent_sign, exponent)) = (signed(mantissa), signed(exponent));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
        let is_digits = |text: &&str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        if ![whole, fraction, exponent].iter().all(is_digits) {
            return None;
        }
        let digits = [whole, fraction].concat();
        let digits = digits.trim_start_matches('0');
        let (kept, dropped) = digits.split_at(digits.len().min(DIGITS_KEPT));
        let sticky = u8::from(dropped.bytes().any(|digit| digit != b'0'));
        let exponent = exponent_sign * i64::from(exponent.parse().unwrap_or(i32::MAX));
        let scale = exponent + dropped.len() as i64 - fraction.len() as i64 - 1;
        let scale = scale.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT);
        let plain = format!("{}{kept}{sticky}E{scale}", if sign < 0 { "-" } else { "" });
        let read = |mode, flags: &mut _| intel::bid128_from_string(&plain, mode, flags);
        Some(Self::compute("parseNumber", read).map(Self::shortened))
    }

    /// The same value without zeros at the end of its coefficient.
    fn shortened(self) -> Self {
        let (is_negative, mut coefficient, mut exponent) = self.decode();
        while exponent < 0 && coefficient.is_multiple_of(10) {
            (coefficient, exponent) = (coefficient / 10, exponent + 1);
        }
        Self::normalised(is_negative, coefficient, exponent)
    }

    pub fn text(self) -> Str {
        self.as_integer().map_or_else(|| Str::of(self), Str::of_integer)
    }

    /// The nearest binary float, for the library functions that need one.
    pub fn to_f64(self) -> f64 {
        intel::bid128_to_binary64(self.to_bid(), dfp_number_sys::RND_NEAREST_EVEN, &mut 0)
    }
}

fn signed(text: &str) -> (i64, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Plain digits, never an exponent, and no zeros at the end of a fraction.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(value) = self.as_integer() {
            return write!(formatter, "{value}");
        }
        let (is_negative, coefficient, exponent) = self.shortened().decode();
        let sign = if is_negative { "-" } else { "" };
        let places = exponent.unsigned_abs() as usize;
        if exponent >= 0 {
            return write!(formatter, "{sign}{coefficient}{}", "0".repeat(places));
        }
        let digits = format!("{coefficient:0width$}", width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        write!(formatter, "{sign}{whole}.{fraction}")
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
