//! Calls of the script's functions and of the runtime's, and the limit on their depth.
//!
//! The depth is a parameter, so that counting costs an addition and needs no undoing. Only
//! functions that can lead to recursion have it, and only a call that can recur compares it.

use ferrify_runtime::neon::library::math;

use super::functions::VersionId;
use super::places::{Prelude, has_lively_inputs};
use super::{Lowerer, acts, default, function, infix, layout, method, panic};
use crate::ir::{self, Callee, Form, Needs, Operand, Order, Routine};
use crate::lang::neon::ast::Mode;
use crate::lang::neon::reach::Use;
use crate::lang::neon::tree::{Expr, ExprKind, FunctionId, Native, Origin};
use crate::lang::neon::types::Type;
use crate::source::Span;

/// The top level counts as one call.
const DEFAULT_RECURSION_LIMIT: i64 = 1000;
/// The runtime has no such function: the limit is a global of the script.
const SET_RECURSION_LIMIT: Form = Form::Function("neon::library::runtime::set_recursion_limit");

impl Lowerer<'_> {
    pub(super) fn call(&mut self, callee: FunctionId, arguments: &[Expr], span: Span) -> ir::Expr {
        let declared = &self.tree.functions[callee];
        if let Origin::Host(index) = declared.origin {
            return self.call_host(index, callee, arguments, span);
        }
        let Some(parent) = self.parent_for(callee) else {
            let name = &declared.name;
            let why = "uses the variables of the function around it, \
                and cannot be called from outside that";
            return panic(&format!("the nested function `{name}` {why}"), self.at(span));
        };
        let modes = declared.signature.parameters.iter().map(|parameter| parameter.mode);
        let has_references = modes.clone().any(|mode| mode == Mode::InOut);
        let mut prelude = Prelude::new(true);
        let (mut values, mut places, mut targets) = (vec![], vec![], vec![]);
        for (mode, argument) in modes.zip(arguments) {
            let ty = self.ty(&argument.ty);
            match mode {
                Mode::In if has_references && !self.is_steady(argument) => {
                    values.push(self.settled(argument, &mut prelude.statements));
                }
                Mode::In => values.push(self.expr(argument)),
                Mode::InOut if matches!(argument.kind, ExprKind::Default) => {
                    let spare = self.temporary("spare", ty.clone());
                    prelude.statements.push(ir::Expr::assign(spare, default(ty.clone())));
                    places.push((self.whole(spare, None), ty));
                }
                Mode::InOut => {
                    let place = self.place(argument, &mut prelude).fixed();
                    prelude.statements.extend(place.require(&ty));
                    places.push((place, ty));
                }
                Mode::Out => targets.push(argument),
            }
        }
        let references = self.pass_references(callee, parent, &places);
        values.extend(references.arguments);
        values.extend(self.depth_of_call(callee, span));
        let version = self.version(callee, parent, references.passing);
        let callee_function = Callee::Function(self.versions[version].function);
        let call = ir::Call::new(callee_function, values, Order::Forward, self.at(span));
        let mut statements = prelude.statements;
        statements.extend(references.before);
        if targets.is_empty() && references.after.is_empty() {
            return ir::Expr::from(ir::ExprKind::Call(call)).after(statements);
        }
        let results = Vec::from_iter(
            self.result_types(callee).into_iter().map(|ty| self.temporary("result", ty)),
        );
        let call = match results[..] {
            [] => ir::ExprKind::Call(call).into(),
            [only] => ir::Expr::assign(only, ir::ExprKind::Call(call).into()),
            _ => ir::ExprKind::Unpack { call, targets: results.clone() }.into(),
        };
        statements.push(self.on_failure(call, references.after.clone()));
        statements.extend(references.after);
        let (result, outs) = results.split_at(results.len() - targets.len());
        statements.extend(
            targets.into_iter().zip(outs).filter_map(|(target, &out)| self.copy_out(target, out)),
        );
        result
            .first()
            .map_or(ir::Expr::none(), |&result| ir::Expr::variable(result))
            .after(statements)
    }

    /// Assigns an `OUT` argument, unless that is `_`.
    fn copy_out(&mut self, target: &Expr, out: ir::VariableId) -> Option<ir::Expr> {
        let is_wanted = !matches!(target.kind, ExprKind::Default);
        is_wanted.then(|| {
            self.store(target, Prelude::new(has_lively_inputs(target)), |_| ir::Expr::variable(out))
        })
    }

    pub(super) fn native(
        &mut self,
        native: &Native,
        operands: &[(Mode, Expr)],
        call: &Expr,
    ) -> ir::Expr {
        if let (true, Some(limit)) = (native.form == SET_RECURSION_LIMIT, self.recursion_limit) {
            let bound = method("upper_bound", [layout::number()], ir::Type::Int);
            return ir::Expr::assign(limit, bound.apply([self.expr(&operands[0].1)], None));
        }
        let of_math = native.form.name().strip_prefix("neon::library::math::");
        if of_math.is_some_and(|name| !math::PLAIN.contains(&name)) {
            self.ir.runtime_features.insert("neon-math");
        }
        let changes = operands.iter().any(|(mode, _)| *mode == Mode::InOut);
        let mut prelude = Prelude::new(
            changes && operands.iter().any(|(_, it)| has_lively_inputs(it) || acts(it)),
        );
        let (mut taken, mut values, mut outs) = (Vec::new(), Vec::new(), Vec::new());
        for (position, (mode, operand)) in operands.iter().enumerate() {
            let ty = self.ty(&operand.ty);
            let passed = Operand::from(ty.clone());
            taken.push(match mode {
                Mode::In if native.keeps_operands && position > 0 => passed.owned(),
                Mode::In => passed,
                Mode::InOut | Mode::Out => passed.mutated(),
            });
            values.push(match mode {
                Mode::In => self.expr(operand),
                Mode::InOut => {
                    let place = self.place(operand, &mut prelude).fixed();
                    if operands[position + 1..].iter().any(|(_, later)| acts(later)) {
                        prelude.statements.extend(place.require(&ty));
                    }
                    place.into_expr()
                }
                Mode::Out => {
                    let out = self.temporary("out", ty.clone());
                    prelude.statements.push(ir::Expr::assign(out, default(ty)));
                    outs.extend(self.copy_out(operand, out));
                    ir::Expr::variable(out)
                }
            });
        }
        let gives = self.ty(&call.ty);
        let routine = Routine {
            is_fallible: native.is_fallible,
            is_pure: !native.has_effects,
            needs: if native.has_effects { Needs::Runtime } else { Needs::Nothing },
            ..Routine::new(native.form.clone(), taken, gives.clone())
        };
        let mut result = routine.apply(values, self.at(call.span));
        let mut statements = prelude.statements;
        if !outs.is_empty() {
            result = match call.ty {
                Type::Nothing => {
                    statements.push(result);
                    ir::Expr::none()
                }
                _ => self.hold(result, gives, &mut statements),
            };
            statements.extend(outs);
        }
        result.after(statements)
    }

    pub(super) fn extension(
        &mut self,
        callback: FunctionId,
        operands: &[Expr],
        call: &Expr,
    ) -> ir::Expr {
        let top_level = VersionId::new(0);
        let callback = self.version(callback, top_level, Vec::new());
        let callback = ir::ExprKind::Closure(self.versions[callback].function).into();
        let types = operands.iter().map(|it| self.ty(&it.ty)).chain([ir::Type::Dynamic]);
        let types = Vec::from_iter(types);
        let routine = Routine::function("neon::extension::call", types, self.ty(&call.ty));
        let values = Vec::from_iter(operands.iter().map(|it| self.expr(it)).chain([callback]));
        routine.fallible().needing(Needs::Context).apply(values, None)
    }

    /// Gives the statement that sets the limit at the start, if the script can change it.
    pub(super) fn prepare_recursion_limit(&mut self) -> Vec<ir::Expr> {
        let sets_limit = |expr: &Expr| match &expr.kind {
            ExprKind::Native(native, _) => native.form == SET_RECURSION_LIMIT,
            _ => false,
        };
        if self.tree.functions.iter().any(|function| function.body.any(sets_limit)) {
            self.recursion_limit = Some(self.temporary("recursion_limit", ir::Type::Int));
        }
        Vec::from_iter(
            self.recursion_limit
                .map(|it| ir::Expr::assign(it, ir::Expr::int(DEFAULT_RECURSION_LIMIT))),
        )
    }

    pub(super) fn counts_depth(&self, function: FunctionId) -> bool {
        !matches!(self.tree.functions[function].origin, Origin::Export | Origin::Callback)
            && self.reach.has(function, Use::Recursion)
    }

    fn depth_of_call(&self, callee: FunctionId, span: Span) -> Option<ir::Expr> {
        let caller = &self.versions[self.current];
        let depth = caller.depth.map_or(ir::Expr::int(1), ir::Expr::variable);
        if !self.counts_depth(callee) {
            None
        } else if self.tree.functions[callee].origin == Origin::Dispatcher {
            Some(depth)
        } else if self.reach.calls(callee, caller.source) {
            let limit = self
                .recursion_limit
                .map_or(ir::Expr::int(DEFAULT_RECURSION_LIMIT), ir::Expr::variable);
            let deeper = function("neon::deeper", [ir::Type::Int, ir::Type::Int], ir::Type::Int);
            Some(deeper.fallible().apply([depth, limit], self.at(span)))
        } else {
            Some(infix(depth, "+", ir::Expr::int(1), ir::Type::Int))
        }
    }
}
