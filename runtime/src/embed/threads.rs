//! When a loaded script may move to another thread.
//!
//! Invariant: a script's values are counted without atomics, so no count is ever shared with its
//! host, with another script or with a thread-local. Only conversions see those values, and only
//! this crate and generated code can define one. What a [`Sendable`] script takes over from its
//! host is `Send`: [`Admits`] sees to that for a `Setup`, and `Link::admit` for all else.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use super::{Closure, Handle, Part};

/// Marks a script that stays on the thread that loaded it, and can have any state.
#[derive(Debug)]
pub enum Local {}

/// Marks a script that is `Send`. [`Setup::sendable`](super::Setup::sendable) leads to one.
#[derive(Debug)]
pub enum Sendable {}

/// Whether a script of this kind can own a `T`.
pub trait Admits<T>: Mode {}

impl<T> Admits<T> for Local {}
impl<T: Send> Admits<T> for Sendable {}

/// Cannot be named outside, which seals [`Admits`].
pub trait Mode {}

impl Mode for Local {}
impl Mode for Sendable {}

/// Seals `IntoScript`.
///
/// # Safety
///
/// Its conversions keep nothing of the `Data` that they give.
#[diagnostic::on_unimplemented(message = "`{Self}` cannot be passed to a script")]
pub unsafe trait Enters {}

/// Seals `FromScript` and `Part`.
///
/// # Safety
///
/// Its conversions and methods keep nothing of the `Data` that they take or give, and it says
/// truthfully whether it is `Send`.
#[diagnostic::on_unimplemented(message = "a script's value cannot become a `{Self}`")]
pub unsafe trait Leaves {}

macro_rules! vouch_for {
    ($($ty:ty $(where $($parameter:ident)+)?),*) => {$(
        // SAFETY: only this crate can implement a conversion for it.
        unsafe impl$(<$($parameter),+>)? Enters for $ty {}
        // SAFETY: as above.
        unsafe impl$(<$($parameter),+>)? Leaves for $ty {}
    )*};
}

vouch_for! {
    (), bool, char, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize,
    str, String, Rc<str>, Arc<str>, Cow<'_, str>, Handle, Closure,
    Option<T> where T, [T] where T, Vec<T> where T, VecDeque<T> where T,
    BTreeSet<T> where T, HashSet<T, S> where T S, BTreeMap<K, V> where K V, HashMap<K, V, S> where K V S,
    (A,) where A, (A, B) where A B, (A, B, C) where A B C, (A, B, C, D) where A B C D,
    (A, B, C, D, E) where A B C D E, (A, B, C, D, E, F) where A B C D E F,
    (A, B, C, D, E, F, G) where A B C D E F G, (A, B, C, D, E, F, G, H) where A B C D E F G H
}

#[cfg(feature = "serde")]
vouch_for!(super::Serde<T> where T);

// SAFETY: only this crate can implement a conversion for it.
unsafe impl<T, const N: usize> Enters for [T; N] {}
// SAFETY: as above.
unsafe impl<T, const N: usize> Leaves for [T; N] {}
// SAFETY: as above.
unsafe impl<T: Clone> Enters for Cow<'_, [T]> {}
// SAFETY: as above.
unsafe impl<T: Clone> Leaves for Cow<'_, [T]> {}
// SAFETY: another crate's `T` is vouched for only along with its conversions, which this crate's
// extend to the pointer.
unsafe impl<T: Enters + ?Sized> Enters for &T {}
// SAFETY: as above.
unsafe impl<T: Part> Enters for &mut T {}
// SAFETY: as above.
unsafe impl<T: Enters + ?Sized> Enters for Box<T> {}
// SAFETY: as above.
unsafe impl<T: Leaves + ?Sized> Leaves for Box<T> {}

/// For generated code, which forbids itself `unsafe` blocks. The caller promises the invariant of
/// this module: for a script, that its context is out of the host's reach, and for a type, what
/// [`Enters`] and [`Leaves`] ask.
#[doc(hidden)]
#[macro_export]
macro_rules! vouch {
    (unsafe script $script:ident) => {
        // SAFETY: promised by the caller.
        unsafe impl ::core::marker::Send for $script<$crate::Sendable> {}
    };
    (unsafe type $ty:ty) => {
        // SAFETY: promised by the caller.
        unsafe impl $crate::embed::Enters for $ty {}
        // SAFETY: promised by the caller.
        unsafe impl $crate::embed::Leaves for $ty {}
    };
}
