//! In flat Rust, an object with many fields starts from a blank one.
//!
//! A literal would set every field where it stands, and optimising those stores can be half of
//! rustc's work on a program whose one class stands for many kinds of node.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::Code;
use super::function::FunctionEmitter;
use super::layout::Storage;
use crate::ir::{Expr, ExprKind, Field, Type};

/// How many fields a literal must leave at their defaults.
const MIN_DEFAULTS: usize = 16;

impl Emitter<'_> {
    fn has_blank(&self, ty: &Type) -> bool {
        let (Type::Instance(class), false) = (ty, self.is_readable) else { return false };
        let fields = self.program.fields_of(ty);
        fields.len() >= MIN_DEFAULTS
            && !self.program.bases.contains_key(class)
            && fields.iter().all(|field| !field.is_checked && field.type_of().has_default())
    }

    /// The function that makes one, if the type has it.
    pub(super) fn blank(&self, ty: &Type) -> Option<TokenStream> {
        self.has_blank(ty).then(|| {
            let (path, default) = (self.record_path(ty), Code::tight(quote!(Default::default())));
            let fields = self.named_fields(ty).map(|(field, name)| {
                let value = Storage::of(field).wrap(default.clone());
                quote!(#name: #value)
            });
            quote!(impl #path { #[inline(never)] fn blank() -> Self { Self { #(#fields),* } } })
        })
    }
}

impl FunctionEmitter<'_, '_> {
    /// A block that makes the object, if that is less than its literal.
    pub(super) fn filled_blank(
        &mut self,
        ty: &Type,
        given: &[&(usize, Expr)],
    ) -> Option<TokenStream> {
        let fields = self.program.fields_of(ty);
        let is_default = |field: &Field, value: &Expr| {
            matches!(value.kind, ExprKind::Default(_)) && field.numbering.is_none()
        };
        let others =
            Vec::from_iter(given.iter().filter(|(at, value)| !is_default(&fields[*at], value)));
        if given.len() - others.len() < MIN_DEFAULTS || !self.emitter.has_blank(ty) {
            return None;
        }
        // A variable of the script gets an underscore only if it is never read.
        let (object, path) = (quote!(_blank), self.emitter.record_path(ty));
        let stores = others.into_iter().map(|(index, value)| {
            let value = self.stored_value(ty, &fields[*index], value);
            let name = &self.emitter.field_names(ty)[*index];
            quote!(#object.#name = #value;)
        });
        let stores: TokenStream = stores.collect();
        Some(quote!({ let mut #object = #path::blank(); #stores #object }))
    }
}
