//! The module `bigint`: the arithmetic of magnitudes. Signs are the business of its Neon part.
//!
//! A script can read a number's digits, which are in base one million with the lowest first. They
//! stay in that form, as a change of base would cost more than most operations.

use std::iter::repeat;

use num_bigint::BigUint;

use crate::neon::{Array, Number, number, panic};
use crate::{Result, Str};

type Digits = Array<Number>;

const DECIMALS_PER_DIGIT: usize = 6;
const BASE: i64 = 1_000_000;
/// A column of a product is a sum of this many products of digits at most, and fits in 63 bits.
const MOST_DIGITS_IN_A_FACTOR: usize = (i64::MAX / (BASE * BASE)) as usize;

/// The digits of the number whose columns have these totals.
fn carried(columns: impl Iterator<Item = i64>) -> Digits {
    let (mut columns, mut carry) = (columns.fuse(), 0);
    let mut digits = Vec::with_capacity(columns.size_hint().0 + 1);
    while let Some(column) = columns.next().or((carry > 0).then_some(0)) {
        let total = column + carry;
        digits.push(number(total.rem_euclid(BASE)));
        carry = total.div_euclid(BASE);
    }
    digits.resize(significant(&digits).len().max(1), number(0));
    digits.into()
}

fn significant(digits: &[Number]) -> &[Number] {
    &digits[..digits.iter().rposition(|&digit| digit != number(0)).map_or(0, |last| last + 1)]
}

/// The digits as integers. A script can write them too, so they are checked.
fn values(digits: &[Number]) -> Result<impl DoubleEndedIterator<Item = i64>> {
    match digits.iter().find(|digit| !matches!(digit.as_integer(), Some(0..BASE))) {
        Some(digit) => Err(panic(&format!("BigInt digit is out of range: {digit}"))),
        None => Ok(digits.iter().map(|digit| digit.as_integer().unwrap_or_default())),
    }
}

/// `x + factor * y`, which must not be negative.
fn combined(x: &Digits, factor: i64, y: &Digits) -> Result<Digits> {
    let pairs = values(x)?.chain(repeat(0)).zip(values(y)?.chain(repeat(0)));
    Ok(carried(pairs.take(x.len().max(y.len())).map(|(x, y)| x + factor * y)))
}

pub fn sum(x: &Digits, y: &Digits) -> Result<Digits> {
    combined(x, 1, y)
}

pub fn distance(x: &Digits, y: &Digits) -> Result<Digits> {
    if compare(x, y)? < number(0) { combined(y, -1, x) } else { combined(x, -1, y) }
}

/// By Kronecker substitution: with each digit in a word of its own, no column carries into the
/// next, so the words of the binary product are the columns of the decimal one.
pub fn product(x: &Digits, y: &Digits) -> Result<Digits> {
    if x.len().min(y.len()) > MOST_DIGITS_IN_A_FACTOR {
        return Err(panic("BigInt is too large to multiply"));
    }
    let spread = |digits| -> Result<_> {
        Ok(BigUint::new(values(digits)?.flat_map(|digit| [digit as u32, 0]).collect()))
    };
    Ok(carried((spread(x)? * spread(y)?).iter_u64_digits().map(|column| column as i64)))
}

pub fn compare(x: &Digits, y: &Digits) -> Result<Number> {
    let (x, y) = (significant(x), significant(y));
    Ok(number(x.len().cmp(&y.len()).then_with(|| x.iter().rev().cmp(y.iter().rev())) as i64))
}

pub fn is_zero(digits: &Digits) -> Result<bool> {
    Ok(significant(digits).is_empty())
}

pub fn whole_part(x: Number) -> Result<Str> {
    Ok(x.trunc().text())
}

pub fn digits_of(decimal: &Str) -> Result<Digits> {
    let unsigned = decimal.strip_prefix(['-', '+']).unwrap_or(decimal).as_bytes();
    if unsigned.is_empty() || !unsigned.iter().all(u8::is_ascii_digit) {
        return Err(panic("not a valid number")
            .with_help("a BigInt is written as decimal digits, with or without a sign"));
    }
    let value = |group: &[u8]| group.iter().fold(0, |sum, next| sum * 10 + i64::from(next - b'0'));
    Ok(carried(unsigned.rchunks(DECIMALS_PER_DIGIT).map(value)))
}

pub fn decimal_of(digits: &Digits) -> Result<Str> {
    let mut groups = values(significant(digits))?.rev();
    let mut decimal = groups.next().unwrap_or_default().to_string();
    decimal.extend(groups.map(|group| format!("{group:0DECIMALS_PER_DIGIT$}")));
    Ok(decimal.into())
}
