//! Parts of values: fields, the data of choices, elements and slices.

use super::Checker;
use super::scope::Symbol;
use crate::lang::neon::ast::{self, Arithmetic, Category, ExprKind as Syntax, Name, Operator};
use crate::lang::neon::tree::{Expr, ExprKind};
use crate::lang::neon::types::{Type, TypeId};
use crate::source::Span;

/// What stands before a dot.
pub(super) enum Base {
    /// An enum or a choice.
    Type(Category, TypeId),
    Value(Expr),
}

impl Checker<'_> {
    pub(super) fn base(&mut self, syntax: &ast::Expr) -> Base {
        match self.named(syntax, "name") {
            Some((
                Symbol::Type(Type::Defined(kind @ (Category::Enum | Category::Choice), id)),
                _,
            )) => Base::Type(kind, id),
            Some((symbol, name)) => Base::Value(self.symbol_value(symbol, name, syntax.span)),
            None => Base::Value(self.value(syntax)),
        }
    }

    /// `whole` is `base.name`.
    pub(super) fn member(&mut self, whole: &ast::Expr, base: &ast::Expr, name: &Name) -> Expr {
        let span = whole.span;
        if let Some((symbol, name)) = self.named(whole, "name") {
            return self.symbol_value(symbol, name, span);
        }
        match self.base(base) {
            Base::Type(category, id) => self.type_member(category, id, name, span),
            Base::Value(base) => self.value_member(base, name, span),
        }
    }

    pub(super) fn type_member(
        &mut self,
        category: Category,
        id: TypeId,
        name: &Name,
        span: Span,
    ) -> Expr {
        let Some(position) = self.member_of(id, name) else { return Expr::error(span) };
        let (definition, ty) = (&self.program.types[id], Type::Defined(category, id));
        match &definition.members[position].ty {
            _ if category == Category::Enum => Expr::code(definition.code(position), ty, span),
            Type::Nothing => Expr::new(ExprKind::Option(position), ty, span),
            data => {
                let message =
                    format!("the option `{}` needs its data, a {}", name.text, self.quoted(data));
                self.error(message, name.span, format!("write `{}(value)`", self.excerpt(span)))
            }
        }
    }

    pub(super) fn value_member(&mut self, base: Expr, name: &Name, span: Span) -> Expr {
        match base.ty {
            Type::Error => base,
            Type::Defined(Category::Record, id) => self.field(base, id, name, span),
            Type::Defined(Category::Choice, id) => self.data(base, id, name, span),
            Type::Object => {
                let key = Expr::string(&name.text, name.span).converted(Type::Object);
                Expr::new(ExprKind::Index(Box::new(base), vec![key]), Type::Object, span)
            }
            _ => {
                let help = match base.ty {
                    Type::Pointer { .. } => format!("go through a pointer with `->{}`", name.text),
                    _ if self.has_method(&base.ty, &name.text) => {
                        format!("it is a method; call it with `{}()`", name.text)
                    }
                    Type::Dictionary(_) => format!("look a key up with `[\"{}\"]`", name.text),
                    _ => "only a record has fields".to_owned(),
                };
                self.error(
                    format!("{} has no field `{}`", self.quoted(&base.ty), name.text),
                    span,
                    help,
                )
            }
        }
    }

    pub(super) fn field(&mut self, base: Expr, id: TypeId, name: &Name, span: Span) -> Expr {
        let Some(position) = self.member_of(id, name) else { return Expr::error(span) };
        let definition = &self.program.types[id];
        let (field, owner) = (definition.members[position].clone(), definition.name.text.clone());
        if field.is_private && self.frame.owner != Some(Type::Defined(definition.category, id)) {
            let help = format!("only the methods of `{owner}` can use it");
            self.error(format!("the field `{}` is private", name.text), name.span, help);
        }
        Expr::new(ExprKind::Member(Box::new(base), position), field.ty, span)
    }

    /// The data of a choice can only be reached where a test has shown which option it is.
    fn data(&mut self, base: Expr, id: TypeId, name: &Name, span: Span) -> Expr {
        let Some(option) = self.member_of(id, name) else { return Expr::error(span) };
        let choice = &self.program.types[id];
        let ty = choice.members[option].ty.clone();
        let test = format!("ISA {}.{}", choice.name.text, name.text);
        if ty == Type::Nothing {
            let message = format!("the option `{}` has no data", name.text);
            return self.error(message, name.span, format!("test for it with `{test}`"));
        }
        let ExprKind::Variable(variable) = base.kind else {
            let help = format!("keep the choice with `LET`, and test that with `{test}`");
            return self.error("the data of a choice can only be read from a variable", span, help);
        };
        if !self.frame.flow.options.get(&variable).is_some_and(|known| known.iter().eq([&option])) {
            let subject = self.excerpt(base.span);
            let message = format!("`{subject}` may not be the option `{}` here", name.text);
            self.error(
                message,
                name.span,
                format!("test it first, with `IF {subject} {test} THEN`"),
            );
        }
        Expr::new(ExprKind::Member(Box::new(base), option), ty, span)
    }

    pub(super) fn arrow(&mut self, base: &ast::Expr, name: &Name, span: Span) -> Expr {
        match self.pointer(base) {
            Some((pointer, Category::Class, id)) => self.field(pointer, id, name, span),
            Some(_) => {
                self.error("an interface has no fields", name.span, "call one of its methods")
            }
            None => Expr::error(span),
        }
    }

    /// What stands before `->`, with what it points to.
    pub(super) fn pointer(&mut self, syntax: &ast::Expr) -> Option<(Expr, Category, TypeId)> {
        let pointer = self.value(syntax);
        let Type::Pointer { to, id, is_valid } = pointer.ty else {
            if !pointer.ty.is_error() {
                let message = format!("`->` needs a pointer, not {}", self.quoted(&pointer.ty));
                self.error(message, pointer.span, "for a record's field or a method, write `.`");
            }
            return None;
        };
        if to == Category::Class && !is_valid {
            let source = self.excerpt(pointer.span);
            let help = format!("test it first, with `IF VALID {source} AS p THEN`, and use `p`");
            self.error(format!("`{source}` may be NIL"), pointer.span, help);
        }
        Some((pointer, to, id))
    }

    pub(super) fn index(
        &mut self,
        base: &ast::Expr,
        first: &ast::Expr,
        last: Option<&ast::Expr>,
        span: Span,
    ) -> Expr {
        let base = self.value(base);
        let (key, ty) = match (&base.ty, last) {
            (Type::Array(_) | Type::String | Type::Bytes, Some(_)) => {
                (Type::Number, base.ty.clone())
            }
            (Type::Array(element), None) => (Type::Number, Type::clone(element)),
            (Type::Dictionary(element), None) => (Type::String, Type::clone(element)),
            (Type::String, None) => (Type::Number, Type::String),
            (Type::Bytes, None) => (Type::Number, Type::Number),
            (Type::Object, None) => (Type::Object, Type::Object),
            (Type::Error, _) => (Type::Error, Type::Error),
            (other, _) => {
                let (what, help) = match last {
                    Some(_) => ("sliced", "only arrays, strings and bytes have slices"),
                    None => {
                        ("indexed", "only arrays, dictionaries, strings and bytes have elements")
                    }
                };
                let message = format!("{} cannot be {what}", self.quoted(other));
                (Type::Error, self.error(message, base.span, help).ty)
            }
        };
        let what = if key == Type::String { "a key" } else { "an index" };
        let bounds = [first].into_iter().chain(last).map(|bound| {
            let outer = self.frame.index_start.replace(opening(bound));
            let bound = self.expect(bound, &key, what);
            self.frame.index_start = outer;
            bound
        });
        let bounds = bounds.collect();
        Expr::new(ExprKind::Index(Box::new(base), bounds), ty, span)
    }

    /// `FIRST` or `LAST`.
    pub(super) fn edge(&mut self, syntax: &ast::Expr) -> Expr {
        match syntax.kind {
            _ if self.frame.index_start != Some(syntax.span) => {
                let word = self.excerpt(syntax.span);
                let help = format!("write `a[{word}]`, `a[{word} + n]` or `a[{word} - n]`");
                self.error(format!("`{word}` can only open an index"), syntax.span, help)
            }
            Syntax::First => Expr::number(0_i64, syntax.span),
            _ => Expr::new(ExprKind::Last, Type::Number, syntax.span),
        }
    }
}

/// The first term of a sum.
fn opening(index: &ast::Expr) -> Span {
    match &index.kind {
        Syntax::Binary {
            operator: Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract),
            left,
            ..
        } => opening(left),
        _ => index.span,
    }
}
