//! Blocks, variables and control flow.

use super::Checker;
use super::returns::{Code, Returned};
use crate::lang::brane::ast::{self, Attribute, Binding};
use crate::lang::brane::tree::{Expr, Script, Statement};
use crate::lang::brane::types::Type;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// Unlike those of a block, its statements need not agree on what they return.
    pub(super) fn top_level(&mut self, block: &ast::Block) -> Vec<Statement> {
        let mut statements = Vec::new();
        self.each_statement(block, |_, code| statements.extend(code.statements));
        statements
    }

    pub(super) fn block(&mut self, block: &ast::Block) -> Code {
        let mut all = Code::default();
        self.in_scope(block.span, |checker| {
            checker.each_statement(block, |checker, code| {
                all.statements.extend(checker.agree(&mut all.returns, code));
            });
        });
        all
    }

    fn each_statement(&mut self, block: &ast::Block, mut take: impl FnMut(&mut Self, Code)) {
        let of_block =
            Vec::from_iter(block.statements.iter().filter_map(|statement| match statement {
                ast::Statement::Attribute(attribute) if attribute.is_inner => Some(attribute),
                _ => None,
            }));
        let mut of_next: Vec<&Attribute> = Vec::new();
        self.with_attributes(&of_block, |checker| {
            for statement in &block.statements {
                if let ast::Statement::Attribute(attribute) = statement {
                    of_next.extend(Some(attribute).filter(|attribute| !attribute.is_inner));
                } else {
                    let code =
                        checker.with_attributes(&of_next, |checker| checker.statement(statement));
                    of_next.clear();
                    take(checker, code);
                }
            }
        });
        for attribute in of_next {
            let warning =
                Diagnostic::warning("no statement follows this attribute", attribute.span);
            self.report(warning.help("write `#![..]` for an attribute of the whole block"));
        }
    }

    fn statement(&mut self, statement: &ast::Statement) -> Code {
        match statement {
            ast::Statement::Block(block) => {
                let Code { statements, returns } = self.block(block);
                Code { returns, ..Statement::Block(statements).into() }
            }
            ast::Statement::Let(binding) => self.declaration(binding).into(),
            ast::Statement::Assign(binding) => self.assignment(binding).into(),
            ast::Statement::Expression(value) => Statement::Evaluate(self.expression(value)).into(),
            ast::Statement::Return { value, span } => self.return_value(value.as_ref(), *span),
            ast::Statement::If { condition, then, otherwise } => {
                let condition = self.condition(condition);
                let Code { statements: then, mut returns } = self.block(then);
                let otherwise =
                    otherwise.as_ref().map(|block| self.block(block)).unwrap_or_default();
                let otherwise = self.agree(&mut returns, otherwise);
                Code { returns, ..Statement::If { condition, then, otherwise }.into() }
            }
            ast::Statement::While { condition, body } => {
                let condition = self.condition(condition);
                let Code { statements: body, returns } = self.block(body);
                Code { returns, ..Statement::While { condition, body }.into() }
            }
            ast::Statement::For { start, condition, step, body } => {
                self.in_scope(body.span, |checker| {
                    let start = checker.declaration(start);
                    let condition = checker.condition(condition);
                    let step = checker.assignment(step);
                    let Code { statements: mut body, returns } = checker.block(body);
                    body.push(step);
                    Code { statements: vec![start, Statement::While { condition, body }], returns }
                })
            }
            ast::Statement::Parallel(parallel) => self.parallel(parallel).into(),
            ast::Statement::Function(function) => {
                self.function(function);
                Code::default()
            }
            ast::Statement::Class(class) => {
                self.class(class);
                Code::default()
            }
            ast::Statement::Import { package, version } => {
                self.import(*package, *version);
                Code::default()
            }
            ast::Statement::Attribute(_) => Code::default(),
        }
    }

    pub(super) fn condition(&mut self, condition: &ast::Expr) -> Expr {
        let condition = self.expression(condition);
        self.convert(condition, &Type::Boolean)
    }

    fn declaration(&mut self, Binding { name, value }: &Binding) -> Statement {
        if matches!(value.kind, ast::ExprKind::Null) {
            let variable = self.declare_variable(*name, Type::Unknown);
            self.script.variables[variable].starts_unset = true;
            return Statement::Unset(variable);
        }
        let value = self.expression(value);
        Statement::Store(self.declare_variable(*name, value.ty.clone()), value)
    }

    fn assignment(&mut self, Binding { name, value }: &Binding) -> Statement {
        let value = self.expression(value);
        let Some(declared) = self.use_variable(*name) else { return Statement::Evaluate(value) };
        let variable = &mut self.script.variables[declared.meaning];
        if variable.ty == Type::Unknown {
            variable.ty = value.ty.clone();
        }
        let wanted = variable.ty.clone();
        let label = format!("`{}` holds {}", name.text, self.script.describe(&wanted));
        let reason = declared.span.map(|span| (span, label.as_str()));
        Statement::Store(declared.meaning, self.convert_because(value, &wanted, reason))
    }

    fn return_value(&mut self, value: Option<&ast::Expr>, keyword: Span) -> Code {
        let value = value.map(|value| self.expression(value));
        self.may_have_returned |= self.function == Script::TOP_LEVEL;
        let returned = match &value {
            Some(value) => Returned { ty: value.ty.clone(), span: value.span },
            None => Returned { ty: Type::Nothing, span: keyword },
        };
        Code { returns: Some(returned), ..Statement::Return(value).into() }
    }
}
