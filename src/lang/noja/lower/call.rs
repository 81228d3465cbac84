//! Calls. The arguments run from last to first, and then the callee.

use super::Lowerer;
use crate::ir::{Call, Callee, Expr, ExprKind, Order, Subject};
use crate::lang::noja::ast::{self, ExprKind as Syntax, Infix, Name};
use crate::lang::noja::library::Entry;
use crate::lang::noja::operations::{GET, QUOTIENT};
use crate::source::Diagnostic;

impl Lowerer<'_, '_> {
    pub(super) fn first_result(&mut self, call: &ast::Call) -> Expr {
        if let Some(name) = self.advanced(call) {
            let item = self.whole.program.add_temporary(self.scope.function, "item", None);
            return Expr::variable(item).after(vec![self.advance(name, call, &[item])]);
        }
        self.quotient(call)
            .or_else(|| self.known_type_test(call))
            .unwrap_or_else(|| self.watched_call(call, ExprKind::Call))
    }

    /// The call as the node that `make` makes of it.
    pub(super) fn watched_call(
        &mut self,
        written: &ast::Call,
        make: impl FnOnce(Call) -> ExprKind,
    ) -> Expr {
        let mut call = self.call(written);
        let recovery = self.watch_call(&mut call, written);
        let mut result = make(call).into();
        let probe = self.probes().watch(&mut result, written.callee.span.to(written.at));
        self.probes().all[probe].recovery = recovery;
        result
    }

    fn call(&mut self, call: &ast::Call) -> Call {
        let mut arguments = self.expressions(&call.arguments);
        let value = match (&call.method, call.callee.as_name()) {
            (Some(method), _) => self.method(&call.callee, method, &mut arguments),
            (None, Some(name)) if call.is_of("import") => {
                if let Some(module) = self.named_module(call) {
                    return Call::new(
                        Callee::Function(module),
                        vec![],
                        Order::Forward,
                        Some(call.at),
                    );
                }
                self.read_or(name, |this, _, _| ExprKind::Closure(this.importer(Some(call))).into())
            }
            (None, _) => {
                self.check_member(&call.callee);
                self.check_host_call(call);
                self.expression(&call.callee)
            }
        };
        Call::new(callee(value), arguments, Order::Backward, Some(call.at))
    }

    /// Makes the receiver the first argument, and gives the function.
    fn method(&mut self, receiver: &ast::Expr, method: &Name, arguments: &mut Vec<Expr>) -> Expr {
        let (mut value, mut statements) = (self.expression(receiver), Vec::new());
        if receiver.as_name().is_none() {
            value = self.hold(value, &mut statements);
        }
        arguments.insert(0, value.clone().after(statements));
        let mut key = Expr::str(&method.text);
        let subject =
            self.watch_index((&mut value, receiver.span), (&mut key, method.span), method.span);
        let mut function = GET.apply([value, key], method.span);
        let name = Some((&*method.text, method.span));
        self.watch_member(
            (&mut function, receiver.span.to(method.span)),
            Subject::Inferred(subject),
            name,
        );
        function
    }

    /// The module's name and the member's, if `callee` is written so and can only be the library's.
    fn library_member<'e>(
        &self,
        callee: &'e ast::Expr,
    ) -> Option<(&'e str, &'e str, &'static Entry)> {
        let Syntax::Index(index) = &callee.kind else { return None };
        let entry = self.library_entry(&index.collection)?;
        Some((&index.collection.as_name()?.text, index.key.as_str()?, entry))
    }

    fn check_member(&mut self, callee: &ast::Expr) {
        if let Some((module, name, Entry::Module { members, .. })) = self.library_member(callee)
            && !members.contains_key(name)
        {
            let message = format!("`{module}` has no function `{}`", name.escape_debug());
            let warning = Diagnostic::warning(message, callee.span).label("fails if it is reached");
            self.report(warning.suggest(name, members.keys().copied()));
        }
    }

    /// `math.floor(a / b)`, which is Noja's integer division.
    fn quotient(&mut self, call: &ast::Call) -> Option<Expr> {
        let (None, [argument]) = (&call.method, call.arguments.as_slice()) else { return None };
        let Syntax::Binary { operator: Infix::Divide, at, left, right } = &argument.kind else {
            return None;
        };
        let ("math", "floor", _) = self.library_member(&call.callee)? else { return None };
        Some(self.operator(&QUOTIENT, Some(Infix::Divide), [left, right], *at))
    }
}

pub(super) fn callee(function: Expr) -> Callee {
    Callee::Value { value: Box::new(function), as_function: "noja::callee" }
}
