//! Numbers to and from text.

use std::fmt;
use std::str::FromStr;

use super::Number;
use super::bid::trimmed;
use super::short::{MAX_PLACES, Short};
use super::wide::Wide;
use crate::{Result, Str};

/// More than can affect the rounding to 34, once a last digit stands for all that were dropped.
const DIGITS_KEPT: usize = 36;
/// Far outside the format's range.
const LARGEST_EXPONENT: i64 = 99_999;

impl Number {
    /// Reads digits with an optional sign, fraction and exponent, and rounds them.
    /// Gives nothing for any other text, and a panic for a number that is too large.
    pub fn parse(text: &str) -> Option<Result<Self>> {
        Short::parse(text).map(|short| Ok(short.number())).or_else(|| Self::parse_any(text))
    }

    #[inline(never)]
    fn parse_any(text: &str) -> Option<Result<Self>> {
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
        let coefficient = 10 * kept.parse::<u128>().unwrap_or(0) + u128::from(sticky);
        let rounded = Wide::from(coefficient).rounded(sign < 0, scale as i32);
        Some(rounded.map(Self::shortened).map_err(|fault| fault.within("parseNumber")))
    }

    /// The same value without zeros at the end of its coefficient.
    fn shortened(self) -> Self {
        let (is_negative, coefficient, exponent) = self.decode();
        let (coefficient, exponent) = trimmed(coefficient, exponent);
        Self::normalised(is_negative, coefficient, exponent)
    }

    #[inline]
    pub fn text(self) -> Str {
        self.as_integer().map_or_else(|| self.decimal_text(), Str::of_integer)
    }

    #[inline(never)]
    fn decimal_text(self) -> Str {
        self.short()
            .map_or_else(|| Str::of(self), |short| short.write(&mut Buffer::default()).into())
    }

    /// The nearest binary float, for the library functions that need one.
    pub(in crate::neon) fn to_float<Float: FromStr + Default>(self) -> Float {
        let (is_negative, coefficient, exponent) = self.decode();
        let sign = if is_negative { "-" } else { "" };
        format!("{sign}{coefficient}e{exponent}").parse().unwrap_or_default()
    }
}

/// Room for a sign, 19 digits and a point.
type Buffer = [u8; 21];

impl Short {
    /// Reads a sign and digits, with perhaps a point among them, if they are sure to fit.
    #[inline]
    fn parse(text: &str) -> Option<Self> {
        let (sign, text) = signed(text);
        if !(1..=MAX_PLACES).contains(&text.len()) {
            return None;
        }
        let (mut digits, mut places) = (0, 0);
        for (offset, byte) in text.bytes().enumerate() {
            let rest = text.len() - offset - 1;
            match byte {
                b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
                b'.' if places == 0 && offset > 0 && rest > 0 => places = rest,
                _ => return None,
            }
        }
        Some(Self { digits: sign * digits, places })
    }

    fn write(self, buffer: &mut Buffer) -> &str {
        let (mut rest, mut places) = (self.digits.unsigned_abs(), self.places);
        while places > 0 && rest.is_multiple_of(10) {
            (rest, places) = (rest / 10, places - 1);
        }
        let mut start = buffer.len();
        let mut prepend = |byte| {
            start -= 1;
            buffer[start] = byte;
        };
        let mut written = 0;
        while rest > 0 || written <= places {
            prepend(b'0' + (rest % 10) as u8);
            (rest, written) = (rest / 10, written + 1);
            if written == places {
                prepend(b'.');
            }
        }
        if self.digits < 0 {
            prepend(b'-');
        }
        str::from_utf8(&buffer[start..]).unwrap_or_default()
    }
}

#[inline]
fn signed(text: &str) -> (i64, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Plain digits, never an exponent, and no zeros at the end of a fraction.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(short) = self.short() {
            return formatter.write_str(short.write(&mut Buffer::default()));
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
