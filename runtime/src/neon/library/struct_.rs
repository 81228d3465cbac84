//! The module `struct`: values to and from their binary layouts.

use super::integer::{exact, to_number, truncated};
use crate::memory::reserve;
use crate::neon::{Array, Bytes, Number, Object, panic};
use crate::{Result, Str};

#[derive(Clone, Copy)]
enum Kind {
    Float,
    Signed,
    Unsigned,
}

/// How a number is laid out.
#[derive(Clone, Copy)]
struct Layout {
    kind: Kind,
    size: usize,
    is_big_endian: bool,
}

impl Layout {
    /// Turns bytes that have the lowest first into this layout's order, and back.
    fn arrange(self, bytes: &mut [u8]) {
        if self.is_big_endian {
            bytes.reverse();
        }
    }

    fn pack(self, value: Number) -> Result<Bytes> {
        let word = match (self.kind, self.size) {
            (Kind::Float, 4) => value.to_float::<f32>().to_bits().into(),
            (Kind::Float, _) => value.to_float::<f64>().to_bits(),
            (Kind::Signed, _) => self.integer(value, "Int", -1 << (8 * self.size - 1))?,
            (Kind::Unsigned, _) => self.integer(value, "UInt", 0)?,
        };
        let bytes = &mut word.to_le_bytes()[..self.size];
        self.arrange(bytes);
        Ok((*bytes).into())
    }

    /// The two's complement of `value`, in a type whose range starts at `least`.
    fn integer(self, value: Number, name: &str, least: i128) -> Result<u64> {
        let bits = 8 * self.size;
        if !(to_number(least)..=to_number(least + (1 << bits) - 1)).contains(&value) {
            return Err(panic(&format!("Value out of range of {name}{bits}: {value}")));
        }
        let whole = exact::<i128>(value).map(|whole| whole as u64);
        whole.ok_or_else(|| panic(&format!("Argument is not an integer: {value}")))
    }

    fn unpack(self, bytes: &[u8]) -> Result<Number> {
        let bits = 8 * self.size;
        if bytes.len() != self.size {
            let name = if let Kind::Float = self.kind { "IEEE" } else { "UInt" };
            return Err(panic(&format!("Incorrect byte size for {name}{bits}: {}", bytes.len())));
        }
        let mut word = [0; 8];
        word[..self.size].copy_from_slice(bytes);
        self.arrange(&mut word[..self.size]);
        let word = u64::from_le_bytes(word);
        match (self.kind, self.size) {
            (Kind::Float, 4) => from_float(f32::from_bits(word as u32).into()),
            (Kind::Float, _) => from_float(f64::from_bits(word)),
            (Kind::Signed, _) => Ok(to_number((word << (64 - bits)).cast_signed() >> (64 - bits))),
            (Kind::Unsigned, _) => Ok(to_number(word)),
        }
    }
}

/// The float's exact value, rounded to 34 digits.
fn from_float(value: f64) -> Result<Number> {
    Number::parse(&format!("{value:.33e}")).unwrap_or_else(|| {
        Err(panic("Number invalid error: unpack").with_help(format!("no Number is {value}")))
    })
}

macro_rules! layouts {
    ($($name:literal $pack:ident $unpack:ident $kind:ident $size:literal,)*) => {
        /// By its name in `struct.Type`.
        #[inline]
        fn layout(name: &str) -> Option<Layout> {
            let (kind, size) = match name {
                $($name => (Kind::$kind, $size),)*
                _ => return None,
            };
            Some(Layout { kind, size, is_big_endian: name.ends_with("BE") })
        }

        $(
            pub fn $pack(value: Number) -> Result<Bytes> {
                encode_as($name, 0, &value.into())
            }

            pub fn $unpack(bytes: &Bytes) -> Result<Number> {
                decode_as($name, bytes)?.to_number()
            }
        )*
    };
}

layouts! {
    "ieee32BE" pack_ieee32_be unpack_ieee32_be Float 4,
    "ieee32LE" pack_ieee32_le unpack_ieee32_le Float 4,
    "ieee64BE" pack_ieee64_be unpack_ieee64_be Float 8,
    "ieee64LE" pack_ieee64_le unpack_ieee64_le Float 8,
    "int8" pack_int8 unpack_int8 Signed 1,
    "int16BE" pack_int16_be unpack_int16_be Signed 2,
    "int16LE" pack_int16_le unpack_int16_le Signed 2,
    "int32BE" pack_int32_be unpack_int32_be Signed 4,
    "int32LE" pack_int32_le unpack_int32_le Signed 4,
    "int64BE" pack_int64_be unpack_int64_be Signed 8,
    "int64LE" pack_int64_le unpack_int64_le Signed 8,
    "uint8" pack_uint8 unpack_uint8 Unsigned 1,
    "uint16BE" pack_uint16_be unpack_uint16_be Unsigned 2,
    "uint16LE" pack_uint16_le unpack_uint16_le Unsigned 2,
    "uint32BE" pack_uint32_be unpack_uint32_be Unsigned 4,
    "uint32LE" pack_uint32_le unpack_uint32_le Unsigned 4,
    "uint64BE" pack_uint64_be unpack_uint64_be Unsigned 8,
    "uint64LE" pack_uint64_le unpack_uint64_le Unsigned 8,
}

pub fn pack_bool(value: bool) -> Result<Bytes> {
    Ok(vec![u8::from(value)].into())
}

pub fn unpack_bool(bytes: &Bytes) -> Result<bool> {
    match **bytes {
        [byte] => Ok(byte != 0),
        _ => Err(panic(&format!("Incorrect byte size for Boolean: {}", bytes.len()))),
    }
}

pub fn width_of(ty: &Object, width: Number) -> Result<Number> {
    Ok(match &*ty.to_str()? {
        "bool" => to_number(1),
        name => layout(name).map_or(width, |layout| layout.size.into()),
    })
}

pub fn encode(ty: &Object, width: Number, value: &Object) -> Result<Bytes> {
    encode_as(&ty.to_str()?, truncated(width, "Width")?, value)
}

pub fn decode(ty: &Object, bytes: &Bytes) -> Result<Object> {
    decode_as(&ty.to_str()?, bytes)
}

/// A string has a byte for each character. It and bytes are cut to `width`, or padded with zeros.
fn encode_as(name: &str, width: usize, value: &Object) -> Result<Bytes> {
    let content = match (layout(name), name) {
        (Some(layout), _) => return layout.pack(value.to_number()?),
        (None, "bool") => return pack_bool(value.to_boolean()?),
        (None, "string") => {
            let text = value.to_str()?;
            let codes = text.chars().take(width).map(|it| to_number(u32::from(it)));
            Bytes::from_numbers(&codes.collect())?
        }
        (None, _) => value.to_bytes()?,
    };
    let mut bytes = content.to_vec();
    reserve(&mut bytes, width)?;
    bytes.resize(width, 0);
    Ok(bytes.into())
}

/// As in Neon's interpreter, bytes come back as an array of numbers.
fn decode_as(name: &str, bytes: &Bytes) -> Result<Object> {
    Ok(match (layout(name), name) {
        (Some(layout), _) => layout.unpack(bytes)?.into(),
        (None, "bool") => unpack_bool(bytes)?.into(),
        (None, "string") => {
            let characters = bytes.iter().take_while(|&&byte| byte != 0);
            Str::from(String::from_iter(characters.map(|&byte| char::from(byte)))).into()
        }
        (None, _) => Array::from_iter(bytes.iter().map(|&byte| to_number(byte).into())).into(),
    })
}
