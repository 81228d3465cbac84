//! Expressions as owned values: the walk, constants and the making of new data.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::blocks::{Want, is_open};
use super::code::Code;
use super::enums::is_held_as_word;
use super::function::FunctionEmitter;
use super::layout::Storage;
use crate::ir::{Constant, Expr, ExprKind, Field, Form, Routine, Type};

/// A longer list of constants is static data, which rustc need not compile store by store.
const MAX_CONSTANTS_AS_CODE: usize = 16;
/// A longer list of numbers is one string, which is read faster at run time than rustc reads code.
const MAX_NUMBERS_AS_DATA: usize = 4096;

impl FunctionEmitter<'_, '_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Code {
        self.wanted(expr, Want::Value)
    }

    /// A value for a position whose Rust type is fixed, where it need not say its own.
    pub(super) fn typed_value(&mut self, expr: &Expr) -> Code {
        self.wanted(expr, Want::Typed)
    }

    /// Only a block or a choice can be wanted as a result.
    pub(super) fn wanted(&mut self, expr: &Expr, want: Want) -> Code {
        let is_typed = want != Want::Value;
        match &expr.kind {
            _ if let Some(named) = self.named_number(expr) => named,
            ExprKind::Constant(value) => {
                self.emitter.constant_name(expr).unwrap_or_else(|| constant(value, is_typed))
            }
            ExprKind::Default(ty) => self.default(ty, is_typed),
            ExprKind::Variable(_)
            | ExprKind::Global(_)
            | ExprKind::Present(_)
            | ExprKind::Variant { .. }
            | ExprKind::Once { .. }
            | ExprKind::Field { .. }
            | ExprKind::Member { .. } => self.borrow(expr).into_value(&expr.ty),
            ExprKind::Move(place) => self.moved(place),
            ExprKind::Clone(place) => self.borrow(place).receiver().dot(quote!(clone())),
            ExprKind::IfSet { slot, otherwise } => self.if_set(slot, otherwise),
            ExprKind::Let { .. }
            | ExprKind::Assign { .. }
            | ExprKind::Unpack { .. }
            | ExprKind::Block { .. } => self.block(expr, want),
            ExprKind::If { .. } => self.if_else(expr, None, want),
            ExprKind::Switch { subject, cases, otherwise } => {
                self.switch(subject, cases, otherwise, want)
            }
            ExprKind::Dispatch { subject, arms, otherwise } => {
                self.dispatch(subject, arms, otherwise, want)
            }
            ExprKind::Loop { label, body } => self.repeat(*label, body),
            ExprKind::Labelled { label, body } => self.labelled(*label, body),
            ExprKind::Break(label) => self.jump(quote!(break), *label),
            ExprKind::Continue(label) => self.jump(quote!(continue), *label),
            ExprKind::Return(values)
                if let [unit] = &values[..]
                    && unit.ty == Type::None
                    && !unit.is_nothing() =>
            {
                let (statement, results) = (self.statement(unit), self.results(&[Expr::none()]));
                Code::block(quote!({ #statement return #results; }))
            }
            ExprKind::Return(values) => {
                let results = self.results(values);
                Code::loose(quote!(return #results))
            }
            ExprKind::Try { body, error, handler } => self.attempt(body, *error, handler, want),
            ExprKind::Invoke { .. } if expr.whole().is_some() => self.borrow(expr).place(),
            ExprKind::Invoke { routine, operands, .. }
                if is_typed && routine.form == Form::Function(Routine::SOME) =>
            {
                let value = self.typed_value(&operands[0]);
                Code::tight(quote!(Some(#value)))
            }
            ExprKind::Invoke { routine, operands, span } => {
                self.invoke(routine, operands, *span, &expr.ty)
            }
            ExprKind::Call(call) => self.first_result(call),
            ExprKind::Bind { function, environment } => {
                let code = self.emitter.names.code_of(*function);
                Code::tight(match environment.as_ref().map(|it| self.value(it)) {
                    Some(environment) => quote!(#code.bind(#environment)),
                    None => quote!(Value::from(&#code)),
                })
            }
            ExprKind::NewVariant { index, value } => {
                let (variant, held) =
                    (self.emitter.variant_path(&expr.ty, *index), self.typed_value(value));
                Code::tight(match is_held_as_word(&value.ty) {
                    true => quote!(#variant(Word::from(#held))),
                    false => quote!(#variant(#held)),
                })
            }
            ExprKind::NewList { items, .. } => self.new_list(expr, items, is_typed),
            ExprKind::NewMap(entries) => {
                let map = self.collection(quote!(Map), expr, is_typed);
                let entries = entries.iter().map(|(key, value)| {
                    let (key, value) = (self.value(key), self.typed_value(value));
                    quote!((#key, #value))
                });
                Code::tight(quote!(#map::new([#(#entries),*])))
            }
            ExprKind::NewInstance { class, fields } if self.program.classes[*class].is_inline => {
                Code::struct_literal(self.new_record(&expr.ty, fields))
            }
            ExprKind::NewInstance { fields, .. } => {
                let object = self.new_record(&expr.ty, fields);
                Code::tight(quote!(Gc::new(#object)))
            }
            ExprKind::NewStruct { fields, .. } => {
                Code::struct_literal(self.new_record(&expr.ty, fields))
            }
            ExprKind::Apply { .. }
            | ExprKind::Closure(_)
            | ExprKind::Builtin(_)
            | ExprKind::NewTuple(_)
            | ExprKind::Narrowed(_) => {
                unreachable!("the verifier has checked that the program is typed")
            }
        }
    }

    fn default(&self, ty: &Type, is_typed: bool) -> Code {
        let path = match ty {
            Type::Dynamic => return Code::tight(quote!(Value::NONE)),
            Type::Optional(_) if is_typed => return Code::tight(quote!(None)),
            Type::Optional(inner) => {
                let inner = self.emitter.rust_type(inner);
                return Code::tight(quote!(None::<#inner>));
            }
            Type::None => return constant(&Constant::None, is_typed),
            Type::Bool => return constant(&Constant::Bool(false), is_typed),
            Type::Int => return Code::int(0, is_typed),
            Type::Float => return Code::float(0.0, is_typed),
            Type::Native(native) if is_typed => self.emitter.runtime_path(native.path),
            _ => self.emitter.type_path(ty),
        };
        Code::tight(quote!(#path::default()))
    }

    /// The type of a literal, with that of its items where nothing else tells it.
    fn collection(&self, name: TokenStream, literal: &Expr, is_typed: bool) -> TokenStream {
        if is_typed || !is_open(literal) { name } else { self.emitter.type_path(&literal.ty) }
    }

    fn new_list(&mut self, literal: &Expr, items: &[Expr], is_typed: bool) -> Code {
        let data: Option<Vec<&Constant>> = items.iter().map(Expr::as_datum).collect();
        let is_plain = |item: &Expr| item.as_constant().is_some() && item.ty.is_copy();
        if let Some(data) = data.filter(|data| data.len() > MAX_CONSTANTS_AS_CODE) {
            let list = self.emitter.type_path(&literal.ty);
            let is_number = |it: &&Constant| matches!(it, Constant::Int(_) | Constant::Float(_));
            if data.len() > MAX_NUMBERS_AS_DATA && data.iter().all(is_number) {
                let text = Vec::from_iter(data.iter().map(ToString::to_string)).join(" ");
                return Code::tight(quote!(#list::of_numbers(#text)));
            } else if items.iter().all(is_plain) {
                let data = data.into_iter().map(|it| constant(it, true));
                return Code::tight(quote!(#list::new([#(#data),*].as_slice())));
            }
            let data = data.into_iter().map(datum);
            return Code::tight(quote!(#list::of_constants(&[#(#data),*])));
        }
        let list = self.collection(quote!(List), literal, is_typed);
        let items = items.iter().map(|item| self.typed_value(item));
        Code::tight(quote!(#list::new([#(#items),*])))
    }

    /// `value` as a field of a `ty` holds it.
    pub(super) fn stored_value(
        &mut self,
        ty: &Type,
        definition: &Field,
        value: &Expr,
    ) -> TokenStream {
        match (definition.numbering, ty) {
            (Some(numbering), _) => self.stored_member(numbering, value).into_token_stream(),
            (_, Type::Instance(_)) => Storage::of(definition).wrap(self.typed_value(value)),
            _ => self.typed_value(value).into_token_stream(),
        }
    }

    /// The struct literal for an instance or a struct.
    fn new_record(&mut self, ty: &Type, given: &[(usize, Expr)]) -> TokenStream {
        let definitions = self.program.fields_of(ty);
        let mut given =
            Vec::from_iter(given.iter().filter(|(index, _)| !self.emitter.is_left_out(ty, *index)));
        if let Some(block) = self.filled_blank(ty, &given) {
            return block;
        }
        let is_movable = |value: &Expr| {
            !value.effects.is_observable()
                && !value.any(&mut |it| matches!(it.kind, ExprKind::Move(_)))
        };
        if given.iter().all(|(_, value)| is_movable(value)) {
            given.sort_by_key(|(index, _)| *index);
        }
        let mut names = Vec::from_iter(
            self.emitter
                .field_names(ty)
                .iter()
                .cloned()
                .enumerate()
                .map(|(index, name)| (!self.emitter.is_left_out(ty, index)).then_some(name)),
        );
        let mut fields = Vec::new();
        for (index, value) in given {
            let (name, definition) = (names[*index].take(), &definitions[*index]);
            let is_named =
                value.taken().as_variable().is_some_and(|it| Some(self.name(it)) == name);
            let value = self.stored_value(ty, definition, value);
            let is_bare = is_named && value.clone().into_iter().nth(1).is_none();
            fields.push(if is_bare { value } else { quote!(#name: #value) });
        }
        if matches!(ty, Type::Instance(class) if self.program.bases.contains_key(class)) {
            fields.push(quote!(_base: Default::default()));
        }
        let (path, missing) =
            (self.emitter.record_path(ty), Vec::from_iter(names.into_iter().flatten()));
        match ty {
            Type::Struct(_) if fields.is_empty() => quote!(#path::default()),
            Type::Struct(_) if missing.len() > 1 => {
                quote!(#path { #(#fields,)* ..Default::default() })
            }
            _ => quote!(#path { #(#fields,)* #(#missing: Default::default(),)* }),
        }
    }
}

pub(super) fn constant(constant: &Constant, is_typed: bool) -> Code {
    match constant {
        Constant::None => Code::tight(quote!(())),
        Constant::Bool(value) => Code::tight(quote!(#value)),
        Constant::Int(value) => Code::int(*value, is_typed),
        Constant::Float(value) => Code::float(*value, is_typed),
        Constant::Str(text) => {
            let text = &**text;
            Code::tight(quote!(text!(#text)))
        }
    }
}

fn datum(value: &Constant) -> TokenStream {
    let number = || constant(value, true);
    let (variant, payload) = match value {
        Constant::None => return quote!(Datum::None),
        Constant::Str(text) => {
            let text = &**text;
            return quote!(Datum::Str(#text));
        }
        Constant::Bool(_) => (quote!(Bool), number()),
        Constant::Int(_) => (quote!(Int), number()),
        Constant::Float(_) => (quote!(Float), number()),
    };
    quote!(Datum::#variant(#payload))
}
