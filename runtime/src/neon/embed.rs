//! Neon's values as they cross to and from a Rust program that embeds the script.

use super::{Array, Bytes, Dictionary, Element, Number, Object, number};
use crate::{Data, Embed, Result, Runtime, Str};

impl Embed for Number {
    /// A float becomes the decimal that it prints as, so 0.1 is exactly a tenth.
    #[inline]
    fn from_data(data: Data, _: &mut Runtime) -> Result<Self> {
        match data {
            Data::Int(value) => Ok(number(value)),
            other => from_digits(other),
        }
    }

    #[inline]
    fn to_data(&self, _: &mut Runtime) -> Result<Data> {
        Ok(self.as_integer().map_or_else(|| Data::Decimal(self.text()), Data::Int))
    }
}

fn from_digits(data: Data) -> Result<Number> {
    let exact = match &data {
        Data::Float(value) => Number::parse(&format!("{value:e}")).and_then(Result::ok),
        Data::Decimal(digits) => {
            Number::parse(digits).and_then(Result::ok).filter(|value| value.text() == *digits)
        }
        _ => return Err(data.mismatch("a Number")),
    };
    exact.ok_or_else(|| data.mismatch("a Number, which is finite and has 34 digits"))
}

impl<T: Embed + Element> Embed for Array<T> {
    fn from_data(data: Data, rt: &mut Runtime) -> Result<Self> {
        match data {
            Data::List(items) => items.into_iter().map(|item| T::from_data(item, rt)).collect(),
            other => Err(other.mismatch("an Array")),
        }
    }

    fn to_data(&self, rt: &mut Runtime) -> Result<Data> {
        self.iter().map(|item| item.to_data(rt)).collect::<Result<_>>().map(Data::List)
    }
}

impl<T: Embed + Element> Embed for Dictionary<T> {
    fn from_data(data: Data, rt: &mut Runtime) -> Result<Self> {
        let Data::Map(entries) = data else { return Err(data.mismatch("a Dictionary")) };
        let entry = |(key, value)| Ok((Str::from_data(key, rt)?, T::from_data(value, rt)?));
        entries.into_iter().map(entry).collect()
    }

    fn to_data(&self, rt: &mut Runtime) -> Result<Data> {
        let entry = |(key, value): &(Str, T)| Ok((Data::Text(key.clone()), value.to_data(rt)?));
        self.entries().into_iter().map(entry).collect::<Result<_>>().map(Data::Map)
    }
}

impl Embed for Bytes {
    fn from_data(data: Data, _: &mut Runtime) -> Result<Self> {
        <Vec<u8> as crate::FromScript>::from_script(data).map(Self::from)
    }

    fn to_data(&self, _: &mut Runtime) -> Result<Data> {
        Ok(Data::List(self.iter().map(|&byte| Data::Int(byte.into())).collect()))
    }
}

impl Embed for Object {
    fn from_data(data: Data, rt: &mut Runtime) -> Result<Self> {
        rt.check_stack()?;
        Ok(match data {
            Data::None => Self::Nil,
            Data::Bool(value) => Self::Boolean(value),
            Data::Text(text) => Self::String(text),
            Data::List(_) => Self::Array(Embed::from_data(data, rt)?),
            Data::Map(_) => Self::Dictionary(Embed::from_data(data, rt)?),
            Data::Int(_) | Data::Float(_) | Data::Decimal(_) => {
                Self::Number(Embed::from_data(data, rt)?)
            }
        })
    }

    fn to_data(&self, rt: &mut Runtime) -> Result<Data> {
        rt.check_stack()?;
        match self {
            Self::Nil => Ok(Data::None),
            Self::Boolean(value) => value.to_data(rt),
            Self::Number(value) => value.to_data(rt),
            Self::String(text) => text.to_data(rt),
            Self::Bytes(bytes) => bytes.to_data(rt),
            Self::Array(items) => items.to_data(rt),
            Self::Dictionary(entries) => entries.to_data(rt),
            Self::Handle(_) => Err(Data::cannot_cross("a file or another handle")),
        }
    }
}
