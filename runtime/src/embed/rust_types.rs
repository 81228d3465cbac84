//! The host's side of the crossing: Rust's own types.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use super::Data;
use crate::{Error, Result, Str};

/// A Rust type that can be passed to a script.
///
/// Numbers, `bool`, `char`, strings, `()`, `Option`, `Vec`, slices, arrays, `HashMap` and
/// `BTreeMap` can, also by reference, and any serde type inside `Serde`. A number that the script
/// cannot hold exactly is an error. The trait cannot be implemented outside ferrify.
///
/// ```
/// fn takes(_: impl ferrify_runtime::IntoScript) {}
/// takes(vec![Some("a"), None]);
/// takes(&[1.5, 2.5]);
/// ```
pub trait IntoScript {
    #[doc(hidden)]
    fn into_script(self) -> Result<Data>
    where
        Self: Sized,
    {
        self.to_script()
    }

    #[doc(hidden)]
    fn to_script(&self) -> Result<Data>;
}

/// A Rust type that a script's value can become.
///
/// Numbers, `bool`, `char`, `String`, `()`, `Option`, `Vec`, `HashMap` and `BTreeMap` can, and any
/// serde type inside `Serde`. A conversion that would lose data is an error: 2.5 is no `i64`, and
/// 300 is no `u8`. Only `()` takes anything, and drops it. The trait cannot be implemented outside
/// ferrify.
///
/// ```
/// fn gives<T: ferrify_runtime::FromScript>() {}
/// gives::<Vec<Option<String>>>();
/// ```
pub trait FromScript: Sized {
    #[doc(hidden)]
    fn from_script(data: Data) -> Result<Self>;
}

macro_rules! convert_integers {
    ($($integer:ident)*) => {$(
        impl IntoScript for $integer {
            #[inline]
            fn to_script(&self) -> Result<Data> {
                Ok(i64::try_from(*self).map_or_else(|_| Data::Decimal(Str::of(self)), Data::Int))
            }
        }

        impl FromScript for $integer {
            #[inline]
            fn from_script(data: Data) -> Result<Self> {
                let wanted = concat!("`", stringify!($integer), "`");
                let number = data.into_int(wanted)?;
                number.try_into().map_err(|_| out_of_range(number, wanted))
            }
        }
    )*};
}

convert_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

#[cold]
fn out_of_range(number: i128, wanted: &str) -> Error {
    Error::new(format!("cannot convert the integer {number} to {wanted}"))
}

impl IntoScript for f64 {
    #[inline]
    fn to_script(&self) -> Result<Data> {
        Ok(Data::Float(*self))
    }
}

impl FromScript for f64 {
    #[inline]
    fn from_script(data: Data) -> Result<Self> {
        data.into_float()
    }
}

impl IntoScript for f32 {
    #[inline]
    fn to_script(&self) -> Result<Data> {
        Ok(Data::Float((*self).into()))
    }
}

impl FromScript for f32 {
    #[inline]
    fn from_script(data: Data) -> Result<Self> {
        let number = data.into_float()?;
        let is_exact = number.is_nan() || f64::from(number as Self) == number;
        let loss = || Data::Float(number).mismatch("`f32` without losing digits");
        is_exact.then_some(number as Self).ok_or_else(loss)
    }
}

impl IntoScript for bool {
    #[inline]
    fn to_script(&self) -> Result<Data> {
        Ok(Data::Bool(*self))
    }
}

impl FromScript for bool {
    #[inline]
    fn from_script(data: Data) -> Result<Self> {
        match data {
            Data::Bool(value) => data.replaced_by(value),
            other => Err(other.mismatch("a boolean")),
        }
    }
}

impl IntoScript for () {
    #[inline]
    fn to_script(&self) -> Result<Data> {
        Ok(Data::None)
    }
}

impl FromScript for () {
    #[inline]
    fn from_script(_: Data) -> Result<Self> {
        Ok(())
    }
}

impl IntoScript for str {
    #[inline]
    fn to_script(&self) -> Result<Data> {
        Ok(Data::Text(self.into()))
    }
}

impl IntoScript for String {
    fn into_script(self) -> Result<Data> {
        Ok(Data::Text(self.into()))
    }

    fn to_script(&self) -> Result<Data> {
        self.as_str().to_script()
    }
}

/// A decimal number gives its digits, as no other type of the standard library can hold it.
impl FromScript for String {
    fn from_script(data: Data) -> Result<Self> {
        match data {
            Data::Text(text) | Data::Decimal(text) => Ok(text.as_str().to_owned()),
            other => Err(other.mismatch("a string")),
        }
    }
}

impl IntoScript for char {
    fn to_script(&self) -> Result<Data> {
        Ok(Data::Text((*self).into()))
    }
}

impl FromScript for char {
    fn from_script(data: Data) -> Result<Self> {
        match &data {
            Data::Text(text) if let Ok(character) = text.parse() => Ok(character),
            _ => Err(data.mismatch("one character")),
        }
    }
}

impl<T: IntoScript + ?Sized> IntoScript for &T {
    #[inline]
    fn to_script(&self) -> Result<Data> {
        T::to_script(self)
    }
}

impl<T: IntoScript> IntoScript for Option<T> {
    fn to_script(&self) -> Result<Data> {
        self.as_ref().map_or(Ok(Data::None), T::to_script)
    }
}

impl<T: FromScript> FromScript for Option<T> {
    fn from_script(data: Data) -> Result<Self> {
        if matches!(data, Data::None) { Ok(None) } else { T::from_script(data).map(Some) }
    }
}

impl<T: IntoScript> IntoScript for [T] {
    fn to_script(&self) -> Result<Data> {
        self.iter().map(T::to_script).collect::<Result<_>>().map(Data::List)
    }
}

impl<T: IntoScript, const N: usize> IntoScript for [T; N] {
    fn to_script(&self) -> Result<Data> {
        self.as_slice().to_script()
    }
}

impl<T: IntoScript> IntoScript for Vec<T> {
    fn to_script(&self) -> Result<Data> {
        self.as_slice().to_script()
    }
}

impl<T: FromScript> FromScript for Vec<T> {
    fn from_script(data: Data) -> Result<Self> {
        match data {
            Data::List(items) => items.into_iter().map(T::from_script).collect(),
            other => Err(other.mismatch("a list")),
        }
    }
}

impl<K: IntoScript, V: IntoScript, S> IntoScript for HashMap<K, V, S> {
    fn to_script(&self) -> Result<Data> {
        map_to_script(self)
    }
}

impl<K: IntoScript, V: IntoScript> IntoScript for BTreeMap<K, V> {
    fn to_script(&self) -> Result<Data> {
        map_to_script(self)
    }
}

impl<K: FromScript + Eq + Hash, V: FromScript, S: BuildHasher + Default> FromScript
    for HashMap<K, V, S>
{
    fn from_script(data: Data) -> Result<Self> {
        map_from_script(data, Self::len)
    }
}

impl<K: FromScript + Ord, V: FromScript> FromScript for BTreeMap<K, V> {
    fn from_script(data: Data) -> Result<Self> {
        map_from_script(data, Self::len)
    }
}

fn map_to_script<K: IntoScript, V: IntoScript>(
    map: impl IntoIterator<Item = (K, V)>,
) -> Result<Data> {
    let entry = |(key, value): (K, V)| Ok((key.into_script()?, value.into_script()?));
    map.into_iter().map(entry).collect::<Result<_>>().map(Data::Map)
}

fn map_from_script<K: FromScript, V: FromScript, M: FromIterator<(K, V)>>(
    data: Data,
    len: fn(&M) -> usize,
) -> Result<M> {
    let Data::Map(entries) = data else { return Err(data.mismatch("a map")) };
    let count = entries.len();
    let entry = |(key, value)| Ok((K::from_script(key)?, V::from_script(value)?));
    let map = entries.into_iter().map(entry).collect::<Result<M>>()?;
    // A script can tell the keys 1 and 1.0 apart.
    let clash = || Error::new("cannot convert a map in which two keys would become one");
    (len(&map) == count).then_some(map).ok_or_else(clash)
}
