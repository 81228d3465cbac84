//! What can be changed: by an assignment, by `INC`, or as an `OUT` or `INOUT` argument.

use super::Checker;
use super::flow::Access;
use super::scope::{Entry, Symbol};
use crate::lang::neon::ast::{self, Category};
use crate::lang::neon::tree::{Expr, ExprKind};
use crate::lang::neon::types::Type;
use crate::source::Diagnostic;

impl Checker<'_> {
    /// Something to be changed. Unless it `is_read` too, a variable need not have a value yet.
    pub(super) fn target(&mut self, syntax: &ast::Expr, is_read: bool) -> Expr {
        let place = match &syntax.kind {
            ast::ExprKind::Name(name) if !is_read => match self.find(&name.text) {
                Some(&Entry { symbol: Symbol::Variable(it), declared }) => {
                    self.session.symbols.refer(name.span, declared);
                    self.mention(it, syntax.span)
                }
                _ => self.value(syntax),
            },
            _ => self.value(syntax),
        };
        self.writable(place)
    }

    pub(super) fn writable(&mut self, place: Expr) -> Expr {
        if place.ty.is_error() {
            return place;
        } else if let Some(error) = self.why_not_stored(&place) {
            return self.report(error);
        } else if let Some(error) = self.why_read_only(&place) {
            self.report(error);
        }
        place
    }

    /// Why an expression is not something that is kept anywhere.
    pub(super) fn why_not_stored(&self, place: &Expr) -> Option<Diagnostic> {
        let help = match &place.kind {
            ExprKind::Variable(_) => return None,
            ExprKind::Member(base, _) if base.ty.target(Category::Class).is_some() => return None,
            ExprKind::Index(base, _) if base.ty == Type::Object => {
                "an Object never changes; assign it to an array or a dictionary, and change that"
            }
            ExprKind::Member(base, _) | ExprKind::Index(base, _) if base.is_computed_part() => {
                "a part of a slice is only a copy; change the whole directly"
            }
            ExprKind::Member(base, _) | ExprKind::Index(base, _) => {
                return self.why_not_stored(base);
            }
            ExprKind::Constant(_) => {
                "it is a constant; only a variable, or a part of one, can change"
            }
            _ => "only a variable, or a part of one, can change",
        };
        let message = format!("`{}` cannot be changed", self.excerpt(place.span));
        Some(Diagnostic::error(message, place.span).help(help))
    }

    pub(super) fn why_read_only(&self, place: &Expr) -> Option<Diagnostic> {
        let ExprKind::Variable(variable) = place.root().kind else { return None };
        let name = &self.program.variables[variable].name;
        let help = match self.locals[variable].access {
            _ if name.span.file != self.unit.file => "only its own module can change it",
            Access::ReadOnly(help) => help,
            Access::Writable => return None,
        };
        let error =
            Diagnostic::error(format!("`{}` is read-only", name.text), place.span).help(help);
        Some(self.declared_at(error, name.span, "declared here"))
    }

    /// An `INOUT` argument must be kept somewhere as it is.
    pub(super) fn referable(&mut self, place: Expr) -> Expr {
        if place.ty.is_error() || !place.is_computed_part() {
            return place;
        }
        let message = "a slice, a character or a byte cannot be changed in place";
        self.error(message, place.span, "copy it to a variable, pass that, and assign it back")
    }
}
