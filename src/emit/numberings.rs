//! The enums that give names to numbers: states, options of a choice, methods of the library.
//!
//! To the IR these are `Int`s. A field that only holds one has the enum as its Rust type, and
//! anywhere else it is cast.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::Code;
use super::function::FunctionEmitter;
use crate::ir::{Expr, NumberingId};

impl Emitter<'_> {
    pub(super) fn numbering_path(&self, id: NumberingId) -> TokenStream {
        self.used_numberings.borrow_mut().entry(id).or_default();
        self.item_path(
            self.homes.file_at(self.program.numberings[id].span),
            &self.names.numberings[id].0,
        )
    }

    pub(super) fn member_path(&self, id: NumberingId, number: i64) -> Option<TokenStream> {
        let member = &self.names.numberings[id].1
            [self.program.numberings[id].members.get_index_of(&number)?];
        let name = self.numbering_path(id);
        self.used_numberings.borrow_mut().entry(id).or_default().insert(number);
        Some(quote!(#name::#member))
    }

    /// In the order of their numbers. Of the library's, only those that the program names.
    fn variants(&self, id: NumberingId) -> Vec<(i64, Ident)> {
        let (numbering, used) = (&self.program.numberings[id], self.used_numberings.borrow());
        let all =
            numbering.members.keys().copied().zip(self.names.numberings[id].1.iter().cloned());
        let is_kept = |(number, _): &(i64, Ident)| {
            numbering.span.is_some() || used[&id].is_empty() || used[&id].contains(number)
        };
        let mut variants = Vec::from_iter(all.filter(is_kept));
        variants.sort_by_key(|(number, _)| *number);
        variants
    }

    pub(super) fn numbering_declaration(&self, id: NumberingId) -> TokenStream {
        let (numbering, (name, members)) =
            (&self.program.numberings[id], &self.names.numberings[id]);
        let variants = self.variants(id);
        let is_dense = (0..).zip(&variants).all(|(position, (number, _))| position == *number);
        let is_stored = self
            .program
            .structs
            .iter()
            .flat_map(|it| &it.fields)
            .any(|it| it.numbering == Some(id));
        let declared = variants.into_iter().map(|(number, member)| {
            let (default, number) = (
                (is_stored && number == 0).then(|| quote!(#[default])),
                Literal::i64_unsuffixed(number),
            );
            if is_dense { quote!(#default #member) } else { quote!(#default #member = #number) }
        });
        let derives = is_stored.then(|| quote!(#[derive(Default, PartialEq)] #[repr(i64)]));
        let (documentation, visibility) = (
            self.comments.documentation(
                numbering.span.filter(|&span| !self.homes.types.values().any(|it| *it == span)),
            ),
            self.visibility(),
        );
        let allow = self.allowed_in_enum(name, members);
        quote!(#documentation #allow #derives #visibility enum #name { #(#declared),* })
    }

    pub(super) fn numbering_machinery(&self, id: NumberingId) -> TokenStream {
        let (path, members) =
            (self.numbering_path(id), self.variants(id).into_iter().map(|it| it.1));
        quote!(impl_numbered!(#path, [#(#members),*]);)
    }
}

impl FunctionEmitter<'_, '_> {
    /// `expr` as a value of the enum, if it is a constant or a field that has that type.
    pub(super) fn as_member_of(&mut self, id: NumberingId, expr: &Expr) -> Option<Code> {
        match expr.as_int() {
            Some(number) => self.emitter.member_path(id, number).map(Code::tight),
            None => (self.program.numbering_of_field(expr) == Some(id))
                .then(|| self.borrow(expr).place()),
        }
    }

    /// The value for a field that has the enum as its type.
    pub(super) fn stored_member(&mut self, id: NumberingId, expr: &Expr) -> Code {
        self.as_member_of(id, expr).unwrap_or_else(|| {
            let (name, number) = (self.emitter.numbering_path(id), self.value(expr));
            Code::tight(quote!(present(#name::of(#number)))).tried()
        })
    }

    /// `expr` as an `i64` that shows its name, if it has one.
    pub(super) fn named_number(&mut self, expr: &Expr) -> Option<Code> {
        let id = self.program.numbering_of_field(expr).or(expr.numbering())?;
        Some(self.as_member_of(id, expr)?.cast(quote!(i64)))
    }
}
