//! The host's side of the crossing: Rust's own types.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::{Data, Enters, Form, Hosted, Leaves, Loan, Part};
use crate::{Error, Result, Str};

/// A Rust type that can be passed to a script.
///
/// Numbers, `bool`, `char`, strings, `()`, `Option`, `Box`, tuples, lists, sets and maps can, also
/// by reference, as can a [`Closure`](super::Closure), a [`Handle`](super::Handle), the types of a
/// bridge, and any serde type inside `Serde`. A number that the script cannot hold exactly is an
/// error. The trait cannot be implemented outside ferrify.
///
/// ```
/// fn takes(_: impl ferrify_runtime::IntoScript) {}
/// takes(vec![Some("a"), None]);
/// takes(&[1.5, 2.5]);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed to a script",
    note = "declare the type in a `#[ferrify_macros::bridge]` module, or pass a copy as `ferrify_runtime::Serde(value)`",
    note = "a closure goes in `ferrify_runtime::Closure::new`"
)]
pub trait IntoScript: Enters {
    #[doc(hidden)]
    fn to_script(&self) -> Result<Data>;

    #[doc(hidden)]
    #[inline]
    fn into_script(self) -> Result<Data>
    where
        Self: Sized,
    {
        self.to_script()
    }

    /// As an argument, whose borrows last for the call.
    #[doc(hidden)]
    #[inline]
    fn lend<'a>(self, _: &Loan<'a>) -> Result<Data>
    where
        Self: Sized + 'a,
    {
        self.into_script()
    }

    #[doc(hidden)]
    #[inline]
    fn lend_ref<'a>(&'a self, _: &Loan<'a>) -> Result<Data> {
        self.to_script()
    }

    /// As an input of inline code, which is written back afterwards.
    #[doc(hidden)]
    #[inline]
    fn lend_mut<'a>(&'a mut self, _: &Loan<'a>) -> Result<Data> {
        self.to_script()
    }
}

/// A Rust type that a script's value can become.
///
/// Any that is [`IntoScript`] and owns its data can, but for a closure. A tuple also takes the several
/// results of a function. A conversion that would lose data is an error: 2.5 is no `i64`, and 300
/// is no `u8`. Only `()` takes anything, and drops it. The trait cannot be implemented outside ferrify.
///
/// ```
/// fn gives<T: ferrify_runtime::FromScript>() {}
/// gives::<Vec<Option<String>>>();
/// ```
#[diagnostic::on_unimplemented(
    message = "a script's value cannot become a `{Self}`",
    note = "declare the type in a `#[ferrify_macros::bridge]` module, or take a copy as `ferrify_runtime::Serde<{Self}>`",
    note = "a reference cannot come back: take the owned type, such as `String`"
)]
pub trait FromScript: Sized + Leaves {
    #[doc(hidden)]
    fn from_script(data: Data) -> Result<Self>;

    /// For a function with one result.
    #[doc(hidden)]
    #[inline(always)]
    fn from_result(result: Data) -> Result<Self> {
        Self::from_script(result)
    }

    /// All but a tuple take the first.
    #[doc(hidden)]
    #[inline]
    fn from_results(mut results: impl ExactSizeIterator<Item = Data>) -> Result<Self> {
        Self::from_script(results.next().unwrap_or(Data::None))
    }

    /// Some languages have only text for keys.
    #[doc(hidden)]
    fn from_key(key: Data) -> Result<Self> {
        let meant = match &key {
            Data::Text(text) if let Ok(truth) = text.parse() => Data::Bool(truth),
            Data::Text(text) if let Ok(number) = text.parse::<i128>() => number.to_script()?,
            Data::Text(text) if let Ok(number) = text.parse() => Data::Float(number),
            _ => return Self::from_script(key),
        };
        Self::from_script(key).or_else(|_| Self::from_script(meant))
    }

    /// The counterpart of `lend_mut`.
    #[doc(hidden)]
    #[inline]
    fn write_back(&mut self, data: Data) -> Result<()> {
        Self::from_script(data).map(|value| *self = value)
    }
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
    Data::refusal(format!("cannot convert the integer {number} to {wanted}"))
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

macro_rules! convert_texts {
    ($($text:ty),*) => {$(
        impl IntoScript for $text {
            fn to_script(&self) -> Result<Data> {
                str::to_script(self)
            }
        }

        impl FromScript for $text {
            fn from_script(data: Data) -> Result<Self> {
                String::from_script(data).map(Self::from)
            }
        }
    )*};
}

convert_texts!(Box<str>, Rc<str>, Arc<str>, Cow<'_, str>);

impl<T: IntoScript + ?Sized> IntoScript for &T {
    #[inline]
    fn to_script(&self) -> Result<Data> {
        T::to_script(self)
    }

    #[inline]
    fn lend<'a>(self, loan: &Loan<'a>) -> Result<Data>
    where
        Self: 'a,
    {
        T::lend_ref(self, loan)
    }

    #[inline]
    fn lend_ref<'a>(&'a self, loan: &Loan<'a>) -> Result<Data> {
        T::lend_ref(self, loan)
    }
}

impl<T: Part> IntoScript for &mut T {
    fn to_script(&self) -> Result<Data> {
        T::to_script(self)
    }

    fn lend<'a>(self, loan: &Loan<'a>) -> Result<Data>
    where
        Self: 'a,
    {
        if matches!(T::form(self), Form::Plain) && T::inner(self).is_none() {
            return Err(Data::refusal("only an object, a list or a map can be passed as `&mut`"));
        }
        Ok(Hosted::exclusive(self, loan))
    }
}

impl<T: IntoScript> IntoScript for Box<T> {
    fn into_script(self) -> Result<Data> {
        T::into_script(*self)
    }

    fn to_script(&self) -> Result<Data> {
        T::to_script(self)
    }

    fn lend_ref<'a>(&'a self, loan: &Loan<'a>) -> Result<Data> {
        T::lend_ref(self, loan)
    }
}

impl<T: IntoScript> IntoScript for Box<[T]> {
    fn to_script(&self) -> Result<Data> {
        <[T]>::to_script(self)
    }
}

impl<T: FromScript> FromScript for Box<T> {
    fn from_script(data: Data) -> Result<Self> {
        T::from_script(data).map(Self::new)
    }
}

impl<T: IntoScript> IntoScript for Option<T> {
    fn into_script(self) -> Result<Data> {
        self.map_or(Ok(Data::None), T::into_script)
    }

    fn to_script(&self) -> Result<Data> {
        self.as_ref().map_or(Ok(Data::None), T::to_script)
    }

    fn lend<'a>(self, loan: &Loan<'a>) -> Result<Data>
    where
        Self: 'a,
    {
        self.map_or(Ok(Data::None), |value| value.lend(loan))
    }

    fn lend_ref<'a>(&'a self, loan: &Loan<'a>) -> Result<Data> {
        self.as_ref().map_or(Ok(Data::None), |value| value.lend_ref(loan))
    }
}

impl<T: FromScript> FromScript for Option<T> {
    fn from_script(data: Data) -> Result<Self> {
        if matches!(data, Data::None) { Ok(None) } else { T::from_script(data).map(Some) }
    }
}
