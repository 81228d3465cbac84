//! Expressions in general, conversions, and literals.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Checker;
use super::scope::Symbol;
use crate::lang::neon::ast::{self, ExprKind as Syntax, Name};
use crate::lang::neon::tree::{Constant, Expr, ExprKind, Native};
use crate::lang::neon::types::Type;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// An expression that may give no value.
    pub(super) fn expression(&mut self, syntax: &ast::Expr) -> Expr {
        let span = syntax.span;
        let bytes =
            |bytes| Expr::new(ExprKind::Constant(Constant::Bytes(bytes)), Type::Bytes, span);
        let expr = match &syntax.kind {
            Syntax::Boolean(value) => Expr::boolean(*value, span),
            Syntax::Number(value) => Expr::number(*value, span),
            Syntax::String(text) => Expr::string(text, span),
            Syntax::Substituted(parts) => self.substituted(parts, span),
            Syntax::Bytes(value) => bytes(value.clone()),
            Syntax::Embed(name) => self.embed(name, span).map_or(Expr::error(span), bytes),
            Syntax::Nil => Expr::new(ExprKind::Default, Type::Nil, span),
            Syntax::Nowhere => Expr::new(ExprKind::Default, Type::Nowhere, span),
            Syntax::First | Syntax::Last => self.edge(syntax),
            Syntax::Blank => {
                let help = "it only throws a value away, as in `_ := f()` or `f(OUT _)`";
                self.error("`_` has no value", span, help)
            }
            Syntax::Name(name) => {
                let symbol = self.resolve(name, "name");
                self.symbol_value(symbol, name, span)
            }
            Syntax::Parenthesised(inner) => Expr { span, ..self.expression(inner) },
            Syntax::Array(items) => self.array(items, None, span),
            Syntax::Dictionary(entries) => self.dictionary(entries, None, span),
            Syntax::Range(bounds) => {
                let bounds =
                    bounds.iter().map(|it| self.expect(it, &Type::Number, "a part of a range"));
                let operands = Vec::from_iter(bounds.chain([Expr::number(1_i64, span)]).take(3));
                Native::function("neon::range").fallible().apply(
                    operands,
                    Type::array(Type::Number),
                    span,
                )
            }
            Syntax::New { class, arguments } => self.new_instance(class, arguments, span),
            Syntax::Member(base, name) => self.member(syntax, base, name),
            Syntax::Arrow(base, name) => self.arrow(base, name, span),
            Syntax::Index { base, first, last } => self.index(base, first, last.as_deref(), span),
            Syntax::Call { callee, arguments, closing } => {
                self.call(callee, super::calls::Site { arguments, closing: *closing, span })
            }
            Syntax::Prefix(operator, operand) => self.prefix(*operator, operand, span),
            Syntax::Binary { operator, at, left, right } => {
                self.binary(*operator, *at, left, right)
            }
            Syntax::Compare { first, rest } => self.comparison(first, rest, span),
            Syntax::Is(subject, ty) => self.type_test(subject, ty, span),
            Syntax::If(parts) => self.conditional(parts, None, span),
            Syntax::Try { body, traps } => self.try_expression(body, traps, span),
        };
        super::constants::folded(expr)
    }

    pub(super) fn value(&mut self, syntax: &ast::Expr) -> Expr {
        let expr = self.expression(syntax);
        self.with_value(expr)
    }

    pub(super) fn with_value(&mut self, expr: Expr) -> Expr {
        if expr.ty != Type::Nothing {
            return expr;
        }
        let help = "the function has no result; call it as a statement of its own";
        self.error("this call gives no value", expr.span, help)
    }

    /// An expression converted to `ty`. `what` names the thing that must be of that type.
    pub(super) fn expect(&mut self, syntax: &ast::Expr, ty: &Type, what: &str) -> Expr {
        let span = syntax.span;
        // A literal takes the type of its elements from where it goes.
        let expr = match (&syntax.without_parentheses().kind, ty) {
            (Syntax::Array(items), Type::Array(element)) => self.array(items, Some(element), span),
            (Syntax::Array(items), Type::Object | Type::Error) => self.array(items, Some(ty), span),
            (Syntax::Dictionary(entries), Type::Dictionary(element)) => {
                self.dictionary(entries, Some(element), span)
            }
            (Syntax::Dictionary(entries), Type::Object | Type::Error) => {
                self.dictionary(entries, Some(ty), span)
            }
            (Syntax::If(parts), _) => {
                super::constants::folded(self.conditional(parts, Some(ty), span))
            }
            _ => self.value(syntax),
        };
        self.convert(expr, ty, what)
    }

    pub(super) fn convert(&mut self, expr: Expr, ty: &Type, what: &str) -> Expr {
        if expr.ty.is_error() || ty.is_error() {
            return Expr::error(expr.span);
        } else if self.program.types.converts(&expr.ty, ty) {
            return expr.converted(ty.clone());
        }
        let (wanted, found) = (self.quoted(ty), self.quoted(&expr.ty));
        let error = Diagnostic::error(format!("{what} must be {wanted}, not {found}"), expr.span);
        self.report(
            error.label(format!("this is {found}")).help(conversion_help(&expr.ty, ty, &wanted)),
        )
    }

    pub(super) fn symbol_value(&mut self, symbol: Symbol, name: &Name, span: Span) -> Expr {
        match symbol {
            Symbol::Variable(variable) => self.read(variable, span),
            Symbol::Constant(constant) => {
                self.program.constant_names.insert(span, (name.text.clone(), constant.span));
                Expr { span, ..constant }
            }
            Symbol::Getter(getter) => self.invoke(getter, Vec::new(), span),
            Symbol::Function(function) => self.function_pointer(function, span),
            other => self.wrong_kind(name, &other, "a variable or a constant"),
        }
    }

    fn conditional(
        &mut self,
        [condition, then, otherwise]: &[ast::Expr; 3],
        wanted: Option<&Type>,
        span: Span,
    ) -> Expr {
        let condition = self.boolean(condition);
        // An `Object` would take anything, and hide that the two do not agree.
        let wanted = wanted.filter(|ty| !ty.is_simple() && **ty != Type::Object);
        let mut branch = |syntax, truth| {
            self.assuming(&condition, truth, |checker| match wanted {
                Some(ty) => checker.expect(syntax, ty, "each value of this `IF`"),
                None => checker.value(syntax),
            })
        };
        let (then, otherwise) = (branch(then, true), branch(otherwise, false));
        let Some(ty) = self.program.types.join(&then.ty, &otherwise.ty) else {
            let error =
                Diagnostic::error("the two values of this `IF` have different types", then.span)
                    .label(format!("this is {}", self.quoted(&then.ty)))
                    .related(otherwise.span, format!("this is {}", self.quoted(&otherwise.ty)));
            return self.report(error.help("convert one of them, or use an `IF` statement"));
        };
        Expr::if_else(condition, then.converted(ty.clone()), otherwise.converted(ty), span)
    }

    fn substituted(&mut self, parts: &[(ast::Expr, Option<Rc<str>>)], span: Span) -> Expr {
        let parts = parts.iter().map(|(value, format)| {
            let value = self.value(value);
            let (span, text) = (value.span, self.text(value));
            let Some(format) = format else { return text };
            let native = Native::function("neon::library::string::format").fallible();
            native.apply([text, Expr::string(format, span)], Type::String, span)
        });
        Expr::new(ExprKind::Concatenate(parts.collect()), Type::String, span)
    }

    fn embed(&mut self, name: &str, span: Span) -> Option<Rc<[u8]>> {
        let path = self.session.sources[self.unit.file].folder().join(name);
        let problem = match self.session.sources.inputs.read(&path) {
            Ok(bytes) => return Some(Rc::from(&*bytes)),
            Err(problem) => problem,
        };
        let message = format!("cannot embed `{}`: {problem}", path.display());
        self.error(message, span, "the path starts from the folder of this file");
        None
    }

    /// The values converted to the `wanted` type or else to one that fits them all, and that type.
    fn elements<'e>(
        &mut self,
        values: impl Iterator<Item = &'e ast::Expr>,
        wanted: Option<&Type>,
    ) -> (Vec<Expr>, Type) {
        if let Some(ty) = wanted {
            return (
                values.map(|value| self.expect(value, ty, "each element")).collect(),
                ty.clone(),
            );
        }
        let values = Vec::from_iter(values.map(|value| self.value(value)));
        let common =
            values.iter().try_fold(Type::Unknown, |ty, it| self.program.types.join(&ty, &it.ty));
        let ty = common.unwrap_or(Type::Object);
        let what = "an element of a literal of mixed types";
        (values.into_iter().map(|value| self.convert(value, &ty, what)).collect(), ty)
    }

    fn array(&mut self, items: &[ast::Expr], wanted: Option<&Type>, span: Span) -> Expr {
        let (items, element) = self.elements(items.iter(), wanted);
        Expr::new(ExprKind::Array(items), Type::array(element), span)
    }

    fn dictionary(
        &mut self,
        entries: &[(ast::Expr, ast::Expr)],
        wanted: Option<&Type>,
        span: Span,
    ) -> Expr {
        let (values, element) = self.elements(entries.iter().map(|(_, value)| value), wanted);
        let mut sorted = BTreeMap::new();
        for ((key, _), value) in entries.iter().zip(values) {
            let key = self.expect(key, &Type::String, "a key");
            let key = self.known_constant(key, "a key in a dictionary literal");
            if let Some(Constant::String(text)) = key.as_constant()
                && let Some((first, _)) = sorted.insert(text.clone(), (key.span, value))
            {
                let error = Diagnostic::error(format!("the key {text:?} is given twice"), key.span);
                self.report(error.related(first, "first given here").help("remove one of them"));
            }
        }
        let entries = sorted.into_iter().map(|(key, (_, value))| (key, value)).collect();
        Expr::new(ExprKind::Dictionary(entries), Type::dictionary(element), span)
    }
}

fn conversion_help(from: &Type, to: &Type, wanted: &str) -> String {
    let fixed = match (from, to) {
        (Type::Number | Type::Boolean, Type::String) => "turn it into text with `.toString()`",
        (Type::String, Type::Number) => {
            "use a number, or read one from the text with `parseNumber`"
        }
        (Type::Number, Type::Boolean) => "compare it with something, as in `n <> 0`",
        (Type::String, Type::Boolean) => "compare it with something, as in `s <> \"\"`",
        (Type::Pointer { .. }, Type::Boolean) => "test a pointer with `VALID`",
        (Type::String, Type::Bytes) => "turn it into bytes with `.encodeUTF8()`",
        (Type::Pointer { .. } | Type::Nil, Type::Pointer { is_valid: true, .. }) => {
            "make sure that it is not NIL first, with `IF VALID`"
        }
        (Type::Function(_), Type::Function(_)) => {
            "the names and modes of the parameters must agree too"
        }
        (Type::Function(_), to) if *to != Type::Object => {
            "to call the function, put its arguments in parentheses after it"
        }
        (_, Type::Object) => {
            "an Object cannot hold a pointer or a function, nor anything with one in it"
        }
        _ => return format!("give a value of the type {wanted} here"),
    };
    fixed.to_owned()
}
