//! What is known of all the numbers that are ever stored in each variable, field, item and result.

use std::collections::BTreeSet;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;

use super::known::Known;
use super::range::Range;
use crate::ir::{
    Expr, ExprKind, FunctionId, Gives, Law, ListId, NodeId, Numbers, Program, Role, Type,
    VariableId,
};
use crate::union_find::UnionFind;

define_index_type! { struct SlotId = u32; }

/// A range that has grown more often than this is taken to be in a cycle.
const EXACT_GROWTHS: usize = 3;

/// Something that holds a number. One that holds a container stands for the numbers in that.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Variable(VariableId),
    Field(Type, usize),
    /// Of every list or map of one kind.
    Item(ListId),
    Result(FunctionId, usize),
    /// The containers that an expression gives.
    Inside(NodeId),
    /// A [version](super::versions) of a variable, as are the next two: what this assignment stores.
    Assigned(NodeId),
    /// What is left of it when a test has come out so.
    Tested(NodeId, bool, VariableId),
    Merged(usize),
}

impl Slot {
    pub fn read_by(numbers: &Numbers, expr: &Expr) -> Option<Self> {
        match &expr.kind {
            ExprKind::Variable(variable) | ExprKind::Global(variable) => {
                Some(Self::Variable(*variable))
            }
            ExprKind::Field { object: whole, index }
            | ExprKind::Member { record: whole, index } => {
                Some(Self::Field(whole.ty.clone(), *index))
            }
            ExprKind::Call(call) => call.function().map(|callee| Self::Result(callee, 0)),
            ExprKind::Invoke { routine, operands, .. } if routine.gives == Gives::Item => {
                Self::item_of(&operands[0].ty)
            }
            ExprKind::Invoke { routine, operands, .. } => {
                let container = operands.first().filter(|it| numbers.are_in(&it.ty))?;
                let is_item = matches!(numbers.law(&routine.form), Some(Law::Item));
                is_item.then(|| Self::Inside(container.id()))
            }
            _ => None,
        }
    }

    pub fn item_of(collection: &Type) -> Option<Self> {
        collection.collection().map(Self::Item)
    }

    pub fn type_in<'a>(&self, program: &'a mut Program) -> Option<&'a mut Type> {
        match *self {
            Self::Variable(variable) => program.variables[variable].ty.as_mut(),
            Self::Field(Type::Instance(class), at) => program.classes[class].fields[at].ty.as_mut(),
            Self::Field(Type::Struct(id), at) => program.structs[id].fields[at].ty.as_mut(),
            Self::Item(list) => program.lists[list].as_mut(),
            Self::Result(id, at) => program.functions[id].results.as_mut()?.get_mut(at),
            _ => None,
        }
    }
}

#[derive(Default)]
struct Contents {
    known: Known,
    growths: usize,
    /// How many places store into it.
    sources: usize,
    readers: BTreeSet<FunctionId>,
}

pub(super) struct Slots {
    all: IndexSet<Slot>,
    /// Those that are [joined](Self::join) share the contents of their root.
    groups: UnionFind<SlotId>,
    contents: IndexVec<SlotId, Contents>,
    /// The functions that have read something which has changed since.
    outdated: BTreeSet<FunctionId>,
    are_sources_counted: bool,
}

impl Slots {
    /// With what gets into them by other ways than an expression of the program.
    pub fn of(program: &Program, has_whole_items: bool) -> Self {
        let mut slots = Self {
            all: IndexSet::new(),
            groups: UnionFind::with_len(0),
            contents: IndexVec::new(),
            outdated: BTreeSet::new(),
            are_sources_counted: false,
        };
        let usage = program.usage();
        let is_fixed = |function: FunctionId| program.functions[function].role != Role::Plain;
        for (id, _) in program.variables.iter_enumerated().filter(|(_, it)| is_fixed(it.owner)) {
            slots.store(Slot::Variable(id), Known::Anything);
        }
        for id in program.functions.indices().filter(|&id| is_fixed(id)) {
            let results = 0..program.functions[id].result_types().len();
            results.for_each(|at| slots.store(Slot::Result(id, at), Known::Anything));
        }
        usage.globals.iter().for_each(|&it| slots.store(Slot::Variable(it), Known::zero()));
        // What the runtime or a host can see must keep its type.
        let has_host = !program.exports.is_empty();
        let first = |is_seen| if is_seen { Known::Anything } else { Known::zero() };
        let classes = usage.classes.iter().map(|&class| {
            let ty = Type::Instance(class);
            (usage.snapshotted.contains(&ty) || program.reflected.contains(&class), ty)
        });
        for (is_seen, ty) in
            classes.chain(usage.structs.iter().map(|&id| (has_host, Type::Struct(id))))
        {
            let fields = program.fields_of(&ty).iter().enumerate();
            for (index, _) in fields.filter(|(_, field)| is_seen || !field.is_fixed) {
                slots.store(Slot::Field(ty.clone(), index), first(is_seen));
            }
        }
        for list in program.lists.indices() {
            let is_seen =
                [Type::List(list), Type::Map(list)].iter().any(|it| usage.snapshotted.contains(it));
            slots.store(Slot::Item(list), first(is_seen || has_host || !has_whole_items));
        }
        slots
    }

    fn root(&mut self, slot: Slot) -> SlotId {
        let (position, is_new) = self.all.insert_full(slot);
        if is_new {
            self.groups.add();
            self.contents.push(Contents::default());
        }
        self.groups.root(position.into())
    }

    /// Makes one slot of two, before any is loaded.
    pub fn join(&mut self, kept: Slot, other: Slot) {
        let (kept, other) = (self.root(kept), self.root(other));
        if kept != other {
            self.groups.join(kept, other);
            let Contents { known, sources, .. } = std::mem::take(&mut self.contents[other]);
            let kept = &mut self.contents[kept];
            (kept.known, kept.sources) = (kept.known.or(known), kept.sources + sources);
        }
    }

    pub fn load(&mut self, slot: Slot, reader: FunctionId) -> Known {
        let root = self.root(slot);
        self.contents[root].readers.insert(reader);
        self.contents[root].known
    }

    pub fn store(&mut self, slot: Slot, value: Known) {
        let root = self.root(slot);
        let Contents { known, growths, sources, readers } = &mut self.contents[root];
        *sources += usize::from(!self.are_sources_counted);
        let new = match (*known, value) {
            (Known::Nothing, _) => value,
            // Every cycle has a slot with two sources, so one with a single source need not widen.
            (Known::Whole(..), Known::Whole(..)) if self.are_sources_counted && *sources == 1 => {
                value
            }
            (Known::Whole(old, _), Known::Whole(exact, _)) if old.or(exact) == old => {
                Known::Whole(old, None)
            }
            (Known::Whole(old, _), Known::Whole(exact, stepped)) if *growths > EXACT_GROWTHS => {
                Known::of(Some(widened(old, exact, stepped)))
            }
            (_, Known::Nothing) => return,
            _ => Known::of(known.or(value).range()),
        };
        if new != *known {
            *growths += usize::from(new.range() != known.range());
            *known = new;
            self.outdated.extend(std::mem::take(readers));
        }
    }

    /// Ends a round, and gives the functions in which another would find something new.
    pub fn next_round(&mut self) -> BTreeSet<FunctionId> {
        self.are_sources_counted = true;
        if self.outdated.is_empty() {
            // Only dead code or a cycle stores into these.
            for unset in self.contents.iter_mut().filter(|it| it.known == Known::Nothing) {
                unset.known = Known::Anything;
                self.outdated.extend(std::mem::take(&mut unset.readers));
            }
        }
        std::mem::take(&mut self.outdated)
    }

    pub fn is_small(&self, slot: &Slot) -> bool {
        let position = self.all.get_index_of(slot);
        position.is_some_and(|at| self.contents[self.groups.root(at.into())].known.is_small())
    }

    pub fn small(&self) -> impl Iterator<Item = &Slot> {
        self.all.iter().filter(|slot| self.is_small(slot))
    }
}

/// A long stride is the last resort, since a test may yet bound what takes it.
fn widened(old: Range, exact: Range, stepped: Option<Range>) -> Range {
    let bounded = old.widened(exact);
    let drifting = stepped.map(|it| old.widened(it));
    drifting.filter(|it| it.is_small() || !bounded.is_small()).unwrap_or(bounded)
}
