//! Writes the value of a temporary that is read once where it is read, if nothing could tell that it
//! is then worked out later.

use super::Tidier;
use crate::ir::{Census, Effects, Expr, ExprKind, Note, Program, Use, VariableId};

/// How many statements, and how many nodes in them, a value is moved past.
const MAX_STATEMENTS: usize = 8;
const MAX_NODES: usize = 256;

impl Tidier<'_> {
    pub(super) fn inline_temporaries(&mut self) {
        let (census, program) = (self.census(), &*self.program);
        self.body.for_each_mut(&mut |block| {
            let ExprKind::Block { statements, value } = &mut block.kind else { return };
            // From the last to the first, as each must be next to its reader.
            let mut later = Vec::from_iter(value.as_deref_mut().map(Expr::take));
            while let Some(mut statement) = statements.pop() {
                if !hand_on(program, &census, &mut statement, &mut later) {
                    later.push(statement);
                }
            }
            statements.extend(later.into_iter().rev());
            *value = statements.pop_if(|_| value.is_some()).map(Box::new);
        });
        self.simplify_blocks();
    }
}

/// `later` has the statements that follow, last first.
fn hand_on(program: &Program, census: &Census, statement: &mut Expr, later: &mut [Expr]) -> bool {
    let ExprKind::Assign { value, place } = &mut statement.kind else { return false };
    let is_single = |&it: &VariableId| {
        program.variables[it].is_temporary && census[it].is_fixed() && census[it].reads == 1
    };
    let Some(variable) = place.as_variable().filter(is_single) else { return false };
    let mut mover = Mover { program, census, variable, value, room: MAX_NODES };
    for reader in later.iter_mut().rev().take(MAX_STATEMENTS) {
        // A choice reads well only as a whole right-hand side.
        let is_whole = match &reader.kind {
            ExprKind::Assign { value, .. } => value.as_variable() == Some(variable),
            ExprKind::Return(values) => {
                matches!(&values[..], [it] if it.as_variable() == Some(variable))
            }
            _ => reader.as_variable() == Some(variable),
        };
        match mover.offer(
            reader,
            is_whole
                || mover.value.is_strict()
                || mover.value.ty.is_copy() && mover.value.size() < 16,
        ) {
            Outcome::Passed => {}
            Outcome::Blocked => return false,
            Outcome::Taken => {
                reader.inherit(statement.note);
                return true;
            }
        }
    }
    false
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    /// The value can as well be worked out after the expression.
    Passed,
    Taken,
    Blocked,
}

struct Mover<'a> {
    program: &'a Program,
    census: &'a Census,
    variable: VariableId,
    value: &'a mut Expr,
    room: usize,
}

impl Mover<'_> {
    fn offer(&mut self, expr: &mut Expr, mut can_take: bool) -> Outcome {
        if expr.as_variable() == Some(self.variable) && can_take {
            let note = if expr.note == Note::None { self.value.note } else { expr.note };
            *expr = Expr { note, ..self.value.take() };
            return Outcome::Taken;
        }
        if self.room == 0 || expr.as_variable() == Some(self.variable) {
            return Outcome::Blocked;
        }
        self.room -= 1;
        let certain_parts = match expr.kind {
            ExprKind::If { .. } | ExprKind::Switch { .. } => 1,
            ExprKind::Block { .. } => usize::MAX,
            _ if expr.is_strict() => usize::MAX,
            _ => 0,
        };
        if can_take && self.keeps_temporaries(expr) {
            can_take = !self.value.leaves_temporaries();
        }
        let (mut outcome, mut position) = (Outcome::Passed, 0);
        let program = self.program;
        program.for_each_use_mut(expr, |part, how| {
            position += 1;
            if outcome != Outcome::Passed {
                return;
            }
            outcome = if position <= certain_parts && how != Use::Change {
                self.offer(part, can_take)
            } else {
                self.past(part.effects, part)
            };
        });
        match outcome {
            Outcome::Passed => self.past(expr.own_effects(), expr),
            _ => outcome,
        }
    }

    /// Whether a copy that an operand has made would be alive while something changes in place.
    fn keeps_temporaries(&self, node: &Expr) -> bool {
        match &node.kind {
            ExprKind::Assign { place, .. } => place.whole().is_some(),
            ExprKind::Switch { .. } => true,
            _ => self.program.uses(node).contains(&Use::Change),
        }
    }

    /// `effects` are those of `other`, with or without its parts.
    fn past(&self, effects: Effects, other: &Expr) -> Outcome {
        let local = Effects::READS_LOCAL | Effects::WRITES_LOCAL;
        let disturbs = |writer: &Expr, writes: Effects, reader: &Expr, reads: Effects| {
            let can_leave = reads.intersects(Effects::FAILS | Effects::JUMPS);
            let mut is_seen = |node: &Expr| {
                let mut is_seen = false;
                self.program.for_written_variables(node, |it| {
                    is_seen =
                        is_seen || can_leave && !self.census[it].is_fixed() || reader.mentions(it);
                });
                is_seen
            };
            writes.contains(Effects::WRITES_LOCAL) && writer.any(&mut is_seen)
        };
        let ours = self.value.effects;
        let commutes = (ours - local).commutes_with(effects - local)
            && !disturbs(other, effects, self.value, ours)
            && !disturbs(self.value, ours, other, effects);
        if commutes { Outcome::Passed } else { Outcome::Blocked }
    }
}
