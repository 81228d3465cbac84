//! Neon's values as they cross to and from a Rust program that embeds the script.

use super::{Array, Bytes, Dictionary, Element, Number, Object, number};
use crate::embed::{Form, Hosted};
use crate::{Data, Embed, Result, Runtime, Str};

const MAX_DIGITS: usize = 34;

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
        Data::Text(text) if let Some(parsed) = Number::parse(text) => {
            parsed.ok().filter(|_| significant_digits(text) <= MAX_DIGITS)
        }
        _ => return Err(data.mismatch("a Number")),
    };
    exact.ok_or_else(|| data.mismatch("a Number, which is finite and has 34 digits"))
}

fn significant_digits(text: &str) -> usize {
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    mantissa.replace(|it: char| !it.is_ascii_digit(), "").trim_matches('0').len()
}

impl<T: Embed + Element> Embed for Array<T> {
    fn from_data(data: Data, rt: &mut Runtime) -> Result<Self> {
        match data.opened()? {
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
        let data = data.opened()?;
        let Data::Map(entries) = data else { return Err(data.mismatch("a Dictionary")) };
        let entry = |(key, value)| Ok((key_text(key)?, T::from_data(value, rt)?));
        entries.into_iter().map(entry).collect()
    }

    fn to_data(&self, rt: &mut Runtime) -> Result<Data> {
        let entry = |(key, value): &(Str, T)| Ok((Data::Text(key.clone()), value.to_data(rt)?));
        self.entries().into_iter().map(entry).collect::<Result<_>>().map(Data::Map)
    }
}

fn key_text(key: Data) -> Result<Str> {
    match key {
        Data::Text(text) | Data::Decimal(text) => Ok(text),
        Data::Int(number) => Ok(Str::of_integer(number)),
        Data::Bool(truth) => Ok(truth.to_string().into()),
        other => Err(other.mismatch("the key of a Dictionary")),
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

/// A record is made of an `Object` by the exact names of its fields, which may be in camel case.
fn in_both_spellings(hosted: &Hosted) -> Result<Data> {
    let mut opened = hosted.open()?;
    if let (Data::Map(entries), Form::Object(..)) = (&mut opened, hosted.form()?) {
        for (key, value) in entries.clone() {
            let name = key_text(key)?;
            let mut words = name.split('_');
            let first = words.next().unwrap_or_default().to_owned();
            let camel = words.fold(first, |all, word| {
                let (initial, rest) = word.split_at_checked(1).unwrap_or(("", word));
                all + &initial.to_uppercase() + rest
            });
            entries.extend((camel != *name).then(|| (Data::Text(camel.into()), value)));
        }
    }
    Ok(opened)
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
            Data::Object(hosted) => Self::from_data(in_both_spellings(&hosted)?, rt)?,
            Data::Handle(_) | Data::Closure(_) => return Err(data.mismatch("an Object")),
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
