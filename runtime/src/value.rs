//! The dynamic value: what a variable holds when its type is not known at compile time.

mod convert;
mod datum;
mod equality;
mod repr;

use std::any::Any;

use crate::{AnyGc, Function, Gc, List, Map, Object, Str, Trace, Tracer};

pub use convert::{FromValue, Reflection, Snapshot};
pub use datum::Datum;
pub(crate) use equality::mix;
pub use repr::Value;

/// A [`Value`] opened for matching.
#[derive(Clone, Copy)]
pub enum View<'a> {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(&'a Str),
    List(&'a List<Value>),
    Map(&'a Map),
    Function(Function<'a>),
    Symbol(&'static Symbol),
    /// An instance of a script's class, or an object of a language's library.
    Object(&'a AnyGc),
}

/// A constant of a language's library that is equal only to itself, such as a type or a module.
pub struct Symbol(pub &'static (dyn Any + Sync));

impl Value {
    #[inline]
    pub fn is_none(&self) -> bool {
        matches!(self.view(), View::None)
    }

    #[inline]
    pub fn to_str(&self) -> Option<Str> {
        self.as_str().cloned()
    }

    /// The object, if this is one of type `T`.
    #[inline]
    pub fn downcast<T: Object>(&self) -> Option<&Gc<T>> {
        match self.as_object() {
            Some(object) => object.downcast(),
            None => None,
        }
    }

    /// Apart from [`Self::downcast`], which is compiled for each class.
    #[inline]
    fn as_object(&self) -> Option<&AnyGc> {
        if let View::Object(object) = self.view() { Some(object) } else { None }
    }

    /// What the symbol stands for, if this is one that stands for a `T`.
    pub fn symbol<T: Any>(&self) -> Option<&'static T> {
        match self.view() {
            View::Symbol(symbol) => (symbol.0 as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    /// The position of its class among the script's, or -1.
    #[inline]
    pub fn class_index(&self) -> i64 {
        i64::from(self.class()) - 1
    }

    /// See [`Object::CLASS`].
    #[inline]
    pub fn class(&self) -> u32 {
        match self.view() {
            View::Object(object) => object.class(),
            _ => 0,
        }
    }
}

impl Default for Value {
    #[inline]
    fn default() -> Self {
        Self::NONE
    }
}

impl From<()> for Value {
    #[inline]
    fn from((): ()) -> Self {
        Self::NONE
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Str::from(text).into()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::NONE, T::into)
    }
}

impl Trace for Value {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        tracer(self.container());
    }

    #[inline]
    fn holds_objects(&self) -> bool {
        self.container().is_some()
    }
}
