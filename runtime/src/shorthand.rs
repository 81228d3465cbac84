//! Short ways for generated code to say what it says often. Each comes to the same as the long way.

use crate::list::Item;
use crate::{Code, Context, Error, Field, List, PlainClone, Result, Value, present};

/// A dynamic value. A literal must be a string.
#[doc(hidden)]
#[macro_export]
macro_rules! value {
    ($text:literal) => {
        $crate::Value::from($crate::text!($text))
    };
    ($value:expr) => {
        $crate::Value::from($value)
    };
}

/// An array with a [`value!`] for each part.
#[doc(hidden)]
#[macro_export]
macro_rules! values {
    ($($part:expr),* $(,)?) => {
        [$($crate::value!($part)),*]
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! text_or_str {
    (@lent $text:literal) => {
        &$crate::text!($text)
    };
    (@lent $text:expr) => {
        $text
    };
    ($text:literal) => {
        $crate::text!($text)
    };
    ($text:expr) => {
        $text
    };
}

/// Joins strings, each as soon as it is worked out. All but the first are references or literals.
///
/// ```
/// # use ferrify_runtime::{join, text};
/// let name = text!("Ada");
/// assert_eq!(join!("Dear ", &name, "!").unwrap().as_str(), "Dear Ada!");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! join {
    ($first:expr, $second:expr $(, $part:expr)* $(,)?) => {{
        let joined = $crate::Str::join($crate::text_or_str!($first), $crate::text_or_str!(@lent $second));
        $(let joined = match joined {
            Ok(text) => text.join($crate::text_or_str!(@lent $part)),
            failed => failed,
        };)*
        joined
    }};
}

/// Takes strings, and joins them in one step.
#[doc(hidden)]
#[macro_export]
macro_rules! join_all {
    ($first:expr $(, $part:expr)* $(,)?) => {
        $crate::Str::join_all($crate::text_or_str!($first), &[$($crate::text_or_str!($part)),*])
    };
}

/// A reference to what a `OnceCell` holds. If it is empty, it is first given the value.
#[doc(hidden)]
#[macro_export]
macro_rules! once {
    ($cell:expr, $value:expr $(,)?) => {
        match $crate::OnceCell::get($cell) {
            Some(kept) => Ok(kept),
            None => $crate::fill($cell, $value),
        }
    };
}

/// The `?` of a script's `try`: an error leaves the labelled block, and not the function.
#[doc(hidden)]
#[macro_export]
macro_rules! try_or {
    ($result:expr, break $label:lifetime $(,)?) => {
        match $result {
            Ok(value) => value,
            Err(error) => break $label error,
        }
    };
}

/// Implements [`Trace`](crate::Trace) for a struct or an enum, given the fields or variants that can refer to
/// objects, and those of the fields that can change.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_trace {
    (enum $name:ty, [$($variant:ident),*]) => {
        impl $crate::Trace for $name {
            fn trace(&self, tracer: &mut $crate::Tracer) {
                #[allow(unreachable_patterns)]
                match self {
                    $(Self::$variant(held) => $crate::Trace::trace(held, tracer),)*
                    _ => {}
                }
            }
        }
    };
    ($name:ty, [$($field:ident),* $(,)?] $(, changing = [$($changing:ident),* $(,)?])? $(,)?) => {
        impl $crate::Trace for $name {
            fn trace(&self, tracer: &mut $crate::Tracer) {
                $($crate::Trace::trace(&self.$field, tracer);)*
            }
            $(fn let_go(&self) {
                $($crate::Trace::let_go(&self.$changing);)*
            })?
        }
    };
}

/// Implements `From<Enum>` for a dynamic value, given all the variants.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_into_value {
    ($name:ident, [$($variant:ident),*]) => {
        impl From<$name> for $crate::Value {
            #[inline]
            fn from(union: $name) -> Self {
                match union {
                    $($name::$variant(held) => Self::from(held),)*
                }
            }
        }
    };
}

/// Implements [`Object`](crate::Object) for a class that needs no more than its number, and the field
/// that its language's library keeps.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_object {
    ($name:ty, class = $class:literal $(, base = $base:ident)?) => {
        impl $crate::Object for $name {
            const CLASS: u32 = $class;
            $(fn base(&self) -> Option<&dyn ::std::any::Any> {
                Some(&self.$base)
            })?
        }
    };
}

/// Implements [`Object`](crate::Object) for a class that the library can take apart and put together,
/// and whose fields never change.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_reflected {
    ($name:ty, class = $class:literal, $title:literal, [$($key:literal = $field:ident),+]) => {
        impl $crate::Object for $name {
            const CLASS: u32 = $class;
            const REFLECTION: Option<&'static $crate::Reflection> = Some(&$crate::Reflection {
                name: $title,
                fields: &[$($key),+],
                build: |parts| {
                    let mut parts = parts.iter();
                    let object = Self { $($field: $crate::FromValue::from_value(parts.next()?)?),+ };
                    Some($crate::Gc::new(object).into())
                },
            });
            fn parts(&self) -> Option<Vec<$crate::Value>> {
                Some(Vec::from([$($crate::Value::from(Clone::clone(&self.$field))),+]))
            }
        }
    };
}

/// An enum whose variants are names for some numbers.
pub trait Numbered: Sized {
    /// The variant for this number, if there is one.
    fn of(number: i64) -> Option<Self>;
}

/// Implements [`Numbered`] and [`PlainClone`] for an enum without data, given all its variants.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_numbered {
    ($name:ty, [$($variant:ident),* $(,)?] $(,)?) => {
        impl $crate::Numbered for $name {
            #[inline(always)]
            fn of(number: i64) -> Option<Self> {
                $(if number == Self::$variant as i64 {
                    return Some(Self::$variant);
                })*
                None
            }
        }
        impl ::core::marker::Copy for $name {}
        #[allow(clippy::non_canonical_clone_impl)]
        impl ::core::clone::Clone for $name {
            #[inline(always)]
            fn clone(&self) -> Self {
                *self
            }
        }
        // SAFETY: `clone` is the one above, which only copies.
        unsafe impl $crate::PlainClone for $name {}
    };
}

/// For the result of a routine that the compiler has proved to fail.
pub trait Refusal {
    fn into_error(self) -> Error;
}

impl<T> Refusal for Result<T> {
    #[inline]
    fn into_error(self) -> Error {
        self.err().unwrap_or_else(Error::unreachable)
    }
}

impl Code {
    /// That of a script's function with one result.
    pub const fn of(
        name: &'static str,
        entry: fn(&Value, &[Value], &mut Context) -> Result<Value>,
    ) -> Self {
        Self { name, is_native: false, has_extra_results: false, entry }
    }
}

impl<T: PlainClone> Field<T> {
    /// The value of a field that the compiler has proved to be set.
    #[inline(always)]
    pub fn value(&self) -> Result<T> {
        present(self.get())
    }
}

impl<T: Item> List<T> {
    /// The items, without any that are added meanwhile.
    #[inline(always)]
    pub fn each(&self) -> impl Iterator<Item = T> {
        (0..self.len()).map_while(|position| self.get(position))
    }
}
