//! Functions, and the statements in them.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::code::{Code, number};
use super::control::Enclosing;
use super::locals::{Declared, Local};
use super::names::Scope;
use super::shared::{cannot_fail, gives_cold, takes_site};
use crate::ir::{Expr, ExprKind, FunctionId, Program, Role, Type, VariableId};

pub(super) struct FunctionEmitter<'a, 'program> {
    pub emitter: &'a mut Emitter<'program>,
    pub program: &'program Program,
    pub id: FunctionId,
    /// The loops, blocks and `Try` bodies that we are in, innermost last.
    pub enclosing: Vec<Enclosing>,
    names: HashMap<VariableId, Ident>,
    scope: Scope,
    /// The variables whose `let` has been emitted.
    declared: HashSet<VariableId>,
}

impl<'a, 'program> FunctionEmitter<'a, 'program> {
    pub fn new(emitter: &'a mut Emitter<'program>, id: FunctionId) -> Self {
        let program = emitter.program;
        let mut scope = Scope::default();
        let name = |(id, _): (VariableId, _)| {
            (id, emitter.names.local(&program.variables[id].name, &mut scope))
        };
        let names = emitter.locals[id].iter().map(name).collect();
        Self { emitter, program, id, enclosing: Vec::new(), names, scope, declared: HashSet::new() }
    }

    pub fn function(mut self) -> TokenStream {
        let function = &self.program.functions[self.id];
        let name = self.emitter.names.functions[self.id].clone();
        let parameters = Vec::from_iter(function.parameters.iter().map(|&it| self.declaration(it)));
        let site = takes_site(function).then(|| quote!(site: u32,));
        let result = match function.result_types() {
            [single] if gives_cold(function) => {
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
            Role::Export => quote!(#[inline(always)] pub(super)),
            Role::Part | Role::Shared => quote!(#[inline(never)]),
            _ => quote!(),
        };
        let stack_check = function.is_recursive.then(|| quote!(cx.rt.check_stack()?;));
        let declarations = self.declarations_at_top();
        let body = self.body(&function.body);
        quote! {
            #inlining
            fn #name(#(#parameters,)* #site cx: &mut State) -> #result {
                #stack_check
                #(#declarations)*
                #body
            }
        }
    }

    fn declarations_at_top(&self) -> Vec<TokenStream> {
        let locals = self.emitter.locals[self.id].iter();
        let at_top = locals.filter(|(_, local)| local.declared == Declared::AtTop);
        let declare = |(variable, _)| {
            let declaration = self.declaration(variable);
            let unset = self.program.variables[variable].is_checked.then(|| quote!(= None));
            quote!(let #declaration #unset;)
        };
        at_top.map(declare).collect()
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
            ExprKind::Assign { value, place } => match place.as_variable() {
                Some(variable) if self.declares(variable) => {
                    let declaration = self.declaration(variable);
                    let value = if self.local(variable).is_reference {
                        self.borrow(value).reference()
                    } else {
                        self.typed_value(value)
                    };
                    quote!(let #declaration = #value;)
                }
                _ => self.assignment(place, value),
            },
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

    /// Whether the assignment that is being emitted is the one that declares `variable`.
    fn declares(&mut self, variable: VariableId) -> bool {
        self.local(variable).declared == Declared::WhereAssigned && self.declared.insert(variable)
    }

    pub fn local(&self, variable: VariableId) -> Local {
        self.emitter.locals[self.id].get(variable)
    }

    pub fn name(&self, variable: VariableId) -> Ident {
        self.names[&variable].clone()
    }

    /// A name for something of the emitter's own that hides none of the script's.
    pub fn fresh_name(&mut self, stem: &str) -> Ident {
        self.emitter.names.local(stem, &mut self.scope)
    }

    /// The variable's name, after `mut` if it needs that.
    fn pattern(&self, variable: VariableId) -> TokenStream {
        let (name, local) = (self.name(variable), self.local(variable));
        if local.is_mutable() && !local.is_reference { quote!(mut #name) } else { quote!(#name) }
    }

    fn declaration(&self, id: VariableId) -> TokenStream {
        let (pattern, ty) = (self.pattern(id), self.emitter.rust_type(self.program.type_of(id)));
        let ty = if self.is_optional_slot(id) { quote!(Option<#ty>) } else { ty };
        match (&self.program.variables[id], self.local(id)) {
            (variable, _) if variable.by_reference => quote!(#pattern: &mut #ty),
            (_, local) if local.is_reference => quote!(#pattern: &#ty),
            _ => quote!(#pattern: #ty),
        }
    }

    /// Whether the variable is kept as an `Option`, which is `None` until it is assigned.
    pub fn is_optional_slot(&self, variable: VariableId) -> bool {
        let is_at_top = self.local(variable).declared == Declared::AtTop;
        let variable = &self.program.variables[variable];
        variable.is_checked && (is_at_top || variable.by_reference)
    }

    /// What the function gives for these results.
    pub fn results(&mut self, values: &[Expr]) -> Code {
        let function = &self.program.functions[self.id];
        let results = match values {
            [single] if gives_cold(function) => {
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
