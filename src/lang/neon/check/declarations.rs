//! What a block declares. Types, exceptions and functions are known all through the block, and the
//! names of its variables are taken from its start.

use std::collections::HashMap;
use std::rc::Rc;

use super::Checker;
use super::flow::{Access, Usage};
use super::scope::{Exception, Symbol};
use crate::lang::neon::ast::{self, Keyword, Name, StatementKind};
use crate::lang::neon::tree::{Expr, ExprKind, FunctionId};
use crate::lang::neon::types::{Signature, Type, TypeId};
use crate::source::Span;

/// The scopes around a file's top level: Neon's own names, and the file's.
const TOP_LEVEL_SCOPES: usize = 2;

impl Checker<'_> {
    /// Gives the function that each statement declares, by its position.
    pub(super) fn hoist(&mut self, block: &[ast::Statement]) -> HashMap<usize, FunctionId> {
        let statements = || block.iter().map(ast::Statement::declaration).enumerate();
        let types: HashMap<usize, TypeId> = statements()
            .filter_map(|(position, statement)| Some((position, self.foresee_type(statement)?)))
            .collect();
        let mut functions = HashMap::new();
        for (position, statement) in statements() {
            match statement {
                StatementKind::Import(import) => self.import(import),
                StatementKind::Variables(variables) => {
                    variables.names.iter().for_each(|name| self.declare(name, Symbol::Later));
                }
                StatementKind::ExternalValue { name, ty, is_extension } => {
                    let signature = Signature::new(Vec::new(), self.value_type(ty));
                    let origin = self.external(&name.text, *is_extension);
                    let getter = self.add_function(&name.text, signature, origin, name.span);
                    self.declare(name, Symbol::Getter(getter));
                }
                StatementKind::Function(function) => {
                    functions.insert(position, self.declare_function(function));
                }
                StatementKind::Type { name, ty } => match types.get(&position) {
                    Some(&id) => self.define(id, ty),
                    None => match self.any_type(ty) {
                        Type::Error => self.declare(name, Symbol::Broken),
                        ty => self.declare(name, Symbol::Type(ty)),
                    },
                },
                StatementKind::Interface { methods, .. } => {
                    self.define_interface(types[&position], methods);
                }
                StatementKind::Exception(path) => self.declare_exception(path),
                _ => {}
            }
        }
        types.into_values().for_each(|id| self.check_implementations(id));
        functions
    }

    fn declare_exception(&mut self, path: &[Name]) {
        let new = |name: Rc<str>| Rc::new(Exception { name, children: Default::default() });
        let [parents @ .., name] = path else { return };
        if parents.is_empty() {
            if !name.text.ends_with("Exception") {
                let help = format!("call it `{}Exception`", name.text);
                self.error("the name of an exception must end in `Exception`", name.span, help);
            }
            return self.declare(name, Symbol::Exception(new(name.text.clone())));
        }
        let Some(parent) = self.exception(parents) else { return };
        let child = new(format!("{}.{}", parent.name, name.text).into());
        if parent.children.borrow_mut().insert(name.text.clone(), child.clone()).is_some() {
            let message = format!("the exception `{}` is declared twice", child.name);
            self.error(message, name.span, "remove one of the declarations");
        }
    }

    pub(super) fn variables(&mut self, declaration: &ast::Variables, span: Span) -> Expr {
        let ast::Variables { keyword, names, ty, value } = declaration;
        self.session
            .symbols
            .annotated
            .extend(names.iter().map(|it| it.span).filter(|_| ty.is_some()));
        let declared = ty.as_ref().map(|ty| self.value_type(ty));
        let mut initial = match (value, &declared) {
            (Some(value), Some(ty)) => self.expect(value, ty, &format!("`{}`", names[0].text)),
            (Some(value), None) => self.inferred(value, &names[0]),
            (None, Some(ty)) => Expr::new(ExprKind::Default, ty.clone(), span),
            (None, None) => {
                let name = &names[0].text;
                let help = format!("write `VAR {name}: Number`, or `VAR {name} := 0`");
                self.error(format!("`{name}` needs a type or a value"), names[0].span, help)
            }
        };
        let mut ty = declared.unwrap_or_else(|| initial.ty.clone());
        let access = match keyword {
            Keyword::Var => Access::Writable,
            Keyword::Let => Access::ReadOnly("it is declared with `LET`; use `VAR` to change it"),
            Keyword::Constant => Access::ReadOnly("it is a `CONSTANT`; use `VAR` to change it"),
        };
        if *keyword == Keyword::Constant {
            initial = self.constant(initial, "the value of a `CONSTANT`");
            if initial.as_constant().is_some() || super::constants::is_late(&initial) {
                self.bind(&names[0], Symbol::Constant(initial));
                return Expr::nothing(span);
            }
        }
        let is_new =
            |it: &ast::Expr| matches!(it.without_parentheses().kind, ast::ExprKind::New { .. });
        if *keyword == Keyword::Let && value.as_ref().is_some_and(is_new) {
            ty = ty.with_validity(true);
        }
        let assignments = names.iter().map(|name| {
            let variable = self.add_variable(name, ty.clone(), access);
            self.bind(name, Symbol::Variable(variable));
            if self.unit.scopes.len() > TOP_LEVEL_SCOPES && *keyword != Keyword::Constant {
                self.locals[variable].usage = Usage::Awaited;
            }
            if value.is_none() && !ty.is_error() {
                self.frame.flow.unassigned.insert(variable.index());
            }
            // The value is computed once, and each name gets it from the one before.
            let target = self.variable(variable, name.span);
            Expr::assign(target.clone(), std::mem::replace(&mut initial, target))
        });
        Expr::block(assignments.collect(), span)
    }

    /// The value of a declaration that has no type of its own.
    fn inferred(&mut self, value: &ast::Expr, name: &Name) -> Expr {
        let value = self.value(value);
        if !value.ty.is_vague() {
            return value;
        }
        let example = match value.ty {
            Type::Array(_) => "Array<Number>",
            Type::Dictionary(_) => "Dictionary<Number>",
            Type::Nowhere => "FUNCTION()",
            _ => "POINTER TO Node",
        };
        let message = format!("the type of `{}` does not follow from this value", name.text);
        self.error(message, value.span, format!("declare it, as in `{}: {example}`", name.text))
    }
}
