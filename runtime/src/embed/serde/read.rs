//! Reads a script's data as serde asks for it. Several languages have one type of number, so an
//! integer and a float stand for each other where that is exact, and some have only text for keys.

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer, StrDeserializer};
use serde::de::{Deserializer, IntoDeserializer, Visitor};

use super::{Refusal, refusal};
use crate::embed::{Data, FromScript};

pub(super) struct Reader {
    data: Data,
    is_key: bool,
}

impl Reader {
    pub fn of(data: Data) -> Self {
        Self { data, is_key: false }
    }

    fn entries<'de>(
        entries: Vec<(Data, Data)>,
    ) -> MapDeserializer<'de, impl Iterator<Item = (Self, Self)>, Refusal> {
        let entry = |(key, value)| (Self { data: key, is_key: true }, Self::of(value));
        MapDeserializer::new(entries.into_iter().map(entry))
    }

    fn plain<T: FromScript>(self) -> Result<T, Refusal> {
        if self.is_key { T::from_key(self.data) } else { T::from_script(self.data) }
            .map_err(refusal)
    }
}

macro_rules! read_plain {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
            visitor.$visit(self.plain()?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader {
    type Error = Refusal;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        match self.data.opened().map_err(refusal)? {
            Data::None => visitor.visit_unit(),
            Data::Bool(value) => visitor.visit_bool(value),
            Data::Int(number) => visitor.visit_i64(number),
            Data::Decimal(digits) if let Ok(number) = digits.parse() => visitor.visit_u64(number),
            number @ (Data::Float(_) | Data::Decimal(_)) => {
                match (f64::from_script(number.clone()), number) {
                    (Ok(number), _) => visitor.visit_f64(number),
                    // A decimal type takes its digits.
                    (Err(_), Data::Decimal(digits)) => visitor.visit_str(&digits),
                    (Err(error), _) => Err(refusal(error)),
                }
            }
            Data::Text(text) => visitor.visit_str(&text),
            Data::List(items) => {
                SeqDeserializer::new(items.into_iter().map(Self::of)).deserialize_any(visitor)
            }
            Data::Map(entries) => Self::entries(entries).deserialize_any(visitor),
            other => Err(refusal(other.mismatch("a serde type"))),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        if matches!(self.data, Data::None) {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        match self.data {
            Data::Text(name) => visitor.visit_enum(StrDeserializer::new(&name)),
            Data::Map(entries) if entries.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(Self::entries(entries)))
            }
            other => Err(refusal(other.mismatch("a variant of an enum"))),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_unit()
    }

    read_plain! {
        deserialize_bool visit_bool
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32
        deserialize_i64 visit_i64 deserialize_i128 visit_i128 deserialize_u8 visit_u8
        deserialize_u16 visit_u16 deserialize_u32 visit_u32 deserialize_u64 visit_u64
        deserialize_u128 visit_u128 deserialize_f32 visit_f32 deserialize_f64 visit_f64
    }

    serde::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier
    }
}

impl IntoDeserializer<'_, Refusal> for Reader {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
