//! The tree of objects, in one vector. It holds a count of each object, and no object refers to it.

use std::num::NonZero;
use std::ops::{Index, IndexMut};

use super::class::ClassNumber;
use crate::Value;

/// The place of a node. It is used again once the node is removed.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Slot(NonZero<u32>);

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

/// An entry of a list of children. None moves while the list is walked.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Child {
    Present(Slot),
    Removed,
    /// Garbage that was freed before its time. It can still lose its turn in place of a sibling.
    FreedEarly,
}

impl Child {
    pub fn slot(self) -> Option<Slot> {
        if let Self::Present(slot) = self { Some(slot) } else { None }
    }
}

pub(super) struct Node {
    /// None while the slot is free.
    pub object: Value,
    pub class: ClassNumber,
    /// The node itself for the root, and for a node that has been unlinked.
    pub parent: Slot,
    /// Its index in the parent's `children`.
    position: u32,
    /// Oldest first.
    pub children: Vec<Child>,
    /// How many of `children` are not present.
    gaps: u32,
    /// When it entered its state, in milliseconds.
    pub entered: u64,
    pub is_active: bool,
    /// It is deleted when the walk next reaches it.
    pub is_destroyed: bool,
    pub is_being_walked: bool,
}

#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    free: Vec<Slot>,
}

impl Tree {
    pub fn len(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        (0..self.nodes.len()).map(Slot::at).filter(|&slot| !self[slot].object.is_none())
    }

    /// The first node becomes the root.
    #[inline(always)]
    pub fn add(&mut self, object: Value, class: ClassNumber, parent: Slot, now: u64) -> Slot {
        let slot = self.free.pop().unwrap_or_else(|| self.grow());
        let siblings = &mut self[parent].children;
        let position = siblings.len() as u32;
        if slot != parent {
            siblings.push(Child::Present(slot));
        }
        // The list of children is empty, and keeps its capacity from the slot's last use.
        let node = &mut self[slot];
        node.object = object;
        (node.class, node.parent, node.position, node.entered) = (class, parent, position, now);
        (node.is_active, node.is_destroyed) = (true, false);
        slot
    }

    #[inline(never)]
    fn grow(&mut self) -> Slot {
        self.nodes.push(Node {
            object: Value::NONE,
            class: 0,
            parent: Slot::ROOT,
            position: 0,
            children: Vec::new(),
            gaps: 0,
            entered: 0,
            is_active: false,
            is_destroyed: false,
            is_being_walked: false,
        });
        Slot::at(self.nodes.len() - 1)
    }

    /// Makes the node its own parent, and leaves `gap` in its place.
    #[inline]
    pub fn unlink(&mut self, slot: Slot, gap: Child) {
        let node = &mut self[slot];
        let (parent, position) = (std::mem::replace(&mut node.parent, slot), node.position);
        if parent != slot {
            let parent = &mut self[parent];
            parent.children[position as usize] = gap;
            parent.gaps += 1;
        }
    }

    /// Frees the slot of a node that nothing in the tree refers to any more.
    #[inline(always)]
    pub fn remove(&mut self, slot: Slot) -> Value {
        self.free.push(slot);
        let node = &mut self[slot];
        node.children.clear();
        node.gaps = 0;
        std::mem::take(&mut node.object)
    }

    /// Closes the gaps among a node's children, unless they are being walked.
    pub fn tidy(&mut self, slot: Slot, keeps_freed: bool) {
        if self[slot].gaps == 0 || self[slot].is_being_walked {
            return;
        }
        let mut children = std::mem::take(&mut self[slot].children);
        children.retain(|&child| child.slot().is_some() || keeps_freed && child != Child::Removed);
        children.dedup();
        self[slot].gaps = 0;
        for (position, child) in children.iter().enumerate() {
            match child.slot() {
                Some(child) => self[child].position = position as u32,
                None => self[slot].gaps += 1,
            }
        }
        self[slot].children = children;
    }

    pub fn children(&self, slot: Slot) -> impl DoubleEndedIterator<Item = Slot> {
        self[slot].children.iter().filter_map(|child| child.slot())
    }

    pub fn child_count(&self, slot: Slot) -> usize {
        self[slot].children.len() - self[slot].gaps as usize
    }

    pub fn child(&self, slot: Slot, position: usize) -> Option<Slot> {
        match self[slot].gaps {
            0 => self[slot].children.get(position)?.slot(),
            _ => self.children(slot).nth(position),
        }
    }

    /// All the children of `top`, then what is below each of them in turn.
    pub fn descendants(&self, top: Slot) -> impl Iterator<Item = Slot> {
        let mut pending = vec![top];
        let parents = std::iter::from_fn(move || {
            let parent = pending.pop()?;
            pending.extend(self.children(parent).rev());
            Some(parent)
        });
        parents.flat_map(|parent| self.children(parent))
    }
}

impl Index<Slot> for Tree {
    type Output = Node;

    #[inline]
    fn index(&self, slot: Slot) -> &Node {
        &self.nodes[slot.index()]
    }
}

impl IndexMut<Slot> for Tree {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut Node {
        &mut self.nodes[slot.index()]
    }
}
