//! The order of a dictionary's keys: the pre-order walk of an unbalanced binary search tree.
//!
//! Keys that come sorted make that tree a list, so it is never searched. A new key hangs from its
//! neighbour in a balanced index, and not before something asks for the order.

use std::collections::BTreeMap;

use crate::Str;

pub(super) type NodeId = u32;

const LEFT: usize = 0;
const RIGHT: usize = 1;

struct Node {
    key: Str,
    parent: Option<NodeId>,
    children: [Option<NodeId>; 2],
}

#[derive(Default)]
pub(super) struct Order {
    /// The keys that are not in the tree yet, oldest first.
    waiting: Vec<Str>,
    tree: Option<Box<Tree>>,
    removals: u64,
}

#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    free: Vec<NodeId>,
    sorted: BTreeMap<Str, NodeId>,
    root: Option<NodeId>,
}

impl Order {
    /// `key` must be new.
    pub fn insert(&mut self, key: Str) {
        self.waiting.push(key);
    }

    pub fn remove(&mut self, key: &Str) {
        self.removals += 1;
        self.tree().remove(key);
    }

    pub fn clear(&mut self) {
        *self = Self { removals: self.removals + 1, ..Self::default() };
    }

    /// Node ids hold for as long as this stays the same.
    pub fn removals(&self) -> u64 {
        self.removals
    }

    pub fn root(&mut self) -> Option<NodeId> {
        self.tree().root
    }

    /// One step of a walk, whose subtrees still to visit are `pending`.
    pub fn step(&mut self, pending: &mut Vec<NodeId>) -> Option<Str> {
        let node = self.tree().node(pending.pop()?);
        pending.extend(node.children.iter().rev().flatten());
        Some(node.key.clone())
    }

    pub fn keys(&mut self) -> Vec<Str> {
        let mut pending = Vec::from_iter(self.root());
        std::iter::from_fn(|| self.step(&mut pending)).collect()
    }

    fn tree(&mut self) -> &mut Tree {
        let tree = self.tree.get_or_insert_default();
        self.waiting.drain(..).for_each(|key| tree.insert(key));
        tree
    }
}

impl Tree {
    fn node(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    fn before(&self, key: &Str) -> Option<NodeId> {
        self.sorted.range::<Str, _>(..key).next_back().map(|(_, &id)| id)
    }

    fn hang(&mut self, child: Option<NodeId>, parent: Option<NodeId>, side: usize) {
        match parent {
            Some(parent) => self.node(parent).children[side] = child,
            None => self.root = child,
        }
        if let Some(child) = child {
            self.node(child).parent = parent;
        }
    }

    /// Puts `heir` where `old` hangs.
    fn replace(&mut self, old: NodeId, heir: Option<NodeId>) {
        let parent = self.node(old).parent;
        let is_right = parent.is_some_and(|parent| self.node(parent).children[RIGHT] == Some(old));
        self.hang(heir, parent, if is_right { RIGHT } else { LEFT });
    }

    fn insert(&mut self, key: Str) {
        // Of two neighbours, exactly one has a free place on the side between them.
        let (parent, side) = match self.before(&key) {
            Some(before) if self.node(before).children[RIGHT].is_none() => (Some(before), RIGHT),
            _ => (self.sorted.range::<Str, _>(&key..).next().map(|(_, &id)| id), LEFT),
        };
        let node = Node { key: key.clone(), parent, children: [None; 2] };
        let id = self.free.pop().unwrap_or(self.nodes.len() as NodeId);
        match self.nodes.get_mut(id as usize) {
            Some(unused) => *unused = node,
            None => self.nodes.push(node),
        }
        self.sorted.insert(key, id);
        self.hang(Some(id), parent, side);
    }

    /// A node gives way to its right subtree if it has no left one, else to the key before it.
    fn remove(&mut self, key: &Str) {
        let Some(id) = self.sorted.remove(key) else { return };
        self.free.push(id);
        let Some(heir) = self.node(id).children[LEFT].and(self.before(key)) else {
            let right = self.node(id).children[RIGHT];
            return self.replace(id, right);
        };
        let below_heir = self.node(heir).children[LEFT];
        self.replace(heir, below_heir);
        for side in [LEFT, RIGHT] {
            let child = self.node(id).children[side];
            self.hang(child, Some(heir), side);
        }
        self.replace(id, Some(heir));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The tree as it is defined, searched from its root.
    #[derive(Default)]
    struct Model(Option<Box<(u8, Model, Model)>>);

    impl Model {
        /// Removes the key if it is there, or else inserts it. Tells which.
        fn toggle(&mut self, key: u8) -> bool {
            match self.0.as_deref_mut() {
                None => self.0 = Some(Box::new((key, Self(None), Self(None)))),
                Some((own, left, _)) if key < *own => return left.toggle(key),
                Some((own, _, right)) if key > *own => return right.toggle(key),
                Some((own, left, right)) => {
                    match left.take_largest() {
                        Some(heir) => *own = heir,
                        None => *self = std::mem::take(right),
                    }
                    return true;
                }
            }
            false
        }

        fn take_largest(&mut self) -> Option<u8> {
            let (own, left, right) = self.0.as_deref_mut()?;
            let own = *own;
            let largest = right.take_largest();
            if largest.is_none() {
                *self = std::mem::take(left);
            }
            largest.or(Some(own))
        }

        fn keys(&self) -> Vec<u8> {
            let Some((own, left, right)) = self.0.as_deref() else { return Vec::new() };
            [vec![*own], left.keys(), right.keys()].concat()
        }
    }

    proptest! {
        #[test]
        fn follows_the_unbalanced_tree(keys in prop::collection::vec(b'a'..b'q', 0..80)) {
            let (mut order, mut model) = (Order::default(), Model::default());
            for key in keys {
                let text = Str::from(char::from(key));
                if model.toggle(key) { order.remove(&text) } else { order.insert(text) }
            }
            let keys = Vec::from_iter(order.keys().iter().map(|key| key.as_bytes()[0]));
            prop_assert_eq!(keys, model.keys());
        }
    }
}
