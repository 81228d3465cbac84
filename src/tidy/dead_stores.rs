//! Takes out assignments of values that nothing reads.

use std::collections::{HashMap, HashSet};

use super::Tidier;
use super::blocks::discarded;
use crate::flow::{Graph, Liveness, Step};
use crate::ir::{Census, Expr, ExprKind, NodeId, Type, VariableId};

impl Tidier<'_> {
    /// Tells whether there were any.
    pub(super) fn drop_dead_stores(&mut self) -> bool {
        let census = self.census();
        let (unread, overwritten) = (self.unread(&census), self.overwritten(&census));
        let mut has_dropped = false;
        self.body.for_each_mut(&mut |expr| {
            let (id, note) = (expr.id(), expr.note);
            if let ExprKind::Assign { value, place } = &mut expr.kind
                && let Some(variable) = place.as_variable()
                && (unread.contains(&variable) || overwritten.contains(&id))
            {
                *expr = Expr { note, ..discarded(value.take()) };
                has_dropped = true;
            }
        });
        if has_dropped {
            self.simplify_blocks();
        }
        has_dropped
    }

    /// Those that are read only to work out their own next value, if at all.
    fn unread(&self, census: &Census) -> HashSet<VariableId> {
        let mut own_reads: HashMap<VariableId, usize> = HashMap::new();
        let mut guards = HashSet::new();
        self.body.for_each(&mut |expr| {
            let Some((variable, value)) = expr.as_definition() else { return };
            let is_idle = !value.effects.is_observable() && !census[variable].is_fixed();
            *own_reads.entry(variable).or_default() +=
                if is_idle { value.count_of(variable) } else { 0 };
            // It may keep something of the library's open.
            let is_guard =
                matches!(value.ty.present(), Type::Native(_) | Type::Instance(_) | Type::Struct(_))
                    && !value.ty.is_copy()
                    && value.effects.is_observable()
                    && !self.program.variables[variable].is_temporary;
            guards.extend(is_guard.then_some(variable));
        });
        own_reads.retain(|it, reads| census[*it].reads == *reads && !census[*it].is_pinned);
        own_reads.into_keys().filter(|it| !guards.contains(it)).collect()
    }

    /// A store that lets go of an earlier value is not among them: that may be what it is for.
    fn overwritten(&self, census: &Census) -> HashSet<NodeId> {
        let (mut candidates, mut seen) = (HashSet::new(), HashSet::new());
        self.body.for_each(&mut |expr| {
            let Some((variable, value)) = expr.as_definition() else { return };
            let is_first = seen.insert(variable) && census[variable].first > 0;
            let is_empty = matches!(value.kind, ExprKind::Default(_)) || value.as_datum().is_some();
            if census[variable].writes.len() > 1
                && self.program.variables[variable].can_move()
                && (value.ty.is_copy() || is_first && is_empty)
            {
                candidates.insert(expr.id());
            }
        });
        if !candidates.is_empty() {
            Graph::of(self.program, self.body).analyse(&Liveness, |_, step, live| {
                if let Step::Define(variable, by) = step
                    && live.contains(variable.index())
                {
                    candidates.remove(&by.id());
                }
            });
        }
        candidates
    }
}
