//! How the [shared copies](Role::Shared) of routines are called: so as to leave their many callers
//! as little code as can be.

use ferrify_runtime::string::Literal;

use crate::ir::{Constant, Effects, Expr, Function, Role};

/// Whether it marks its own error, with a site that it is given.
pub(super) fn takes_site(function: &Function) -> bool {
    function.role == Role::Shared && function.body.effects.contains(Effects::FAILS)
}

/// The text of an argument for `callee` that can be lent from a static.
pub(super) fn static_text<'a>(callee: &Function, argument: &'a Expr) -> Option<&'a str> {
    let Constant::Str(text) = argument.as_constant()? else { return None };
    (callee.role == Role::Shared && Literal::is_static(text)).then_some(text)
}
