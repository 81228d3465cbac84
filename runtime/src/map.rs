//! Maps from any value to any value, in insertion order, shared by reference.
//!
//! Most maps are objects with a few short keys. Those are searched by comparing words, with no
//! hashing and no table, which is why this is not an `IndexMap`.

use std::cell::RefCell;

use hashbrown::HashTable;

use crate::heap::Brief;
use crate::{Gc, Object, Runtime, Trace, Tracer, Value};

/// Maps with more entries than this get a hash table.
const MAX_SEARCHED_IN_ORDER: usize = 8;

#[derive(Default)]
struct Entries {
    in_order: Vec<(Value, Value)>,
    positions: Option<Box<HashTable<usize>>>,
}

impl Entries {
    /// `None` if it takes more than comparing words to tell.
    #[inline]
    fn position_by_identity(&self, key: &Value) -> Option<Option<usize>> {
        (self.positions.is_none() && key.identity().is_some())
            .then(|| self.in_order.iter().position(|(other, _)| other.is_identical(key)))
    }

    fn position_by_content(&self, key: &Value) -> Option<usize> {
        match &self.positions {
            Some(table) if key.identity().is_some() => {
                table.find(key.hash(), |&at| self.in_order[at].0.is_identical(key)).copied()
            }
            Some(table) => table.find(key.hash(), |&at| self.in_order[at].0 == *key).copied(),
            None => self.in_order.iter().position(|(other, _)| other == key),
        }
    }

    fn push(&mut self, key: Value, value: Value) {
        self.in_order.push((key, value));
        if self.in_order.len() > MAX_SEARCHED_IN_ORDER {
            let hash = |&position: &usize| self.in_order[position].0.hash();
            let table = self.positions.get_or_insert_default();
            for position in table.len()..self.in_order.len() {
                table.insert_unique(hash(&position), position, hash);
            }
        }
    }
}

impl Trace for Entries {
    fn trace(&self, tracer: &mut Tracer) {
        for (key, value) in &self.in_order {
            key.trace(tracer);
            value.trace(tracer);
        }
    }
}

impl Object for RefCell<Entries> {}

/// A shared map. A key is found by content, so one that is a collection must be a copy that
/// nothing else refers to.
#[repr(transparent)]
#[derive(Clone)]
pub struct Map(Gc<RefCell<Entries>>);

impl Map {
    /// A later entry replaces the value of an earlier one with the same key.
    pub fn new(entries: impl IntoIterator<Item = (Value, Value)>) -> Self {
        let entries = entries.into_iter();
        let in_order = Vec::with_capacity(entries.size_hint().0);
        let mut map = Entries { in_order, positions: None };
        for (key, value) in entries {
            match map.position_by_identity(&key).unwrap_or_else(|| map.position_by_content(&key)) {
                Some(position) => map.in_order[position].1 = value,
                None => map.push(key, value),
            }
        }
        Self(Gc::new(RefCell::new(map)))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.glance(|entries| entries.in_order.len())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<Value> {
        let position = self.position(key)?;
        self.0.glance(|entries| Some(entries.in_order.get(position)?.1.clone()))
    }

    #[inline]
    pub fn insert(&self, key: &Value, value: Value, rt: &mut Runtime) {
        if value.holds_objects() || key.holds_objects() {
            rt.heap.watch(&self.0);
        }
        match self.position(key) {
            Some(at) => drop(self.0.touch(|it| std::mem::replace(&mut it.in_order[at].1, value))),
            None => self.add(key, value),
        }
    }

    #[inline]
    fn position(&self, key: &Value) -> Option<usize> {
        let found = self.0.glance(|entries| entries.position_by_identity(key));
        found.unwrap_or_else(|| self.0.borrow().position_by_content(key))
    }

    fn add(&self, key: &Value, value: Value) {
        self.0.borrow_mut().push(key.clone(), value);
    }

    /// Inserts the entries of one boxed map in another.
    pub fn extend_value(map: &Value, more: &Value, rt: &mut Runtime) {
        if let Some((map, more)) = map.as_map().zip(more.as_map()) {
            more.entries().for_each(|(key, value)| map.insert(&key, value, rt));
        }
    }

    /// The key and the value that were inserted at `position`.
    #[inline]
    pub fn entry(&self, position: usize) -> Option<(Value, Value)> {
        self.0.borrow().in_order.get(position).cloned()
    }

    /// The keys and values in insertion order, as they are when each is reached.
    pub fn entries(&self) -> impl Iterator<Item = (Value, Value)> {
        (0..).map_while(|position| self.entry(position))
    }

    /// The map's identity, for as long as it lives.
    pub fn address(&self) -> usize {
        self.0.as_any().address()
    }
}

impl Default for Map {
    fn default() -> Self {
        Self::new([])
    }
}

impl Trace for Map {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}
