//! Integers against `i128`, and doubles against the standard library.

use ferrify_runtime::{Result, float, int};
use proptest::prelude::*;
use proptest::sample::select;

use crate::seeded;

const TWO_TO_53: f64 = 9_007_199_254_740_992.0;

fn edge_integers() -> Vec<i64> {
    // The square of the fourth is just below 2^63.
    [0, 1 << 31, 1 << 32, 3_037_000_499, 1 << 53, 1 << 62, i64::MAX]
        .into_iter()
        .flat_map(|edge| [-1, 0, 1, 2].map(|step| edge.wrapping_add(step)))
        .flat_map(|number| [number, number.wrapping_neg()])
        .collect()
}

fn edge_doubles() -> Vec<f64> {
    let large = [TWO_TO_53 / 2.0, TWO_TO_53, i64::MAX as f64, u64::MAX as f64, f64::MAX];
    [0.0, f64::MIN_POSITIVE, 0.5, 1.0, 2.0, 3.0, 6.0, 4_294_967_296.0, f64::NAN]
        .into_iter()
        .chain(large)
        .flat_map(|edge| [edge.next_down(), edge, edge.next_up()])
        .flat_map(|number| [number, -number])
        .collect()
}

fn integers() -> impl Strategy<Value = i64> {
    let of_any_width = (any::<i64>(), 0..64).prop_map(|(bits, shift)| bits >> shift);
    prop_oneof![select(edge_integers()), of_any_width]
}

fn doubles() -> impl Strategy<Value = f64> {
    prop_oneof![
        select(edge_doubles()),
        integers().prop_map(|whole| whole as f64),
        integers().prop_map(|quarters| quarters as f64 / 4.0),
        any::<u64>().prop_map(f64::from_bits),
    ]
}

fn outcome<T>(result: Result<T>) -> Result<T, String> {
    result.map_err(|error| error.message().to_owned())
}

fn unless_zero<T>(is_zero: bool, value: impl FnOnce() -> T) -> Result<T, String> {
    if is_zero { Err("division by zero".to_owned()) } else { Ok(value()) }
}

/// Tells the zeros apart, and no NaN from another.
fn bits(number: f64) -> Option<u64> {
    (!number.is_nan()).then(|| number.to_bits())
}

fn check_integers(left: i64, right: i64) {
    let narrow = |wide: i128, operation| {
        i64::try_from(wide).map_err(|_| format!("integer overflow in {operation}"))
    };
    let (a, b) = (i128::from(left), i128::from(right));
    assert_eq!(outcome(int::add(left, right)), narrow(a + b, "addition"), "{a} + {b}");
    assert_eq!(outcome(int::sub(left, right)), narrow(a - b, "subtraction"), "{a} - {b}");
    assert_eq!(outcome(int::mul(left, right)), narrow(a * b, "multiplication"), "{a} * {b}");
    assert_eq!(outcome(int::neg(left)), narrow(-a, "negation"), "-{a}");
    assert_eq!(outcome(int::abs(left)), narrow(a.abs(), "absolute value"), "|{a}|");
    let remainder = outcome(int::rem(left, right)).map(i128::from);
    assert_eq!(remainder, unless_zero(b == 0, || a % b), "{a} % {b}");
}

fn check_division(a: f64, b: f64) {
    let checked = |exact| unless_zero(b == 0.0, || bits(exact));
    assert_eq!(outcome(float::div(a, b)).map(bits), checked(a / b), "{a:?} / {b:?}");
    assert_eq!(outcome(float::rem(a, b)).map(bits), checked(a % b), "{a:?} % {b:?}");
    assert_eq!(bits(float::fmod(a, b)), bits(a % b), "fmod({a:?}, {b:?})");
}

fn check_rounding(number: f64) {
    let to_int = |rounded: f64| i64::try_from(rounded as i128).ok().filter(|_| !rounded.is_nan());
    assert_eq!(float::floor_to_int(number), to_int(number.floor()), "floor({number:?})");
    assert_eq!(float::ceil_to_int(number), to_int(number.ceil()), "ceil({number:?})");
    let is_whole = number.fract() == 0.0 && number.abs() <= TWO_TO_53;
    assert_eq!(float::whole(number), is_whole.then_some(number as i64), "whole({number:?})");
}

#[test]
fn every_pair_of_edge_integers() {
    for left in edge_integers() {
        edge_integers().into_iter().for_each(|right| check_integers(left, right));
    }
}

#[test]
fn every_pair_of_edge_doubles() {
    for left in edge_doubles() {
        check_rounding(left);
        edge_doubles().into_iter().for_each(|right| check_division(left, right));
    }
}

proptest! {
    #![proptest_config(seeded(4096))]

    #[test]
    fn integers_are_exact_or_overflow(left in integers(), right in integers()) {
        check_integers(left, right);
    }

    #[test]
    fn doubles_divide_bit_for_bit(left in doubles(), right in doubles()) {
        check_division(left, right);
    }

    #[test]
    fn doubles_round_to_integers(number in doubles()) {
        check_rounding(number);
    }
}
