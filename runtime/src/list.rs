//! Growable lists that are shared by reference.
#![allow(unsafe_code)]

mod items;
mod lent;

use std::cell::Cell;

use crate::heap::Guarded;
use crate::{Error, Gc, Object, PlainClone, Result, Runtime, Trace, Tracer};
use items::Items;
pub use lent::Lent;

/// What a list can hold.
pub trait Item: Trace + PlainClone + 'static {}

impl<T: Trace + PlainClone + 'static> Item for T {}

struct Contents<T> {
    items: Guarded<Items<T>>,
    label: Cell<u64>,
}

impl<T: Trace> Trace for Items<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.iter().for_each(|item| item.trace(tracer));
    }
}

impl<T: Item> Trace for Contents<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.items.trace(tracer);
    }

    fn let_go(&self) {
        self.items.let_go();
    }
}

impl<T: Item> Object for Contents<T> {}

/// A shared list. Items are cloned out, so script code may change it at any time.
#[repr(transparent)]
#[derive(Clone)]
pub struct List<T>(Gc<Contents<T>>);

impl<T: Item> List<T> {
    #[inline]
    pub fn new(items: impl Into<Vec<T>>) -> Self {
        let items = Guarded::new(Items::from(items.into()));
        Self(Gc::new(Contents { items, label: Cell::new(0) }))
    }

    #[inline]
    pub fn len(&self) -> usize {
        // SAFETY: it reads a word.
        unsafe { self.0.items.glance(|items| items.len()) }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length, as a script's integer.
    #[inline]
    pub fn count(&self) -> i64 {
        self.len() as i64
    }

    #[inline]
    pub fn get(&self, position: usize) -> Option<T> {
        // SAFETY: an item's clone is plain.
        unsafe { self.0.items.glance(|items| items.get(position).cloned()) }
    }

    /// The item at a script's index, which must be in range.
    #[inline]
    pub fn item(&self, index: i64) -> Result<T> {
        self.get(index as usize).ok_or_else(|| out_of_range(index, self.len()))
    }

    /// Replaces the item at a script's index, or appends one if the index is the length.
    #[inline]
    pub fn put(&self, index: i64, item: T, rt: &mut Runtime) -> Result<()> {
        if index as usize >= self.len() {
            return self.put_beyond_end(index, item, rt);
        }
        self.overwrite(index as usize, item, rt);
        Ok(())
    }

    #[inline(never)]
    fn put_beyond_end(&self, index: i64, item: T, rt: &mut Runtime) -> Result<()> {
        if index == self.count() {
            self.push(item, rt)
        } else {
            Err(out_of_range(index, self.len()))
        }
    }

    /// Does nothing if `position` is not below the length.
    #[inline]
    pub(crate) fn overwrite(&self, position: usize, item: T, rt: &mut Runtime) {
        rt.heap.storing(&self.0, &item);
        let replace = |items: &mut Items<T>| match items.get_mut(position) {
            Some(slot) => Ok(std::mem::replace(slot, item)),
            None => Err(item),
        };
        // SAFETY: it only moves items. The one that is left over is dropped afterwards.
        drop(unsafe { self.0.items.touch(replace) });
    }

    #[inline]
    pub fn push(&self, item: T, rt: &mut Runtime) -> Result<()> {
        rt.heap.storing(&self.0, &item);
        // SAFETY: it reads two words.
        if unsafe { self.0.items.glance(|items| items.is_full()) } {
            self.grow()?;
        }
        // SAFETY: it only moves the item.
        drop(unsafe { self.0.items.touch(|items| items.push_within_room(item)) });
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow(&self) -> Result<()> {
        self.0.items.edit(Items::grow)
    }

    pub fn push_front(&self, item: T, rt: &mut Runtime) -> Result<()> {
        rt.heap.storing(&self.0, &item);
        self.0.items.edit(|items| items.push_front(item))
    }

    #[inline]
    pub fn pop(&self) -> Option<T> {
        // SAFETY: it only moves the item.
        unsafe { self.0.items.touch(Items::pop) }
    }

    #[inline]
    pub fn pop_front(&self) -> Option<T> {
        // SAFETY: it only moves the item.
        unsafe { self.0.items.touch(Items::pop_front) }
    }

    pub fn extend(&self, more: &Self, rt: &mut Runtime) -> Result<()> {
        more.to_vec().into_iter().try_for_each(|item| self.push(item, rt))
    }

    /// Looks at all items at once. `look` must not run script code.
    #[inline]
    pub fn with_items<R>(&self, look: impl FnOnce(&[T]) -> R) -> R {
        self.0.items.read(|items| look(items))
    }

    /// Reorders the items. To `change` the list itself seems empty, as in [`Self::edit`].
    #[inline]
    pub fn reorder<R>(&self, change: impl FnOnce(&mut [T]) -> R) -> R {
        self.0.items.edit(|items| change(items))
    }

    /// Removes items. `change` must not run script code or add a new object.
    #[inline]
    pub fn edit<R>(&self, change: impl FnOnce(&mut Vec<T>) -> R) -> R {
        self.0.items.edit(|items| items.as_vector(change))
    }

    /// One word, 0 at first, that a language's library may use as it likes.
    #[inline]
    pub fn label(&self) -> &Cell<u64> {
        &self.0.label
    }

    /// The items as they are when each is reached.
    pub fn iter(&self) -> impl Iterator<Item = T> {
        (0..).map_while(|position| self.get(position))
    }

    pub fn to_vec(&self) -> Vec<T> {
        self.with_items(<[T]>::to_vec)
    }

    /// The list's identity, for as long as it lives.
    pub fn address(&self) -> usize {
        self.0.as_any().address()
    }
}

#[cold]
pub fn out_of_range(index: i64, length: usize) -> Error {
    let items = if length == 1 { "item" } else { "items" };
    Error::new(format!("index {index} is out of range for a list of {length} {items}"))
}

impl<T: Item> Default for List<T> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl<T: Item> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::new(Vec::from_iter(items))
    }
}

impl<T: Item> Trace for List<T> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }

    #[inline]
    fn holds_objects(&self) -> bool {
        true
    }
}
