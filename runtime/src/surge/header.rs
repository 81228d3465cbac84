//! What every object carries, whatever its class.

use std::cell::Cell;

use super::class::{Builtin, ClassNumber};
use super::operand::Operand;
use super::tree::Slot;
use crate::{Error, Gc, Object, Result, Value, View};

/// An object's age and whether it still exists, in the one word that a list has room for.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Label(pub(super) u64);

impl Label {
    const DELETED: u64 = 1;
    /// The collector has turned the references to it into `null`. They are not rewritten, which a
    /// typed field would not allow: they act as `null` from then on.
    const FORGOTTEN: u64 = 2;
    const FLAGS: u32 = 2;

    /// The label of the object that is made after the one with this label.
    #[inline]
    pub(super) fn next(self) -> Self {
        Self(self.0 + (1 << Self::FLAGS))
    }

    #[inline]
    pub(super) fn age(self) -> u64 {
        self.0 >> Self::FLAGS
    }

    #[inline]
    pub(super) fn is_deleted(self) -> bool {
        self.0 & Self::DELETED != 0
    }

    #[inline]
    pub(super) fn is_forgotten(self) -> bool {
        self.0 & Self::FORGOTTEN != 0
    }

    pub(super) fn mark_deleted(label: &Cell<u64>) {
        label.set(label.get() | Self::DELETED);
    }

    pub(super) fn forget_if_deleted(label: &Cell<u64>) {
        if Self(label.get()).is_deleted() {
            label.set(label.get() | Self::FORGOTTEN);
        }
    }
}

/// The base of every object but an array.
#[derive(Default)]
pub struct Header {
    pub(super) label: Cell<u64>,
    pub(super) class: Cell<ClassNumber>,
    /// A library object gets one only when the script treats it as a part of the tree.
    pub(super) slot: Cell<Option<Slot>>,
    /// The position of the current state among those of its class.
    pub(super) state: Cell<u32>,
}

impl Header {
    pub(super) fn new(class: Builtin, label: Label) -> Self {
        Self { label: Cell::new(label.0), class: Cell::new(class.number()), ..Self::default() }
    }

    #[inline]
    pub(super) fn of<T: Object>(object: &Gc<T>) -> Option<&Self> {
        object.base()?.downcast_ref()
    }

    #[inline]
    pub(super) fn of_value(value: &Value) -> Option<&Self> {
        match value.view() {
            View::Object(object) => object.base(),
            _ => None,
        }
    }
}

/// The word that holds the [`Label`] of any object.
#[inline]
pub(super) fn label_of(value: &Value) -> Option<&Cell<u64>> {
    match value.as_list() {
        Some(array) => Some(array.label()),
        None => Header::of_value(value).map(|header| &header.label),
    }
}

/// To be called before a function or a property of `object` is used.
#[inline]
pub fn alive<T: Object>(object: &Gc<T>) -> Result<()> {
    if object.is_alive() { Ok(()) } else { Err(deleted()) }
}

#[cold]
#[inline(never)]
pub(super) fn deleted() -> Error {
    Error::new("this object has been deleted").with_help(
        "an object goes after `destroy()`, with its parent, or when no variable refers to it",
    )
}

/// Where in the tree `object` is, as generated code passes a parent to a new child.
#[inline]
pub fn slot<T: Object>(object: &Gc<T>) -> i64 {
    Header::of(object).and_then(|header| header.slot.get()).map_or(0, Slot::number)
}

#[inline]
pub fn live_slot<T: Object>(object: &Gc<T>) -> Result<i64> {
    alive(object).map(|()| slot(object))
}
