//! Types whose `clone` is known to do nothing but copy and count.
//!
//! Fields, lists and maps clone a value where it lies, with no record of the borrow. Any other
//! `clone` could replace that value, and then go on reading it.
#![allow(unsafe_code)]

use crate::{Gc, List, Map, Str, Value};

/// What can be read out of a field, a list or a map. A struct gets it from [`plain_clone!`].
///
/// ```compile_fail,E0599
/// #[derive(Clone)]
/// struct Foreign;
/// ferrify_runtime::Field::new(Foreign).get();
/// ```
///
/// ```compile_fail,E0277
/// # use ferrify_runtime::{List, Trace};
/// #[derive(Clone)]
/// struct Foreign;
/// impl Trace for Foreign {}
/// List::new([Foreign]);
/// ```
///
/// ```compile_fail,E0277
/// # use ferrify_runtime::{Map, Trace, Value};
/// #[derive(Clone)]
/// struct Foreign;
/// impl Trace for Foreign {}
/// Map::new([(Value::NONE, Foreign)]);
/// ```
///
/// # Safety
///
/// `clone` only copies bits and raises reference counts. It does not allocate, drop or panic.
pub unsafe trait PlainClone: Clone {}

/// Implements `Clone` and [`PlainClone`] for a struct or an enum, given the names of all its fields or
/// variants. Each variant holds one value.
///
/// ```
/// #![forbid(unsafe_code)]
/// # use ferrify_runtime::{Field, Str, plain_clone};
/// struct Item { name: Str, price: i64 }
/// plain_clone!(Item: name, price);
/// let field = Field::new(Item { name: "tea".into(), price: 3 });
/// assert_eq!(field.get().map(|item| item.price), Some(3));
/// ```
///
/// ```compile_fail,E0277
/// #[derive(Clone)]
/// struct Foreign;
/// struct Wrapper { inner: Foreign }
/// ferrify_runtime::plain_clone!(Wrapper: inner);
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! plain_clone {
    (enum $name:ident: $($variant:ident),*) => {
        impl ::core::clone::Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                match self {
                    $(Self::$variant(held) => Self::$variant { 0: $crate::clone_plainly(held) }),*
                }
            }
        }

        // SAFETY: `clone` is the one above, which only clones values that are `PlainClone`.
        unsafe impl $crate::PlainClone for $name {}
    };
    ($name:ty: $($field:ident),*) => {
        impl ::core::clone::Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                Self { $($field: $crate::clone_plainly(&self.$field)),* }
            }
        }

        // SAFETY: `clone` is the one above, which only clones fields that are `PlainClone`.
        unsafe impl $crate::PlainClone for $name {}
    };
}

#[inline(always)]
pub fn clone_plainly<T: PlainClone>(value: &T) -> T {
    value.clone()
}

macro_rules! vouch_for {
    ($($plain:ty),*; $($pointer:ident),*) => {
        // SAFETY: each is `Copy`, or made of `Copy` parts and counted pointers.
        $(unsafe impl PlainClone for $plain {})*
        // SAFETY: each is a counted pointer, whose `clone` does not reach what it points at.
        $(unsafe impl<T: Clone> PlainClone for $pointer<T> {})*
    };
}

vouch_for!((), bool, i64, f64, Str, Value, crate::Word<bool>, crate::Word<f64>; List, Map);

// SAFETY: it raises the count.
unsafe impl<T> PlainClone for Gc<T> {}

// SAFETY: it clones the `T`, if there is one.
unsafe impl<T: PlainClone> PlainClone for Option<T> {}

#[cfg(feature = "brane")]
vouch_for!(crate::brane::Kind;);

#[cfg(feature = "neon-core")]
mod neon {
    use super::PlainClone;
    use crate::neon::{Array, Boxed, Bytes, Dictionary, Number, Object};

    vouch_for!(Bytes, Number, Object; Array, Boxed, Dictionary);
}
