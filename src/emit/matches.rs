//! `match`: on a number, on an enum, or on the class of a dynamic value.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::blocks::Want;
use super::branches::{as_mapping, first_statement};
use super::code::Code;
use super::enums::is_held_as_word;
use super::function::FunctionEmitter;
use crate::ir::{Arm, Effects, Expr, ExprKind, Type, VariableId};

type Case = (Vec<i64>, Expr);

/// The subject of a `match`, and how its cases start.
struct Head {
    subject: Code,
    /// For each: its pattern, what must come first in its body, and how many statements those replace.
    cases: Vec<(TokenStream, TokenStream, usize)>,
    /// How many values the subject's type has, if they can be counted.
    values: Option<usize>,
    /// The pattern for all others.
    rest: TokenStream,
}

impl FunctionEmitter<'_, '_> {
    pub(super) fn switch(
        &mut self,
        subject: &Expr,
        cases: &[Case],
        otherwise: &Expr,
        want: Want,
    ) -> Code {
        let Head { subject, cases: starts, values, rest } = match subject.ty {
            Type::Enum { .. } => self.on_variants(subject, cases),
            _ => self.on_numbers(subject, cases),
        };
        if let ([(_, only)], Some(fallback), [(pattern, ..)]) =
            (cases, otherwise.as_bool(), &starts[..])
            && only.as_bool() == Some(!fallback)
        {
            let test = Code::tight(quote!(matches!(#subject, #pattern)));
            return if fallback { Code::prefix(quote!(!), test) } else { test };
        }
        let bodies =
            Vec::from_iter(cases.iter().zip(&starts).map(|((_, body), (_, first, skipped))| {
                let rest = self.contents_after(*skipped, body, want);
                quote!(#first #rest)
            }));
        let (subject, patterns) =
            (self.condition(subject), Vec::from_iter(starts.iter().map(|it| &it.0)));
        let is_complete = values == Some(cases.iter().map(|(numbers, _)| numbers.len()).sum());
        // Without it, Rust must still see the same uses and the same ways on.
        let is_idle = !otherwise
            .effects
            .intersects(Effects::READS_LOCAL | Effects::WRITES_LOCAL | Effects::CALLS)
            && (otherwise.ty == Type::Never
                || cases.iter().any(|(_, body)| body.ty != Type::Never))
            && (self.enclosing.is_empty()
                || !otherwise.any(&mut |it| matches!(it.kind, ExprKind::Break(_)))
                    && (!self.is_attempting()
                        || cases.iter().any(|(_, it)| it.effects.contains(Effects::FAILS))));
        if is_complete && is_idle {
            return Code::block(quote!(match #subject { #(#patterns => { #bodies })* }));
        }
        if let ([pattern], [body], true, false) =
            (&patterns[..], &bodies[..], otherwise.is_nothing(), is_complete)
        {
            return Code::block(quote!(if let #pattern = #subject { #body }));
        }
        self.lints.extend(is_complete.then_some("unreachable_patterns"));
        let otherwise = self.contents(otherwise, want);
        Code::block(quote!(match #subject { #(#patterns => { #bodies })* #rest => { #otherwise } }))
    }

    fn on_numbers(&mut self, subject: &Expr, cases: &[Case]) -> Head {
        let stored = self.program.numbering_of_field(subject);
        let has_all = |&id: &_| {
            cases
                .iter()
                .flat_map(|(numbers, _)| numbers)
                .all(|&it| self.emitter.member_path(id, it).is_some())
        };
        let numbering = stored.or(subject.numbering()).filter(has_all);
        let pattern =
            |number: i64| match numbering.and_then(|id| self.emitter.member_path(id, number)) {
                Some(member) if stored.is_some() => member,
                Some(member) => quote!(Some(#member)),
                None => Literal::i64_unsuffixed(number).into_token_stream(),
            };
        let members =
            numbering.filter(|_| stored.is_some()).map(|id| &self.program.numberings[id].members);
        let is_left = |number: &i64| !cases.iter().any(|(numbers, _)| numbers.contains(number));
        let rest = match Vec::from_iter(
            members.into_iter().flat_map(|it| it.keys().copied()).filter(is_left),
        )[..]
        {
            [only] => pattern(only),
            _ => quote!(_),
        };
        let cases = Vec::from_iter(cases.iter().map(|(numbers, _)| {
            let patterns = numbers.iter().map(|&number| pattern(number));
            (quote!(#(#patterns)|*), quote!(), 0)
        }));
        let (subject, values) = match numbering {
            Some(id) if stored.is_some() => {
                (self.borrow(subject).place(), Some(self.program.numberings[id].members.len()))
            }
            Some(id) => {
                let (name, number) = (self.emitter.numbering_path(id), self.value(subject));
                (Code::tight(quote!(#name::of(#number))), None)
            }
            None => (self.value(subject), None),
        };
        Head { subject, cases, values, rest }
    }

    fn on_variants(&mut self, subject: &Expr, cases: &[Case]) -> Head {
        let bindings = Vec::from_iter(cases.iter().map(|case| binding_of(subject, case)));
        let program = self.program;
        let is_borrowed = |variable: VariableId| program.variables[variable].is_borrowed;
        let only_borrows = bindings.iter().flatten().any(|(it, _)| is_borrowed(*it))
            && !bindings.iter().flatten().any(|(_, value)| matches!(value.kind, ExprKind::Move(_)));
        let cases = Vec::from_iter(cases.iter().zip(bindings).map(|((numbers, _), binding)| {
            let paths =
                numbers.iter().map(|&it| self.emitter.variant_path(&subject.ty, it as usize));
            let Some((variable, value)) = binding else {
                return (quote!(#(#paths(_))|*), quote!(), 0);
            };
            let (name, pattern) = (self.name(variable), self.pattern(variable));
            match (is_borrowed(variable), only_borrows) {
                _ if is_held_as_word(&value.ty) && self.locals.census[variable].is_fixed() => {
                    self.words.insert(variable);
                    (quote!(#(#paths(#name))*), quote!(), 1)
                }
                _ if is_held_as_word(&value.ty) => {
                    (quote!(#(#paths(#name))*), quote!(let #pattern = #name.get();), 1)
                }
                (true, false) => (quote!(#(#paths(ref #name))*), quote!(), 1),
                (false, true) => (quote!(#(&#paths(#pattern))*), quote!(), 1),
                _ => (quote!(#(#paths(#pattern))*), quote!(), 1),
            }
        }));
        let (values, access) =
            (Some(self.program.fields_of(&subject.ty).len()), self.borrow(subject));
        Head {
            subject: if only_borrows { access.reference() } else { access.place() },
            cases,
            values,
            rest: quote!(_),
        }
    }

    pub(super) fn dispatch(
        &mut self,
        subject: &Expr,
        arms: &[Arm],
        otherwise: &Expr,
        want: Want,
    ) -> Code {
        let subject = self.borrow(subject).receiver();
        if let [arm] = arms
            && want != Want::Result
            && self.program.variables[arm.binding].is_borrowed
            && let Some(mapped) = as_mapping(&arm.body, otherwise)
        {
            let class = self.emitter.record_path(&Type::Instance(arm.class));
            let instance = subject.clone().dot(quote!(downcast::<#class>()));
            if let Some(code) = self.mapping(instance, arm.binding, mapped) {
                return code;
            }
        }
        let arms = Vec::from_iter(arms.iter().map(|arm| {
            let (class, pattern) =
                (self.emitter.record_path(&Type::Instance(arm.class)), self.pattern(arm.binding));
            let instance = subject.clone().dot(quote!(downcast::<#class>()));
            let is_owned = !self.program.variables[arm.binding].is_borrowed;
            let instance = if is_owned { instance.dot(quote!(cloned())) } else { instance };
            (class, pattern, instance, self.contents(&arm.body, want))
        }));
        let rest = self.contents(otherwise, want);
        if let [(_, pattern, instance, body)] = &arms[..] {
            let rest = (!rest.is_empty()).then(|| quote!(else { #rest }));
            return Code::block(quote!(if let Some(#pattern) = #instance { #body } #rest));
        }
        let arms = arms.iter().map(|(class, pattern, instance, body)| {
            quote!(#class::CLASS => { let #pattern = present(#instance)?; #body })
        });
        let class = subject.dot(quote!(class()));
        Code::block(quote!(match #class { #(#arms)* _ => { #rest } }))
    }
}

/// The variable that a case starts by giving what the enum holds, and that value.
fn binding_of<'e>(subject: &Expr, (numbers, body): &'e Case) -> Option<(VariableId, &'e Expr)> {
    let ExprKind::Let { variable, value: Some(value) } = &first_statement(body)?.kind else {
        return None;
    };
    let ExprKind::Variant { whole, index } = &value.taken().kind else { return None };
    // A pattern can move only out of a variable.
    let can_bind = match value.kind {
        ExprKind::Move(_) => subject.as_variable().is_some(),
        _ => !matches!(value.kind, ExprKind::Clone(_)),
    };
    (*numbers == [*index as i64] && whole.is_same_path(subject) && can_bind)
        .then_some((*variable, &**value))
}
