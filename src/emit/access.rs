//! The three ways to reach a place: for its value, to borrow it, and to change it.

use proc_macro2::TokenStream;
use quote::quote;

use super::calls::without_sign;
use super::code::{Code, tokens};
use super::enums::is_held_as_word;
use super::function::FunctionEmitter;
use super::layout::{Storage, starts_unset};
use crate::ir::{Effects, Expr, ExprKind, Ownership, Type};

/// Something that can be borrowed, or that already is.
#[derive(Clone)]
pub(super) enum Access {
    Place(Code),
    Reference(Code),
    /// A `&mut`.
    Exclusive(Code),
    /// A value that nothing else holds.
    Temporary(Code),
}

impl Access {
    /// For before a `.`, which sees through references.
    pub fn receiver(self) -> Code {
        let (Self::Place(code)
        | Self::Reference(code)
        | Self::Exclusive(code)
        | Self::Temporary(code)) = self;
        code
    }

    pub fn place(self) -> Code {
        match self {
            Self::Reference(code) | Self::Exclusive(code) => Code::prefix(quote!(*), code),
            other => other.receiver(),
        }
    }

    pub fn reference(self) -> Code {
        match self {
            Self::Reference(code) => code,
            other => Code::prefix(quote!(&), other.place()),
        }
    }

    pub fn mutable_reference(self) -> Code {
        match self {
            // Rust lends it anew where it is passed.
            Self::Exclusive(code) => code,
            other => Code::prefix(quote!(&mut), other.place()),
        }
    }

    pub fn into_value(self, ty: &Type) -> Code {
        match self {
            Self::Temporary(code) => code,
            _ if ty.ownership() == Ownership::Clone => self.receiver().dot(quote!(clone())),
            _ => self.place(),
        }
    }

    /// The value in this `Option<T>`, which the compiler knows to be there.
    fn present(self, inner: &Type) -> Self {
        let present = |option: Code| Code::tight(quote!(present(#option))).tried();
        match self {
            Self::Temporary(option) => Self::Temporary(present(option)),
            _ if inner.is_copy() => Self::Temporary(present(self.place())),
            _ => Self::Reference(present(self.receiver().dot(quote!(as_ref())))),
        }
    }

    fn present_mutably(self) -> Self {
        let option = self.receiver().dot(quote!(as_mut()));
        Self::Exclusive(Code::tight(quote!(present(#option))).tried())
    }
}

impl FunctionEmitter<'_, '_> {
    pub(super) fn borrow(&mut self, expr: &Expr) -> Access {
        match &expr.kind {
            ExprKind::Variable(variable) if self.words.contains(variable) => {
                Access::Temporary(self.slot(expr).0.receiver().dot(quote!(get())))
            }
            ExprKind::Variable(_) | ExprKind::Global(_) => match self.slot(expr) {
                (slot, true) => slot.present(&expr.ty),
                (slot, false) => slot,
            },
            ExprKind::Present(optional) => self.borrow(optional).present(&expr.ty),
            ExprKind::Once { cell, value } => {
                let (cell, value) = (self.borrow(cell), self.typed_value(value));
                if self.emitter.is_readable {
                    let cell = cell.reference();
                    return Access::Reference(Code::tight(quote!(once!(#cell, #value))).tried());
                }
                let (read, cell) = (cell.clone().receiver().dot(quote!(get())), cell.reference());
                let filled = quote!(None => fill(#cell, #value)?);
                Access::Reference(Code::block(quote!(match #read { Some(kept) => kept, #filled })))
            }
            ExprKind::Variant { whole, index } => match self.borrow(whole) {
                Access::Temporary(value) => {
                    Access::Temporary(self.variant(value, whole, *index, true))
                }
                stored => {
                    let held = self.variant(stored.receiver(), whole, *index, false);
                    if is_held_as_word(&expr.ty) {
                        Access::Temporary(held)
                    } else {
                        Access::Reference(held)
                    }
                }
            },
            ExprKind::Member { record, index } => {
                let name = self.emitter.field_names(&record.ty)[*index].clone();
                Access::Place(self.borrow(record).receiver().dot(quote!(#name)))
            }
            ExprKind::Field { object, index } => {
                let (field, storage) = self.field(object, *index);
                Access::Temporary(match storage {
                    Storage::Field => field.dot(quote!(value())).tried(),
                    _ => field.dot(quote!(get())),
                })
            }
            _ if expr.whole().is_some() => Access::Reference(self.projection(expr, false)),
            ExprKind::Call(call) if self.program.is_cold_call(expr) => {
                Access::Place(Code::prefix(quote!(*), self.call(call, quote!(call))))
            }
            _ => Access::Temporary(self.value(expr)),
        }
    }

    /// The value of a variable, or of what that is known to hold, without a clone.
    pub(super) fn moved(&mut self, place: &Expr) -> Code {
        match &place.kind {
            ExprKind::Present(optional) => {
                Access::Temporary(self.moved(optional)).present(&place.ty).receiver()
            }
            ExprKind::Variant { whole, index } => {
                let value = self.moved(whole);
                self.variant(value, whole, *index, true)
            }
            _ => self.borrow(place).place(),
        }
    }

    /// What `code`, the enum `whole`, holds: by value if it `is_owned`, and else by reference.
    fn variant(&mut self, code: Code, whole: &Expr, index: usize, is_owned: bool) -> Code {
        let accessor = self.emitter.accessor(&whole.ty, index, is_owned);
        code.dot(quote!(#accessor())).tried()
    }

    pub(super) fn mutable(&mut self, place: &Expr) -> Access {
        match &place.kind {
            ExprKind::Present(optional) => self.mutable(optional).present_mutably(),
            ExprKind::Member { record, index } => {
                let name = self.emitter.field_names(&record.ty)[*index].clone();
                Access::Place(self.mutable(record).receiver().dot(quote!(#name)))
            }
            ExprKind::Field { object, index } => {
                let (field, storage) = self.field(object, *index);
                let edit = if storage == Storage::Optional {
                    quote!(edit_optional())
                } else {
                    quote!(edit())
                };
                Access::Reference(field.dot(edit))
            }
            ExprKind::Invoke { .. } => Access::Exclusive(self.projection(place, true)),
            _ => match self.slot(place) {
                (slot, true) => slot.present_mutably(),
                (slot, false) => slot,
            },
        }
    }

    /// A variable or a global, and whether it is kept as an `Option`.
    pub(super) fn slot(&self, expr: &Expr) -> (Access, bool) {
        match expr.kind {
            ExprKind::Global(global) => {
                let name = &self.emitter.names.globals[&global];
                let place = Access::Place(Code::tight(quote!(cx.globals.#name)));
                (place, starts_unset(&self.program.variables[global]))
            }
            ExprKind::Variable(variable) => {
                let name = self.name(variable);
                let access = if self.program.variables[variable].by_reference {
                    Access::Exclusive
                } else if self.program.variables[variable].is_borrowed {
                    Access::Reference
                } else {
                    Access::Place
                };
                (access(Code::tight(quote!(#name))), self.program.variables[variable].is_checked)
            }
            _ => unreachable!("the verifier has checked that this is a place"),
        }
    }

    fn field(&mut self, object: &Expr, index: usize) -> (Code, Storage) {
        let name = self.emitter.field_names(&object.ty)[index].clone();
        let storage = Storage::of(&self.program.fields_of(&object.ty)[index]);
        (self.borrow(object).receiver().dot(quote!(#name)), storage)
    }

    pub(super) fn if_set(&mut self, slot: &Expr, otherwise: &Expr) -> Code {
        let option = match &slot.kind {
            ExprKind::Field { object, index } => self.field(object, *index).0.dot(quote!(get())),
            _ => match self.slot(slot) {
                (option, true) => option.into_value(&slot.ty),
                (always_set, false) => return always_set.into_value(&slot.ty),
            },
        };
        match &otherwise.kind {
            ExprKind::Default(ty) if *ty != Type::Dynamic => {
                return option.dot(quote!(unwrap_or_default()));
            }
            _ if otherwise.effects.is_empty()
                && (otherwise.as_datum().is_some() || otherwise.ty.is_copy()) =>
            {
                let otherwise = self.typed_value(otherwise);
                return option.dot(quote!(unwrap_or(#otherwise)));
            }
            _ => {}
        }
        let (option, otherwise) = (option.before_brace(), self.typed_value(otherwise));
        Code::block(quote!(match #option { Some(value) => value, None => #otherwise }))
    }

    pub(super) fn assignment(&mut self, place: &Expr, value: &Expr) -> TokenStream {
        if let Some((operator, operand)) = self.as_update(place, value) {
            let (operand, target) = (self.typed_value(&operand), self.mutable(place).place());
            return quote!(#target #operator #operand;);
        }
        let mut value = self.typed_value(value);
        let target = match &place.kind {
            ExprKind::Variable(_) | ExprKind::Global(_) => {
                let (slot, is_option) = self.slot(place);
                if is_option {
                    value = Code::tight(quote!(Some(#value)));
                }
                slot.place()
            }
            ExprKind::Field { object, index } => {
                if let Some(object) = self.object_to_watch(place) {
                    value = Code::tight(quote!(stored_in(#value, #object, &mut cx.rt)));
                }
                return match self.field(object, *index) {
                    (field, Storage::Optional) => quote!(#field.set_optional(#value);),
                    (field, _) => quote!(#field.set(#value);),
                };
            }
            _ => self.mutable(place).place(),
        };
        let watch = self.watch(place);
        quote!(#target = #value; #watch)
    }

    /// The operator and the operand, if `place = value` can be `place += operand` or the like.
    fn as_update(&self, place: &Expr, value: &Expr) -> Option<(TokenStream, Expr)> {
        let (left, operator, right) =
            value.as_infix().filter(|_| matches!(value.ty, Type::Int | Type::Float))?;
        let (ExprKind::Variable(root) | ExprKind::Global(root)) = place.root().kind else {
            return None;
        };
        let is_place = |it: &Expr| {
            it.is_same_path(place)
                || matches!((&it.kind, &place.kind), (ExprKind::Global(it), ExprKind::Global(_)) if *it == root)
        };
        let operand = match operator {
            _ if is_place(left) => right,
            "+" | "*" if is_place(right) => left,
            _ => return None,
        };
        // Rust reads the place after the operand.
        let is_disturbed = match place.as_path() {
            Some(_) => self.program.is_changed_in(root, operand),
            None => operand.effects.contains(Effects::WRITES_SHARED),
        };
        let is_plain = !self.program.variables[root].is_checked && !is_disturbed;
        let (operator, operand) = without_sign(operator, operand);
        is_plain.then(|| (tokens(&format!("{operator}=")), operand.into_owned()))
    }

    /// Tells the collector of a change to `place`, if that could have closed a cycle.
    pub(super) fn watch(&mut self, place: &Expr) -> Option<TokenStream> {
        self.object_to_watch(place).map(|object| quote!(cx.rt.heap.watch(#object);))
    }

    fn object_to_watch(&mut self, place: &Expr) -> Option<Code> {
        Some(self.borrow(self.program.object_to_watch(place)?).reference())
    }
}
