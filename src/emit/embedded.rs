//! A script as part of a Rust program: a module with a `Script` type, or one expression.
//!
//! The script's own items are in a private inner module. The code around them names the runtime by
//! its full path, so that it can see the host's types too.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::code::tokens;
use super::names::Scope;
use super::{Emitter, format};
use crate::host::{Host, HostFunction, Parameter};
use crate::ir::{Export, ExprKind, Program, StructId, Type};
use crate::source::Sources;

/// The text of a module in which `Script` is the loaded script. `name` is its program's name.
pub(crate) fn module(
    program: &Program,
    sources: &Sources,
    host: &Host,
    name: &str,
) -> Result<String, String> {
    let mut emitter = Emitter::new(program);
    let (allow, instance) = (allowed_lints(), emitter.new_instance(name));
    let load = &emitter.names.functions[program.exports[0].function];
    let mut method_names = Scope::default();
    ["load", "load_with", "state"].into_iter().for_each(|taken| drop(method_names.value(taken)));
    let methods = program.exports[1..].iter().map(|it| emitter.method(it, host, &mut method_names));
    let script = quote! {
        #[allow(unused_imports, clippy::wildcard_imports)]
        use super::*;

        /// The script, loaded. It owns its global variables, and shares nothing with another.
        #allow
        pub struct Script(::ferrify_runtime::embed::Instance<script::Globals>);

        #allow
        impl Script {
            /// Runs the script's top level, with the process's standard output and input.
            pub fn load() -> ::core::result::Result<Self, ::ferrify_runtime::ScriptError> {
                Self::load_with(::ferrify_runtime::Setup::new())
            }

            /// Runs the script's top level.
            pub fn load_with(
                setup: ::ferrify_runtime::Setup,
            ) -> ::core::result::Result<Self, ::ferrify_runtime::ScriptError> {
                let mut instance = #instance;
                instance.enter(script::#load)?;
                ::core::result::Result::Ok(Self(instance))
            }

            /// The value of this type that was given to `Setup::state`.
            pub fn state<T: ::core::any::Any>(&mut self) -> ::core::option::Option<&mut T> {
                self.0.state()
            }

            #(#methods)*
        }
    };
    let glue = host.functions.iter().map(glue);
    let items = [script].into_iter().chain(glue).chain([emitter.inner_module(sources)]);
    Ok(items.map(format).collect::<Result<Vec<_>, _>>()?.join("\n"))
}

/// The text of a block that evaluates to a function. That takes the inputs, runs the script, and
/// gives its value.
pub(crate) fn inline(program: &Program, sources: &Sources, host: &Host, name: &str) -> String {
    let mut emitter = Emitter::new(program);
    let (allow, instance) = (allowed_lints(), emitter.new_instance(name));
    let entry = &program.exports[0];
    let inputs = host.inputs.as_deref().unwrap_or_default();
    let by_reference = |input: &Parameter| {
        let rust = match input.rust.trim_start_matches('&') {
            "_" => "&(impl ::ferrify_runtime::IntoScript + ?::core::marker::Sized)".to_owned(),
            written => format!("&{written}"),
        };
        Parameter { rust, ..input.clone() }
    };
    let inputs = Vec::from_iter(inputs.iter().map(by_reference));
    let signature = emitter.signature(entry, Some(&inputs), None);
    let Signature { generics, parameters, result, call } = signature;
    let inner = emitter.inner_module(sources);
    let block = quote!({
        #inner
        #allow
        fn run #generics(#parameters) -> ::core::result::Result<#result, ::ferrify_runtime::ScriptError> {
            let setup = ::ferrify_runtime::Setup::new();
            #instance.enter(#call)
        }
        run
    });
    block.to_string()
}

pub(super) fn host_function_name(index: usize) -> Ident {
    format_ident!("host_function_{index}")
}

/// The structs that a conversion to or from `Data` meets.
pub(super) fn crossing_structs(program: &Program) -> BTreeSet<StructId> {
    let (data, mut pending, mut found) = (Type::data(), Vec::new(), BTreeSet::new());
    for function in &program.functions {
        function.body.for_each(&mut |expr| {
            if let ExprKind::Invoke { operands, .. } = &expr.kind
                && let [operand] = &operands[..]
                && (operand.ty == data || expr.ty == data)
            {
                pending.extend([&operand.ty, &expr.ty]);
            }
        });
    }
    while let Some(ty) = pending.pop() {
        if !matches!(ty, Type::Instance(_)) && !matches!(ty, Type::Struct(id) if !found.insert(*id))
        {
            pending.extend(program.parts_of(ty));
        }
    }
    found
}

fn allowed_lints() -> TokenStream {
    let by_script = super::allowed_lints();
    quote!(#[allow(#by_script, unreachable_pub, unused_qualifications, missing_debug_implementations, clippy::pedantic, clippy::nursery, clippy::restriction)])
}

/// The Rust side of an export.
struct Signature {
    generics: TokenStream,
    parameters: TokenStream,
    result: TokenStream,
    /// A closure for `Instance::enter`.
    call: TokenStream,
}

impl Emitter<'_> {
    fn inner_module(&mut self, sources: &Sources) -> TokenStream {
        let (allow, items) = (allowed_lints(), self.items(sources, &quote!(pub(super))));
        let features = self.program.runtime_features.iter();
        quote! {
            #allow
            mod script {
                #(::ferrify_runtime::require_feature!(#features);)*
                use ::ferrify_runtime::*;
                #(#items)*
            }
        }
    }

    fn new_instance(&self, name: &str) -> TokenStream {
        let dialect = tokens(self.program.dialect.path);
        quote! {
            ::ferrify_runtime::embed::Instance::new(setup, #name, &script::SOURCES, &::ferrify_runtime::#dialect)
        }
    }

    fn method(&self, export: &Export, host: &Host, names: &mut Scope) -> TokenStream {
        let asked = host.signature(&export.name);
        let (parameters, result) = (asked.map(|it| &*it.parameters), asked.map(|it| &it.result));
        let Signature { generics, parameters, result, call } =
            self.signature(export, parameters, result);
        let name = names.value(&export.name);
        let summary = format!(" Calls `{}`.", export.name.escape_default());
        quote! {
            #[doc = #summary]
            #[inline]
            pub fn #name #generics(&mut self, #parameters) -> ::core::result::Result<#result, ::ferrify_runtime::ScriptError> {
                self.0.enter(#call)
            }
        }
    }

    /// Each type is the one that the host asked for, else that which the script declares if Rust
    /// has it too, else any that converts.
    fn signature(
        &self,
        export: &Export,
        asked: Option<&[Parameter]>,
        result: Option<&Parameter>,
    ) -> Signature {
        let mut scope = Scope::default();
        ["setup", "script"].into_iter().for_each(|taken| drop(scope.value(taken)));
        let wrapper = &self.program.functions[export.function];
        let names =
            wrapper.parameters.iter().map(|&it| scope.value(&self.program.variables[it].name));
        let names = Vec::from_iter(names);
        let written = |asked: Option<&Parameter>| asked.map(|it| tokens(&it.rust));
        let types = export.declared.0.iter().enumerate().map(|(position, declared)| {
            written(asked.and_then(|asked| asked.get(position)))
                .or_else(|| plain_type(declared.as_ref()?, quote!(&str)))
                .unwrap_or_else(|| quote!(impl ::ferrify_runtime::IntoScript))
        });
        let declared = || plain_type(export.declared.1.as_ref()?, quote!(::std::string::String));
        let result = written(result).or_else(declared);
        let function = &self.names.functions[export.function];
        Signature {
            generics: if result.is_none() {
                quote!(<R: ::ferrify_runtime::FromScript>)
            } else {
                quote!()
            },
            parameters: quote!(#(#names: #types),*),
            result: result.unwrap_or_else(|| quote!(R)),
            call: quote! {
                |cx| ::ferrify_runtime::FromScript::from_script(
                    script::#function(#(::ferrify_runtime::IntoScript::into_script(#names)?,)* cx)?
                )
            },
        }
    }

    pub(super) fn struct_embedding(&self, id: StructId) -> TokenStream {
        let ty = Type::Struct(id);
        let (name, fields) = (self.record_name(&ty), self.field_names(&ty));
        let keys = Vec::from_iter(self.program.structs[id].fields.iter().map(|field| &field.name));
        let parts = Vec::from_iter((0..keys.len()).map(|position| format_ident!("_{position}")));
        quote! {
            impl Embed for #name {
                fn from_data(data: Data, rt: &mut Runtime) -> Result<Self> {
                    let [#(#parts),*] = data.into_fields([#(#keys),*])?;
                    Ok(Self { #(#fields: Embed::from_data(#parts, rt)?),* })
                }
                fn to_data(&self, rt: &mut Runtime) -> Result<Data> {
                    rt.check_stack()?;
                    Ok(Data::from_fields([#((#keys, self.#fields.to_data(rt)?)),*]))
                }
            }
        }
    }
}

fn plain_type(ty: &Type, text: TokenStream) -> Option<TokenStream> {
    match ty {
        Type::None => Some(quote!(())),
        Type::Bool => Some(quote!(bool)),
        Type::Int => Some(quote!(i64)),
        Type::Float => Some(quote!(f64)),
        Type::Str => Some(text),
        _ => None,
    }
}

/// The function through which the script calls one of the host's.
fn glue(function: &HostFunction) -> TokenStream {
    let signature = &function.signature;
    let (name, path) = (host_function_name(function.index), tokens(&function.path));
    let names =
        Vec::from_iter((0..signature.parameters.len()).map(|at| format_ident!("argument_{at}")));
    let (owned, lent): (Vec<_>, Vec<_>) = signature.parameters.iter().map(owned_form).unzip();
    let state = signature.state.as_deref().map(tokens);
    let state = state.map(|ty| quote!(::ferrify_runtime::embed::host_state::<#ty>(rt)?,));
    let failure =
        signature.is_fallible.then(|| quote!(.map_err(::ferrify_runtime::embed::host_failure)?));
    let (allow, result) = (allowed_lints(), tokens(&signature.result.rust));
    quote! {
        #allow
        #[inline(always)]
        fn #name(
            #(#names: ::ferrify_runtime::Data,)*
            rt: &mut ::ferrify_runtime::Runtime,
        ) -> ::ferrify_runtime::Result<::ferrify_runtime::Data> {
            #(let #names: #owned = ::ferrify_runtime::FromScript::from_script(#names)?;)*
            rt.out.flush()?;
            let result: #result = #path(#state #(#lent #names),*) #failure;
            ::ferrify_runtime::IntoScript::into_script(result)
        }
    }
}

/// The type that an argument is converted to, and the `&` if the host function borrows it.
fn owned_form(parameter: &Parameter) -> (TokenStream, Option<TokenStream>) {
    match parameter.rust.strip_prefix('&').map(tokens) {
        Some(borrowed) => (quote!(<#borrowed as ::std::borrow::ToOwned>::Owned), Some(quote!(&))),
        None => (tokens(&parameter.rust), None),
    }
}
