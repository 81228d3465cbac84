//! Facts about lists, and about maps with constant keys ("records").
//!
//! These are shared and mutable, so two that can meet in one variable must have one layout. Each
//! literal in each copy of a function starts as a kind of its own, and kinds that meet are merged, as in Steensgaard's
//! points-to analysis.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use index_vec::IndexVec;
use indexmap::IndexMap;

use super::facts::Facts;
use super::instances::InstanceId;
use crate::ir::{ClassId, Expr, ExprKind, ListId, Program, Type};
use crate::union_find::UnionFind;

/// Deeper lists of lists have dynamic items. So has a list that may hold itself.
const MAX_LIST_NESTING: usize = 8;
/// A map with more keys than this is a table, not an object.
const MAX_RECORD_FIELDS: usize = 48;
/// Collections that differ only further inside than this count as alike.
const LIKENESS_DEPTH: usize = 3;

pub(super) struct Lists {
    kinds: UnionFind<ListId>,
    items: IndexVec<ListId, Type>,
    is_declared: IndexVec<ListId, bool>,
    /// The kinds that the source names in one literal and nowhere else.
    single_literals: HashSet<ListId>,
    /// Each of those is a kind of its own in each copy of its function.
    copies: HashMap<(InstanceId, ListId), ListId>,
}

impl Lists {
    pub fn new(source: &Program, keeps_dynamic: bool) -> Self {
        let unknown = if keeps_dynamic { Type::Dynamic } else { Type::Never };
        let mut literals = index_vec::index_vec![0; source.lists.len()];
        for function in &source.functions {
            function.body.for_each(&mut |expr| {
                if let ExprKind::NewList { list, .. } = expr.kind {
                    literals[list] += 1;
                }
            });
        }
        let is_single = |&list: &ListId| literals[list] == 1 && source.lists[list].is_none();
        Self {
            single_literals: source.lists.indices().filter(is_single).collect(),
            copies: HashMap::new(),
            kinds: UnionFind::with_len(source.lists.len()),
            items: source
                .lists
                .iter()
                .map(|item| item.clone().unwrap_or(unknown.clone()))
                .collect(),
            is_declared: source.lists.iter().map(Option::is_some).collect(),
        }
    }

    /// The kind of the lists that a literal makes in one copy of its function.
    pub fn of_literal(&mut self, instance: InstanceId, list: ListId) -> ListId {
        if !self.single_literals.contains(&list) {
            return list;
        }
        *self.copies.entry((instance, list)).or_insert_with(|| {
            self.items.push(self.items[list].clone());
            self.is_declared.push(false);
            self.kinds.add()
        })
    }

    pub fn all(&self) -> impl Iterator<Item = ListId> {
        self.items.indices()
    }

    pub fn root(&self, list: ListId) -> ListId {
        self.kinds.root(list)
    }
}

pub(super) struct Records {
    /// Over all classes: those of the source come first, and are never merged.
    kinds: UnionFind<ClassId>,
    layouts: IndexMap<ClassId, Record>,
    /// By the address of the literal, which does not move while the source is borrowed.
    literals: HashMap<(InstanceId, *const Expr), ClassId>,
}

#[derive(Default)]
pub(super) struct Record {
    pub fields: IndexMap<Arc<str>, Type>,
    /// Whether some maps of this kind lack a key, or have their keys in another order. A missing
    /// key reads as none, so they keep a fixed layout as long as nothing asks for their keys.
    pub is_irregular: bool,
    is_boxed: bool,
}

impl Records {
    pub fn new(source: &Program) -> Self {
        let kinds = UnionFind::with_len(source.classes.len());
        Self { kinds, layouts: IndexMap::new(), literals: HashMap::new() }
    }

    pub fn current(&self, record: ClassId) -> Type {
        let root = self.kinds.root(record);
        if self.layouts[&root].is_boxed { Type::Dynamic } else { Type::Record(root) }
    }

    pub fn layout(&self, record: ClassId) -> &Record {
        &self.layouts[&self.kinds.root(record)]
    }

    fn layout_mut(&mut self, record: ClassId) -> &mut Record {
        &mut self.layouts[&self.kinds.root(record)]
    }

    /// Every kind there has been, in the order of their ids.
    pub fn all(&self) -> impl Iterator<Item = ClassId> {
        self.layouts.keys().copied()
    }

    /// The type of the maps that `literal` makes.
    pub fn of_literal(&mut self, instance: InstanceId, literal: &Expr, keys: &[Arc<str>]) -> Type {
        let record = *self.literals.entry((instance, literal)).or_insert_with(|| {
            let fields: IndexMap<_, _> =
                keys.iter().map(|key| (key.clone(), Type::Never)).collect();
            let is_boxed = fields.len() != keys.len() || keys.len() > MAX_RECORD_FIELDS;
            let record = self.kinds.add();
            self.layouts.insert(record, Record { fields, is_irregular: false, is_boxed });
            record
        });
        self.current(record)
    }
}

impl Facts {
    pub fn item(&self, list: ListId) -> Type {
        self.current(&self.lists.items[self.lists.root(list)])
    }

    /// Makes room in a kind of list for an item of type `ty`, and gives its item type.
    pub fn widen_item(&mut self, list: ListId, ty: &Type) -> Type {
        // Joining may merge this very list with another, and so change what it is joined with.
        loop {
            let (old, root) = (self.item(list), self.lists.root(list));
            let new = self.join(&old, ty);
            if self.lists.is_declared[root] || new == self.item(list) {
                return self.item(list);
            }
            if root == self.lists.root(list) && old == self.item(list) {
                self.lists.items[root] = new;
                self.has_widened = true;
            }
        }
    }

    pub(super) fn merge_lists(&mut self, left: ListId, right: ListId) -> Type {
        let (kept, other) =
            if self.lists.is_declared[right] { (right, left) } else { (left, right) };
        if !self.lists.is_declared[other] {
            let item = self.item(other);
            self.lists.kinds.join(kept, other);
            self.has_widened = true;
            self.widen_item(kept, &item);
        }
        self.current(&Type::List(kept))
    }

    pub fn limit_list_nesting(&mut self) {
        for list in self.lists.items.indices() {
            let inner = |&list: &ListId| match self.item(list).present() {
                Type::List(inner) => Some(*inner),
                _ => None,
            };
            if std::iter::successors(Some(list), inner).nth(MAX_LIST_NESTING).is_some() {
                self.widen_item(list, &Type::Dynamic);
            }
        }
    }

    /// The position and type of a key, if any map of this kind has it.
    pub fn key(&self, record: ClassId, key: &str) -> Option<(usize, Type)> {
        let (index, _, ty) = self.records.layout(record).fields.get_full(key)?;
        Some((index, self.current(ty)))
    }

    /// Makes room in a kind of record for a value of type `ty` under `key`.
    pub fn widen_key(&mut self, record: ClassId, key: &Arc<str>, ty: &Type) -> (usize, Type) {
        loop {
            let Some(old) = self.key(record, key) else {
                let layout = self.records.layout_mut(record);
                layout.fields.insert(key.clone(), Type::Never);
                layout.is_irregular = true;
                layout.is_boxed |= layout.fields.len() > MAX_RECORD_FIELDS;
                self.has_widened = true;
                continue;
            };
            let new = self.join(&old.1, ty);
            // As for lists, the join may have changed the field.
            if self.key(record, key).as_ref() != Some(&old) {
                continue;
            }
            if new == old.1 {
                return old;
            }
            self.records.layout_mut(record).fields.insert(key.clone(), new);
            self.has_widened = true;
        }
    }

    pub(super) fn merge_records(&mut self, kept: ClassId, other: ClassId) -> Type {
        let absorbed = std::mem::take(self.records.layout_mut(other));
        self.records.kinds.join(kept, other);
        self.has_widened = true;
        let layout = self.records.layout_mut(kept);
        layout.is_irregular |=
            absorbed.is_irregular || !layout.fields.keys().eq(absorbed.fields.keys());
        for (key, ty) in &absorbed.fields {
            self.widen_key(kept, key, ty);
        }
        self.records.current(kept)
    }

    /// Whether two types have one layout so far, so that merging them would lose nothing yet.
    pub fn are_alike(&self, left: &Type, right: &Type) -> bool {
        self.are_alike_to_depth(left, right, LIKENESS_DEPTH)
    }

    fn are_alike_to_depth(&self, left: &Type, right: &Type, depth: usize) -> bool {
        let alike = |left: &Type, right: &Type| {
            depth == 0 || self.are_alike_to_depth(left, right, depth - 1)
        };
        match (self.current(left), self.current(right)) {
            (left, right) if left == right => true,
            (Type::Optional(left), Type::Optional(right)) => {
                self.are_alike_to_depth(&left, &right, depth)
            }
            (Type::List(left), Type::List(right)) => alike(&self.item(left), &self.item(right)),
            (Type::Record(left), Type::Record(right)) => {
                let [left, right] = [left, right].map(|record| &self.records.layout(record).fields);
                left.keys().eq(right.keys())
                    && left.values().zip(right.values()).all(|(a, b)| alike(a, b))
            }
            _ => false,
        }
    }

    /// From now on the maps of this kind are dynamic.
    pub fn box_record(&mut self, record: ClassId) {
        self.has_widened |= !std::mem::replace(&mut self.records.layout_mut(record).is_boxed, true);
    }
}
