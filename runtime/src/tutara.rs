//! Tutara's library, and those of its operators that are not Rust's.

use std::fmt::Display;
use std::hint::black_box;

use crate::{Error, Result, Runtime, Str, float, text};

/// `!=`, which is false if either side is NaN.
#[inline]
#[expect(clippy::double_comparisons, reason = "`!=` is true of NaN")]
pub fn differ(left: f64, right: f64) -> bool {
    left < right || left > right
}

/// `dividend % divisor == expected`. A branch on it need not wait for the way back to a double.
#[inline]
pub fn remainder_is(dividend: f64, divisor: f64, expected: i64) -> bool {
    match whole_remainder(dividend, divisor) {
        Some(remainder) => remainder == expected,
        None => slow_remainder(dividend, divisor) == expected as f64,
    }
}

/// `dividend % divisor != expected`.
#[inline]
pub fn remainder_is_not(dividend: f64, divisor: f64, expected: i64) -> bool {
    match whole_remainder(dividend, divisor) {
        Some(remainder) => remainder != expected,
        None => differ(slow_remainder(dividend, divisor), expected as f64),
    }
}

#[inline]
fn whole_remainder(dividend: f64, divisor: f64) -> Option<i64> {
    float::whole(dividend)?.checked_rem(float::whole(divisor)?)
}

/// Out of line, or the optimiser computes it before the fast path has been tried.
#[cold]
#[inline(never)]
fn slow_remainder(dividend: f64, divisor: f64) -> f64 {
    dividend % divisor
}

/// C's `pow`, to the last bit.
#[inline]
pub fn pow(base: f64, exponent: f64) -> f64 {
    const LARGEST_EXACTLY_SQUARED: u64 = 1 << 26;
    let is_exact_square = exponent == 2.0
        && float::whole(base).is_some_and(|it| it.unsigned_abs() <= LARGEST_EXACTLY_SQUARED);
    // If it sees an operand, the optimiser may use `sqrt` or `exp2`, which round differently.
    if is_exact_square { base * base } else { black_box(base).powf(black_box(exponent)) }
}

/// The number after `current` in a range. Where adding one is lost in rounding it is the next
/// that there is, so that the loop still ends.
#[inline]
pub fn successor(current: f64) -> f64 {
    let next = current + 1.0;
    if next > current { next } else { sparse_successor(current) }
}

#[cold]
#[inline(never)]
fn sparse_successor(current: f64) -> f64 {
    if current == f64::INFINITY { f64::NAN } else { current.next_up() }
}

/// The integer that prints as `number` does, which it does much faster.
fn as_printed_integer(number: f64) -> Option<i64> {
    float::whole(number).filter(|&integer| integer != 0 || number.is_sign_positive())
}

pub fn number_text(number: f64) -> Str {
    as_printed_integer(number).map_or_else(|| Str::of(number), Str::of_integer)
}

pub fn boolean_text(boolean: bool) -> Str {
    if boolean { text!("true") } else { text!("false") }
}

pub fn print(text: &Str, rt: &mut Runtime) -> Result<()> {
    rt.out.write(text.as_str())?;
    rt.out.write("\n")
}

pub fn print_number(number: f64, rt: &mut Runtime) -> Result<()> {
    match as_printed_integer(number) {
        Some(integer) => writeln!(rt.out, "{integer}"),
        None => writeln!(rt.out, "{number}"),
    }
}

pub fn print_boolean(boolean: bool, rt: &mut Runtime) -> Result<()> {
    print(&boolean_text(boolean), rt)
}

#[cold]
pub fn no_branch() -> Error {
    Error::new("no condition is true, so there is no value to give").with_help("add an `else`")
}

#[cold]
pub fn no_arm(subject: impl Display) -> Error {
    Error::new(format!("no arm of this `match` fits `{subject}`, so there is no value to give"))
        .with_help("add an arm `else -> ...`")
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [f64; 12] = [
        0.0,
        -0.0,
        1.0,
        -4.0,
        0.25,
        -7.5,
        9_007_199_254_740_992.0,
        -9_007_199_254_740_992.0,
        1e300,
        f64::INFINITY,
        f64::NEG_INFINITY,
        f64::NAN,
    ];

    #[test]
    fn numbers_print_as_doubles_do() {
        for number in EDGES {
            assert_eq!(number_text(number).as_str(), number.to_string());
        }
    }

    #[test]
    fn nan_differs_from_nothing() {
        assert!(differ(1.0, 2.0) && differ(2.0, 1.0));
        assert!(!differ(0.0, -0.0) && !differ(f64::NAN, 1.0) && !differ(f64::NAN, f64::NAN));
    }

    #[test]
    fn a_tested_remainder_is_that_of_doubles() {
        let numbers = || EDGES.into_iter().chain([3.0, -3.0, 7.0, -7.0, 1.5]);
        for (a, b) in numbers().flat_map(|a| numbers().map(move |b| (a, b))) {
            for expected in [-1, 0, 1, 3] {
                let (remainder, double) = (a % b, expected as f64);
                assert_eq!(remainder_is(a, b, expected), remainder == double, "{a} % {b}");
                assert_eq!(
                    remainder_is_not(a, b, expected),
                    differ(remainder, double),
                    "{a} % {b}"
                );
            }
        }
    }

    #[test]
    fn quick_powers_agree_with_the_library_at_the_edges() {
        for base in EDGES {
            for exponent in [2.0, 0.5] {
                let expected = black_box(base).powf(black_box(exponent));
                assert_eq!(pow(base, exponent).to_string(), expected.to_string(), "{base}");
            }
        }
    }

    #[test]
    fn a_range_always_moves_on() {
        assert_eq!(successor(0.5), 1.5);
        assert_eq!(successor(9_007_199_254_740_992.0), 9_007_199_254_740_994.0);
        assert_eq!(successor(f64::NEG_INFINITY), f64::MIN);
        assert!(successor(f64::INFINITY).is_nan());
    }
}
