//! Disjoint sets of typed indices.

use std::cell::Cell;

use index_vec::{Idx, IndexVec};

pub(crate) struct UnionFind<I: Idx> {
    parents: IndexVec<I, Cell<I>>,
}

impl<I: Idx> UnionFind<I> {
    /// Each index below `len` in a set of its own.
    pub fn with_len(len: usize) -> Self {
        Self { parents: (0..len).map(|index| Cell::new(I::from_usize(index))).collect() }
    }

    /// A new index, in a set of its own.
    pub fn add(&mut self) -> I {
        self.parents.push(Cell::new(self.parents.next_idx()))
    }

    /// The member that stands for the set of `member`.
    pub fn root(&self, mut member: I) -> I {
        while self.parents[member].get() != member {
            let grandparent = self.parents[self.parents[member].get()].get();
            self.parents[member].set(grandparent);
            member = grandparent;
        }
        member
    }

    /// Joins two sets. The root of the first stays the root.
    pub fn join(&mut self, kept: I, other: I) {
        self.parents[self.root(other)].set(self.root(kept));
    }
}
