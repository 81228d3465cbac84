//! Labels and jumps, and the way out for errors.

use proc_macro2::{Literal, Span as TokenSpan, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::blocks::Want;
use super::code::Code;
use super::function::FunctionEmitter;
use super::shared::takes_site;
use crate::ir::{Expr, Label, Type, VariableId};
use crate::source::Span;

/// A Rust loop or labelled block that is being emitted.
pub(super) struct Enclosing {
    kind: Kind,
    /// Set by the first jump that must name it.
    is_named: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// With the label of a block whose end is that of the turn.
    Loop(Label, Option<Label>),
    /// The condition of a loop. Rust wants a label on a jump from there, and from inside a block.
    Head(Label),
    Labelled(Label),
    TryBody,
    TryHandler,
}

impl Kind {
    fn is_for(self, wanted: Label) -> bool {
        match self {
            Self::Loop(label, round) => label == wanted || round == Some(wanted),
            Self::Head(label) | Self::Labelled(label) => label == wanted,
            Self::TryBody | Self::TryHandler => false,
        }
    }

    fn stem(self) -> &'static str {
        match self {
            Self::Loop(..) | Self::Head(_) => "outer",
            Self::Labelled(_) => "block",
            Self::TryBody => "failed",
            Self::TryHandler => "done",
        }
    }
}

impl FunctionEmitter<'_, '_> {
    pub(super) fn labelled(&mut self, label: Label, body: &Expr) -> Code {
        let (name, body) =
            self.within(Kind::Labelled(label), |this| this.contents(body, Want::Value));
        Code::block(quote!(#name { #body }))
    }

    /// What follows is in the body of the innermost loop.
    pub(super) fn enter_body(&mut self, label: Label) {
        self.enclosing.last_mut().into_iter().for_each(|it| it.kind = Kind::Loop(label, None));
    }

    pub(super) fn jump(&mut self, mut keyword: TokenStream, label: Label) -> Code {
        if self
            .enclosing
            .iter()
            .any(|it| matches!(it.kind, Kind::Loop(_, round) if round == Some(label)))
        {
            keyword = quote!(continue);
        }
        if self
            .enclosing
            .last()
            .is_some_and(|it| matches!(it.kind, Kind::Loop(..)) && it.kind.is_for(label))
        {
            return Code::loose(keyword);
        }
        let name = self.name_of(|kind| kind.is_for(label));
        Code::loose(quote!(#keyword #name))
    }

    /// Labelled blocks and not a closure, so that the body can still return and leave loops.
    pub(super) fn attempt(
        &mut self,
        body: &Expr,
        error: VariableId,
        handler: &Expr,
        want: Want,
    ) -> Code {
        let (done, contents) = self.within(Kind::TryHandler, |this| {
            let (failed, attempt) = this.within(Kind::TryBody, |this| {
                if body.ty == Type::Never {
                    return this.contents(body, Want::Value);
                }
                let done = this.name_of(|kind| kind == Kind::TryHandler);
                if body.ty == Type::None {
                    let statements = this.contents(body, Want::Value);
                    return quote!(#statements break #done;);
                }
                let value = this.value(body);
                quote!(break #done #value;)
            });
            this.lints.extend(failed.is_none().then_some("unreachable_code"));
            let (error, handler) = (this.pattern(error), this.contents(handler, want));
            quote!(let #error: Error = #failed { #attempt }; #handler)
        });
        Code::block(quote!(#done { #contents }))
    }

    pub(super) fn is_attempting(&self) -> bool {
        self.enclosing.iter().any(|it| it.kind == Kind::TryBody)
    }

    /// The value in `result`. An error is marked with `span` and passed on.
    pub(super) fn or_fail(&mut self, result: Code, span: Option<Span>) -> Code {
        let result = self.located(result, span);
        match self.name_of(|kind| kind == Kind::TryBody) {
            None => result.tried(),
            Some(failed) => Code::tight(quote!(try_or!(#result, break #failed))),
        }
    }

    pub(super) fn fail(&mut self, error: Code, span: Option<Span>) -> Code {
        let error = self.located(error, span);
        self.leave_with(error)
    }

    pub(super) fn leave_with(&mut self, error: Code) -> Code {
        Code::loose(match self.name_of(|kind| kind == Kind::TryBody) {
            None => quote!(return Err(#error)),
            Some(failed) => quote!(break #failed #error),
        })
    }

    pub(super) fn located(&mut self, failing: Code, span: Option<Span>) -> Code {
        match self.site(span) {
            Some(site) => failing.dot(quote!(at(#site))),
            None if takes_site(&self.program.functions[self.id]) => failing.dot(quote!(at(site))),
            None => failing,
        }
    }

    pub(super) fn site(&mut self, span: Option<Span>) -> Option<Literal> {
        Some(self.emitter.sites.number(span?, &self.program.functions[self.id].name))
    }

    /// Emits something inside a loop or block, and gives its label too if a jump has named that.
    pub(super) fn within(
        &mut self,
        kind: Kind,
        emit: impl FnOnce(&mut Self) -> TokenStream,
    ) -> (Option<TokenStream>, TokenStream) {
        self.enclosing.push(Enclosing { kind, is_named: false });
        let code = emit(self);
        let name = self
            .enclosing
            .last()
            .filter(|it| it.is_named)
            .map(|_| self.label_at(self.enclosing.len() - 1));
        self.enclosing.pop();
        (name.map(|name| quote!(#name:)), code)
    }

    /// The label of the innermost enclosing loop or block that is `wanted`.
    fn name_of(&mut self, wanted: impl Fn(Kind) -> bool) -> Option<Lifetime> {
        let depth = self.enclosing.iter().rposition(|enclosing| wanted(enclosing.kind))?;
        self.enclosing[depth].is_named = true;
        Some(self.label_at(depth))
    }

    fn label_at(&self, depth: usize) -> Lifetime {
        let stem = self.enclosing[depth].kind.stem();
        let name = match self.enclosing[..depth].iter().filter(|it| it.kind.stem() == stem).count()
        {
            0 => format!("'{stem}"),
            namesakes => format!("'{stem}_{}", namesakes + 1),
        };
        Lifetime::new(&name, TokenSpan::call_site())
    }
}
