//! How the [shared copies](Role::Shared) of routines are called: so as to leave their many callers
//! as little code as can be.

use ferrify_runtime::string::Literal;

use crate::ir::{
    Call, Callee, Constant, Effects, Expr, ExprKind, Function, Ownership, Program, Role,
};

/// Whether it marks its own error, with a site that it is given.
pub(super) fn takes_site(function: &Function) -> bool {
    function.role == Role::Shared && function.body.effects.contains(Effects::FAILS)
}

/// Whether it gives no `Result`. Reading a field needs one, as that may be unset.
pub(super) fn cannot_fail(function: &Function) -> bool {
    function.role == Role::Shared
        && !takes_site(function)
        && !function.body.any(&mut |expr| matches!(expr.kind, ExprKind::Field { .. }))
}

/// Whether its result is wrapped in the runtime's `Cold`.
pub(super) fn gives_cold(function: &Function) -> bool {
    function.role == Role::Shared
        && matches!(function.result_types(), [result] if result.ownership() == Ownership::Clone)
}

/// The call that `expr` is, if it [gives a `Cold`](gives_cold).
pub(super) fn as_cold_call<'a>(program: &Program, expr: &'a Expr) -> Option<&'a Call> {
    let ExprKind::Call(call @ Call { callee: Callee::Function(callee), .. }) = &expr.kind else {
        return None;
    };
    gives_cold(&program.functions[*callee]).then_some(call)
}

/// The text of an argument for `callee` that can be lent from a static.
pub(super) fn static_text<'a>(callee: &Function, argument: &'a Expr) -> Option<&'a str> {
    let Constant::Str(text) = argument.as_constant()? else { return None };
    (callee.role == Role::Shared && Literal::is_static(text)).then_some(text)
}
