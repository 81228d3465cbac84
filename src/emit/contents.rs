//! How the generated types that stand for a script's data are copied into dynamic values, and how they
//! are compared.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::Emitter;
use super::layout::{Storage, is_traced};
use super::lints::allow;
use super::signatures::any_token;
use crate::ir::{ClassId, StandsFor, Type};

impl Emitter<'_> {
    /// For the class's `Object`.
    pub(super) fn snapshot_method(&self, class: ClassId) -> Option<TokenStream> {
        let copy = self.dynamic_copy(class)?;
        Some(quote! { fn dynamic_copy(&self) -> Option<Value> { Some(#copy) } })
    }

    pub(super) fn inline_snapshot(&self, class: ClassId) -> Option<TokenStream> {
        let (name, copy) = (self.record_path(&Type::Instance(class)), self.dynamic_copy(class)?);
        Some(quote! { impl Snapshot for #name { fn snapshot(&self) -> Value { #copy } } })
    }

    fn dynamic_copy(&self, class: ClassId) -> Option<TokenStream> {
        let definition = &self.program.classes[class];
        let ty = Type::Instance(class);
        let values = self.named_fields(&ty).map(|(field, name)| {
            if field.is_fixed { quote!(self.#name) } else { quote!(self.#name.get()) }
        });
        let keys = definition.fields.iter().map(|field| &field.name);
        let copy = match definition.stands_for {
            _ if !self.usage.snapshotted.contains(&Type::Instance(class)) => return None,
            StandsFor::Itself => return None,
            StandsFor::Map => {
                quote!(Map::<Value>::new([#((Value::from(#keys), #values.snapshot())),*]))
            }
            StandsFor::List => quote!(List::new([#(#values.snapshot()),*])),
        };
        Some(quote!(#copy.into()))
    }

    pub(super) fn class_equality(&self, class: ClassId) -> Option<TokenStream> {
        let ty = Type::Instance(class);
        let mut fields = Vec::from_iter(self.named_fields(self.usage.compared.get(&ty)?));
        // Those first that can tell a difference without going deeper.
        fields.sort_by_key(|(field, _)| is_traced(field.type_of()));
        let tests = fields.into_iter().map(|(field, name)| {
            let [ours, theirs] = [quote!(self.#name), quote!(other.#name)];
            let [ours, theirs] =
                [ours, theirs].map(|it| if field.is_fixed { it } else { Storage::read(field, it) });
            quote!(#ours.equals(&#theirs, comparison))
        });
        let body = match self.program.classes[class].stands_for {
            // It is only asked about another object than itself.
            StandsFor::Itself => quote!(false),
            _ => tests.reduce(|all, test| quote!(#all && #test)).unwrap_or(quote!(true)),
        };
        Some(self.equality(&ty, body))
    }

    pub(super) fn enum_contents(&self, ty: &Type) -> TokenStream {
        let (name, variants) = (self.record_path(ty), self.field_names(ty));
        let snapshot = self.usage.snapshotted.contains(ty).then(|| {
            quote! {
                impl Snapshot for #name {
                    fn snapshot(&self) -> Value {
                        match self { #(Self::#variants(it) => it.snapshot(),)* }
                    }
                }
            }
        });
        let test = quote! {
            match (self, other) {
                #((Self::#variants(ours), Self::#variants(theirs)) => ours.equals(theirs, comparison),)*
                _ => false,
            }
        };
        let equality = self.usage.compared.contains(ty).then(|| self.equality(ty, test));
        quote!(#snapshot #equality)
    }

    fn equality(&self, ty: &Type, body: TokenStream) -> TokenStream {
        let name = self.record_path(ty);
        let compares =
            any_token(&body, &|token| matches!(token, TokenTree::Ident(it) if it == "other"));
        let allow = allow((!compares).then_some("unused_variables"));
        quote! {
            impl Equal for #name {
                #allow
                #[inline]
                fn equals(&self, other: &Self, comparison: &mut Comparison) -> bool { #body }
            }
        }
    }
}
