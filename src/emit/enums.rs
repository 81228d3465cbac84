//! The enums that unions become.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::names::snake_case;
use crate::ir::{EnumId, Type};

/// A method that gives what an enum is known to hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Accessor {
    id: EnumId,
    index: usize,
    /// Otherwise it takes and gives a reference.
    is_owned: bool,
}

/// Whether an enum holds such a value as the runtime's `Word`, which can only be read by value.
pub(super) fn is_held_as_word(ty: &Type) -> bool {
    matches!(ty, Type::Float | Type::Bool)
}

impl Emitter<'_> {
    pub(super) fn variant_path(&self, ty: &Type, index: usize) -> TokenStream {
        let (name, variant) = (self.record_path(ty), &self.field_names(ty)[index]);
        quote!(#name::#variant)
    }

    /// The name of an accessor, which the enum then has.
    pub(super) fn accessor(&mut self, ty: &Type, index: usize, is_owned: bool) -> Ident {
        let Type::Enum { id, .. } = *ty else { unreachable!("only an enum has variants") };
        self.accessors.insert(Accessor { id, index, is_owned });
        self.accessor_name(ty, index, is_owned)
    }

    fn accessor_name(&self, ty: &Type, index: usize, is_owned: bool) -> Ident {
        let names = self.field_names(ty);
        let stem = |name: &Ident| snake_case(&format!("as {name}"));
        let is_ambiguous = names[..index].iter().any(|other| stem(other) == stem(&names[index]));
        let name = stem(&names[index]).replacen("as", if is_owned { "into" } else { "as" }, 1);
        if is_ambiguous { format_ident!("{name}_{index}") } else { format_ident!("{name}") }
    }

    pub(super) fn enum_declaration(&self, ty: &Type) -> TokenStream {
        let (name, variants) = (self.record_name(ty), self.field_names(ty));
        let types = self.named_fields(ty).map(|(variant, _)| {
            let held = self.rust_type(variant.type_of());
            if is_held_as_word(variant.type_of()) { quote!(Word<#held>) } else { held }
        });
        let allow = self.allowed_in_enum(name, variants);
        quote!(#allow enum #name { #(#variants(#types)),* })
    }

    pub(super) fn enum_machinery(&self, ty: &Type, visibility: &TokenStream) -> TokenStream {
        let (name, variants) = (self.record_name(ty), self.field_names(ty));
        let copy = ty.is_copy().then(|| quote!(impl Copy for #name {}));
        let tracing = match &self.traced_fields(ty, |_| true)[..] {
            [] => quote!(impl Trace for #name {}),
            traced => quote!(impl_trace!(enum #name, [#(#traced),*]);),
        };
        let accessors =
            self.accessors.iter().filter(|it| matches!(ty, Type::Enum { id, .. } if it.id == *id));
        let accessors = Vec::from_iter(accessors.map(|&it| self.accessor_item(ty, it, visibility)));
        let accessors = (!accessors.is_empty()).then(|| quote!(impl #name { #(#accessors)* }));
        let boxing = self
            .usage
            .boxed
            .contains(ty)
            .then(|| quote!(impl_into_value!(#name, [#(#variants),*]);));
        let contents = self.enum_contents(ty);
        quote! {
            plain_clone!(enum #name: #(#variants),*);
            #copy
            #tracing
            #accessors
            #boxing
            #contents
        }
    }

    fn accessor_item(
        &self,
        ty: &Type,
        Accessor { index, is_owned, .. }: Accessor,
        visibility: &TokenStream,
    ) -> TokenStream {
        let (name, variant) =
            (self.accessor_name(ty, index, is_owned), &self.field_names(ty)[index]);
        let held = self.program.fields_of(ty)[index].type_of();
        let reference = (!is_owned).then(|| quote!(&));
        let (lent, read) = match is_held_as_word(held) {
            true => (None, quote!(it.get())),
            false => (reference.clone(), quote!(it)),
        };
        let held = self.rust_type(held);
        quote! {
            #[inline(always)]
            #visibility fn #name(#reference self) -> Result<#lent #held> {
                match self { Self::#variant(it) => Ok(#read), _ => Err(Error::unreachable()) }
            }
        }
    }
}
