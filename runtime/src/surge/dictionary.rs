//! Dictionaries: a hash table for looking up, and beside it the order in which keys are visited.

mod order;

use std::any::Any;
use std::cell::RefCell;
use std::collections::HashSet;

use hashbrown::HashTable;

use super::class::Builtin;
use super::header::{Header, Label};
use super::world::World;
use crate::{Field, Gc, Object, Runtime, Str, Trace, Tracer, Value};
use order::{NodeId, Order};

/// A literal, from its keys and values in turn. The keys are strings.
pub fn new(parts: &[Value], rt: &mut Runtime) -> Value {
    let dictionary = Dictionary::new(World::of(rt));
    for [key, value] in parts.as_chunks().0 {
        let key = key.as_str().cloned().unwrap_or_default();
        dictionary.contents.borrow_mut().insert(&key, value.clone());
    }
    dictionary.into()
}

pub(super) struct Dictionary {
    header: Header,
    contents: RefCell<Contents>,
}

#[derive(Default)]
struct Contents {
    table: HashTable<(Str, Value)>,
    order: Order,
}

impl Contents {
    #[inline]
    fn find(&self, key: &Str) -> Option<&Value> {
        self.table.find(key.hash_code(), |(other, _)| other == key).map(|(_, value)| value)
    }

    #[inline]
    fn insert(&mut self, key: &Str, value: Value) {
        let hash = key.hash_code();
        if let Some(entry) = self.table.find_mut(hash, |(other, _)| other == key) {
            entry.1 = value;
        } else {
            self.table.insert_unique(hash, (key.clone(), value), |(key, _)| key.hash_code());
            self.order.insert(key.clone());
        }
    }
}

impl Dictionary {
    pub fn new(world: &mut World) -> Gc<Self> {
        let header = world.new_header(Builtin::Dictionary);
        Gc::new(Self { header, contents: RefCell::default() })
    }

    /// The dictionary that `value` is, unless it has been deleted.
    #[inline]
    pub fn of(value: &Value) -> Option<&Gc<Self>> {
        value.downcast::<Self>().filter(|it| !Label(it.header.label.get()).is_deleted())
    }

    pub fn len(&self) -> usize {
        self.contents.borrow().table.len()
    }

    pub fn has(&self, key: &Str) -> bool {
        self.contents.borrow().find(key).is_some()
    }

    #[inline]
    pub fn get(&self, key: &Str) -> Value {
        self.contents.borrow().find(key).cloned().unwrap_or_default()
    }

    #[inline]
    pub fn set(this: &Gc<Self>, key: &Str, value: Value, rt: &mut Runtime) {
        rt.heap.storing(this, &value);
        this.contents.borrow_mut().insert(key, value);
    }

    pub fn delete(&self, key: &Str) {
        let Contents { table, order } = &mut *self.contents.borrow_mut();
        if let Ok(entry) = table.find_entry(key.hash_code(), |(other, _)| other == key) {
            entry.remove();
            order.remove(key);
        }
    }

    pub fn delete_all(&self) {
        let Contents { table, order } = &mut *self.contents.borrow_mut();
        table.clear();
        order.clear();
    }

    pub fn keys(&self) -> Vec<Str> {
        self.contents.borrow_mut().order.keys()
    }
}

impl Trace for Contents {
    fn trace(&self, tracer: &mut Tracer) {
        self.table.iter().for_each(|(_, value)| value.trace(tracer));
    }
}

impl Trace for Dictionary {
    fn trace(&self, tracer: &mut Tracer) {
        self.contents.trace(tracer);
    }

    fn let_go(&self) {
        if let Ok(mut contents) = self.contents.try_borrow_mut() {
            let table = std::mem::take(&mut contents.table);
            contents.order.clear();
            drop((contents, table));
        }
    }
}

/// A dictionary's iterator. It gives the same entry each time.
pub(super) struct Entries {
    header: Header,
    entry: Gc<Entry>,
    progress: RefCell<Progress>,
}

enum Progress {
    /// The subtrees still to visit, which hold as long as the order has had that many removals.
    InTree { pending: Vec<NodeId>, visited: Vec<Str>, removals: u64 },
    /// A key has been deleted. These were the others still to visit, last first.
    Listed(Vec<Str>),
}

impl Entries {
    pub fn new(dictionary: Gc<Dictionary>, world: &mut World) -> Self {
        let progress = {
            let order = &mut dictionary.contents.borrow_mut().order;
            let (pending, removals) = (Vec::from_iter(order.root()), order.removals());
            RefCell::new(Progress::InTree { pending, visited: Vec::new(), removals })
        };
        let header = world.new_header(Builtin::DictionaryIterator);
        let entry = Entry {
            header: world.new_header(Builtin::DictionaryEntry),
            dictionary,
            key: Field::default(),
            last_value: Field::default(),
        };
        Self { header, entry: Gc::new(entry), progress }
    }

    pub fn dictionary(&self) -> Value {
        self.entry.dictionary.clone().into()
    }

    pub fn has_next(&self) -> bool {
        let dictionary = &self.entry.dictionary;
        let progress = &mut *self.progress.borrow_mut();
        if let Progress::InTree { pending, visited, removals } = progress {
            if *removals == dictionary.contents.borrow().order.removals() {
                return !pending.is_empty();
            }
            let visited = HashSet::<&str>::from_iter(visited.iter().map(Str::as_str));
            let keys = dictionary.keys().into_iter().rev();
            *progress = Progress::Listed(keys.filter(|key| !visited.contains(&**key)).collect());
        }
        let Progress::Listed(keys) = progress else { return false };
        while keys.pop_if(|key| !dictionary.has(key)).is_some() {}
        !keys.is_empty()
    }

    pub fn next(&self) -> Value {
        if !self.has_next() {
            return Value::NONE;
        }
        let key = match &mut *self.progress.borrow_mut() {
            Progress::Listed(keys) => keys.pop(),
            Progress::InTree { pending, visited, .. } => {
                let key = self.entry.dictionary.contents.borrow_mut().order.step(pending);
                visited.extend(key.clone());
                key
            }
        };
        let key = key.unwrap_or_default();
        self.entry.last_value.set(self.entry.dictionary.get(&key));
        self.entry.key.set(key);
        self.entry.clone().into()
    }
}

impl Trace for Entries {
    fn trace(&self, tracer: &mut Tracer) {
        self.entry.trace(tracer);
    }
}

pub(super) struct Entry {
    header: Header,
    dictionary: Gc<Dictionary>,
    key: Field<Str>,
    /// What `value` gives once the key has been deleted.
    last_value: Field<Value>,
}

impl Entry {
    pub fn key(&self) -> Str {
        self.key.get().unwrap_or_default()
    }

    pub fn value(&self) -> Value {
        let current = self.dictionary.contents.borrow().find(&self.key()).cloned();
        current.or_else(|| self.last_value.get()).unwrap_or_default()
    }

    pub fn set_value(this: &Gc<Self>, value: Value, rt: &mut Runtime) {
        rt.heap.storing(this, &value);
        this.last_value.set(value.clone());
        if this.dictionary.has(&this.key()) {
            Dictionary::set(&this.dictionary, &this.key(), value, rt);
        }
    }
}

impl Trace for Entry {
    fn trace(&self, tracer: &mut Tracer) {
        self.dictionary.trace(tracer);
        self.last_value.trace(tracer);
    }

    fn let_go(&self) {
        self.last_value.let_go();
    }
}

macro_rules! objects_with_headers {
    ($($class:ty),*) => {$(
        impl Object for $class {
            fn base(&self) -> Option<&dyn Any> {
                Some(&self.header)
            }
        }
    )*};
}

objects_with_headers!(Dictionary, Entries, Entry);
