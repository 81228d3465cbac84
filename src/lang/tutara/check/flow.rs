//! What holds on every path to a point: whether there is one, and which variables have a value.

use std::collections::BTreeMap;

use crate::lang::tutara::typed::VariableId;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Assigned {
    Never,
    Sometimes,
    Always,
}

#[derive(Clone, Default)]
pub(super) struct Flow {
    pub is_unreachable: bool,
    /// The variables that are not always assigned.
    lacking: BTreeMap<VariableId, Assigned>,
}

impl Flow {
    pub fn unreachable() -> Self {
        Self { is_unreachable: true, ..Self::default() }
    }

    /// Takes the flow away to wherever a jump leads.
    pub fn jump(&mut self) -> Self {
        std::mem::replace(self, Self::unreachable())
    }

    pub fn assigned(&self, variable: VariableId) -> Assigned {
        self.lacking.get(&variable).copied().unwrap_or(Assigned::Always)
    }

    pub fn declare_without_value(&mut self, variable: VariableId) {
        self.lacking.insert(variable, Assigned::Never);
    }

    pub fn assign(&mut self, variable: VariableId) {
        self.lacking.remove(&variable);
    }

    /// Keeps the flow small, as it is copied at every branch.
    pub fn forget(&mut self, variable: VariableId) {
        self.lacking.remove(&variable);
    }

    /// Adds the paths of `other` to those that lead here.
    pub fn join(&mut self, other: Self) {
        if self.is_unreachable {
            *self = other;
        } else if !other.is_unreachable {
            for (&variable, assigned) in &mut self.lacking {
                if other.assigned(variable) != *assigned {
                    *assigned = Assigned::Sometimes;
                }
            }
            for variable in other.lacking.into_keys() {
                self.lacking.entry(variable).or_insert(Assigned::Sometimes);
            }
        }
    }
}

/// Where the paths through the body of a loop go.
pub(super) struct LoopExits {
    pub breaks: Flow,
    pub continues: Flow,
    /// Assignments that give a `val` its first value, unless another turn repeats them.
    pub initialisations: Vec<(VariableId, Span)>,
}

impl LoopExits {
    pub fn new() -> Self {
        let (breaks, continues) = (Flow::unreachable(), Flow::unreachable());
        Self { breaks, continues, initialisations: Vec::new() }
    }
}
