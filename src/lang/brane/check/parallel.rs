//! The `parallel` statement.

use super::Checker;
use super::returns::Returned;
use crate::lang::brane::ast::{self, Name};
use crate::lang::brane::tree::{Expr, ExprKind, FunctionId, Role, Statement, Strategy};
use crate::lang::brane::types::Type;
use crate::source::Diagnostic;

const STRATEGIES: [(&str, Strategy); 7] = [
    ("all", Strategy::All),
    ("first", Strategy::First),
    ("last", Strategy::Last),
    ("sum", Strategy::Sum),
    ("product", Strategy::Product),
    ("min", Strategy::Min),
    ("max", Strategy::Max),
];

const KNOWN_STRATEGIES: &str =
    "the strategies are `all`, `first`, `last`, `sum`, `product`, `min` and `max`";

impl Checker<'_> {
    pub(super) fn parallel(&mut self, parallel: &ast::Parallel) -> Statement {
        let ast::Parallel { target, span, .. } = *parallel;
        let strategy = parallel.strategy.and_then(|name| self.strategy(name));
        let mut first = None;
        let branches = (1..).zip(&parallel.branches);
        let branches = Vec::from_iter(
            branches
                .map(|(number, block)| self.branch(number, block, target.is_some(), &mut first)),
        );
        let Some(target) = target else {
            if let Some(unused) = parallel.strategy.filter(|_| strategy.is_some()) {
                let warning = Diagnostic::warning("this strategy has no effect", unused.span);
                self.report(warning.help("keep the result with `let name := parallel ..`"));
            }
            let kind = ExprKind::Parallel { branches, strategy: None };
            return Statement::Evaluate(Expr { kind, ty: Type::Nothing, span });
        };
        if parallel.strategy.is_none() {
            let error = Diagnostic::error("a `parallel` with a result needs a strategy", span);
            self.report(
                error.label("add one after this, as in `parallel [all]`").help(KNOWN_STRATEGIES),
            );
        } else if branches.is_empty() {
            self.report(Diagnostic::error("a `parallel` with a result needs a branch", span));
        }
        let ty = match (strategy, parallel.strategy, first) {
            (Some(strategy), Some(name), Some(first)) => self.merged_type(strategy, name, first),
            _ => Type::Unknown,
        };
        let variable = self.declare_variable(target, ty.clone());
        Statement::Store(
            variable,
            Expr { kind: ExprKind::Parallel { branches, strategy }, ty, span },
        )
    }

    fn strategy(&mut self, name: Name) -> Option<Strategy> {
        let found = STRATEGIES.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name.text));
        if found.is_none() {
            let error =
                Diagnostic::error(format!("there is no strategy `{}`", name.text), name.span);
            self.report(
                error.help(KNOWN_STRATEGIES).suggest(name.text, STRATEGIES.map(|(name, _)| name)),
            );
        }
        found.map(|(_, strategy)| strategy)
    }

    fn branch(
        &mut self,
        number: usize,
        block: &ast::Block,
        has_result: bool,
        first: &mut Option<Returned>,
    ) -> FunctionId {
        let id = self.add_function(&format!("branch {number}"), Role::Branch);
        self.script.functions[self.function].uses.functions.insert(id);
        let mut code = self.in_function(id, block.span, |checker| checker.block(block));
        code.returns.take_if(|returned| returned.ty == Type::Nothing);
        match &code.returns {
            None if has_result => {
                let error = Diagnostic::error("this branch returns no value", block.span);
                self.report(
                    error.help("every branch of a `parallel` with a result must `return` one"),
                );
            }
            Some(returned) if !has_result => {
                let error =
                    Diagnostic::error("nothing takes the value of this branch", returned.span);
                self.report_mistyped(
                    error.help("write `let name := parallel [all] [..];`, or a bare `return;`"),
                );
            }
            _ => {}
        }
        let body = if has_result { self.agree(first, code) } else { code.statements };
        self.script.functions[id].body = body;
        id
    }

    fn merged_type(&mut self, strategy: Strategy, name: Name, first: Returned) -> Type {
        match strategy {
            Strategy::All => Type::array_of(first.ty),
            Strategy::First | Strategy::Last => first.ty,
            _ if first.ty.is_numeric() => first.ty,
            _ => {
                let message =
                    format!("`{}` needs a first branch that is known to give a number", name.text);
                let mut error = Diagnostic::error(message, first.span)
                    .label(format!("this gives {}", self.script.describe(&first.ty)));
                if first.ty == Type::Unknown {
                    error = error.help("add `0` or `0.0` to it");
                }
                self.report_mistyped(error);
                Type::Unknown
            }
        }
    }
}
