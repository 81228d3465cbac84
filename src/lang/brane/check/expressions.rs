//! Literals, arrays, instances and what is taken out of them.

use super::Checker;
use crate::lang::brane::ast::{self, Binding, Name};
use crate::lang::brane::tree::{ClassId, Expr, ExprKind, Member};
use crate::lang::brane::types::Type;
use crate::source::syntax::MAX_NESTING;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &ast::Expr) -> Expr {
        use ast::ExprKind as Written;
        let span = expression.span;
        let typed = |kind, ty| Expr { kind, ty, span };
        match &expression.kind {
            Written::Null => self.reject(
                Diagnostic::error("`null` is not a value", span)
                    .help("its one use is `let name := null;`, for a variable that is set later"),
            ),
            Written::Unit => Expr::unit(Type::Nothing, span),
            Written::Boolean(value) => typed(ExprKind::Boolean(*value), Type::Boolean),
            Written::Integer(value) => typed(ExprKind::Integer(*value), Type::Integer),
            Written::Real(value) => typed(ExprKind::Real(*value), Type::Real),
            Written::String(text) => typed(ExprKind::String(text.clone()), Type::String),
            Written::Variable(name) => match self.use_variable(*name).map(|found| found.meaning) {
                Some(id) => typed(ExprKind::Variable(id), self.script.variables[id].ty.clone()),
                None => Expr::unit(Type::Unknown, span),
            },
            Written::Array(elements) => self.array(elements, span),
            Written::New { class, initialisers } => self.instance(*class, initialisers, span),
            Written::Negate(operand) => self.negation(operand, span),
            Written::Not(operand) => {
                typed(ExprKind::Not(Box::new(self.condition(operand))), Type::Boolean)
            }
            Written::Binary { operator, left, right, operator_span } => {
                let (left, right) = (self.expression(left), self.expression(right));
                self.binary(*operator, left, right, *operator_span)
            }
            Written::Index { array, index } => self.index(array, index, span),
            Written::Property { object, name } => self.member(object, *name, None, span),
            Written::MethodCall { receiver, method, arguments }
                if let Some(path) = self.host_member(receiver, *method) =>
            {
                self.call(Name { text: &path, span: method.span }, arguments, span)
            }
            Written::MethodCall { receiver, method, arguments } => {
                self.member(receiver, *method, Some(arguments), span)
            }
            Written::Call { function, arguments } => self.call(*function, arguments, span),
            Written::Placed { sites, call } => self.placed_call(sites, call, span),
        }
    }

    pub(super) fn expressions(&mut self, expressions: &[ast::Expr]) -> Vec<Expr> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    fn array(&mut self, elements: &[ast::Expr], span: Span) -> Expr {
        let elements = self.expressions(elements);
        let ty = elements.first().map_or(Type::Unknown, |first| first.ty.clone());
        if ty.innermost().0 >= MAX_NESTING {
            let error = Diagnostic::error("this array is nested too deeply", span);
            return self.reject(error.help(format!("the limit is {MAX_NESTING} levels")));
        }
        let reason =
            elements.first().map(|first| (first.span, "the first element decides the type"));
        let elements =
            elements.into_iter().map(|element| self.convert_because(element, &ty, reason));
        Expr { kind: ExprKind::Array(elements.collect()), ty: Type::array_of(ty), span }
    }

    fn index(&mut self, array: &ast::Expr, index: &ast::Expr, span: Span) -> Expr {
        let (array, index) = (self.expression(array), self.expression(index));
        let index = self.convert(index, &Type::Integer);
        let ty = match &array.ty {
            Type::Array(element) => Type::clone(element),
            Type::Unknown => Type::Unknown,
            other => {
                let error = Diagnostic::error("only an array can be indexed", array.span);
                self.report_mistyped(
                    error.label(format!("this gives {}", self.script.describe(other))),
                );
                return Expr::unit(Type::Unknown, array.span);
            }
        };
        Expr { kind: ExprKind::Index { array: Box::new(array), index: Box::new(index) }, ty, span }
    }

    fn member(
        &mut self,
        object: &ast::Expr,
        name: Name,
        arguments: Option<&[ast::Expr]>,
        span: Span,
    ) -> Expr {
        let object = self.expression(object);
        let arguments = arguments.map(|arguments| self.expressions(arguments));
        if arguments.is_some() {
            self.script.functions[self.function].uses.methods.insert(name.text.to_owned());
        }
        let member = Member { object, name: name.text.to_owned(), name_span: name.span, arguments };
        Expr { kind: ExprKind::Member(Box::new(member)), ty: Type::Unknown, span }
    }

    fn instance(&mut self, class: Name, initialisers: &[Binding], span: Span) -> Expr {
        self.refuse_repeats("property", initialisers.iter().map(|initialiser| initialiser.name));
        match self.find_class(class) {
            Ok(Type::Class(id)) => self.instance_of(id, class, initialisers, span),
            Ok(Type::Data) => self.dataset(initialisers, span),
            Ok(Type::Unknown) => {
                initialisers.iter().for_each(|it| drop(self.expression(&it.value)));
                Expr::unit(Type::Unknown, span)
            }
            Ok(_) => self.reject(
                Diagnostic::error("an intermediate result cannot be made with `new`", class.span)
                    .help("only a function of a package gives one"),
            ),
            Err(error) => self.reject(*error),
        }
    }

    fn instance_of(
        &mut self,
        class: ClassId,
        name: Name,
        initialisers: &[Binding],
        span: Span,
    ) -> Expr {
        let properties = self.script.classes[class].properties.clone();
        let mut values = Vec::new();
        for Binding { name: property, value } in initialisers {
            let value = self.expression(value);
            match properties.iter().position(|(known, _)| known == property.text) {
                Some(position) => {
                    self.record_use(
                        *property,
                        self.script.classes[class].spans.get(position + 1).copied(),
                    );
                    values.push((position, self.convert(value, &properties[position].1)))
                }
                None => {
                    let message = format!("`{}` has no property `{}`", name.text, property.text);
                    let known = properties.iter().map(|(known, _)| known.as_str());
                    self.report(
                        Diagnostic::error(message, property.span).suggest(property.text, known),
                    );
                }
            }
        }
        let is_missing = |position| values.iter().all(|(given, _)| *given != position);
        let missing = properties.iter().enumerate().filter(|(position, _)| is_missing(*position));
        let missing = Vec::from_iter(missing.map(|(_, (property, _))| format!("`{property}`")));
        // A misspelt property is not missing as well.
        if !missing.is_empty() && values.len() == initialisers.len() {
            let message = format!("this `{}` lacks {}", name.text, missing.join(", "));
            self.report(Diagnostic::error(message, name.span).help("every property needs a value"));
        }
        values
            .sort_by_cached_key(|&(position, _)| (properties[position].0.to_lowercase(), position));
        Expr { kind: ExprKind::New { class, values }, ty: Type::Class(class), span }
    }
}
