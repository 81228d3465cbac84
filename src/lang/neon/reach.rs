//! What a call may come to do, by way of all the calls that it makes in turn.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;

use super::ast::Category;
use super::tree::{Expr, ExprKind, FunctionId, Program, VariableId};
use super::types::TypeId;
use crate::flow::Set;

/// Something that more than one function can get at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Function(FunctionId),
    Variable(VariableId),
    /// That field of any instance of the class.
    Field(TypeId, usize),
    /// Files, the terminal, the clock.
    Outside,
    /// Any function that is recursive.
    Recursion,
}

pub(super) struct Reach {
    /// The sets below hold positions in this.
    uses: IndexSet<Use>,
    all: IndexVec<FunctionId, Set>,
}

impl Use {
    /// What the node itself uses, apart from its parts.
    pub fn of(expr: &Expr) -> Option<Self> {
        match &expr.kind {
            ExprKind::Call(function, _) | ExprKind::Extension(function, _) => {
                Some(Self::Function(*function))
            }
            ExprKind::Variable(variable) => Some(Self::Variable(*variable)),
            ExprKind::Member(base, field) => {
                base.ty.target(Category::Class).map(|class| Self::Field(class, *field))
            }
            ExprKind::Native(native, _) if native.has_effects => Some(Self::Outside),
            _ => None,
        }
    }
}

impl Reach {
    pub fn new(program: &Program) -> Self {
        let (mut uses, mut all) = (IndexSet::new(), IndexVec::new());
        let mut callees: IndexVec<FunctionId, Vec<FunctionId>> = IndexVec::new();
        for (id, function) in program.functions.iter_enumerated() {
            let (mut own, mut called) = (Set::default(), Vec::new());
            function.body.for_each(&mut |expr| match Use::of(expr) {
                Some(Use::Variable(it)) if program.variables[it].owner == id => {}
                Some(used) => {
                    own.insert(uses.insert_full(used).0);
                    called.extend(if let Use::Function(it) = used { Some(it) } else { None });
                }
                None => {}
            });
            all.push(own);
            callees.push(called);
        }
        // In this order a sweep leaves something undone only where it goes round a cycle.
        let (mut order, mut is_seen) = (Vec::new(), index_vec![false; all.len()]);
        all.indices().for_each(|id| callees_first(id, &callees, &mut is_seen, &mut order));
        let (recursion, mut has_grown) = (uses.insert_full(Use::Recursion).0, true);
        while std::mem::take(&mut has_grown) {
            for &caller in &order {
                for &callee in &callees[caller] {
                    let reached = all[callee].clone();
                    has_grown |= all[caller].add_all(&reached);
                }
                let own = uses.get_index_of(&Use::Function(caller));
                if own.is_some_and(|it| all[caller].contains(it))
                    && !all[caller].contains(recursion)
                {
                    all[caller].insert(recursion);
                    has_grown = true;
                }
            }
            order.reverse();
        }
        Self { uses, all }
    }

    /// A function is among its own uses only if it is recursive.
    pub fn of(&self, function: FunctionId) -> impl Iterator<Item = &Use> {
        self.all[function].within(0..self.uses.len()).map(|position| &self.uses[position])
    }

    pub fn has(&self, function: FunctionId, used: Use) -> bool {
        self.uses.get_index_of(&used).is_some_and(|position| self.all[function].contains(position))
    }

    pub fn calls(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.has(caller, Use::Function(callee))
    }
}

fn callees_first(
    function: FunctionId,
    callees: &IndexVec<FunctionId, Vec<FunctionId>>,
    is_seen: &mut IndexVec<FunctionId, bool>,
    order: &mut Vec<FunctionId>,
) {
    if !std::mem::replace(&mut is_seen[function], true) {
        callees[function].iter().for_each(|&callee| callees_first(callee, callees, is_seen, order));
        order.push(function);
    }
}
