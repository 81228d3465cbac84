//! All that a running SurgeScript program has besides its objects' own fields.

use std::any::Any;
use std::collections::HashMap;

use super::class::{Builtin, Class, ClassNumber};
use super::collector::Schedule;
use super::dictionary::Entries;
use super::frame::{Clock, Walk};
use super::header::{Header, Label, label_of};
use super::hooks::Hooks;
use super::library::Resolved;
use super::math::Random;
use super::operand::{Operand, Plain};
use super::tree::{Slot, Tree};
use super::{array, deletion};
use crate::{Gc, List, Object, Runtime, Str, Trace, Value};

pub(super) struct World {
    pub tree: Tree,
    pub classes: Vec<Class>,
    class_numbers: HashMap<Str, ClassNumber>,
    pub hooks: Hooks,
    pub members: Resolved,
    /// What is never garbage. The singletons come first, by their numbers.
    pub held: Vec<Value>,
    /// By class number: the plugins whose constructors have finished.
    pub plugins: Vec<Value>,
    pub arguments: Option<List<Value>>,
    /// By address. An array has no header in which to keep its slot.
    pub array_slots: HashMap<usize, Slot>,
    pub newest: Label,
    pub clock: Clock,
    pub walk: Walk,
    pub deletion: deletion::Stack,
    pub schedule: Schedule,
    pub random: Random,
    /// How many dictionaries, and how many arrays, are being printed.
    pub printing_depths: [u32; 2],
    /// The rest of a line that was too long for one `readline`.
    pub unread: Vec<u8>,
    pub is_exiting: bool,
}

/// A library object that has no data of its own.
#[derive(Default)]
pub(super) struct Bare(Header);

impl Trace for Bare {}

impl Object for Bare {
    fn base(&self) -> Option<&dyn Any> {
        Some(&self.0)
    }
}

impl Default for World {
    fn default() -> Self {
        let mut world = Self {
            tree: Tree::default(),
            classes: Vec::new(),
            class_numbers: HashMap::new(),
            hooks: Hooks::default(),
            members: Resolved::default(),
            held: Vec::new(),
            plugins: Vec::new(),
            arguments: None,
            array_slots: HashMap::new(),
            newest: Label(0),
            clock: Clock::default(),
            walk: Walk::default(),
            deletion: deletion::Stack::default(),
            schedule: Schedule::default(),
            random: Random::default(),
            printing_depths: [0; 2],
            unread: Vec::new(),
            is_exiting: false,
        };
        Builtin::ALL.iter().for_each(|&builtin| world.add_class(Class::of_library(builtin)));
        for &singleton in Builtin::SINGLETONS {
            let object = world.add_bare(singleton, Slot::ROOT);
            world.held.push(object);
        }
        world
    }
}

impl World {
    #[inline]
    pub fn of(rt: &mut Runtime) -> &mut Self {
        rt.state()
    }

    pub fn add_class(&mut self, class: Class) {
        self.class_numbers.insert(class.name.clone(), self.classes.len() as ClassNumber);
        self.classes.push(class);
        self.plugins.push(Value::NONE);
    }

    pub fn class_named(&self, name: &Str) -> Option<ClassNumber> {
        self.class_numbers.get(name).copied()
    }

    pub fn class_at(&self, slot: Slot) -> &Class {
        &self.classes[self.tree[slot].class as usize]
    }

    /// The class of a value that is known to be an object.
    pub fn class_of(&self, object: &Value) -> &Class {
        let class = if let Plain::Object(_, class) = object.plain() { class } else { 0 };
        &self.classes[class as usize]
    }

    #[inline]
    pub fn new_label(&mut self) -> Label {
        self.newest = self.newest.next();
        self.newest
    }

    pub fn new_header(&mut self, class: Builtin) -> Header {
        Header::new(class, self.new_label())
    }

    pub fn new_array(&mut self, items: Vec<Value>) -> Value {
        let array = List::new(items);
        array.label().set(self.new_label().0);
        array.into()
    }

    pub fn add_bare(&mut self, class: Builtin, parent: Slot) -> Value {
        let object = Value::from(Gc::new(Bare(self.new_header(class))));
        self.link(&object, parent);
        object
    }

    /// Makes a library object the youngest child of `parent`.
    pub fn link(&mut self, object: &Value, parent: Slot) -> Slot {
        let header = Header::of_value(object);
        let class = header.map_or(Builtin::Array.number(), |header| header.class.get());
        let slot = self.tree.add(object.clone(), class, parent, self.clock.now);
        match (header, object.as_list()) {
            (Some(header), _) => header.slot.set(Some(slot)),
            (None, Some(array)) => _ = self.array_slots.insert(array.address(), slot),
            (None, None) => {}
        }
        slot
    }

    /// Literals and the library's results stay out of the tree, where counting frees them, until
    /// the script gives one a child or turns it off.
    pub fn slot_of(&self, object: &Value) -> Option<Slot> {
        match object.as_list() {
            Some(array) => self.array_slots.get(&array.address()).copied(),
            None => Header::of_value(object)?.slot.get(),
        }
    }

    pub fn ensure_slot(&mut self, object: &Value) -> Slot {
        self.slot_of(object).unwrap_or_else(|| {
            let parent = self.parent_of(object);
            let is_gone = label_of(&parent).is_none_or(|label| Label(label.get()).is_deleted());
            let parent = if is_gone { singleton(Builtin::Temp) } else { self.ensure_slot(&parent) };
            self.link(object, parent)
        })
    }

    pub fn parent_of(&self, object: &Value) -> Value {
        if let Some(slot) = self.slot_of(object) {
            self.object(Some(self.tree[slot].parent))
        } else if let Some(iterator) = object.downcast::<array::Items>() {
            iterator.array.clone().into()
        } else if let Some(iterator) = object.downcast::<Entries>() {
            iterator.dictionary()
        } else {
            self.object(Some(singleton(Builtin::Temp)))
        }
    }

    pub fn object(&self, slot: Option<Slot>) -> Value {
        slot.map_or(Value::NONE, |slot| self.tree[slot].object.clone())
    }

    /// From the start of its construction until its destructor has run.
    pub fn application(&self) -> Option<Slot> {
        self.tree[Slot::ROOT].children.get(Builtin::SINGLETONS.len() - 1)?.slot()
    }
}

/// Objects may refer to each other in cycles that the heap does not watch.
impl Drop for World {
    fn drop(&mut self) {
        for object in self.tree.slots().filter_map(|slot| self.tree[slot].object.container()) {
            object.contents().let_go();
        }
    }
}

pub(super) fn singleton(class: Builtin) -> Slot {
    Slot::at(class as usize)
}
