//! Calls of functions, by their names.

use super::Checker;
use super::scopes::Signature;
use crate::lang::brane::ast::{self, Name};
use crate::lang::brane::tree::{Callee, Expr, ExprKind};
use crate::lang::brane::types::Type;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn call(&mut self, name: Name, written: &[ast::Expr], span: Span) -> Expr {
        let found = self.find_function(name);
        let arguments = self.expressions(written);
        let Some(declared) = found else { return Expr::unit(Type::Unknown, span) };
        let Signature { callee, parameters, result } = declared.meaning;
        self.warn_if_hiding_host(name, &callee);
        if arguments.len() != parameters.len() {
            let message = wrong_count(name.text, parameters.len(), arguments.len());
            let mut error = Diagnostic::error(message, span);
            error
                .related
                .extend(declared.span.map(|span| (span, "it is declared here".to_owned())));
            return self.reject(error);
        }
        match callee {
            Callee::Function(id) => {
                self.script.functions[self.function].uses.functions.insert(id);
            }
            Callee::CommitResult => self.committed_name(&written[0]),
            _ => {}
        }
        let label = format!("`{}` takes that type there", name.text);
        let reason = declared.span.map(|span| (span, label.as_str()));
        let arguments = arguments.into_iter().zip(&parameters).map(|(argument, ty)| match ty {
            // The argument keeps its type, which may spare a check when the script runs.
            Type::Unknown => argument,
            _ => self.convert_because(argument, ty, reason),
        });
        Expr { kind: ExprKind::Call { callee, arguments: arguments.collect() }, ty: result, span }
    }

    /// `@["site"] call()`.
    pub(super) fn placed_call(
        &mut self,
        sites: &[ast::Expr],
        call: &ast::Expr,
        span: Span,
    ) -> Expr {
        let mut innermost = call;
        while let ast::ExprKind::Index { array: whole, .. }
        | ast::ExprKind::Property { object: whole, .. } = &innermost.kind
        {
            innermost = whole;
        }
        if !matches!(innermost.kind, ast::ExprKind::Call { .. } | ast::ExprKind::MethodCall { .. })
        {
            let error = Diagnostic::error("only a call can follow `@[..]`", call.span);
            self.report(error.help("use the attribute `#[on(..)]` for a whole statement"));
        }
        self.allowed_sites(sites, span);
        Expr { span, ..self.expression(call) }
    }
}

pub(in crate::lang::brane) fn wrong_count(name: &str, wanted: usize, given: usize) -> String {
    let arguments = if wanted == 1 { "argument" } else { "arguments" };
    format!("`{name}` takes {wanted} {arguments}, but is given {given}")
}
