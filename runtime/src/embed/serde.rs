//! serde types. They go in by way of a CBOR value, which unlike JSON keeps NaN and any key.

use ciborium::Value as Cbor;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Data, FromScript, IntoScript};
use crate::{Error, Result};

/// Lets any serde type cross to and from a script. A struct is a map or a record there.
///
/// ```
/// # use ferrify_runtime::{IntoScript, Serde};
/// # fn script_function(_: impl IntoScript) {}
/// script_function(Serde(std::time::Duration::from_secs(5)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T: Serialize> IntoScript for Serde<T> {
    fn to_script(&self) -> Result<Data> {
        from_cbor(Cbor::serialized(&self.0).map_err(failure)?)
    }
}

impl<T: DeserializeOwned> FromScript for Serde<T> {
    fn from_script(data: Data) -> Result<Self> {
        T::deserialize(Lenient(data)).map(Self).map_err(|error| Error::new(error.to_string()))
    }
}

fn failure(ciborium::value::Error::Custom(message): ciborium::value::Error) -> Error {
    Error::new(message)
}

fn from_cbor(value: Cbor) -> Result<Data> {
    let entry = |(key, value)| Ok((from_cbor(key)?, from_cbor(value)?));
    match value {
        Cbor::Null => Ok(Data::None),
        Cbor::Bool(value) => value.into_script(),
        Cbor::Integer(number) => i128::from(number).into_script(),
        Cbor::Float(number) => number.into_script(),
        Cbor::Text(text) => text.into_script(),
        Cbor::Bytes(bytes) => bytes.into_script(),
        Cbor::Array(items) => {
            items.into_iter().map(from_cbor).collect::<Result<_>>().map(Data::List)
        }
        Cbor::Map(entries) => entries.into_iter().map(entry).collect::<Result<_>>().map(Data::Map),
        _ => Err(Error::new("this value cannot be passed to a script")),
    }
}

/// Reads a script's data as serde asks for it. Several languages have one type of number, so an
/// integer and a float stand for each other where that is exact.
struct Lenient(Data);

type Refusal = serde::de::value::Error;

fn refusal(error: Error) -> Refusal {
    serde::de::Error::custom(error.message())
}

macro_rules! deserialize_numbers {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: serde::de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
            visitor.$visit(FromScript::from_script(self.0).map_err(refusal)?)
        }
    )*};
}

impl<'de> serde::Deserializer<'de> for Lenient {
    type Error = Refusal;

    fn deserialize_any<V: serde::de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        use serde::de::value::{MapDeserializer, SeqDeserializer};
        match self.0 {
            Data::None => visitor.visit_unit(),
            Data::Bool(value) => visitor.visit_bool(value),
            Data::Int(number) => visitor.visit_i64(number),
            Data::Float(_) | Data::Decimal(_) => self.deserialize_f64(visitor),
            Data::Text(text) => visitor.visit_str(&text),
            Data::List(items) => {
                SeqDeserializer::new(items.into_iter().map(Self)).deserialize_any(visitor)
            }
            Data::Map(entries) => {
                let entries = entries.into_iter().map(|(key, value)| (Self(key), Self(value)));
                MapDeserializer::new(entries).deserialize_any(visitor)
            }
        }
    }

    fn deserialize_option<V: serde::de::Visitor<'de>>(
        self,
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        if matches!(self.0, Data::None) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: serde::de::Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        visitor.visit_newtype_struct(self)
    }

    /// A variant is its name, or a map from its name to its data.
    fn deserialize_enum<V: serde::de::Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        use serde::de::value::{MapAccessDeserializer, MapDeserializer, StrDeserializer};
        match self.0 {
            Data::Text(name) => visitor.visit_enum(StrDeserializer::new(&name)),
            Data::Map(entries) if entries.len() == 1 => {
                let entries = entries.into_iter().map(|(key, value)| (Self(key), Self(value)));
                visitor.visit_enum(MapAccessDeserializer::new(MapDeserializer::new(entries)))
            }
            other => Err(refusal(other.mismatch("a variant of an enum"))),
        }
    }

    deserialize_numbers! {
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32
        deserialize_i64 visit_i64 deserialize_i128 visit_i128 deserialize_u8 visit_u8
        deserialize_u16 visit_u16 deserialize_u32 visit_u32 deserialize_u64 visit_u64
        deserialize_u128 visit_u128 deserialize_f32 visit_f32 deserialize_f64 visit_f64
    }

    serde::forward_to_deserialize_any! {
        bool char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}

impl serde::de::IntoDeserializer<'_, Refusal> for Lenient {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
