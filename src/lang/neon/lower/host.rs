//! The calls between the script and a Rust program that embeds it.

use super::Lowerer;
use super::functions::Binding;
use crate::ir::{self, Export};
use crate::lang::neon::tree::{Expr, FunctionId, Origin, TOP};
use crate::source::Span;

impl Lowerer<'_> {
    /// Gives the top level its inputs and its result, and lists what the host can call.
    pub(super) fn meet_host(&mut self) {
        let top_level = &self.tree.functions[TOP];
        for &input in &top_level.parameters {
            let declared = &self.tree.variables[input];
            let ty = self.ty(&declared.ty);
            let stored = self.ir.add_parameter(ir::Program::ENTRY, &*declared.name.text, Some(ty));
            self.bind(input, Binding::Own(self.whole(stored, Some(input))));
        }
        self.ir.functions[ir::Program::ENTRY].results =
            Some(vec![self.ty(&top_level.signature.result)]);
        for (id, function) in self.tree.functions.iter_enumerated() {
            if function.origin == Origin::Export {
                let version = self.version(id, self.current, Vec::new());
                self.ir.exports.push(Export::new(&function.name, self.versions[version].function));
            }
        }
    }

    pub(super) fn call_host(
        &mut self,
        index: usize,
        callee: FunctionId,
        arguments: &[Expr],
        span: Span,
    ) -> ir::Expr {
        let Some(host) = self.host else { return ir::Expr::none() };
        let signature = &self.tree.functions[callee].signature;
        let types = Vec::from_iter(signature.parameters.iter().map(|it| Some(self.ty(&it.ty))));
        let result = self.ty(&signature.result);
        let declare = || host.functions[index].declare(&mut self.ir, types, result);
        let function = *self.host_functions.entry(index).or_insert_with(declare);
        ir::Expr::call(function, arguments.iter().map(|it| self.expr(it)).collect(), self.at(span))
    }
}
