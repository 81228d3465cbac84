//! The Rust through which a script calls its host.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{allowed_lints, host_function_name, host_tokens};
use crate::host::{Accessor, HostFunction, Parameter, Passing, Signature, State, Views};
use crate::ir::Type;

pub(super) fn argument_names(signature: &Signature) -> Vec<Ident> {
    (0..signature.parameters.len()).map(|at| format_ident!("argument_{at}")).collect()
}

/// The parameters and the result of a function that calls one of the host's, and their names.
pub(super) fn glue_signature(signature: &Signature) -> (TokenStream, TokenStream) {
    let names = argument_names(signature);
    let (last, ty) = match signature.state {
        Some(State::Script) => (quote!(cx), quote!(Context)),
        _ => (quote!(rt), quote!(Runtime)),
    };
    let declaration = quote! {
        (#(#names: ::ferrify_runtime::Data,)* #last: &mut ::ferrify_runtime::#ty)
            -> ::ferrify_runtime::Result<::ferrify_runtime::Data>
    };
    (declaration, quote!(#(#names,)* #last))
}

/// `spell` gives the tokens for a path or a type of the host's.
pub(super) fn glue(function: &HostFunction, spell: fn(&str) -> TokenStream) -> TokenStream {
    let (allow, name) = (allowed_lints(), host_function_name(function.index));
    let (declaration, _) = glue_signature(&function.signature);
    let flush = match function.signature.state {
        Some(State::Script) => quote!(cx.rt.out.flush()?;),
        _ => quote!(rt.out.flush()?;),
    };
    let call = call(&function.signature, &function.path, spell);
    quote! {
        #allow
        #[inline(always)]
        fn #name #declaration { #flush #call }
    }
}

/// Converts the [arguments](argument_names), calls the function, and gives a `Result<Data>`.
///
/// A bridge's types are left for rustc to infer, as they may be written in another module's terms.
pub(super) fn call(
    signature: &Signature,
    path: &str,
    spell: fn(&str) -> TokenStream,
) -> TokenStream {
    let embed = quote!(::ferrify_runtime::embed);
    let (names, path, title) = (argument_names(signature), spell(path), &signature.name);
    let parameters = || signature.parameters.iter().zip(&names);
    let is_lent = |it: &Parameter| match it.passing {
        Passing::Owned => false,
        Passing::Shared => it.is_object,
        Passing::Mutable => true,
    };
    let Parameter { passing, target, .. } = &signature.result;
    let is_chained = signature.is_method
        && *passing != Passing::Owned
        && *target == signature.parameters[0].target;
    let mut statements =
        TokenStream::from_iter(is_chained.then(|| quote!(let receiver = argument_0.clone();)));
    for (_, changed) in parameters().filter(|(it, _)| it.passing == Passing::Mutable) {
        let read = parameters().filter(|(it, _)| it.passing == Passing::Shared && it.is_object);
        statements.extend(read.map(|(_, name)| quote!(let #name = #name.apart_from(&#changed)?;)));
    }
    for (parameter, name) in parameters().filter(|(it, _)| !is_lent(it)) {
        let ty = owned_type(parameter, signature.is_bridged, spell);
        statements
            .extend(quote!(let #name: #ty = ::ferrify_runtime::FromScript::from_script(#name)?;));
    }
    let mut arguments = Vec::from_iter(parameters().map(|(it, name)| match it.passing {
        Passing::Shared if !is_lent(it) => quote!(&#name),
        _ => quote!(#name),
    }));
    let state = signature.state.as_ref().map(|state| match state {
        State::Script => quote!(script),
        State::Given(_) if signature.is_bridged => quote!(#embed::host_state(rt)?),
        State::Given(ty) => {
            let ty = spell(ty);
            quote!(#embed::host_state::<#ty>(rt)?)
        }
    });
    state.into_iter().for_each(|it| arguments.insert(usize::from(signature.is_method), it));
    let mut result = quote!(#path(#(#arguments),*));
    if signature.is_fallible {
        result = match signature.is_bridged {
            true => quote!(#embed::host_result(#result, #title)?),
            false => quote!(#result.map_err(|error| #embed::host_failure(error, #title))?),
        };
    }
    let ty = if signature.is_bridged { quote!(_) } else { spell(&signature.result.rust) };
    let mut body = match is_chained {
        true => quote!({ let _ = #result; ::core::result::Result::Ok(receiver) }),
        false => {
            quote!({ let result: #ty = #result; ::ferrify_runtime::IntoScript::into_script(result) })
        }
    };
    if signature.state == Some(State::Script) {
        body = quote!(::ferrify_runtime::AnyScript::within(cx, |script| #body));
    }
    for (parameter, name) in parameters().filter(|(it, _)| is_lent(it)).rev() {
        let ty = owned_type(parameter, true, spell);
        body = match parameter.passing {
            Passing::Mutable => quote!(#embed::with_mut::<#ty, _>(#name, |#name| #body)),
            _ => quote!(#embed::with_ref::<#ty, _>(#name, |#name| #body)),
        };
    }
    quote!(#statements #body)
}

/// The type that an argument is converted to, which the function may then borrow.
fn owned_type(
    parameter: &Parameter,
    is_inferred: bool,
    spell: fn(&str) -> TokenStream,
) -> TokenStream {
    let target = &*parameter.target;
    match parameter.passing {
        Passing::Shared if target == "str" => quote!(::std::string::String),
        Passing::Shared if is_inferred && target.starts_with('[') && !target.contains(';') => {
            quote!(::std::vec::Vec<_>)
        }
        _ if is_inferred => quote!(_),
        Passing::Shared if target.starts_with('[') => {
            let target = spell(target);
            quote!(<#target as ::std::borrow::ToOwned>::Owned)
        }
        _ => spell(target),
    }
}

/// The aliases of the views, and the functions that read their fields and items.
pub(super) fn views(views: &Views, first_number: usize) -> Vec<TokenStream> {
    let allow = allowed_lints();
    let alias = |position| format_ident!("{}", Views::alias(position));
    let aliases = views.types.iter().enumerate().map(|(position, ty)| {
        let (name, ty) = (alias(position), host_tokens(ty));
        quote!(#allow type #name = ::ferrify_runtime::embed::View<#ty>;)
    });
    let accessor = |(number, Accessor { whole, field, gives, .. }): (usize, &Accessor)| {
        let (name, whole) = (host_function_name(number), alias(*whole));
        let (index, part) = match field.as_deref().map(host_tokens) {
            Some(field) => (None, quote!(whole.part(|it| ::core::result::Result::Ok(&it.#field)))),
            None => (Some(quote!(index: i64)), quote!(whole.item(index))),
        };
        let (result, read) = match gives {
            Type::Native(view) => (host_tokens(view.path), None),
            Type::Str => (quote!(::ferrify_runtime::Str), Some(quote!(?.text()))),
            Type::Bool => (quote!(bool), Some(quote!(?.copied()))),
            Type::Int => (quote!(i64), Some(quote!(?.copied()))),
            _ => (quote!(f64), Some(quote!(?.copied()))),
        };
        quote! {
            #allow
            #[inline(always)]
            fn #name(whole: #whole, #index) -> ::ferrify_runtime::Result<#result> { #part #read }
        }
    };
    aliases.chain((first_number..).zip(&views.accessors).map(accessor)).collect()
}
