//! Maps with keys of any type, in insertion order, shared by reference.
//!
//! Most maps are objects with a few short keys. Those are searched by comparing words, with no
//! hashing and no table, which is why this is not an `IndexMap`.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use hashbrown::HashTable;

use crate::heap::Guarded;
use crate::list::Item;
use crate::{Gc, Object, Result, Runtime, Trace, Tracer, Value, memory};

/// Maps with more entries than this get a hash table.
const MAX_SEARCHED_IN_ORDER: usize = 8;

struct Entries<T> {
    in_order: Vec<(Value, T)>,
    /// The limit on the size of a list keeps these within 32 bits.
    positions: Option<Box<HashTable<u32>>>,
}

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self { in_order: Vec::new(), positions: None }
    }
}

impl<T> Entries<T> {
    /// For a key that is equal only to what is identical to it.
    #[inline]
    fn position_by_identity(&self, key: &Value) -> Option<usize> {
        self.position_where(key, |other| other.is_identical(key))
    }

    #[inline(never)]
    fn position_by_content(&self, key: &Value) -> Option<usize> {
        match key.as_str() {
            Some(text) => self.position_where(key, |other| other.as_str() == Some(text)),
            None => self.position_where(key, |other| other == key),
        }
    }

    #[inline]
    fn position_where(&self, key: &Value, is_key: impl Fn(&Value) -> bool) -> Option<usize> {
        let Some(table) = &self.positions else {
            return self.in_order.iter().position(|(other, _)| is_key(other));
        };
        table.find(key.hash(), |&at| is_key(&self.in_order[at as usize].0)).map(|&at| at as usize)
    }

    fn push(&mut self, key: Value, value: T) {
        self.in_order.push((key, value));
        if self.in_order.len() > MAX_SEARCHED_IN_ORDER || self.positions.is_some() {
            let hash = |&position: &u32| self.in_order[position as usize].0.hash();
            let table = self.positions.get_or_insert_default();
            for position in table.len() as u32..self.in_order.len() as u32 {
                table.insert_unique(hash(&position), position, hash);
            }
        }
    }

    fn swap_remove(&mut self, position: usize) -> (Value, T) {
        let removed = self.in_order.swap_remove(position);
        let (position, last) = (position as u32, self.in_order.len() as u32);
        let Some(table) = &mut self.positions else { return removed };
        if let Ok(entry) = table.find_entry(removed.0.hash(), |&at| at == position) {
            entry.remove();
        }
        if let Some((moved, _)) = self.in_order.get(position as usize)
            && let Some(at) = table.find_mut(moved.hash(), |&at| at == last)
        {
            *at = position;
        }
        removed
    }
}

impl<T: Trace> Trace for Entries<T> {
    fn trace(&self, tracer: &mut Tracer) {
        for (key, value) in &self.in_order {
            key.trace(tracer);
            value.trace(tracer);
        }
    }
}

struct Contents<T> {
    entries: Guarded<Entries<T>>,
    #[cfg(feature = "surge")]
    notes: Notes,
}

/// What a language's library keeps in each map.
#[derive(Default)]
struct Notes {
    label: Cell<u64>,
    annex: OnceCell<Rc<dyn Any>>,
}

impl<T: Item> Trace for Contents<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.entries.trace(tracer);
    }

    fn let_go(&self) {
        self.entries.let_go();
    }
}

impl<T: Item> Object for Contents<T> {}

/// A shared map. A key is found by content, so one that is a collection must be a copy that
/// nothing else refers to.
#[repr(transparent)]
#[derive(Clone)]
pub struct Map<T = Value>(Gc<Contents<T>>);

impl<T: Item> Map<T> {
    /// A later entry replaces the value of an earlier one with the same key.
    pub fn new(entries: impl IntoIterator<Item = (Value, T)>) -> Self {
        let entries = entries.into_iter();
        let in_order = Vec::with_capacity(entries.size_hint().0);
        let mut map = Entries { in_order, positions: None };
        for (key, value) in entries {
            let position = match key.identity() {
                Some(_) => map.position_by_identity(&key),
                None => map.position_by_content(&key),
            };
            match position {
                Some(position) => map.in_order[position].1 = value,
                None => map.push(key, value),
            }
        }
        Self::of(map)
    }

    #[inline]
    fn of(entries: Entries<T>) -> Self {
        Self(Gc::new(Contents {
            entries: Guarded::new(entries),
            #[cfg(feature = "surge")]
            notes: Notes::default(),
        }))
    }

    /// A copy for reading, with other values.
    pub(crate) fn converted<U: Item>(&self, convert: impl Fn(&T) -> U) -> Map<U> {
        let copy = Map::new(self.entries().map(|(key, value)| (key, convert(&value))));
        #[cfg(feature = "surge")]
        if let Some(annex) = self.0.notes.annex.get() {
            copy.0.notes.annex.get_or_init(|| annex.clone());
        }
        copy
    }

    #[inline]
    pub fn len(&self) -> usize {
        // SAFETY: it reads a word.
        unsafe { self.0.entries.glance(|entries| entries.in_order.len()) }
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
    pub fn has(&self, key: &Value) -> bool {
        self.position(key).is_some()
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<T> {
        let position = self.position(key)?;
        // SAFETY: a value's clone is plain.
        unsafe { self.0.entries.glance(|entries| Some(entries.in_order.get(position)?.1.clone())) }
    }

    #[inline]
    pub fn insert(&self, key: &Value, value: T, rt: &mut Runtime) -> Result<()> {
        if value.holds_objects() || key.holds_objects() {
            rt.heap.watch(&self.0);
        }
        let Some(at) = self.position(key) else { return self.add(key, value) };
        // SAFETY: `at` has just been found, so it only moves values. The old one is dropped after.
        drop(unsafe {
            self.0.entries.touch(|it| std::mem::replace(&mut it.in_order[at].1, value))
        });
        Ok(())
    }

    #[inline]
    fn position(&self, key: &Value) -> Option<usize> {
        match key.identity() {
            // SAFETY: such a key is hashed and compared by its bits.
            Some(_) => unsafe {
                self.0.entries.glance(|entries| entries.position_by_identity(key))
            },
            // An object gives its parts by code of its own, so this borrow is recorded.
            None => self.0.entries.read(|entries| entries.position_by_content(key)),
        }
    }

    #[inline(never)]
    fn add(&self, key: &Value, value: T) -> Result<()> {
        self.0.entries.edit(|entries| {
            let length = entries.in_order.len() + 1;
            memory::reserve(&mut entries.in_order, length)?;
            entries.push(key.clone(), value);
            Ok(())
        })
    }

    pub fn extend(&self, more: &Self, rt: &mut Runtime) -> Result<()> {
        more.entries().try_for_each(|(key, value)| self.insert(&key, value, rt))
    }

    /// The key and the value that were inserted at `position`.
    #[inline]
    pub fn entry(&self, position: usize) -> Option<(Value, T)> {
        // SAFETY: the clones of a key and of a value are plain.
        unsafe { self.0.entries.glance(|entries| entries.in_order.get(position).cloned()) }
    }

    /// The keys and values in insertion order, as they are when each is reached.
    pub fn entries(&self) -> impl Iterator<Item = (Value, T)> {
        (0..).map_while(|position| self.entry(position))
    }

    /// The map's identity, for as long as it lives.
    pub fn address(&self) -> usize {
        self.0.as_any().address()
    }
}

#[cfg(feature = "surge")]
impl<T: Item> Map<T> {
    /// Removes an entry and gives its position, to which the last entry has moved.
    pub(crate) fn swap_remove(&self, key: &Value) -> Option<usize> {
        let position = self.position(key)?;
        self.0.entries.edit(|entries| entries.swap_remove(position));
        Some(position)
    }

    pub(crate) fn clear(&self) {
        self.0.entries.let_go();
    }

    /// Looks at all entries at once. `look` must not run script code.
    pub(crate) fn with_entries<R>(&self, look: impl FnOnce(&[(Value, T)]) -> R) -> R {
        self.0.entries.read(|entries| look(&entries.in_order))
    }

    /// One word, 0 at first, that the library may use as it likes.
    #[inline]
    pub(crate) fn label(&self) -> &Cell<u64> {
        &self.0.notes.label
    }

    /// More such room, made on first use. It must hold no objects.
    pub(crate) fn annex<A: Any + Default>(&self) -> &A {
        let annex = self.0.notes.annex.get_or_init(|| Rc::new(A::default()));
        annex.downcast_ref().expect("a library keeps one type of annex")
    }
}

impl<T: Item> Default for Map<T> {
    fn default() -> Self {
        Self::of(Entries::default())
    }
}

impl<T: Item> Trace for Map<T> {
    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }

    #[inline]
    fn holds_objects(&self) -> bool {
        true
    }
}
