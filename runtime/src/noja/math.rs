//! The module `math`, whose functions take floats only.

use std::f64::consts;

use super::arguments::{Parameter, first, native};
use super::modules::module;
use crate::{Code, Error, Result, Value, float};

/// Up to here every int is a float.
const MAX_EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

module!("math" {
    "PI" => consts::PI,
    "E" => consts::E,
    "sqrt" => &SQRT,
    "pow" => &POW,
    "exp" => &EXP,
    "log" => &LOG,
    "log10" => &LOG10,
    "sin" => &SIN,
    "cos" => &COS,
    "tan" => &TAN,
    "asin" => &ASIN,
    "acos" => &ACOS,
    "atan" => &ATAN,
    "atan2" => &ATAN2,
    "floor" => &FLOOR,
    "ceil" => &CEIL,
});

/// For each function: its code, and its form for dynamic values.
macro_rules! functions {
    ($($code:ident = $name:ident($($parameter:ident @ $position:literal),*) -> $ty:ty $body:block)*) => {$(
        pub static $code: Code = native(stringify!($name), |_, arguments, _| {
            let [$($parameter),*] = first(arguments);
            $name($($parameter),*).map(Value::from)
        });

        #[inline]
        pub fn $name($($parameter: &Value),*) -> Result<$ty> {
            let name = concat!("math.", stringify!($name));
            $(let $parameter = Parameter(name, $position).float($parameter)?;)*
            $body
        }
    )*};
}

functions! {
    SQRT = sqrt(x @ 1) -> f64 { Ok(x.sqrt()) }
    POW = pow(x @ 1, y @ 2) -> f64 { Ok(x.powf(y)) }
    EXP = exp(x @ 1) -> f64 { Ok(x.exp()) }
    LOG = log(x @ 1) -> f64 { Ok(x.ln()) }
    LOG10 = log10(x @ 1) -> f64 { Ok(x.log10()) }
    SIN = sin(x @ 1) -> f64 { Ok(x.sin()) }
    COS = cos(x @ 1) -> f64 { Ok(x.cos()) }
    TAN = tan(x @ 1) -> f64 { Ok(x.tan()) }
    ASIN = asin(x @ 1) -> f64 { Ok(x.asin()) }
    ACOS = acos(x @ 1) -> f64 { Ok(x.acos()) }
    ATAN = atan(x @ 1) -> f64 { Ok(x.atan()) }
    ATAN2 = atan2(y @ 1, x @ 2) -> f64 { Ok(y.atan2(x)) }
    FLOOR = floor(x @ 1) -> i64 { floor_float(x) }
    CEIL = ceil(x @ 1) -> i64 { ceil_float(x) }
}

#[inline]
pub fn floor_float(number: f64) -> Result<i64> {
    float::floor_to_int(number).ok_or_else(|| no_int(number))
}

#[inline]
pub fn ceil_float(number: f64) -> Result<i64> {
    float::ceil_to_int(number).ok_or_else(|| no_int(number))
}

/// `math.floor(dividend / divisor)`, which is how a script divides ints.
///
/// Up to 2^53 the rounding of a quotient never reaches the next whole number, so that it can be
/// found without floats.
#[inline]
pub fn quotient(dividend: i64, divisor: i64) -> Result<i64> {
    if (dividend as u64) < MAX_EXACT && divisor > 0 {
        return Ok((dividend as u64 / divisor as u64) as i64);
    }
    rare_quotient(dividend as f64, divisor as f64)
}

/// [`quotient`] for a divisor such as `2.0`.
#[inline]
pub fn quotient_by_float(dividend: i64, divisor: f64) -> Result<i64> {
    match float::whole(divisor) {
        Some(divisor) => quotient(dividend, divisor),
        None => rare_quotient(dividend as f64, divisor),
    }
}

#[inline]
pub fn quotient_of_floats(dividend: f64, divisor: f64) -> Result<i64> {
    floor_float(float::div(dividend, divisor)?)
}

#[inline]
pub fn quotient_of_values(dividend: &Value, divisor: &Value) -> Result<i64> {
    floor_float(super::div(dividend, divisor)?)
}

#[cold]
#[inline(never)]
fn rare_quotient(dividend: f64, divisor: f64) -> Result<i64> {
    quotient_of_floats(dividend, divisor)
}

#[cold]
#[inline(never)]
fn no_int(number: f64) -> Error {
    Error::new(format!("the float {number:?} cannot be rounded to an int"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn any_magnitude() -> impl Strategy<Value = i64> {
        (any::<i64>(), 0..64_u32, -1..2_i64).prop_flat_map(|(bits, shift, nudge)| {
            prop_oneof![Just(bits >> shift), Just((1_i64 << shift).wrapping_add(nudge))]
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_quotient_is_that_of_floats(dividend in any_magnitude(), divisor in any_magnitude()) {
            let expected = quotient_of_floats(dividend as f64, divisor as f64).ok();
            prop_assert_eq!(quotient(dividend, divisor).ok(), expected);
            prop_assert_eq!(quotient_by_float(dividend, divisor as f64).ok(), expected);
        }
    }
}
