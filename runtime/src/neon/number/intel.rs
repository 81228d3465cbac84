//! The way to Intel's library, for functions such as the sine, whose last digit must be the one
//! that Neon's interpreter gives. Its 246 files of C are built only for a script that has one.

use dfp_number_sys::{
    BID128, EXE_INVALID, EXE_OVERFLOW, EXE_ZERO_DIVIDE, ExcFlags, RND_NEAREST_EVEN, RndMode,
};

use super::Number;
use super::bid::{Fault, fields, upper_word};
use crate::Result;

/// Both are set in a value that is not finite.
const SPECIAL: u64 = 0b11 << 61;

type Unary = fn(BID128, RndMode, &mut ExcFlags) -> BID128;
type Binary = fn(BID128, BID128, RndMode, &mut ExcFlags) -> BID128;

#[allow(unsafe_code)]
fn words(value: BID128) -> [u64; 2] {
    // SAFETY: `BID128` is a `repr(C)` wrapper of these two words, which it does not expose.
    unsafe { std::mem::transmute(value) }
}

impl Number {
    pub(in crate::neon) fn to_bid(self) -> BID128 {
        let (is_negative, coefficient, exponent) = self.decode();
        BID128::new(coefficient as u64, upper_word(is_negative, coefficient, exponent))
    }

    /// Runs a function of the library. What it flags becomes a panic that names `operation`.
    #[inline]
    pub(in crate::neon) fn compute(
        operation: &str,
        function: impl FnOnce(RndMode, &mut ExcFlags) -> BID128,
    ) -> Result<Self> {
        let mut flags = 0;
        let [low, high] = words(function(RND_NEAREST_EVEN, &mut flags));
        let fault = if flags & EXE_OVERFLOW != 0 {
            Fault::Overflow
        } else if flags & EXE_ZERO_DIVIDE != 0 {
            Fault::DivideByZero
        } else if flags & EXE_INVALID != 0 || high & SPECIAL == SPECIAL {
            Fault::Invalid
        } else {
            let (is_negative, coefficient, exponent) = fields(low, high);
            return Ok(Self::normalised(is_negative, coefficient, exponent));
        };
        Err(fault.within(operation))
    }

    pub(in crate::neon) fn unary(self, operation: &str, function: Unary) -> Result<Self> {
        Self::compute(operation, |mode, flags| function(self.to_bid(), mode, flags))
    }

    pub(in crate::neon) fn binary(self, right: Self, name: &str, function: Binary) -> Result<Self> {
        Self::compute(name, |mode, flags| function(self.to_bid(), right.to_bid(), mode, flags))
    }
}
