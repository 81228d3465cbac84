//! Takes out variables that are only another name for something.

use std::collections::HashMap;

use super::Tidier;
use crate::ir::{Census, Expr, ExprKind, Form, Note, Program, Routine, Type, VariableId};

impl Tidier<'_> {
    /// Tells whether there were any.
    pub(super) fn resolve_aliases(&mut self) -> bool {
        let mut census = self.census();
        let mut resolver =
            Resolver { program: self.program, census: &census, meanings: HashMap::new() };
        resolver.expr(self.body);
        let has_resolved = !resolver.meanings.is_empty();
        if has_resolved {
            self.simplify_blocks();
            census = self.census();
        }
        self.continue_variables(&census) || has_resolved
    }

    /// Where one variable ends by being copied to another that begins there, they become one.
    fn continue_variables(&mut self, census: &Census) -> bool {
        let (program, mut earlier) = (&mut *self.program, HashMap::new());
        self.body.for_each_mut(&mut |expr| {
            let Some((new, value)) = expr.as_definition() else { return };
            let Some(old) = value.as_variable() else { return };
            let is_plain = |it: VariableId| program.variables[it].can_move();
            let root = earlier.get(&old).copied().unwrap_or(old);
            // The copy is the one read that is numbered just before the assignment.
            if census[old].last + 1 == census[new].first
                && census[new].writes.first() == Some(&census[new].first)
                && census[root].outlasts(&census[new])
                && is_plain(old)
                && is_plain(new)
                && program.type_of(old) == program.type_of(new)
                && share_name(program, new, root)
            {
                earlier.insert(new, root);
                *expr = Expr::none();
            }
        });
        if !earlier.is_empty() {
            self.body.rename(&mut |variable| earlier.get(&variable).copied().unwrap_or(variable));
            self.simplify_blocks();
        }
        !earlier.is_empty()
    }
}

/// Whether `kept` can stand for `gone` without the loss of a name of the script's. It may take that.
fn share_name(program: &mut Program, gone: VariableId, kept: VariableId) -> bool {
    let (name, is_temporary) =
        (program.variables[gone].name.clone(), program.variables[gone].is_temporary);
    let kept = &mut program.variables[kept];
    if kept.is_temporary && (!is_temporary || super::temporary_names::is_vague(&kept.name)) {
        (kept.name, kept.is_temporary) = (name.clone(), is_temporary);
    }
    is_temporary || kept.name == name
}

struct Resolver<'a> {
    program: &'a mut Program,
    census: &'a Census,
    meanings: HashMap<VariableId, Expr>,
}

impl Resolver<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Variable(variable) => {
                if expr.ty == Type::None && !self.census[*variable].is_pinned {
                    *expr = Expr::none();
                } else if let Some(meaning) = self.meanings.get(variable) {
                    let note = if expr.note == Note::None { meaning.note } else { expr.note };
                    *expr = Expr { ty: expr.ty.clone(), note, ..meaning.clone() };
                }
            }
            ExprKind::Assign { value, place } if let Some(variable) = place.as_variable() => {
                self.expr(value);
                if self.is_alias(variable, value) {
                    self.meanings.insert(variable, value.take());
                    *expr = Expr::none();
                }
                expr.update_effects();
            }
            _ => {
                expr.for_each_part_mut(|part| self.expr(part));
                if let ExprKind::Present(optional) = &mut expr.kind
                    && let Some(value) = in_some(optional)
                {
                    *expr = value.take();
                }
            }
        }
    }

    fn is_alias(&mut self, variable: VariableId, value: &Expr) -> bool {
        let (life, declared) = (&self.census[variable], &self.program.variables[variable]);
        if !life.is_fixed() || declared.ty.as_ref() != Some(&value.ty) {
            return false;
        }
        let mut conversions = self.program.numbers.iter().flat_map(|it| &it.conversions);
        if let Some(([routine], [integer])) = value.as_operation()
            && conversions.any(|it| it.of_integer.form == routine.form)
        {
            let is_steady = |it: VariableId| {
                !self.census[it].is_written_during(life) && self.census[it].outlasts(life)
            };
            return declared.is_temporary
                && life.reads == 1
                && (integer.as_int().is_some() || integer.as_variable().is_some_and(is_steady));
        }
        let Some(source) = value.as_path() else {
            let is_none =
                matches!(value.kind, ExprKind::Default(Type::Dynamic | Type::Optional(_)));
            return declared.is_temporary && (value.as_constant().is_some() || is_none);
        };
        if self.census[source].is_written_during(life) || !self.census[source].outlasts(life) {
            return false;
        }
        match value.kind {
            ExprKind::Variable(_) => {
                // A counter keeps its own name for as long as it is more than a loop's variable.
                let can_rename = self.census[source].is_fixed()
                    || !self.program.variables[source].is_temporary
                    || self.census[source].last <= life.last.max(life.first + 1);
                (can_rename || declared.is_temporary) && share_name(self.program, variable, source)
            }
            // Each look into a wrapper is a test of its own.
            _ => declared.is_temporary && (life.reads < 2 || !value.any(&mut Expr::is_wrapper)),
        }
    }
}

/// The operand, if this is `Some(operand)`.
pub(super) fn in_some(expr: &mut Expr) -> Option<&mut Expr> {
    let ExprKind::Invoke { routine, operands, .. } = &mut expr.kind else { return None };
    operands.first_mut().filter(|_| routine.form == Form::Function(Routine::SOME))
}
