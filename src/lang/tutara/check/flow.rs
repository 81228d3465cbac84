//! What holds on every path to a point: whether there is one, and which variables have a value.

use crate::flow::Set;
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
    /// The variables that have no value on some path, and those that have been given one on some.
    lacking: Set,
    given: Set,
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
        match [&self.lacking, &self.given].map(|set| set.contains(variable.index())) {
            [false, _] => Assigned::Always,
            [true, false] => Assigned::Never,
            [true, true] => Assigned::Sometimes,
        }
    }

    pub fn declare_without_value(&mut self, variable: VariableId) {
        self.lacking.insert(variable.index());
        self.given.remove(variable.index());
    }

    pub fn assign(&mut self, variable: VariableId) {
        self.lacking.remove(variable.index());
        self.given.insert(variable.index());
    }

    /// Keeps the flow small, as it is copied at every branch.
    pub fn forget(&mut self, variable: VariableId) {
        self.lacking.remove(variable.index());
        self.given.remove(variable.index());
    }

    /// Adds the paths of `other` to those that lead here.
    pub fn join(&mut self, other: Self) {
        if self.is_unreachable {
            *self = other;
        } else if !other.is_unreachable {
            self.lacking.add_all(&other.lacking);
            self.given.add_all(&other.given);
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
