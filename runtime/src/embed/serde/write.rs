//! Writes a serde value as a script's data. A variant is its name, or a map from that to its data.

use serde::ser::{self, Serialize};

use super::{Refusal, refusal};
use crate::embed::{Data, IntoScript};

type Written<T = Data> = Result<T, Refusal>;

pub(super) struct Writer;

/// A list or a map on its way, perhaps as the data of a variant.
pub(super) struct Parts {
    variant: Option<&'static str>,
    /// Of a map, keys and values in turn.
    parts: Vec<Data>,
    is_map: bool,
}

impl Parts {
    fn start(variant: Option<&'static str>, is_map: bool) -> Written<Self> {
        Ok(Self { variant, parts: Vec::new(), is_map })
    }

    fn add(&mut self, part: &(impl Serialize + ?Sized)) -> Written<()> {
        part.serialize(Writer).map(|part| self.parts.push(part))
    }

    fn finish(self) -> Written {
        let mut parts = self.parts.into_iter();
        let whole = match self.is_map {
            true => Data::Map(std::iter::from_fn(|| parts.next().zip(parts.next())).collect()),
            false => Data::List(parts.collect()),
        };
        Ok(match self.variant {
            Some(name) => Data::from_fields([(name, whole)]),
            None => whole,
        })
    }
}

macro_rules! write_plain {
    ($($method:ident $ty:ty,)*) => {$(
        fn $method(self, value: $ty) -> Written {
            value.to_script().map_err(refusal)
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Data;
    type Error = Refusal;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    write_plain! {
        serialize_bool bool, serialize_i8 i8, serialize_i16 i16, serialize_i32 i32,
        serialize_i64 i64, serialize_i128 i128, serialize_u8 u8, serialize_u16 u16,
        serialize_u32 u32, serialize_u64 u64, serialize_u128 u128, serialize_f32 f32,
        serialize_f64 f64, serialize_char char, serialize_str &str, serialize_bytes &[u8],
    }

    fn serialize_none(self) -> Written {
        Ok(Data::None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Written {
        Ok(Data::None)
    }

    fn serialize_unit_struct(self, _: &str) -> Written {
        Ok(Data::None)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Written {
        self.serialize_str(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T>(self, _: &str, _: u32, name: &str, value: &T) -> Written
    where
        T: Serialize + ?Sized,
    {
        Ok(Data::from_fields([(name, value.serialize(self)?)]))
    }

    fn serialize_seq(self, _: Option<usize>) -> Written<Parts> {
        Parts::start(None, false)
    }

    fn serialize_tuple(self, _: usize) -> Written<Parts> {
        Parts::start(None, false)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Written<Parts> {
        Parts::start(None, false)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Written<Parts> {
        Parts::start(Some(name), false)
    }

    fn serialize_map(self, _: Option<usize>) -> Written<Parts> {
        Parts::start(None, true)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Written<Parts> {
        Parts::start(None, true)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Written<Parts> {
        Parts::start(Some(name), true)
    }
}

macro_rules! write_parts {
    ($($trait:ident { $($method:ident($($key:ident)?))* })*) => {$(
        impl ser::$trait for Parts {
            type Ok = Data;
            type Error = Refusal;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? part: &T) -> Written<()> {
                $(self.add($key)?;)?
                self.add(part)
            })*

            fn end(self) -> Written {
                self.finish()
            }
        }
    )*};
}

write_parts! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(key) }
    SerializeStructVariant { serialize_field(key) }
}
