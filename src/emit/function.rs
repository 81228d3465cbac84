//! Functions, and the statements in them.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::code::{Code, number};
use super::control::Enclosing;
use super::names::Scope;
use super::shared::{cannot_fail, takes_site};
use crate::ir::{Expr, ExprKind, FunctionId, Program, Role, Type, VariableId};

pub(super) struct FunctionEmitter<'a, 'program> {
    pub emitter: &'a mut Emitter<'program>,
    pub program: &'program Program,
    pub id: FunctionId,
    /// The loops, blocks and `Try` bodies that we are in, innermost last.
    pub enclosing: Vec<Enclosing>,
    names: HashMap<VariableId, Ident>,
    scope: Scope,
}

impl<'a, 'program> FunctionEmitter<'a, 'program> {
    pub fn new(emitter: &'a mut Emitter<'program>, id: FunctionId) -> Self {
        let program = emitter.program;
        let (mut scope, mut names) = (Scope::default(), HashMap::new());
        let mut name = |variable: VariableId| {
            let name = || emitter.names.local(&program.variables[variable].name, &mut scope);
            names.entry(variable).or_insert_with(name);
        };
        program.functions[id].parameters.iter().copied().for_each(&mut name);
        program.functions[id].body.for_each(&mut |expr| expr.for_own_variables(&mut name));
        Self { emitter, program, id, enclosing: Vec::new(), names, scope }
    }

    pub fn function(mut self) -> TokenStream {
        let function = &self.program.functions[self.id];
        let name = self.emitter.names.functions[self.id].clone();
        let parameters = Vec::from_iter(function.parameters.iter().map(|&it| self.declaration(it)));
        let site = takes_site(function).then(|| quote!(site: u32,));
        let result = match function.result_types() {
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
        let result = if cannot_fail(function) { result } else { quote!(Result<#result>) };
        let inlining = match function.role {
            Role::BaseCases | Role::Unrolled => quote!(#[inline(always)]),
            Role::Export => quote!(#[inline(always)] pub(crate)),
            Role::Part | Role::Shared => quote!(#[inline(never)]),
            _ if function.is_inlined => quote!(#[inline(always)]),
            _ => quote!(),
        };
        let stack_check = function.is_recursive.then(|| quote!(cx.rt.check_stack()?;));
        let body = self.body(&function.body);
        quote! {
            #inlining
            fn #name(#(#parameters,)* #site cx: &mut State) -> #result {
                #stack_check
                #body
            }
        }
    }

    /// The statements of a function, with a last `return` as its value.
    fn body(&mut self, body: &Expr) -> TokenStream {
        if let ExprKind::Block { statements, value: None } = &body.kind
            && let Some((Expr { kind: ExprKind::Return(values), .. }, rest)) =
                statements.split_last()
        {
            let rest: TokenStream = rest.iter().map(|it| self.statement(it)).collect();
            let result = self.results(values);
            return quote!(#rest #result);
        }
        self.contents(body)
    }

    /// What goes between the braces of a block whose value is that of `expr`.
    pub fn contents(&mut self, expr: &Expr) -> TokenStream {
        match &expr.kind {
            ExprKind::Block { statements, value } => {
                let mut contents: TokenStream =
                    statements.iter().map(|it| self.statement(it)).collect();
                contents.extend(value.as_ref().map(|value| self.contents(value)));
                contents
            }
            _ if is_nothing(expr) => quote!(),
            _ if matches!(expr.ty, Type::None | Type::Never) => self.statement(expr),
            _ => {
                let value = self.value(expr);
                quote!(#value)
            }
        }
    }

    fn statement(&mut self, statement: &Expr) -> TokenStream {
        match &statement.kind {
            ExprKind::Let { variable, value } => self.let_statement(*variable, value.as_deref()),
            ExprKind::Assign { value, place } => self.assignment(place, value),
            ExprKind::Unpack { call, targets } => self.unpack(call, targets),
            ExprKind::Block { .. }
            | ExprKind::If { .. }
            | ExprKind::Loop { .. }
            | ExprKind::Labelled { .. }
            | ExprKind::Switch { .. }
                if matches!(statement.ty, Type::None | Type::Never) =>
            {
                let code = self.value(statement);
                quote!(#code)
            }
            _ => {
                let code = self.value(statement);
                quote!(#code;)
            }
        }
    }

    fn let_statement(&mut self, id: VariableId, value: Option<&Expr>) -> TokenStream {
        let (declaration, variable) = (self.declaration(id), &self.program.variables[id]);
        let value = match value {
            Some(value) if variable.is_borrowed => self.borrow(value).reference(),
            Some(value) => self.typed_value(value),
            None if variable.is_checked => Code::tight(quote!(None)),
            None => return quote!(let #declaration;),
        };
        quote!(let #declaration = #value;)
    }

    pub fn name(&self, variable: VariableId) -> Ident {
        self.names[&variable].clone()
    }

    /// A name for something of the emitter's own that hides none of the script's.
    pub fn fresh_name(&mut self, stem: &str) -> Ident {
        self.emitter.names.local(stem, &mut self.scope)
    }

    /// The variable's name, after `mut` if it needs that.
    pub fn pattern(&self, id: VariableId) -> TokenStream {
        let (name, variable) = (self.name(id), &self.program.variables[id]);
        if variable.is_mutable && !variable.by_reference {
            quote!(mut #name)
        } else {
            quote!(#name)
        }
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

    /// What the function gives for these results.
    pub fn results(&mut self, values: &[Expr]) -> Code {
        let function = &self.program.functions[self.id];
        let results = match values {
            [single] if function.gives_cold() => {
                let single = self.typed_value(single);
                Code::tight(quote!(Cold::new(#single)))
            }
            [single] => self.typed_value(single),
            several => {
                let values = several.iter().map(|value| self.typed_value(value));
                Code::tight(quote!((#(#values),*)))
            }
        };
        if cannot_fail(function) { results } else { Code::tight(quote!(Ok(#results))) }
    }
}

/// Whether `expr` does nothing and has no value to speak of.
pub(super) fn is_nothing(expr: &Expr) -> bool {
    expr.ty == Type::None && !expr.effects.is_observable()
}

impl Emitter<'_> {
    /// The static through which a dynamic call reaches `id`.
    pub(super) fn code_of(&self, id: FunctionId) -> TokenStream {
        let function = &self.program.functions[id];
        let (code, name) = (self.names.code_of(id), &self.names.functions[id]);
        let arguments = function.parameters.iter().enumerate().map(|(position, &parameter)| {
            let position = number(position);
            match function.environment == Some(parameter) {
                true => quote!(present(_environment.downcast())?),
                false => quote!(argument(_arguments, #position)),
            }
        });
        let call = quote!(#name(#(#arguments,)* cx));
        let extra =
            Vec::from_iter((1..function.result_types().len()).map(|n| format_ident!("_{n}")));
        let has_extra_results = !extra.is_empty();
        let outcome = if has_extra_results {
            quote! {
                let (_first, #(#extra),*) = #call?;
                cx.rt.set_extra_results([#(#extra),*]);
                Ok(_first)
            }
        } else {
            call
        };
        let (title, is_native) = (&function.name, function.is_native);
        quote! {
            static #code: Code = Code {
                name: #title,
                is_native: #is_native,
                has_extra_results: #has_extra_results,
                entry: |_environment, _arguments, cx| {
                    let cx: &mut State = cx.downcast()?;
                    #outcome
                },
            };
        }
    }
}
