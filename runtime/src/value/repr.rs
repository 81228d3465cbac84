//! The two words of a [`Value`].
//!
//! A Rust enum of the same cases is passed through memory and cloned and dropped by a jump table.
//! This form travels in two registers, and clones and drops with one comparison.
//!
//! Invariant: `payload` holds the bits of the type that `tag` names. From `Tag::HeapStr` on that
//! type is a transparent wrapper of an `AnyGc`, whose unit of the count the value owns.
#![allow(unsafe_code)]

use std::mem::{ManuallyDrop, transmute, transmute_copy};
use std::ptr;

use super::{Symbol, View};
use crate::function::Closure;
use crate::{AnyGc, Code, Function, Gc, List, Map, Object, Str};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
#[repr(u64)]
enum Tag {
    None,
    Bool,
    Int,
    Float,
    Symbol,
    Code,
    UncountedStr,
    HeapStr,
    List,
    Map,
    Closure,
    Object,
}

/// A value of any type. [`Value::view`] opens it.
pub struct Value {
    tag: Tag,
    payload: *const (),
}

impl Value {
    pub const NONE: Self = Self::from_bits(Tag::None, 0);

    #[inline]
    const fn from_bits(tag: Tag, bits: u64) -> Self {
        Self { tag, payload: ptr::without_provenance(bits as usize) }
    }

    /// Safety: `T` is the one-word type that `tag` names.
    #[inline]
    unsafe fn from_word<T>(tag: Tag, word: T) -> Self {
        // SAFETY: `T` is one word, and whatever it owns passes to the value.
        Self { tag, payload: unsafe { transmute_copy(&ManuallyDrop::new(word)) } }
    }

    /// Safety: `T` is the type that the tag names, or `AnyGc` for a counted one.
    #[inline]
    unsafe fn word<T>(&self) -> &T {
        // SAFETY: passed on from the caller.
        unsafe { &*ptr::from_ref(&self.payload).cast() }
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        let bits = self.payload.addr() as u64;
        // SAFETY: each arm reads the type that its tag names.
        unsafe {
            match self.tag {
                Tag::None => View::None,
                Tag::Bool => View::Bool(bits != 0),
                Tag::Int => View::Int(bits as i64),
                Tag::Float => View::Float(f64::from_bits(bits)),
                Tag::Symbol => View::Symbol(self.word::<&Symbol>()),
                Tag::Code => View::Function(Function::plain(self.word::<&Code>())),
                Tag::UncountedStr | Tag::HeapStr => View::Str(self.word()),
                Tag::List => View::List(self.word()),
                Tag::Map => View::Map(self.word()),
                Tag::Closure => View::Function(self.word::<Gc<Closure>>().function()),
                Tag::Object => View::Object(self.word()),
            }
        }
    }

    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        (self.tag == Tag::Bool).then_some(self.payload.addr() != 0)
    }

    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        (self.tag == Tag::Int).then_some(self.payload.addr() as i64)
    }

    #[inline]
    pub fn as_float(&self) -> Option<f64> {
        (self.tag == Tag::Float).then_some(f64::from_bits(self.payload.addr() as u64))
    }

    #[inline]
    pub fn as_str(&self) -> Option<&Str> {
        // SAFETY: both tags name `Str`.
        matches!(self.tag, Tag::UncountedStr | Tag::HeapStr).then(|| unsafe { self.word() })
    }

    #[inline]
    pub fn as_list(&self) -> Option<&List<Value>> {
        // SAFETY: the tag names `List<Value>`.
        (self.tag == Tag::List).then(|| unsafe { self.word() })
    }

    #[inline]
    pub fn as_map(&self) -> Option<&Map> {
        // SAFETY: the tag names `Map`.
        (self.tag == Tag::Map).then(|| unsafe { self.word() })
    }

    /// Takes the string out without touching its count, so that it can grow in place.
    #[inline]
    pub fn into_str(self) -> Result<Str, Self> {
        if self.as_str().is_none() {
            return Err(self);
        }
        // SAFETY: the tag names `Str`, and what the value owned passes to it.
        Ok(unsafe { transmute::<*const (), Str>(ManuallyDrop::new(self).payload) })
    }

    /// The object behind a value that can hold other values.
    #[inline]
    pub fn container(&self) -> Option<&AnyGc> {
        // SAFETY: these tags are counted.
        (self.tag > Tag::HeapStr).then(|| unsafe { self.word() })
    }

    /// Whether both are the same bits: the same object, or the same unboxed value.
    #[inline]
    pub fn is_identical(&self, other: &Self) -> bool {
        self.tag == other.tag && self.payload == other.payload
    }

    /// A number that is equal for all values that are equal to this one, if there is one at hand:
    /// such a value is equal to another exactly when it is identical to it.
    #[inline]
    pub(crate) fn identity(&self) -> Option<u64> {
        let is_unique = match self.tag {
            Tag::None | Tag::Bool | Tag::Int | Tag::Symbol | Tag::Code => true,
            Tag::UncountedStr => self.as_str().is_some_and(Str::is_inline),
            _ => false,
        };
        is_unique.then_some(self.payload.addr() as u64)
    }

    pub(crate) fn from_closure(closure: Gc<Closure>) -> Self {
        // SAFETY: the tag names this type.
        unsafe { Self::from_word(Tag::Closure, closure) }
    }
}

impl Clone for Value {
    #[inline]
    fn clone(&self) -> Self {
        let copy = Self { tag: self.tag, payload: self.payload };
        if copy.tag >= Tag::HeapStr {
            // SAFETY: the tag is counted. The new unit of the count goes to the copy.
            std::mem::forget(unsafe { copy.word::<AnyGc>() }.clone());
        }
        copy
    }
}

impl Drop for Value {
    #[inline]
    fn drop(&mut self) {
        if self.tag >= Tag::HeapStr {
            // SAFETY: the tag is counted, and the value gives up its unit of the count.
            drop(unsafe { transmute::<*const (), AnyGc>(self.payload) });
        }
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(value: bool) -> Self {
        Self::from_bits(Tag::Bool, value.into())
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(value: i64) -> Self {
        Self::from_bits(Tag::Int, value as u64)
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(value: f64) -> Self {
        Self::from_bits(Tag::Float, value.to_bits())
    }
}

impl From<&'static Symbol> for Value {
    #[inline]
    fn from(symbol: &'static Symbol) -> Self {
        Self { tag: Tag::Symbol, payload: ptr::from_ref(symbol).cast() }
    }
}

impl From<&'static Code> for Value {
    #[inline]
    fn from(code: &'static Code) -> Self {
        Self { tag: Tag::Code, payload: ptr::from_ref(code).cast() }
    }
}

impl From<Str> for Value {
    #[inline]
    fn from(text: Str) -> Self {
        let tag = if text.is_counted() { Tag::HeapStr } else { Tag::UncountedStr };
        // SAFETY: the tag names this type, and is counted exactly when the string is.
        unsafe { Self::from_word(tag, text) }
    }
}

impl From<List<Value>> for Value {
    #[inline]
    fn from(list: List<Value>) -> Self {
        // SAFETY: the tag names this type.
        unsafe { Self::from_word(Tag::List, list) }
    }
}

impl From<Map> for Value {
    #[inline]
    fn from(map: Map) -> Self {
        // SAFETY: the tag names this type.
        unsafe { Self::from_word(Tag::Map, map) }
    }
}

impl<T: Object> From<Gc<T>> for Value {
    #[inline]
    fn from(object: Gc<T>) -> Self {
        // SAFETY: the tag names this type.
        unsafe { Self::from_word(Tag::Object, object.into_any()) }
    }
}
