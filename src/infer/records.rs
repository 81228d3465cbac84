//! The layouts of maps with constant keys ("records"). Their kinds merge as [lists](super::lists) do.

use std::collections::HashMap;
use std::sync::Arc;

use indexmap::IndexMap;

use super::facts::Facts;
use super::instances::InstanceId;
use crate::ir::{ClassId, Expr, ListId, Program, Type};
use crate::union_find::UnionFind;

/// A map with more keys than this is a table, not an object.
const MAX_FIELDS: usize = 48;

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
    form: Form,
}

/// What the maps of a kind are at run time.
#[derive(Clone, Copy, Default, PartialEq)]
enum Form {
    #[default]
    Struct,
    /// A `Map<T>`, since a key is computed somewhere. A missing key reads as none, so `T` admits it.
    Table(ListId),
    /// A `Value`.
    Boxed,
}

impl Records {
    pub fn new(source: &Program) -> Self {
        let kinds = UnionFind::with_len(source.classes.len());
        Self { kinds, layouts: IndexMap::new(), literals: HashMap::new() }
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
}

impl Facts {
    pub fn current_record(&self, record: ClassId) -> Type {
        match self.records.layout(record).form {
            Form::Struct => Type::Record(self.records.kinds.root(record)),
            Form::Table(values) => Type::Map(self.lists.root(values)),
            Form::Boxed => Type::Dynamic,
        }
    }

    /// The type of the maps that `literal` makes. `keys` are its keys, if they are constant strings.
    pub fn map_literal(
        &mut self,
        instance: InstanceId,
        literal: &Expr,
        keys: Option<&[Arc<str>]>,
    ) -> Type {
        let Records { kinds, layouts, literals } = &mut self.records;
        let record = *literals.entry((instance, literal)).or_insert_with(|| {
            let fields = keys.into_iter().flatten().map(|key| (key.clone(), Type::Never));
            let fields = IndexMap::from_iter(fields);
            let form = match keys {
                _ if self.keeps_dynamic => Form::Boxed,
                Some(keys) if keys.len() == fields.len() && keys.len() <= MAX_FIELDS => {
                    Form::Struct
                }
                _ => Form::Table(self.lists.add(Type::None)),
            };
            let record = kinds.add();
            layouts.insert(record, Record { fields, is_irregular: false, form });
            record
        });
        self.current_record(record)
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
                if layout.fields.len() > MAX_FIELDS {
                    self.give_up_layout(record);
                }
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
        self.current_record(kept)
    }

    /// From now on the maps of this kind are tables, unless they are dynamic. Gives their type.
    pub fn give_up_layout(&mut self, record: ClassId) -> Type {
        if self.records.layout(record).form == Form::Struct {
            self.records.layout_mut(record).form = Form::Table(self.lists.add(Type::None));
            self.has_widened = true;
        }
        self.current_record(record)
    }

    /// From now on the maps of this kind are dynamic.
    pub fn box_record(&mut self, record: ClassId) {
        let form = std::mem::replace(&mut self.records.layout_mut(record).form, Form::Boxed);
        self.has_widened |= form != Form::Boxed;
    }
}
