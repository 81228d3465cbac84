//! The types found so far, and the lattice in which they widen.

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::InstanceId;
use super::lists::{Lists, MAX_NESTING};
use super::records::Records;
use super::unions::{members_of, union_of};
use crate::ir::{ClassId, NodeId, Program, Type, VariableId};

/// Something that has one inferred type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Local(InstanceId, VariableId),
    Parameter(InstanceId, usize),
    Result(InstanceId, usize),
    Global(VariableId),
    Field(ClassId, usize),
    /// An expression that [narrowing](super::narrow) goes by.
    Watched(InstanceId, NodeId),
}

pub(super) struct Facts {
    slots: FxHashMap<Slot, Type>,
    /// The classes of which an instance is made somewhere.
    instantiated: FxHashSet<ClassId>,
    pub lists: Lists,
    pub records: Records,
    pub keeps_dynamic: bool,
    pub has_widened: bool,
}

impl Facts {
    pub fn new(source: &Program, keeps_dynamic: bool) -> Self {
        Self {
            slots: FxHashMap::default(),
            instantiated: FxHashSet::default(),
            lists: Lists::new(source, keeps_dynamic),
            records: Records::new(source),
            keeps_dynamic,
            has_widened: false,
        }
    }

    pub fn take_has_widened(&mut self) -> bool {
        std::mem::take(&mut self.has_widened)
    }

    pub fn get(&self, slot: Slot) -> Type {
        self.slots.get(&slot).map_or(Type::Never, |ty| self.current(ty))
    }

    /// Makes room in `slot` for a value of type `ty`, and gives the type that it then has.
    pub fn widen(&mut self, slot: Slot, ty: &Type) -> Type {
        self.insist(slot, if self.keeps_dynamic { &Type::Dynamic } else { ty })
    }

    /// As `widen`, but also when all else is kept dynamic.
    pub fn insist(&mut self, slot: Slot, ty: &Type) -> Type {
        let old = self.get(slot);
        let new = self.join(&old, ty);
        if new != old {
            self.has_widened = true;
            self.slots.insert(slot, new.clone());
        }
        new
    }

    pub fn instantiate(&mut self, class: ClassId) {
        self.has_widened |= self.instantiated.insert(class);
    }

    pub fn is_instantiated(&self, class: ClassId) -> bool {
        self.instantiated.contains(&class)
    }

    /// What `ty` has become, as lists and records have been merged or boxed since it was made.
    pub fn current(&self, ty: &Type) -> Type {
        match ty {
            Type::Optional(inner) => self.current(inner).or_none(),
            Type::List(list) => Type::List(self.lists.root(*list)),
            Type::Map(map) => Type::Map(self.lists.root(*map)),
            Type::Record(record) | Type::Tuple(record) => self.current_record(*record),
            Type::Union(members) => union_of(members.iter().map(|it| self.current(it)).collect()),
            _ => ty.clone(),
        }
    }

    /// The narrowest type that holds both. Two kinds of list or of map are made one.
    pub fn join(&mut self, left: &Type, right: &Type) -> Type {
        match (self.current(left), self.current(right)) {
            (left, right) if left == right => left,
            (Type::Never, other) | (other, Type::Never) => other,
            (Type::None, other) | (other, Type::None) => other.or_none(),
            (Type::Optional(inner), other) | (other, Type::Optional(inner)) => {
                self.join(&inner, other.present()).or_none()
            }
            (Type::List(left), Type::List(right)) => Type::List(self.merge_lists(left, right)),
            (Type::Map(left), Type::Map(right)) => Type::Map(self.merge_lists(left, right)),
            (Type::Record(left), Type::Record(right)) => self.merge_records(left, right),
            (Type::Tuple(left), Type::Tuple(right))
                if self.records.can_merge_tuples(left, right) =>
            {
                self.merge_records(left, right)
            }
            (left @ (Type::Map(_) | Type::Record(_)), right @ (Type::Map(_) | Type::Record(_)))
            | (left @ (Type::List(_) | Type::Tuple(_)), right @ (Type::List(_) | Type::Tuple(_))) =>
            {
                let (left, right) = (self.as_collection(&left), self.as_collection(&right));
                self.join(&left, &right)
            }
            (left, right) => self.unite(&left, &right),
        }
    }

    /// For a record or a tuple, the map or the list that it is from now on. Any other type is itself.
    pub fn as_collection(&mut self, ty: &Type) -> Type {
        match self.current(ty) {
            Type::Record(record) | Type::Tuple(record) => self.give_up_layout(record),
            other => other,
        }
    }

    /// Makes the items dynamic in any collection within `ty` that has a union for them.
    pub fn box_unions_in(&mut self, ty: &Type) {
        let inner = |&kind: &_| self.item(kind).present().collection();
        let kinds = std::iter::successors(ty.present().collection(), inner).take(MAX_NESTING);
        if let Some(kind) = kinds.last()
            && members_of(self.item(kind).present()).len() > 1
        {
            self.widen_item(kind, &Type::Dynamic);
        }
    }
}
