//! Finds the reads after which a variable's value is not needed, so that they can move it.
//!
//! That saves a change of a reference count, and leaves a string or an array unshared, so that it
//! can be changed in place. The walk runs backwards with the set of variables that may yet be read.

use std::collections::{HashMap, HashSet};

use crate::ir::{Expr, ExprKind, Label, VariableId};

type Live = HashSet<VariableId>;

/// `Variable` nodes, by their addresses.
#[derive(Default)]
pub(super) struct LastUses(HashSet<*const Expr>);

impl LastUses {
    pub fn of(body: &Expr) -> Self {
        let mut walk = Walk { is_marking: true, ..Walk::default() };
        walk.expr(body);
        walk.found
    }

    pub fn contains(&self, read: &Expr) -> bool {
        self.0.contains(&std::ptr::from_ref(read))
    }
}

#[derive(Default)]
struct Walk {
    found: LastUses,
    live: Live,
    at_break: HashMap<Label, Live>,
    at_continue: HashMap<Label, Live>,
    /// What a handler may read, or an earlier operand has borrowed, while we are here.
    pinned: Vec<VariableId>,
    /// Off during the first pass over a loop, which finds what its next turn reads.
    is_marking: bool,
}

impl Walk {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(_) if expr.ty.is_copy() => {}
            ExprKind::Variable(variable) => {
                if self.live.insert(*variable) && self.is_marking && !self.pinned.contains(variable)
                {
                    self.found.0.insert(expr);
                }
            }
            ExprKind::Assign { value, place } if let Some(variable) = place.as_variable() => {
                self.live.remove(&variable);
                self.expr(value);
            }
            ExprKind::Block { statements, value } => {
                statements.iter().chain(value.as_deref()).rev().for_each(|part| self.expr(part));
            }
            ExprKind::If { .. } | ExprKind::Switch { .. } | ExprKind::Dispatch { .. } => {
                self.choice(expr);
            }
            ExprKind::IfSet { slot, otherwise } => {
                let after = self.live.clone();
                self.expr(otherwise);
                self.live.extend(after);
                self.expr(slot);
            }
            ExprKind::Loop { label, body } => self.repeat(*label, body),
            ExprKind::Labelled { label, body } => {
                self.at_break.insert(*label, self.live.clone());
                self.expr(body);
            }
            ExprKind::Break(label) => self.live = self.at_break[label].clone(),
            ExprKind::Continue(label) => self.live = self.at_continue[label].clone(),
            ExprKind::Try { body, handler, .. } => self.attempt(body, handler),
            ExprKind::Return(_) => {
                self.live.clear();
                self.operands(expr);
            }
            _ => {
                expr.for_own_variables(|target| _ = self.live.remove(&target));
                self.operands(expr);
            }
        }
    }

    fn operands(&mut self, expr: &Expr) {
        let mut parts = Vec::new();
        expr.for_each_part(|part| {
            parts.push((part, self.pinned.len()));
            self.pinned.extend(part.root().as_variable().filter(|_| !part.root().ty.is_copy()));
        });
        for (part, pinned_before) in parts.into_iter().rev() {
            self.pinned.truncate(pinned_before);
            self.expr(part);
        }
    }

    /// A node whose first part decides which of the others runs.
    fn choice(&mut self, expr: &Expr) {
        let mut parts = Vec::new();
        expr.for_each_part(|part| parts.push(part));
        let (after, mut before) = (std::mem::take(&mut self.live), Live::new());
        for branch in &parts[1..] {
            self.live.clone_from(&after);
            self.expr(branch);
            before.extend(&self.live);
        }
        self.live = before;
        expr.for_own_variables(|binding| _ = self.live.remove(&binding));
        self.expr(parts[0]);
    }

    fn repeat(&mut self, label: Label, body: &Expr) {
        self.at_break.insert(label, std::mem::take(&mut self.live));
        self.at_continue.insert(label, Live::new());
        let is_marking = std::mem::take(&mut self.is_marking);
        self.expr(body);
        if is_marking {
            self.is_marking = true;
            self.at_continue.insert(label, self.live.clone());
            self.expr(body);
        }
    }

    fn attempt(&mut self, body: &Expr, handler: &Expr) {
        let (after, depth) = (self.live.clone(), self.pinned.len());
        self.expr(handler);
        let in_handler = std::mem::replace(&mut self.live, after);
        self.pinned.extend(&in_handler);
        self.expr(body);
        self.pinned.truncate(depth);
        self.live.extend(in_handler);
    }
}
