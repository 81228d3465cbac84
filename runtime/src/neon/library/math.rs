//! The module `math`.

#[cfg(feature = "neon-math")]
mod intel;

#[cfg(feature = "neon-math")]
pub use intel::*;

use crate::Result;
use crate::neon::{self, Number, number, panic};

/// The functions that need no feature `neon-math`.
pub const PLAIN: [&str; 12] = [
    "abs",
    "ceil",
    "floor",
    "intdiv",
    "max",
    "min",
    "nearbyint",
    "odd",
    "round",
    "sign",
    "sqrt",
    "trunc",
];

macro_rules! from_methods {
    ($($name:ident $method:ident),*) => {$(
        #[inline]
        pub fn $name(x: Number) -> Result<Number> {
            Ok(x.$method())
        }
    )*};
}

from_methods!(abs abs, ceil ceil, floor floor, nearbyint nearest_whole, trunc trunc);

pub use neon::intdiv;

pub fn sqrt(x: Number) -> Result<Number> {
    x.square_root()
}

#[inline]
pub fn max(a: Number, b: Number) -> Result<Number> {
    Ok(a.max(b))
}

#[inline]
pub fn min(a: Number, b: Number) -> Result<Number> {
    Ok(a.min(b))
}

#[inline]
pub fn sign(x: Number) -> Result<Number> {
    Ok(number(x.cmp(&number(0)) as i64))
}

pub fn odd(x: Number) -> Result<bool> {
    if !x.is_whole() {
        return Err(panic("odd() requires integer"));
    }
    Ok(neon::modulo(x.abs(), number(2))? == number(1))
}

#[inline]
pub fn round(places: Number, value: Number) -> Result<Number> {
    value.nearest_with(places)
}
