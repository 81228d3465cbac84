//! A function: its signature, and what is said above it.

use std::collections::{BTreeSet, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::blocks::Want;
use super::code::{Code, number};
use super::control::Enclosing;
use super::format::line;
use super::locals::Locals;
use super::shared::takes_site;
use super::signatures::{Signature, names_state};
use crate::ir::{Expr, FunctionId, Program, Role, Type, VariableId};
use crate::source::Span;

pub(super) struct FunctionEmitter<'a, 'program> {
    pub emitter: &'a mut Emitter<'program>,
    pub program: &'program Program,
    pub id: FunctionId,
    /// The loops, blocks and `Try` bodies that we are in, innermost last.
    pub enclosing: Vec<Enclosing>,
    pub locals: Locals,
    /// Those that the function's Rust would set off.
    pub lints: BTreeSet<&'static str>,
    /// The variables that a pattern has bound to the runtime's `Word`.
    pub words: HashSet<VariableId>,
    /// The lines of the script whose comments have been written.
    pub commented: HashSet<Option<Span>>,
}

impl<'a, 'program> FunctionEmitter<'a, 'program> {
    pub fn new(emitter: &'a mut Emitter<'program>, id: FunctionId) -> Self {
        emitter.file = emitter.homes.file_of(id);
        let (program, locals) = (emitter.program, Locals::new(emitter, id));
        let (enclosing, lints, words, commented) = Default::default();
        Self { emitter, program, id, enclosing, locals, lints, words, commented }
    }

    pub fn signature(&self) -> Signature {
        self.emitter.signatures[self.id]
    }

    pub fn function(mut self) -> TokenStream {
        let (function, body) = (&self.program.functions[self.id], self.body());
        let name = self.emitter.names.functions[self.id].clone();
        let mut parameters =
            Vec::from_iter(function.parameters.iter().map(|&it| self.parameter(it)));
        parameters.extend(takes_site(function).then(|| quote!(site: u32)));
        if self.signature().takes_state {
            let cx = if names_state(&body) { quote!(cx) } else { quote!(_cx) };
            parameters.push(quote!(#cx: &mut State));
        }
        let result = self.result_type();
        let inlining = match function.role {
            Role::BaseCases | Role::Unrolled | Role::Export => quote!(#[inline(always)]),
            Role::Part | Role::Shared => quote!(#[inline(never)]),
            _ if function.is_inlined => quote!(#[inline(always)]),
            _ => quote!(),
        };
        let visibility = match function.role {
            Role::Export => quote!(pub(crate)),
            Role::Dynamic => quote!(),
            _ if self.emitter.homes.machinery.contains(&self.id) => {
                self.emitter.machinery_visibility.clone()
            }
            _ => self.emitter.visibility(),
        };
        let (allow, heading) = (self.allowed_lints(parameters.len()), self.heading());
        quote!(#heading #allow #inlining #visibility fn #name(#(#parameters),*) #result { #body })
    }

    pub fn body(&mut self) -> TokenStream {
        let function = &self.program.functions[self.id];
        let remarks = self.emitter.comments.of_definition(function.span).map(|it| it.after());
        let stack_check = function.is_recursive.then(|| quote!(cx.rt.check_stack()?;));
        let statements = self.contents(&function.body, Want::Result);
        quote!(#remarks #stack_check #statements)
    }

    /// The script's comments, and the reason for a shape that is there only for speed.
    fn heading(&self) -> TokenStream {
        let function = &self.program.functions[self.id];
        let reason = match function.role {
            _ if !self.emitter.is_readable || self.emitter.homes.machinery.contains(&self.id) => {
                None
            }
            Role::BaseCases => Some("// For speed: the base cases alone, which then cost no call."),
            Role::Recursive => Some("// The whole function, for when no base case applies."),
            Role::Unrolled => {
                Some("// For speed: the whole function again, to be inlined into itself.")
            }
            Role::Part => {
                Some("// A stretch of a long function, which rustc compiles sooner in parts.")
            }
            Role::Shared => {
                Some("// For code that seldom runs, which rustc compiles sooner without inlining.")
            }
            _ if function.is_inlined => Some("// Inlined for speed: loops call it."),
            _ => None,
        };
        let is_copy = matches!(function.role, Role::Recursive | Role::Unrolled);
        let mut heading = self.emitter.comments.documentation(function.span.filter(|_| !is_copy));
        heading.extend(reason.map(line));
        heading
    }

    fn result_type(&self) -> TokenStream {
        let function = &self.program.functions[self.id];
        let result = match function.result_types() {
            [Type::None] if !self.signature().can_fail => return quote!(),
            [single] if function.gives_cold() => {
                let single = self.emitter.rust_type(single);
                quote!(Cold<#single>)
            }
            [single] => self.emitter.rust_type(single),
            several => {
                let types = several.iter().map(|ty| self.emitter.rust_type(ty));
                quote!((#(#types),*))
            }
        };
        if self.signature().can_fail { quote!(-> Result<#result>) } else { quote!(-> #result) }
    }

    fn parameter(&self, id: VariableId) -> TokenStream {
        let variable = &self.program.variables[id];
        match (variable.by_reference, variable.is_borrowed) {
            _ if self.name(id) != "self" => self.declaration(id),
            (true, _) => quote!(&mut self),
            (_, true) => quote!(&self),
            _ => self.pattern(id),
        }
    }

    pub fn name(&self, variable: VariableId) -> Ident {
        self.locals.names[&variable].clone()
    }

    /// The variable's name, after `mut` if it needs that.
    pub fn pattern(&self, id: VariableId) -> TokenStream {
        let name = self.name(id);
        let is_mutable =
            self.locals.mutable.contains(&id) && !self.program.variables[id].by_reference;
        if is_mutable { quote!(mut #name) } else { quote!(#name) }
    }

    pub fn declaration(&self, id: VariableId) -> TokenStream {
        let (pattern, ty) = (self.pattern(id), self.emitter.rust_type(self.program.type_of(id)));
        let variable = &self.program.variables[id];
        // It is `None` until it is assigned.
        let ty = if variable.is_checked { quote!(Option<#ty>) } else { ty };
        match (variable.by_reference, variable.is_borrowed) {
            (true, _) => quote!(#pattern: &mut #ty),
            (_, true) => quote!(#pattern: &#ty),
            _ => quote!(#pattern: #ty),
        }
    }

    /// What the function gives for these results, unless that is nothing.
    pub fn results(&mut self, values: &[Expr]) -> Option<Code> {
        let results = match values {
            [single] if single.is_nothing() && !self.signature().can_fail => return None,
            [single] if self.program.functions[self.id].gives_cold() => {
                let single = self.typed_value(single);
                Code::tight(quote!(Cold::new(#single)))
            }
            [single] => self.typed_value(single),
            several => {
                let values = several.iter().map(|value| self.typed_value(value));
                Code::tight(quote!((#(#values),*)))
            }
        };
        Some(if self.signature().can_fail { results.into_result() } else { results })
    }
}

impl Emitter<'_> {
    /// The static through which a dynamic call reaches `id`.
    pub(super) fn code_of(&self, id: FunctionId, visibility: &TokenStream) -> TokenStream {
        let function = &self.program.functions[id];
        let (code, name) = (self.names.code_of(id), &self.names.functions[id]);
        let (mut environment, mut given) = (quote!(_), quote!(_));
        let arguments =
            Vec::from_iter(function.parameters.iter().enumerate().map(|(position, &parameter)| {
                let position = number(position);
                if function.environment == Some(parameter) {
                    environment = quote!(environment);
                    return quote!(present(environment.downcast())?);
                }
                given = quote!(arguments);
                quote!(argument(arguments, #position))
            }));
        let call = quote!(#name(#(#arguments,)* cx.downcast()?));
        let extra =
            Vec::from_iter((1..function.result_types().len()).map(|n| format_ident!("extra_{n}")));
        let has_extra_results = !extra.is_empty();
        let outcome = if has_extra_results {
            quote!({
                let (first, #(#extra),*) = #call?;
                cx.rt.set_extra_results([#(#extra),*]);
                Ok(first)
            })
        } else {
            call
        };
        let (title, is_native) = (&function.name, function.is_native);
        if !is_native && !has_extra_results {
            return quote!(#visibility static #code: Code = Code::of(#title, |#environment, #given, cx| #outcome););
        }
        quote! {
            #visibility static #code: Code = Code {
                name: #title,
                is_native: #is_native,
                has_extra_results: #has_extra_results,
                entry: |#environment, #given, cx| #outcome,
            };
        }
    }
}
