//! Variables and parameters. One that is unset holds none, which is no value of the language.

use super::{Lowerer, exact_type};
use crate::ir::{self, Expr, Kinds, Program};
use crate::lang::brane::tree::{self, FunctionId, VariableId};
use crate::source::Span;

impl Lowerer<'_> {
    pub(super) fn declare_variables(&mut self) {
        for (id, variable) in self.script.variables.iter_enumerated() {
            let is_lifted = self.storage.is_lifted(self.script, id);
            let owner = if is_lifted { Program::ENTRY } else { self.functions[variable.owner] };
            let declared = self.program.add_variable(owner, &variable.name, self.declared_type(id));
            self.variables.push(declared);
        }
    }

    pub(super) fn declared_type(&self, id: VariableId) -> Option<ir::Type> {
        let variable = &self.script.variables[id];
        let is_fixed = variable.is_typed_from_start && !self.is_transient(id);
        exact_type(&variable.ty).filter(|_| is_fixed)
    }

    /// Whether it is a global that a function may find without a value.
    fn is_transient(&self, id: VariableId) -> bool {
        let variable = &self.script.variables[id];
        self.storage.is_lifted(self.script, id) || variable.may_be_skipped && variable.is_captured
    }

    /// Whether it is a global that may be read before its declaration has run.
    fn is_read_early(&self, id: VariableId) -> bool {
        self.is_transient(id)
            || self.storage.is_copied_early(id) && self.declared_type(id).is_none()
    }

    pub(super) fn unset_globals(&self) -> Vec<Expr> {
        let early = self.script.variables.indices().filter(|&id| self.is_read_early(id));
        early.map(|id| Expr::assign(self.variables[id], Expr::none())).collect()
    }

    /// Gives the current function its parameters, and the statements that start and end a call.
    pub(super) fn enter(&mut self, function: FunctionId) -> (Vec<Expr>, Vec<Expr>) {
        let (mut prologue, mut epilogue) = (Vec::new(), Vec::new());
        for &lifted in self.storage.lifted_from(function) {
            let global = self.variables[lifted];
            let name = format!("outer_{}", self.script.variables[lifted].name);
            let saved = self.program.add_variable(self.function, name, None);
            prologue.push(Expr::assign(saved, Expr::variable(global)));
            epilogue.push(Expr::assign(global, Expr::variable(saved)));
        }
        for &id in &self.script.functions[function].parameters {
            if self.storage.is_lifted(self.script, id) {
                let parameter = self.program.add_parameter(
                    self.function,
                    &self.script.variables[id].name,
                    None,
                );
                prologue.push(Expr::assign(self.variables[id], Expr::variable(parameter)));
            } else {
                self.program.functions[self.function].parameters.push(self.variables[id]);
            }
        }
        (prologue, epilogue)
    }

    pub(super) fn read(&mut self, id: VariableId, read: &tree::Expr) -> Expr {
        let variable = &self.script.variables[id];
        let mut value = Expr::variable(self.variables[id]);
        if self.declared_type(id).is_some() {
            return value;
        }
        self.program.probes.watch_variable(&mut value, read.span);
        let (name, owner) = (&variable.name, &self.script.functions[variable.owner].name);
        if self.storage.is_lifted(self.script, id) && !variable.starts_unset {
            let message = format!("`{name}` is gone, as the call of `{owner}` has ended");
            value = self.present(value, &message, read.span);
        } else if variable.starts_unset || self.is_read_early(id) {
            value = self.present(value, &format!("`{name}` has not been given a value"), read.span);
        }
        self.unboxed(value, &read.ty, read.span)
    }

    /// `value`, which fails with `message` if it is none.
    pub(super) fn present(&mut self, mut value: Expr, message: &str, span: Span) -> Expr {
        self.demand(&mut value, !Kinds::NONE, span, message.to_owned());
        let mut present = self.operations.present.apply([value, Expr::str(message)], span);
        self.program.probes.watch_operation(&mut present, span);
        present
    }

    /// A value to store in `variable`, which may have got its type only further down the script.
    pub(super) fn value_for(&mut self, variable: VariableId, value: &tree::Expr) -> Expr {
        let variable = &self.script.variables[variable];
        let lowered = self.value(value);
        if value.ty.is_already(&variable.ty) {
            return lowered;
        }
        self.require(lowered, variable, value.span)
    }
}
