//! Rust types, and the declarations of those for classes, records and globals.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use super::Emitter;
use super::code::Code;
use super::lints::allow;
use crate::ir::{ClassId, ExprKind, Field, Program, Type, Usage, Variable};

/// How a field of a shared object is kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    /// A plain `T`, which never changes.
    Fixed,
    /// `Cell<T>`.
    Cell,
    /// `Field<T>` for an `Option<T>`: unset is none.
    Optional,
    /// `Field<T>`, which may be unset.
    Field,
}

impl Storage {
    pub fn of(field: &Field) -> Self {
        match field.type_of() {
            _ if field.is_fixed => Self::Fixed,
            _ if field.is_checked => Self::Field,
            ty if ty.is_copy() && ty.has_default() => Self::Cell,
            Type::Optional(_) => Self::Optional,
            _ => Self::Field,
        }
    }

    pub fn wrap(self, value: Code) -> TokenStream {
        match self {
            Self::Fixed => quote!(#value),
            Self::Cell => quote!(Cell::new(#value)),
            Self::Optional => quote!(Field::optional(#value)),
            Self::Field => quote!(Field::new(#value)),
        }
    }

    /// A copy of the value of `field`, perhaps as an `Option`.
    pub fn read(field: &Field, place: TokenStream) -> TokenStream {
        match Self::of(field) {
            Self::Fixed if field.type_of().is_copy() => place,
            Self::Fixed => quote!(#place.clone()),
            _ => quote!(#place.get()),
        }
    }
}

/// Whether a value of this type can refer to objects.
pub(super) fn is_traced(ty: &Type) -> bool {
    !ty.is_copy() && *ty.present() != Type::Str
}

/// Whether a global is kept as an `Option`, which is `None` until it is assigned.
pub(super) fn starts_unset(global: &Variable) -> bool {
    global.is_checked || !global.ty.as_ref().is_some_and(Type::has_default)
}

impl Emitter<'_> {
    pub(super) fn rust_type(&self, ty: &Type) -> TokenStream {
        let parts = self.program.parts_of(ty).into_iter().map(|part| self.rust_type(part));
        match ty {
            Type::Bool => quote!(bool),
            Type::Int => quote!(i64),
            Type::Float => quote!(f64),
            Type::Str => quote!(Str),
            Type::Dynamic => quote!(Value),
            Type::Optional(_) => quote!(Option<#(#parts)*>),
            Type::List(_) => quote!(List<#(#parts)*>),
            Type::Map(_) => quote!(Map<#(#parts)*>),
            Type::Instance(class) if !self.program.classes[*class].is_inline => {
                let name = self.record_path(ty);
                quote!(Gc<#name>)
            }
            Type::Instance(_) | Type::Struct(_) | Type::Enum { .. } => self.record_path(ty),
            Type::Native(native) if native.arguments.is_empty() => self.runtime_path(native.path),
            Type::Native(native) => {
                let path = self.runtime_path(native.path);
                quote!(#path<#(#parts),*>)
            }
            Type::Never
            | Type::None
            | Type::Function(_)
            | Type::Union(_)
            | Type::Tuple(_)
            | Type::Builtin(_)
            | Type::Record(_) => {
                quote!(())
            }
        }
    }

    /// The type as it stands before `::`.
    pub(super) fn type_path(&self, ty: &Type) -> TokenStream {
        let mut tokens = self.rust_type(ty).into_iter().peekable();
        let is_name =
            |token: &TokenTree| !matches!(token, TokenTree::Punct(mark) if mark.as_char() == '<');
        let name = TokenStream::from_iter(std::iter::from_fn(|| tokens.next_if(is_name)));
        match tokens.peek() {
            _ if *ty == Type::None => quote!(<()>),
            Some(_) => quote!(#name::#(#tokens)*),
            None => name,
        }
    }

    pub(super) fn record_path(&self, ty: &Type) -> TokenStream {
        self.item_path(self.homes.file_of_type(ty), self.record_name(ty))
    }

    pub(super) fn record_name(&self, ty: &Type) -> &Ident {
        &self.names.records[ty].0
    }

    pub(super) fn field_names(&self, ty: &Type) -> &[Ident] {
        &self.names.records[ty].1
    }

    /// Whether a field holds nothing, and nothing asks for it.
    pub(super) fn is_left_out(&self, ty: &Type, index: usize) -> bool {
        let field = &self.program.fields_of(ty)[index];
        field.is_fixed
            && *field.type_of() == Type::None
            && self.unread_fields.contains(&(ty.clone(), index))
    }

    pub(super) fn named_fields(&self, ty: &Type) -> impl Iterator<Item = (&Field, &Ident)> {
        let fields = self.program.fields_of(ty).iter().zip(self.field_names(ty)).enumerate();
        fields.filter(|(index, _)| !self.is_left_out(ty, *index)).map(|(_, field)| field)
    }

    pub(super) fn field_values(&self, class: ClassId) -> Vec<TokenStream> {
        let ty = Type::Instance(class);
        self.named_fields(&ty)
            .map(|(field, name)| Storage::read(field, quote!(self.#name)))
            .collect()
    }

    /// Of a struct, a class or an enum.
    pub(super) fn declaration(&self, ty: &Type) -> TokenStream {
        let (span, derives, base) = match *ty {
            Type::Struct(id) => {
                (self.program.structs[id].span, quote!(#[derive(Default, PartialEq)]), None)
            }
            Type::Instance(id) => {
                (self.program.classes[id].span, quote!(), self.program.bases.get(&id))
            }
            _ => return self.enum_declaration(ty),
        };
        let (name, visibility) = (self.record_name(ty), self.visibility());
        let fields = self.program.fields_of(ty).iter().zip(self.field_names(ty)).enumerate();
        let fields = fields.filter(|(index, _)| !self.is_left_out(ty, *index)).map(
            |(index, (field, name))| {
                let is_unread = self.unread_fields.contains(&(ty.clone(), index))
                    && !is_traced(field.type_of())
                    && !self.is_cloned(ty);
                let allow = allow((is_unread && self.is_readable).then_some("dead_code"));
                let (documentation, stored) =
                    (self.comments.of_field(field.span, span), self.stored_type(ty, field));
                quote!(#documentation #allow #visibility #name: #stored)
            },
        );
        let base = base.map(|base| self.rust_type(base)).into_iter();
        let (documentation, inside) = (
            self.comments.documentation(span),
            self.comments.of_definition(span).map(|it| it.after()),
        );
        let allow =
            allow((self.is_readable && !self.usage.made.contains(ty)).then_some("dead_code"));
        quote! {
            #inside #documentation #allow #derives
            #visibility struct #name { #(#visibility _base: #base,)* #(#fields),* }
        }
    }

    fn stored_type(&self, owner: &Type, field: &Field) -> TokenStream {
        let whole = || self.rust_type(field.type_of());
        let (cell, content) = match (field.numbering, Storage::of(field)) {
            (Some(numbering), _) => return self.numbering_path(numbering),
            (_, Storage::Fixed) => return whole(),
            _ if matches!(owner, Type::Struct(_)) => return whole(),
            (_, Storage::Cell) => (quote!(Cell), whole()),
            (_, Storage::Optional) => (quote!(Field), self.rust_type(field.type_of().present())),
            (_, Storage::Field) => (quote!(Field), whole()),
        };
        quote!(#cell<#content>)
    }

    /// Whether it is copied field by field.
    pub(super) fn is_cloned(&self, ty: &Type) -> bool {
        let Type::Instance(class) = *ty else { return true };
        self.program.classes[class].is_inline
            && self.program.classes[class].fields.iter().all(|it| it.is_fixed)
    }

    pub(super) fn globals_item(&self, visibility: &TokenStream) -> TokenStream {
        let fields = self.usage.globals.iter().map(|id| {
            let (name, ty) = (&self.names.globals[id], self.rust_type(self.program.type_of(*id)));
            let allow = allow(
                (self.is_readable && !self.usage.read_globals.contains(id)).then_some("dead_code"),
            );
            if starts_unset(&self.program.variables[*id]) {
                quote!(#allow #name: Option<#ty>)
            } else {
                quote!(#allow #name: #ty)
            }
        });
        let is_shared = self.is_readable && self.usage.globals.is_empty();
        let shared = is_shared.then_some(visibility);
        let own = if self.is_readable && !is_shared && !self.is_library() {
            None
        } else {
            Some(visibility)
        };
        quote! {
            #[derive(Default)]
            #own struct Globals { #(#fields),* }
            #shared type State = Context<Globals>;
        }
    }

    fn is_library(&self) -> bool {
        !self.program.exports.is_empty()
    }
}

pub(super) fn unread_fields(program: &Program, usage: &Usage) -> HashSet<(Type, usize)> {
    let is_seen = |ty: &Type| usage.snapshotted.contains(ty) || usage.compared.contains(ty);
    let classes = usage.classes.iter().filter(|class| !program.reflected.contains(class));
    let types = classes.map(|&class| Type::Instance(class)).filter(|ty| !is_seen(ty));
    let mut unread =
        HashSet::from_iter(types.flat_map(|ty| {
            (0..program.fields_of(&ty).len()).map(move |index| (ty.clone(), index))
        }));
    for function in &program.functions {
        function.body.for_each(&mut |expr| match &expr.kind {
            ExprKind::Field { object, index } | ExprKind::Member { record: object, index } => {
                unread.remove(&(object.ty.clone(), *index));
            }
            // What gives a none may still do something.
            ExprKind::NewInstance { fields, .. } => {
                let acting = fields
                    .iter()
                    .filter(|(_, value)| value.ty == Type::None && !value.effects.is_empty());
                acting.for_each(|(index, _)| _ = unread.remove(&(expr.ty.clone(), *index)));
            }
            _ => {}
        });
    }
    unread
}
