//! What lets the structs and enums of a bridge cross to scripts.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::{allowed_lints, calls};
use crate::emit::code::tokens;
use crate::host::{Bridge, BridgedType, State, Variant, camel_case};

/// To stand inside the bridge's module.
pub(crate) fn bridged_types(bridge: &Bridge) -> TokenStream {
    let allow = allowed_lints();
    let of_type = |ty: &BridgedType| {
        let (ident, items) = (&ty.ident, if ty.is_text() { text(ty) } else { object(ty) });
        quote! {
            #allow
            const _: () = {
                use ::core::option::Option::{None, Some};
                use ::core::result::Result::{Err, Ok};
                use ::ferrify_runtime::{self as __rt, embed as __embed};
                use ::ferrify_runtime::embed::{IsClone as _, IsNot as _, IsSend as _};
                __rt::vouch!(unsafe type #ident);
                #items
            };
        }
    };
    bridge.types.iter().map(of_type).collect()
}

/// An enum without data is the name of its variant.
fn text(ty: &BridgedType) -> TokenStream {
    let ident = &ty.ident;
    let names = ty.variants.iter().map(|variant| &variant.name);
    let paths = ty.variants.iter().map(|variant| path(ty, variant));
    let from_names = from_parts(ty);
    quote! {
        impl __rt::IntoScript for #ident {
            fn to_script(&self) -> __rt::Result<__rt::Data> {
                __rt::IntoScript::to_script(match *self { #(#paths { .. } => #names),* })
            }
        }
        impl __rt::FromScript for #ident {
            fn from_script(data: __rt::Data) -> __rt::Result<Self> { #from_names }
        }
        impl __embed::Part for #ident {
            fn assign(&mut self, data: __rt::Data) -> __rt::Result<()> {
                __rt::FromScript::write_back(self, data)
            }
        }
    }
}

fn object(ty: &BridgedType) -> TokenStream {
    let (ident, name) = (&ty.ident, own_name(ty));
    let methods = ty.methods.iter().map(|(own, signature, path)| {
        let (alias, title) = (camel_case(own), format!("`{name}.{own}`"));
        let (names, call) =
            (calls::argument_names(signature), calls::call(signature, path, tokens));
        let arity = names.len() - 1;
        let runtime =
            matches!(signature.state, Some(State::Given(_))).then(|| quote!(let rt = &mut cx.rt;));
        quote!(__embed::Method {
            names: [#own, #alias],
            arity: #arity,
            call: |given, cx| {
                let [#(#names),*] = __rt::Data::with_receiver(given, #title)?;
                #runtime
                #call
            },
        })
    });
    let forms = ty.variants.iter().map(|variant| {
        let (path, fields) = (path(ty, variant), variant.fields.iter().map(|field| &field.name));
        let name = &variant.name;
        let name = if ty.is_enum { quote!(Some(#name)) } else { quote!(None) };
        quote!(#path { .. } => __embed::Form::Object(&__CLASS, &[#(#fields),*], #name))
    });
    let (parts, parts_mut) = (parts(ty, &quote!(&)), parts(ty, &quote!(&mut)));
    let (from_parts, probe) =
        (from_parts(ty), quote!((&__embed::Probe::<#ident>(::core::marker::PhantomData))));
    quote! {
        static __CLASS: __embed::Class = __embed::Class { name: #name, methods: &[#(#methods),*] };
        impl __rt::IntoScript for #ident {
            fn into_script(self) -> __rt::Result<__rt::Data> {
                Ok(__embed::Hosted::owned(self, #probe.is_send()))
            }
            fn to_script(&self) -> __rt::Result<__rt::Data> {
                __rt::IntoScript::into_script(#probe.copy(self).ok_or_else(__rt::Data::cannot_copy::<Self>)?)
            }
            fn lend_ref<'a>(&'a self, loan: &__embed::Loan<'a>) -> __rt::Result<__rt::Data> {
                Ok(__embed::Hosted::shared(self, loan))
            }
            fn lend_mut<'a>(&'a mut self, loan: &__embed::Loan<'a>) -> __rt::Result<__rt::Data> {
                Ok(__embed::Hosted::exclusive(self, loan))
            }
        }
        impl __rt::FromScript for #ident {
            fn from_script(data: __rt::Data) -> __rt::Result<Self> {
                if let __rt::Data::Object(object) = data {
                    return object.take(|value| #probe.copy(value));
                }
                #from_parts
            }
            fn write_back(&mut self, data: __rt::Data) -> __rt::Result<()> {
                if data.is_lent(self) { Ok(()) } else { __embed::Part::assign(self, data) }
            }
        }
        impl __embed::Part for #ident {
            fn form(&self) -> __embed::Form { match self { #(#forms),* } }
            fn assign(&mut self, data: __rt::Data) -> __rt::Result<()> {
                __rt::FromScript::from_script(data).map(|value| *self = value)
            }
            fn part(&self, key: &__embed::Key) -> ::core::option::Option<&dyn __embed::Part> { #parts }
            fn part_mut(&mut self, key: &__embed::Key) -> ::core::option::Option<&mut dyn __embed::Part> {
                #parts_mut
            }
        }
    }
}

fn own_name(ty: &BridgedType) -> &str {
    ty.name.rsplit('.').next().unwrap_or_default()
}

fn path(ty: &BridgedType, variant: &Variant) -> TokenStream {
    let ident = &variant.ident;
    if ty.is_enum { quote!(Self::#ident) } else { quote!(Self) }
}

/// Finds the field that `key` names.
fn parts(ty: &BridgedType, borrow: &TokenStream) -> TokenStream {
    let arms =
        ty.variants.iter().flat_map(|variant| variant.fields.iter().map(move |it| (variant, it)));
    let arms = arms.map(|(variant, field)| {
        let (path, member) = (path(ty, variant), &field.member);
        let (name, alias) = (&field.name, camel_case(&field.name));
        // A field that cannot cross is reported at its type.
        let part = format_ident!("__part", span = field.ty.span());
        let found =
            quote_spanned!(field.ty.span()=> #part as #borrow dyn ::ferrify_runtime::embed::Part);
        quote!((#path { #member: #part, .. }, #name | #alias) => Some(#found),)
    });
    quote!(match (self, key.name().as_str()) { #(#arms)* _ => None })
}

/// Makes a value of `data`, which is a map of its fields or the name of a variant.
fn from_parts(ty: &BridgedType) -> TokenStream {
    let wanted = format!("`{}`", own_name(ty));
    let build = |variant: &Variant| {
        if variant.has_hidden_fields {
            let message =
                format!("only the host can make a {wanted}, as scripts do not see all its fields");
            return quote!(Err(__rt::Data::refusal(#message)));
        }
        let names = Vec::from_iter(variant.fields.iter().map(|field| &field.name));
        let values = Vec::from_iter((0..names.len()).map(|at| format_ident!("field_{at}")));
        let (path, members) = (path(ty, variant), variant.fields.iter().map(|field| &field.member));
        quote!({
            let [#(#values),*] = data.into_fields([#(#names),*])?;
            Ok(#path { #(#members: #values.into_field(#names)?),* })
        })
    };
    if !ty.is_enum {
        let built = build(&ty.variants[0]);
        return quote!(match data {
            __rt::Data::Map(_) => #built,
            other => Err(other.mismatch(#wanted)),
        });
    }
    let (names, built) = (ty.variants.iter().map(|it| &it.name), ty.variants.iter().map(build));
    let known = Vec::from_iter(ty.variants.iter().map(|it| format!("`{}`", it.name))).join(", ");
    let message = format!("{wanted} has no variant `{{}}`: it has {known}");
    quote! {
        let (name, data) = data.into_variant(#wanted)?;
        match name.as_str() {
            #(#names => #built,)*
            other => Err(__rt::Data::refusal(::std::format!(#message, other))),
        }
    }
}
