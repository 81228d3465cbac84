//! The module `base`: whole numbers in the bases from 2 to 36.

use super::integer::exact;
use crate::neon::{Number, Object, add, intdiv, modulo, mul, number, panic};
use crate::{Result, Str};

const LARGEST_BASE: u32 = 36;

fn check_base(base: Number) -> Result<()> {
    match exact(base) {
        Some(2..=LARGEST_BASE) => Ok(()),
        _ => Err(panic(&format!("invalid base: {base}"))
            .with_help("a base is a whole number from 2 to 36")),
    }
}

/// As in Neon's interpreter, a digit that is too large for the base still counts.
pub fn from(base: Number, digits: &Str) -> Result<Object> {
    check_base(base)?;
    let mut value = number(0);
    for (index, character) in digits.chars().enumerate() {
        let Some(digit) = character.to_digit(LARGEST_BASE) else {
            let why = format!("invalid digit: {character} at index {index}");
            return Ok(Object::choice("error", why));
        };
        value = add(mul(value, base)?, number(digit.into()))?;
    }
    Ok(Object::choice("value", value))
}

pub fn to(base: Number, value: Number) -> Result<Str> {
    check_base(base)?;
    if value < number(0) || !value.is_whole() {
        return Err(panic("value cannot be negative")
            .with_help(format!("it must be a whole number from 0 up, and is {value}")));
    }
    let (mut digits, mut rest) = (Vec::new(), value);
    while digits.is_empty() || rest > number(0) {
        let digit = exact(modulo(rest, base)?).unwrap_or_default();
        digits.extend(char::from_digit(digit, LARGEST_BASE));
        rest = intdiv(rest, base)?;
    }
    Ok(String::from_iter(digits.into_iter().rev()).into())
}

macro_rules! common_bases {
    ($($base:literal $from:ident $to:ident),*) => {$(
        pub fn $from(digits: &Str) -> Result<Object> {
            from(number($base), digits)
        }

        pub fn $to(value: Number) -> Result<Str> {
            to(number($base), value)
        }
    )*};
}

common_bases!(2 from_binary to_binary, 8 from_octal to_octal, 16 from_hex to_hex);
