//! The Rust through which a host calls its script.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{host_tokens, names};
use crate::emit::Emitter;
use crate::emit::code::tokens;
use crate::host::{Host, Kind, Parameter, Passing, item_of_slice};
use crate::ir::{Export, Type};

/// The Rust side of an export.
pub(super) struct Entrance {
    pub generics: TokenStream,
    pub names: Vec<Ident>,
    pub types: Vec<TokenStream>,
    pub result: TokenStream,
    /// A closure that takes the context.
    pub call: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn methods(&self, host: &Host) -> TokenStream {
        let exports = self.program.exports[1..].iter().zip(names::methods(self.program));
        let methods = exports.map(|(export, (name, alias))| {
            let asked = host.signature(&export.name, export.declared.0.len());
            let (parameters, result) =
                (asked.map(|it| &*it.parameters), asked.map(|it| &it.result));
            let Entrance { generics, names, types, result, call } =
                self.entrance(export, parameters, result, false);
            let declaration = quote! {
                #generics(&mut self, #(#names: #types),*)
                    -> ::core::result::Result<#result, ::ferrify_runtime::ScriptError>
            };
            let (alias, has_limits) = (alias.into_iter(), host.has_limits);
            let summary = format!(" Calls `{}`.", export.name.escape_default());
            let written =
                self.program.outline.functions.iter().find(|(name, _)| *name == export.name);
            let own = self.comments.prose(written.map(|(_, span)| *span));
            let summary = if own.is_empty() { vec![summary] } else { own };
            let forward = quote!(self.#name(#(#names),*));
            quote! {
                #(#[doc = #summary])*
                #[inline]
                pub fn #name #declaration { self.0.enter(#has_limits, #call) }
                #(#[doc(hidden)] pub fn #alias #declaration { #forward })*
            }
        });
        methods.collect()
    }

    /// Each type is the one that the host asked for, else that which the script declares if Rust
    /// has it too, else any that converts. The inputs of inline code are all references.
    pub(super) fn entrance(
        &self,
        export: &Export,
        asked: Option<&[Parameter]>,
        result: Option<&Parameter>,
        is_inline: bool,
    ) -> Entrance {
        let (runtime, embed) = (quote!(::ferrify_runtime), quote!(::ferrify_runtime::embed));
        let variables = &self.program.functions[export.function].parameters;
        let names = variables.iter().map(|&it| &*self.program.variables[it].name);
        let names = names::distinct(names, &["loan", "given"]);
        let (mut types, mut arguments, mut changed, mut lends) =
            (Vec::new(), Vec::new(), Vec::new(), false);
        for (position, (name, &variable)) in names.iter().zip(variables).enumerate() {
            let asked = asked.and_then(|asked| asked.get(position));
            let declared =
                export.declared.0[position].as_ref().and_then(|ty| plain_type(ty, quote!(&str)));
            let is_plain = asked.map_or(declared.is_some(), |it| {
                is_plain(&it.kind) && (is_inline || it.passing != Passing::Mutable)
            });
            types.push(match asked {
                Some(input) if is_inline => input_type(input),
                Some(parameter) => host_tokens(&parameter.rust),
                None => declared.unwrap_or_else(|| quote!(impl #runtime::IntoScript)),
            });
            let taken = self.program.type_of(variable);
            lends |= !is_plain && item_of_slice(taken).is_none();
            let is_changed = is_inline && asked.is_some_and(|it| it.passing == Passing::Mutable);
            changed.extend(is_changed.then_some(name));
            arguments.push(match () {
                () if item_of_slice(taken).is_some() => quote!(#name),
                () if *taken != Type::data() => quote!(loan.view(#name)),
                () if is_changed && is_plain => quote!(#runtime::IntoScript::to_script(&*#name)?),
                () if is_changed => quote!(#runtime::IntoScript::lend_mut(&mut *#name, loan)?),
                () if is_plain => quote!(#runtime::IntoScript::into_script(#name)?),
                () => quote!(#runtime::IntoScript::lend(#name, loan)?),
            });
        }
        let (given, results) = self.call_export(export, &arguments);
        // Code that never returns has one result, and nothing to give back.
        changed.truncate(if results.len() > changed.len() { changed.len() } else { 0 });
        let (own, outputs) = results.split_at(results.len() - changed.len());
        let converted = match own {
            [only] => quote!(#runtime::FromScript::from_result(#only)),
            _ => quote!(#runtime::FromScript::from_results([#(#own),*].into_iter())),
        };
        let mut call = match changed.is_empty() {
            true => quote!({ #given #converted }),
            false => quote!({ #given #runtime::Result::Ok((#converted?, [#(#outputs),*])) }),
        };
        if lends {
            call = quote!(#embed::lending(|loan| #call));
        }
        if !changed.is_empty() {
            call = quote!({
                let (given, [#(#outputs),*]) = (|| #call)()?;
                #(#embed::Restore::restore(#changed, #outputs)?;)*
                ::core::result::Result::Ok(given)
            });
        }
        let declared = || plain_type(export.declared.1.as_ref()?, quote!(::std::string::String));
        let result = result.map(|it| host_tokens(&it.rust)).or_else(declared);
        Entrance {
            generics: if result.is_none() { quote!(<R: #runtime::FromScript>) } else { quote!() },
            result: result.unwrap_or_else(|| quote!(R)),
            call: quote!(|cx| #call),
            names,
            types,
        }
    }

    /// A statement that calls the export, and the variables in which that leaves the results.
    fn call_export(&self, export: &Export, arguments: &[TokenStream]) -> (TokenStream, Vec<Ident>) {
        let count = self.program.functions[export.function].result_types().len();
        let results = Vec::from_iter((0..count).map(|at| format_ident!("__result_{at}")));
        let pattern = if count == 1 { quote!(#(#results)*) } else { quote!((#(#results),*)) };
        let function = &self.names.functions[export.function];
        (quote!(let #pattern = __script::#function(#(#arguments,)* cx)?;), results)
    }

    /// The closure for `Definition::call`.
    pub(super) fn calls_by_name(&self, host: &Host) -> TokenStream {
        let embed = quote!(::ferrify_runtime::embed);
        let arms = self.program.exports[1..].iter().map(|export| {
            let variables = &self.program.functions[export.function].parameters;
            let names = Vec::from_iter((0..variables.len()).map(|at| format_ident!("argument_{at}")));
            let taken = || names.iter().zip(variables.iter().map(|&it| self.program.type_of(it)));
            let arguments = Vec::from_iter(taken().map(|(name, ty)| match item_of_slice(ty) {
                Some(_) => quote!(&<::std::vec::Vec<_> as ::ferrify_runtime::FromScript>::from_script(#name)?),
                None => quote!(#name),
            }));
            let (given, results) = self.call_export(export, &arguments);
            let mut call = quote!({ #given ::core::result::Result::Ok(::std::vec![#(#results),*]) });
            for (name, _) in taken().filter(|(_, ty)| **ty != Type::data() && item_of_slice(ty).is_none()) {
                call = quote!(#embed::with_view(#name, |#name| #call));
            }
            let declared = host.signature(&export.name, names.len()).map(|signature| &signature.name);
            let (name, alias) = (&export.name, declared.filter(|it| **it != export.name).into_iter());
            let title = format!("`{name}`");
            quote! {
                #name #(| #alias)* => {
                    let [#(#names),*] = #embed::arguments(given, #title)?;
                    #call
                }
            }
        });
        quote! {
            |name, given, cx| {
                let cx = cx.downcast::<__script::Globals>()?;
                match name {
                    #(#arms)*
                    _ => ::core::result::Result::Err(::ferrify_runtime::Data::no_function(name)),
                }
            }
        }
    }
}

/// Whether nothing in it can be lent.
fn is_plain(kind: &Kind) -> bool {
    match kind {
        Kind::List(inner) | Kind::Map(inner) | Kind::Optional(inner) => is_plain(inner),
        _ => *kind != Kind::Unknown,
    }
}

fn input_type(input: &Parameter) -> TokenStream {
    let target = match (&*input.target, input.passing) {
        ("_", Passing::Mutable) => {
            quote!(
                (
                    impl ::ferrify_runtime::IntoScript
                    + ::ferrify_runtime::embed::Restore
                    + ?::core::marker::Sized
                )
            )
        }
        ("_", _) => quote!((impl ::ferrify_runtime::IntoScript + ?::core::marker::Sized)),
        (written, _) => tokens(written),
    };
    if input.passing == Passing::Mutable { quote!(&mut #target) } else { quote!(&#target) }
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
