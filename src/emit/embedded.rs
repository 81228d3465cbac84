//! A script as part of a Rust program: a module with a `Script` type, or one expression.
//!
//! The script's own items are in a private inner module. The code around them names the runtime by
//! its full path, so that it can see the host's types too.

mod calls;
mod exports;
mod names;
mod types;

use std::collections::BTreeSet;

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::code::tokens;
use super::{Emitter, format};
use crate::host::{self, Host, Views};
use crate::ir::{ExprKind, Program, StructId, Type};
use crate::source::Sources;
use exports::Entrance;
pub(crate) use names::{released_name, renamed_methods};
pub(crate) use types::bridged_types;

/// The text of a module in which `Script` is the loaded script. `name` is its program's name.
pub(crate) fn module(
    program: &Program,
    sources: &Sources,
    host: &Host,
    name: &str,
) -> Result<String, String> {
    let mut emitter = Emitter::new(program);
    let outer = quote! {
        #[allow(unused_imports, clippy::wildcard_imports)]
        use super::*;
    };
    let glue = host.functions.iter().map(|function| calls::glue(function, host_tokens));
    let items = [outer]
        .into_iter()
        .chain(emitter.interface(host, name))
        .chain(glue)
        .chain(calls::views(&host.views, host.functions.len()));
    let items = items.chain([emitter.inner_module(sources, host)]);
    Ok(items.map(format).collect::<Result<Vec<_>, _>>()?.join("\n"))
}

/// The text of a block that evaluates to a function. That takes the inputs, runs the script, and
/// gives its value.
///
/// A module cannot name what stands in the block around it, so the script reaches the host's
/// functions through the `impl` of a type of its own.
pub(crate) fn inline(program: &Program, sources: &Sources, host: &Host, name: &str) -> String {
    let mut emitter = Emitter::new(program);
    let allow = allowed_lints();
    let Entrance { generics, names, types, result, call } =
        emitter.entrance(&program.exports[0], host.inputs.as_deref(), None, true);
    let run = if host::is_bare(program, host) {
        quote!(::ferrify_runtime::embed::run_bare(&__script::SOURCES, #call))
    } else {
        let definition = emitter.definition(host, name);
        quote! {
            #definition
            ::ferrify_runtime::embed::Instance::new(::ferrify_runtime::Setup::new(), &__DEFINITION)?
                .enter(false, #call)
        }
    };
    let glue = host.functions.iter().map(|function| calls::glue(function, tokens));
    let relays = host.functions.iter().map(|function| {
        let (declaration, arguments) = calls::glue_signature(&function.signature);
        let name = host_function_name(function.index);
        quote!(#[inline(always)] fn #name #declaration { Host::#name(#arguments) })
    });
    let inner = emitter.inner_module(sources, host);
    let block = quote!({
        #allow
        mod __inline {
            pub(super) struct Host;
            #(#relays)*
            #inner
        }
        #allow
        #[inline(always)]
        fn __run #generics(#(#names: #types),*) -> ::core::result::Result<#result, ::ferrify_runtime::ScriptError> {
            use __inline::__script;
            #run
        }
        #allow
        impl __inline::Host { #(#glue)* }
        __run
    });
    block.to_string()
}

/// A path or a type of the host's, for the module in which `Script` means the script.
fn host_tokens(text: &str) -> TokenStream {
    fn escape(all: TokenStream) -> TokenStream {
        let mut follows_colon = false;
        let escaped = all.into_iter().map(|token| {
            let is_first = !std::mem::replace(&mut follows_colon, token.to_string() == ":");
            match token {
                TokenTree::Ident(word) if word == "Script" && is_first => quote!(super::#word),
                TokenTree::Group(group) => {
                    TokenTree::from(Group::new(group.delimiter(), escape(group.stream()))).into()
                }
                other => other.into(),
            }
        });
        escaped.collect()
    }
    escape(tokens(text))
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
    quote!(#[allow(#by_script, unreachable_pub, unused_qualifications, missing_debug_implementations, nonstandard_style, non_local_definitions, elided_lifetimes_in_paths, private_interfaces, trivial_casts, clippy::pedantic, clippy::nursery, clippy::restriction)])
}

impl Emitter<'_> {
    /// `Script` with its methods, and the definition that it is loaded from.
    pub(super) fn interface(&self, host: &Host, name: &str) -> [TokenStream; 2] {
        let (allow, definition) = (allowed_lints(), self.definition(host, name));
        let (load, methods) =
            (&self.names.functions[self.program.exports[0].function], self.methods(host));
        let has_limits = host.has_limits;
        let script = quote! {
            /// The script, loaded. It owns its global variables, and shares nothing with another.
            #allow
            pub struct Script<__Mode = ::ferrify_runtime::Local>(
                ::ferrify_runtime::embed::Instance<__script::Globals, __Mode>,
            );

            ::ferrify_runtime::vouch!(unsafe script Script);

            #allow
            impl Script {
                /// Runs the script's top level, with the process's standard output and input.
                pub fn load() -> ::core::result::Result<Self, ::ferrify_runtime::ScriptError> {
                    Self::load_with(::ferrify_runtime::Setup::new())
                }
            }

            #allow
            impl<__Mode> Script<__Mode> {
                /// Runs the script's top level.
                pub fn load_with(
                    setup: ::ferrify_runtime::Setup<__Mode>,
                ) -> ::core::result::Result<Self, ::ferrify_runtime::ScriptError> {
                    let mut instance = ::ferrify_runtime::embed::Instance::new(setup, &__DEFINITION)?;
                    instance.enter(#has_limits, |cx| __script::#load(cx).map(::core::mem::drop))?;
                    ::core::result::Result::Ok(Self(instance))
                }

                /// The value of this type that was given to `Setup::state`.
                pub fn state<T: ::core::any::Any>(&mut self) -> ::core::option::Option<&mut T> {
                    self.0.as_any_mut().state()
                }

                #methods
            }

            #allow
            impl<__Mode> ::core::ops::Deref for Script<__Mode> {
                type Target = ::ferrify_runtime::AnyScript;

                fn deref(&self) -> &Self::Target {
                    self.0.as_any()
                }
            }

            #allow
            impl<__Mode> ::core::ops::DerefMut for Script<__Mode> {
                fn deref_mut(&mut self) -> &mut Self::Target {
                    self.0.as_any_mut()
                }
            }
        };
        [script, definition]
    }

    pub(super) fn reflected_classes(&self) -> TokenStream {
        let classes =
            self.program.reflected.iter().filter(|&&it| !self.program.classes[it].is_inline);
        let classes = classes.map(|&class| self.record_path(&Type::Instance(class)));
        quote!(pub(crate) static CLASSES: &[Option<&Reflection>] = &[#(<#classes as Object>::REFLECTION),*];)
    }

    fn inner_module(&mut self, sources: &Sources, host: &Host) -> TokenStream {
        let (allow, items) = (allowed_lints(), self.items(sources, &quote!(pub(crate))));
        let outer = host.inputs.is_some().then(|| quote!(pub(super)));
        let features = self.program.runtime_features.iter();
        let views = (0..host.views.types.len()).map(|position| tokens(Views::alias(position)));
        let classes = self.reflected_classes();
        quote! {
            #allow
            #outer mod __script {
                #(::ferrify_runtime::require_feature!(#features);)*
                use ::ferrify_runtime::*;
                #(use super::#views;)*
                #classes
                #(#items)*
            }
        }
    }

    fn definition(&self, host: &Host, name: &str) -> TokenStream {
        let (allow, dialect) = (allowed_lints(), tokens(self.program.dialect.path));
        let (has_limits, call) = (host.has_limits, self.calls_by_name(host));
        let step_limit = host.step_limit.map_or(quote!(None), |steps| quote!(Some(#steps)));
        quote! {
            #allow
            static __DEFINITION: ::ferrify_runtime::embed::Definition = ::ferrify_runtime::embed::Definition {
                name: #name,
                sources: &__script::SOURCES,
                dialect: &::ferrify_runtime::#dialect,
                classes: __script::CLASSES,
                has_limits: #has_limits,
                step_limit: ::core::option::Option::#step_limit,
                call: #call,
            };
        }
    }

    pub(super) fn struct_embedding(&self, id: StructId) -> TokenStream {
        let ty = Type::Struct(id);
        let (name, fields) = (self.record_path(&ty), self.field_names(&ty));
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
