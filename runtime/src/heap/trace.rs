//! What the cycle collector and the dynamic operations need to know about a type.

use std::any::Any;
use std::cell::{Cell, RefCell};

use super::{AnyGc, Gc};
use crate::{Reflection, Value};

/// Receives each reference that a value holds, and `None` for each slot without one, so that the
/// collector can tell how much work a collection was.
pub type Tracer<'a> = dyn FnMut(Option<&AnyGc>) + 'a;

/// A type that may hold references to objects.
///
/// A wrong implementation leaks or empties an object; it cannot corrupt memory.
pub trait Trace {
    /// Reports each reference once for every count that it holds.
    fn trace(&self, _tracer: &mut Tracer) {}

    /// Lets go of the references that can be changed, which breaks any cycle through this value.
    fn let_go(&self) {}

    /// Whether storing this value in an object could close a cycle.
    #[inline]
    fn holds_objects(&self) -> bool
    where
        Self: Sized,
    {
        let mut found = false;
        self.trace(&mut |object| found |= object.is_some());
        found
    }
}

/// A type that lives on the heap, behind a [`Gc`].
pub trait Object: Trace + Any {
    /// The number that generated code switches on to find a class of the script; 0 for all else.
    const CLASS: u32 = 0;

    const REFLECTION: Option<&'static Reflection> = None;

    /// What a language's library keeps in each instance of the script's classes.
    fn base(&self) -> Option<&dyn Any> {
        None
    }

    /// For a generated struct that stands for a map or a list: a copy of it as one.
    fn dynamic_copy(&self) -> Option<Value> {
        None
    }

    /// For an object that is equal to another of its type when their parts are: those parts.
    /// Any other object is equal only to itself.
    fn parts(&self) -> Option<Vec<Value>> {
        None
    }
}

impl Trace for () {}
impl Trace for bool {}
impl Trace for i64 {}
impl Trace for f64 {}
impl<T: Copy> Trace for Cell<T> {}

impl<T: Object> Trace for Gc<T> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        tracer(Some(self.as_any()));
    }

    #[inline]
    fn holds_objects(&self) -> bool {
        true
    }
}

impl<T: Trace> Trace for Option<T> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        if let Some(value) = self {
            value.trace(tracer);
        }
    }

    #[inline]
    fn holds_objects(&self) -> bool {
        self.as_ref().is_some_and(T::holds_objects)
    }
}

impl<T: Trace> Trace for Vec<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.iter().for_each(|item| item.trace(tracer));
    }
}

/// Contents that are being changed are not traced, which keeps all that they refer to alive.
impl<T: Trace + Default> Trace for RefCell<T> {
    fn trace(&self, tracer: &mut Tracer) {
        if let Ok(contents) = self.try_borrow() {
            contents.trace(tracer);
        }
    }

    fn let_go(&self) {
        let contents = self.try_borrow_mut().map(|mut contents| std::mem::take(&mut *contents));
        drop(contents);
    }
}
