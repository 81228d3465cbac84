//! The module `binary`: operations on the bits of words and of bytes.

use std::ops::{BitAnd, BitOr, BitXor};

use super::integer::{exact, to_number};
use crate::neon::{Bytes, Number, number, panic};
use crate::{Error, Result};

#[inline]
fn within<T: TryFrom<i128> + Into<i128>>(value: Number, least: T, most: T) -> Result<T> {
    #[cold]
    fn refusal(value: Number, least: i128, most: i128) -> Error {
        panic(&if (to_number(least)..=to_number(most)).contains(&value) {
            format!("Argument is not an integer: {value}")
        } else {
            format!("Range of argument is not between {least} and {most}: {value}")
        })
    }
    exact(value).ok_or_else(|| refusal(value, least.into(), most.into()))
}

/// A position in a word of so many bits, or the one just past it.
#[inline]
fn bit_position(index: Number, bits: u32) -> Result<u32> {
    #[cold]
    fn refusal(index: Number, bits: u32) -> Error {
        panic(&if (number(0)..=to_number(bits)).contains(&index) {
            format!("Index is not an integer: {index}")
        } else {
            format!("Index is out of max range {bits}: {index}")
        })
    }
    let position = index.as_integer().filter(|index| (0..=bits.into()).contains(index));
    position.map(|position| position as u32).ok_or_else(|| refusal(index, bits))
}

/// The operations on one width of word.
macro_rules! word_operations {
    ($module:ident, $word:ty, $signed:ty) => {
        mod $module {
            use super::*;

            #[inline]
            fn word(x: Number) -> Result<$word> {
                within(x, <$word>::MIN, <$word>::MAX)
            }

            #[inline]
            fn place(n: Number) -> Result<u32> {
                bit_position(n, <$word>::BITS)
            }

            #[inline]
            fn low_bits(count: u32) -> $word {
                !<$word>::MAX.unbounded_shl(count)
            }

            #[inline]
            pub fn and(x: Number, y: Number) -> Result<Number> {
                Ok(to_number(word(x)? & word(y)?))
            }

            #[inline]
            pub fn or(x: Number, y: Number) -> Result<Number> {
                Ok(to_number(word(x)? | word(y)?))
            }

            #[inline]
            pub fn xor(x: Number, y: Number) -> Result<Number> {
                Ok(to_number(word(x)? ^ word(y)?))
            }

            #[inline]
            pub fn not(x: Number) -> Result<Number> {
                Ok(to_number(!word(x)?))
            }

            #[inline]
            pub fn bit_count(x: Number) -> Result<Number> {
                Ok(to_number(word(x)?.count_ones()))
            }

            #[inline]
            pub fn get(x: Number, n: Number) -> Result<bool> {
                Ok(word(x)?.unbounded_shr(place(n)?) & 1 == 1)
            }

            pub fn set(x: Number, n: Number, is_set: bool) -> Result<Number> {
                replace(x, n, number(1), number(is_set.into()))
            }

            pub fn extract(x: Number, n: Number, width: Number) -> Result<Number> {
                Ok(to_number(word(x)?.unbounded_shr(place(n)?) & low_bits(place(width)?)))
            }

            /// As in Neon's interpreter, bits of `y` beyond `width` are set too.
            pub fn replace(x: Number, n: Number, width: Number, y: Number) -> Result<Number> {
                let (x, n) = (word(x)?, place(n)?);
                let kept = x & !low_bits(place(width)?).unbounded_shl(n);
                Ok(to_number(kept | word(y)?.unbounded_shl(n)))
            }

            #[inline]
            pub fn shift_left(x: Number, n: Number) -> Result<Number> {
                Ok(to_number(word(x)?.unbounded_shl(place(n)?)))
            }

            #[inline]
            pub fn shift_right(x: Number, n: Number) -> Result<Number> {
                Ok(to_number(word(x)?.unbounded_shr(place(n)?)))
            }

            /// A shift by the whole width gives 0, whatever the sign.
            #[inline]
            pub fn shift_right_signed(x: Number, n: Number) -> Result<Number> {
                let x = within(x, <$signed>::MIN, <$signed>::MAX)?;
                Ok(to_number(x.checked_shr(place(n)?).unwrap_or(0)))
            }
        }
    };
}

word_operations!(narrow, u32, i32);
word_operations!(wide, u64, i64);

pub use narrow::{
    and as and32, bit_count as bit_count32, extract as extract32, get as get32, not as not32,
    or as or32, replace as replace32, set as set32, shift_left as shift_left32,
    shift_right as shift_right32, shift_right_signed as shift_right_signed32, xor as xor32,
};
pub use wide::{
    and as and64, bit_count as bit_count64, extract as extract64, get as get64, not as not64,
    or as or64, replace as replace64, set as set64, shift_left as shift_left64,
    shift_right as shift_right64, shift_right_signed as shift_right_signed64, xor as xor64,
};

fn pairwise(x: &Bytes, y: &Bytes, combine: impl Fn(u8, u8) -> u8) -> Result<Bytes> {
    if x.len() != y.len() {
        let sizes = format!("one has {} bytes and the other {}", x.len(), y.len());
        return Err(panic("Lengths of operands are not the same").with_help(sizes));
    }
    Ok(Vec::from_iter(x.iter().zip(y.iter()).map(|(&x, &y)| combine(x, y))).into())
}

pub fn and_bytes(x: &Bytes, y: &Bytes) -> Result<Bytes> {
    pairwise(x, y, u8::bitand)
}

pub fn or_bytes(x: &Bytes, y: &Bytes) -> Result<Bytes> {
    pairwise(x, y, u8::bitor)
}

pub fn xor_bytes(x: &Bytes, y: &Bytes) -> Result<Bytes> {
    pairwise(x, y, u8::bitxor)
}

pub fn not_bytes(x: &Bytes) -> Result<Bytes> {
    Ok(Vec::from_iter(x.iter().map(|byte| !byte)).into())
}

pub fn bit_count_bytes(x: &Bytes) -> Result<Number> {
    Ok(number(x.iter().map(|byte| i64::from(byte.count_ones())).sum()))
}
