//! What the code of a typed program may read and write.
//!
//! Inference has given one kind to all lists that can meet, so types tell what may be the same.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use crate::ir::{
    Call, ClassId, Expr, ExprKind, FunctionId, ListId, Needs, Program, Routine, Type, VariableId,
};

/// A function that touches more than this is taken to touch all that is shared.
const MAX_LOCATIONS_IN_SUMMARY: usize = 128;

/// All the [places](super::Place) that may be one and the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Location {
    Local(VariableId),
    Global(VariableId),
    /// That field of any instance.
    Field(ClassId, usize),
    /// The contents of any list or map of that kind.
    Items(ListId),
    /// All that dynamic values lead to, the state of the runtime, and what is outside the program.
    World,
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Locations {
    named: BTreeSet<Location>,
    unnamed: Reach,
}

/// How much is included without being named.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    #[default]
    Nothing,
    /// All but variables.
    Heap,
    /// That and the globals.
    Shared,
}

impl Locations {
    pub fn contains(&self, location: Location) -> bool {
        let is_reached = match location {
            Location::Local(_) => false,
            Location::Global(_) => self.unnamed == Reach::Shared,
            _ => self.unnamed >= Reach::Heap,
        };
        is_reached || self.named.contains(&location)
    }

    pub fn meet(&self, other: &Self) -> bool {
        let reach = |from: &Self, to: &Self| from.named.iter().any(|&it| to.contains(it));
        self.unnamed.min(other.unnamed) != Reach::Nothing
            || reach(self, other)
            || self.unnamed != Reach::Nothing && reach(other, self)
    }

    pub fn add_all(&mut self, other: &Self) {
        self.unnamed = self.unnamed.max(other.unnamed);
        self.named.extend(&other.named);
    }

    /// What a caller can notice.
    fn keep_shared(&mut self) {
        self.named.retain(|location| !matches!(location, Location::Local(_)));
        if self.unnamed == Reach::Shared || self.named.len() > MAX_LOCATIONS_IN_SUMMARY {
            *self = Self { named: BTreeSet::new(), unnamed: Reach::Shared };
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Footprint {
    pub reads: Locations,
    pub writes: Locations,
}

impl Location {
    /// Where the value that `expr` reads is kept.
    pub fn of(program: &Program, expr: &Expr) -> Option<Self> {
        let root = expr.root();
        match &root.kind {
            ExprKind::Variable(variable) => Some(Self::Local(*variable)),
            ExprKind::Global(global) => Some(Self::Global(*global)),
            ExprKind::Field { object, index } if let Type::Instance(class) = object.ty => {
                Some(Self::Field(class, *index))
            }
            _ => Self::inside(program, &root.as_subscript()?[0].ty),
        }
    }

    /// What a routine reaches when it is given a value of type `ty`, if that can change.
    pub fn inside(program: &Program, ty: &Type) -> Option<Self> {
        match ty.present().collection() {
            Some(kind) if program.lists[kind] != Some(Type::Dynamic) => Some(Self::Items(kind)),
            _ if ty.is_copy() || *ty.present() == Type::Str || ty.is_kept_for_loop() => None,
            _ => Some(Self::World),
        }
    }
}

/// For each function, the footprint of a call of it.
pub(crate) struct Summaries(IndexVec<FunctionId, Footprint>);

impl Summaries {
    pub fn of(program: &Program) -> Self {
        let mut summaries = Self(index_vec![Footprint::default(); program.functions.len()]);
        let (order, mut has_grown) = (callees_first(program), true);
        while std::mem::take(&mut has_grown) {
            for &function in &order {
                let mut summary = summaries.of_all(program, &program.functions[function].body);
                summary.reads.keep_shared();
                summary.writes.keep_shared();
                has_grown |= summary != summaries.0[function];
                summaries.0[function] = summary;
            }
        }
        summaries
    }

    /// Of an expression and all below it.
    pub fn of_all(&self, program: &Program, expr: &Expr) -> Footprint {
        let mut footprint = Footprint::default();
        expr.for_each(&mut |node| self.add(program, node, &mut footprint));
        footprint
    }

    /// Of a node without its parts.
    pub fn of_node(&self, program: &Program, node: &Expr) -> Footprint {
        let mut footprint = Footprint::default();
        self.add(program, node, &mut footprint);
        footprint
    }

    fn add(&self, program: &Program, node: &Expr, footprint: &mut Footprint) {
        let Footprint { reads, writes } = footprint;
        program.for_written_places(node, |place| writes.named.extend(Location::of(program, place)));
        match &node.kind {
            ExprKind::Variable(_) | ExprKind::Global(_) | ExprKind::Field { .. } => {
                return reads.named.extend(Location::of(program, node));
            }
            _ if node.runs_unknown_code() => {
                (reads.unnamed, writes.unnamed) = (Reach::Shared, Reach::Shared);
            }
            ExprKind::Invoke { routine, operands, .. } => {
                add_routine(program, routine, operands, reads, writes);
            }
            _ if let Some(callee) = node.as_call().and_then(Call::function) => {
                reads.add_all(&self.0[callee].reads);
                writes.add_all(&self.0[callee].writes);
            }
            _ => {}
        }
        node.for_own_variables(|variable| _ = writes.named.insert(Location::Local(variable)));
    }
}

fn add_routine(
    program: &Program,
    routine: &Routine,
    operands: &[Expr],
    reads: &mut Locations,
    writes: &mut Locations,
) {
    let inside = |operand: &Expr| Location::inside(program, &operand.ty);
    let has_effects = !routine.is_pure || routine.needs != Needs::Nothing;
    if routine.works_on_collection() && !routine.inspects_items {
        let collection = operands.first().and_then(inside);
        reads.named.extend(collection);
        writes.named.extend(collection.filter(|_| has_effects));
    } else if has_effects {
        for locations in [reads, writes] {
            locations.named.extend(operands.iter().filter_map(inside).chain([Location::World]));
        }
    } else if operands.iter().any(|operand| inside(operand).is_some()) {
        // It may look at any depth, as a comparison or a copy does.
        reads.unnamed = reads.unnamed.max(Reach::Heap);
    }
}

/// The functions, each after those that it calls unless they call it too.
pub(crate) fn callees_first(program: &Program) -> Vec<FunctionId> {
    fn visit(
        program: &Program,
        function: FunctionId,
        is_seen: &mut IndexVec<FunctionId, bool>,
        order: &mut Vec<FunctionId>,
    ) {
        if !std::mem::replace(&mut is_seen[function], true) {
            for callee in program.functions[function].callees() {
                visit(program, callee, is_seen, order);
            }
            order.push(function);
        }
    }
    let (mut is_seen, mut order) = (index_vec![false; program.functions.len()], Vec::new());
    program.functions.indices().for_each(|id| visit(program, id, &mut is_seen, &mut order));
    order
}
