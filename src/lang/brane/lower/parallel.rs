//! `parallel`. Each branch is a function, which the runtime calls on a thread of its own with a
//! fresh set of globals and a deep copy of the variables that it needs.
//!
//! Values cross between threads as dynamic ones, inside a list: a *parcel*. The side that opens a
//! parcel names the kind of list that the other side packed, so it gets back the inferred type.

use std::collections::BTreeSet;

use super::{Exit, Lowerer};
use crate::ir::{Accepts, Expr, ExprKind, ListId, Needs, Routine, Type};
use crate::lang::brane::tree::{self, FunctionId, Strategy, VariableId};
use crate::source::Span;

impl Lowerer<'_> {
    pub(super) fn parallel(
        &mut self,
        branches: &[FunctionId],
        strategy: Option<Strategy>,
        expr: &tree::Expr,
    ) -> Expr {
        let span = expr.span;
        let copied: BTreeSet<_> =
            branches.iter().flat_map(|&id| self.storage.copied_by(id)).collect();
        let parcels = Vec::from_iter(copied.into_iter().map(|id| (id, self.program.add_list())));
        let results = strategy.map(|_| self.program.add_list());

        let functions =
            branches.iter().map(|&id| self.branch(id, &parcels, results, span)).collect();
        let mut operands = vec![self.new_list(functions)];
        operands.extend(
            parcels
                .iter()
                .map(|&(id, list)| parcel(list, vec![Expr::variable(self.variables[id])])),
        );
        let run = Routine::function(
            "brane::parallel::run",
            [Accepts::Type(Type::Dynamic), Accepts::Snapshot],
            Type::Dynamic,
        );
        let outcome = run.variadic().fallible().needing(Needs::Context).apply(operands, span);

        let Some((strategy, list)) = strategy.zip(results) else { return outcome };
        let results = self.open(list, outcome);
        let item = |position: usize| {
            self.operations.index.apply([results.clone(), Expr::int(position as i64)], span)
        };
        let merge = match strategy {
            Strategy::All => return self.uniform(results, branches.len(), expr),
            Strategy::First => return item(0),
            Strategy::Last => return item(branches.len() - 1),
            Strategy::Sum => "brane::merge::sum",
            Strategy::Product => "brane::merge::product",
            Strategy::Min => "brane::merge::min",
            Strategy::Max => "brane::merge::max",
        };
        Routine::function(merge, [Accepts::Snapshot], Type::Dynamic)
            .fallible()
            .pure()
            .apply([results], span)
    }

    /// Writes the function of a branch, and gives it as a value.
    fn branch(
        &mut self,
        id: FunctionId,
        parcels: &[(VariableId, ListId)],
        results: Option<ListId>,
        span: Span,
    ) -> Expr {
        let function = self.functions[id];
        let outer_function = std::mem::replace(&mut self.function, function);
        let outer_exit = std::mem::replace(&mut self.exit, Exit::Branch { results, span });
        let outer_variables =
            Vec::from_iter(parcels.iter().map(|&(id, _)| (id, self.variables[id])));

        let needed: BTreeSet<_> = self.storage.copied_by(id).collect();
        let mut body = self.unset_globals();
        for &(variable, list) in parcels {
            let name = format!("{}_parcel", self.script.variables[variable].name);
            let parameter = self.program.add_parameter(function, name, None);
            if needed.contains(&variable) {
                body.push(self.receive(variable, list, Expr::variable(parameter), span));
            }
        }
        body.push(self.block(&self.script.functions[id].body));
        body.push(self.leave(None));
        self.program.functions[function].body = Expr::block(body);

        outer_variables.into_iter().for_each(|(id, outer)| self.variables[id] = outer);
        (self.function, self.exit) = (outer_function, outer_exit);
        ExprKind::Closure(function).into()
    }

    /// Sets the branch's copy of a variable. Only a global is seen by the functions that it calls.
    fn receive(&mut self, id: VariableId, list: ListId, parcel: Expr, span: Span) -> Expr {
        let (variable, declared) = (&self.script.variables[id], self.declared_type(id));
        let mut value = self.operations.index.apply([self.open(list, parcel), Expr::int(0)], span);
        if declared.is_some() {
            value = self.unboxed(value, &variable.ty, span);
        }
        if !variable.is_captured {
            self.variables[id] = self.program.add_variable(self.function, &variable.name, declared);
        }
        Expr::assign(self.variables[id], value)
    }

    pub(super) fn branch_result(
        &mut self,
        results: ListId,
        value: Option<&tree::Expr>,
        span: Span,
    ) -> Expr {
        let Some(value) = value else {
            let message =
                format!("{} ended without a value", self.program.functions[self.function].name);
            return self.operations.fail.apply([Expr::str(&message)], span);
        };
        let pack = Routine::function("Value::clone", [Accepts::Snapshot], Type::Dynamic);
        pack.pure().apply([parcel(results, vec![self.value(value)])], None)
    }

    fn open(&self, list: ListId, packed: Expr) -> Expr {
        self.operations.open.apply([parcel(list, Vec::new()), packed], None)
    }
}

fn parcel(list: ListId, items: Vec<Expr>) -> Expr {
    ExprKind::NewList { list, items }.into()
}
