//! The functions of `math` that come from Intel's library.

use dfp_number_sys::bid128_000 as intel;

use crate::Result;
use crate::neon::{Number, number, panic};

macro_rules! from_intel {
    ($($name:ident $function:ident),* $(,)?) => {$(
        pub fn $name(x: Number) -> Result<Number> {
            x.unary(stringify!($name), intel::$function)
        }
    )*};
}

from_intel! {
    acos bid128_acos, acosh bid128_acosh, asin bid128_asin, asinh bid128_asinh,
    atan bid128_atan, atanh bid128_atanh, cbrt bid128_cbrt, cos bid128_cos, cosh bid128_cosh,
    erf bid128_erf, erfc bid128_erfc, exp bid128_exp, exp2 bid128_exp2, expm1 bid128_expm1,
    lgamma bid128_lgamma, log bid128_log, log10 bid128_log10, log1p bid128_log1p,
    log2 bid128_log2, sin bid128_sin, sinh bid128_sinh, tan bid128_tan,
    tanh bid128_tanh, tgamma bid128_tgamma,
}

pub fn atan2(y: Number, x: Number) -> Result<Number> {
    y.binary(x, "atan2", intel::bid128_atan2)
}

pub fn hypot(x: Number, y: Number) -> Result<Number> {
    x.binary(y, "hypot", intel::bid128_hypot)
}

pub fn frexp(x: Number, exponent: &mut Number) -> Result<Number> {
    let mut power = 0;
    let fraction = Number::compute("frexp", |_, _| intel::bid128_frexp(x.to_bid(), &mut power));
    *exponent = number(power.into());
    fraction
}

pub fn ldexp(x: Number, exponent: Number) -> Result<Number> {
    let Some(power) = exponent.clamped() else {
        return Err(panic(&format!("Exponent value is not an integer: {exponent}")));
    };
    let power = power.clamp(i16::MIN.into(), i16::MAX.into()) as i32;
    Number::compute("ldexp", |mode, flags| intel::bid128_ldexp(x.to_bid(), power, mode, flags))
}
