//! Which functions need the script's state, and which can fail.
//!
//! Those that might do without are printed on trial, callees first, to see whether the Rust names
//! `cx` or gives an error. So this cannot disagree with the rest of the emitter.

use std::collections::HashSet;

use proc_macro2::{TokenStream, TokenTree};

use super::Emitter;
use super::function::FunctionEmitter;
use crate::flow::callees_first;
use crate::ir::{Effects, Expr, ExprKind, FunctionId, Needs, Note, Program, Role};

#[derive(Clone, Copy)]
pub(super) struct Signature {
    pub takes_state: bool,
    /// Whether it gives a `Result`.
    pub can_fail: bool,
}

impl Signature {
    pub const FULL: Self = Self { takes_state: true, can_fail: true };
}

impl Emitter<'_> {
    pub(super) fn settle_signatures(&mut self) {
        let (program, sites) = (self.program, std::mem::take(&mut self.sites));
        let attempted = called_in_attempts(program);
        for id in callees_first(program) {
            let function = &program.functions[id];
            // The runtime or a host calls these.
            if id == Program::ENTRY
                || matches!(function.role, Role::Dynamic | Role::Export)
                || function.is_recursive
            {
                continue;
            }
            let mut known = Signature { takes_state: false, can_fail: attempted.contains(&id) };
            function.body.for_each(&mut |expr| self.add_evident_needs(expr, &mut known));
            if !(known.takes_state && known.can_fail) {
                self.signatures[id] = Signature { takes_state: true, can_fail: false };
                let body = FunctionEmitter::new(self, id).body();
                known.takes_state = names_state(&body);
                known.can_fail |= any_token(&body, &|token| match token {
                    TokenTree::Punct(punct) => punct.as_char() == '?',
                    token => matches!(token, TokenTree::Ident(name) if name == "Err"),
                });
            }
            self.signatures[id] = known;
        }
        (self.sites, self.constants) = (sites, Default::default());
    }

    fn add_evident_needs(&self, expr: &Expr, known: &mut Signature) {
        match &expr.kind {
            ExprKind::Global(_) => known.takes_state = true,
            ExprKind::Invoke { routine, .. } => {
                known.takes_state |= routine.needs != Needs::Nothing;
                // A `for` has no need of either.
                let may_vanish = expr.as_successor().is_some() || expr.note == Note::NextItem;
                known.can_fail |= expr.own_effects().contains(Effects::FAILS) && !may_vanish;
            }
            _ if let Some(call) = expr.as_call() => {
                let callee = call.function().map_or(Signature::FULL, |it| self.signatures[it]);
                known.takes_state |= callee.takes_state;
                known.can_fail |= callee.can_fail;
            }
            _ => {}
        }
    }
}

/// The IR has a way from each of these calls to a handler, and so must the Rust.
fn called_in_attempts(program: &Program) -> HashSet<FunctionId> {
    let mut called = HashSet::new();
    for function in &program.functions {
        function.body.for_each(&mut |expr| {
            if let ExprKind::Try { body, .. } = &expr.kind {
                body.for_each(&mut |it| {
                    called.extend(it.as_call().and_then(|call| call.function()))
                });
            }
        });
    }
    called
}

pub(super) fn names_state(code: &TokenStream) -> bool {
    any_token(code, &|token| matches!(token, TokenTree::Ident(name) if name == "cx"))
}

pub(super) fn any_token(code: &TokenStream, test: &impl Fn(&TokenTree) -> bool) -> bool {
    code.clone().into_iter().any(|token| match &token {
        TokenTree::Group(group) => any_token(&group.stream(), test),
        _ => test(&token),
    })
}
