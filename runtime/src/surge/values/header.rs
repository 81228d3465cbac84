//! What an object carries besides its fields, if the script can tell where or how old it is.

use std::cell::Cell;
use std::num::NonZero;

use super::builtin::{Builtin, ClassNumber};
use crate::{Error, Gc, Object, Value, View};

/// The place of an object in the tree. It is used again once the object is removed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Slot(NonZero<u32>);

impl Slot {
    pub const ROOT: Self = Self::at(0);

    #[inline]
    pub const fn at(index: usize) -> Self {
        Self(NonZero::<u32>::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    #[inline]
    pub fn number(self) -> i64 {
        self.index() as i64
    }
}

/// An object's age and whether it still exists, in the one word that a collection has room for.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Label(pub(crate) u64);

impl Label {
    const DELETED: u64 = 1;
    /// The collector has turned the references to it into `null`. They are not rewritten, which a
    /// typed field would not allow: they act as `null` from then on.
    const FORGOTTEN: u64 = 2;
    const FLAGS: u32 = 2;
    const AGELESS: u64 = 1 << 63;

    /// The label that is stored as `word`. Where that has no age, the address tells objects apart.
    #[inline]
    pub(crate) fn read(word: u64, address: usize) -> Self {
        match Self(word).age() {
            0 => Self(Self::AGELESS | (address as u64) << Self::FLAGS | word),
            _ => Self(word),
        }
    }

    /// The label of the object that is made after the one with this label.
    #[inline]
    pub(crate) fn next(self) -> Self {
        Self(self.0 + (1 << Self::FLAGS))
    }

    #[inline]
    pub(crate) fn age(self) -> u64 {
        self.0 >> Self::FLAGS
    }

    #[inline]
    pub(crate) fn is_deleted(self) -> bool {
        self.0 & Self::DELETED != 0
    }

    #[inline]
    pub(crate) fn is_forgotten(self) -> bool {
        self.0 & Self::FORGOTTEN != 0
    }

    pub(crate) fn mark_deleted(label: &Cell<u64>) {
        label.set(label.get() | Self::DELETED);
    }

    pub(crate) fn forget_if_deleted(label: &Cell<u64>) {
        if Self(label.get()).is_deleted() {
            label.set(label.get() | Self::FORGOTTEN);
        }
    }
}

/// The base of the library's iterators and singletons, and of the script's objects in the tree.
#[derive(Default)]
pub struct Header {
    pub(crate) label: Cell<u64>,
    pub(crate) class: Cell<ClassNumber>,
    /// A library object gets one only when the script treats it as a part of the tree.
    pub(crate) slot: Cell<Option<Slot>>,
    /// The position of the current state among those of its class.
    pub(crate) state: Cell<u32>,
}

impl Header {
    pub(crate) fn new(class: Builtin, label: Label) -> Self {
        Self { label: Cell::new(label.0), class: Cell::new(class.number()), ..Self::default() }
    }

    #[inline]
    pub(crate) fn of<T: Object>(object: &Gc<T>) -> Option<&Self> {
        Self::in_base(object.base())
    }

    /// Apart from [`Self::of`], which is compiled for each class.
    #[inline]
    fn in_base(base: Option<&dyn std::any::Any>) -> Option<&Self> {
        base?.downcast_ref()
    }

    #[inline]
    pub(crate) fn of_value(value: &Value) -> Option<&Self> {
        match value.view() {
            View::Object(object) => object.base(),
            _ => None,
        }
    }
}

/// The word that holds the [`Label`] of any object.
#[inline]
pub(crate) fn label_of(value: &Value) -> Option<&Cell<u64>> {
    match value.view() {
        View::List(array) => Some(array.label()),
        View::Map(dictionary) => Some(dictionary.label()),
        _ => Header::of_value(value).map(|header| &header.label),
    }
}

#[cold]
#[inline(never)]
pub(crate) fn deleted() -> Error {
    Error::new("this object has been deleted").with_help(
        "an object goes after `destroy()`, with its parent, or when no variable refers to it",
    )
}
