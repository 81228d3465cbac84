//! From the syntax tree to the IR. The first file is the program's top level, and each file that
//! it imports is a function.

mod assignment;
mod call;
mod expression;
mod function;
mod import;
mod scope;
mod type_test;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use self::import::Modules;
use self::scope::Scope;
use super::ast::{self, Branch, Statement};
use super::library::PRINT;
use super::operations::NOT;
use super::parse;
use super::usage::{Export, Usage};
use crate::ir::{Expr, ExprKind, FunctionId, Label, Program};
use crate::session::Session;
use crate::source::{Diagnostic, FileId, Rejected, Span};

pub(super) fn program(session: &mut Session, file: FileId) -> Result<Program, Rejected> {
    let prints_last_value = session.options.print_last_value;
    let parse = if prints_last_value { parse::snippet } else { parse::file };
    let tree = parse(file, &session.sources[file].text);
    let tree = tree.map_err(|error| session.diagnostics.reject(*error))?;

    let mut whole = Whole {
        session,
        program: Program::new(),
        modules: Modules::default(),
        warned: HashSet::new(),
    };
    let usage = Usage::of(&tree, Export::Nothing);
    let mut lowerer = Lowerer::new(&mut whole, file, &usage, Scope::empty(Program::ENTRY));
    lowerer.declare_top_level(&tree);
    let body = match &tree {
        Statement::Block(statements) if prints_last_value => lowerer.printing_last(statements),
        _ => lowerer.statement(&tree),
    };
    whole.program.functions[Program::ENTRY].body = body;
    Ok(whole.program)
}

/// What all files share.
struct Whole<'s> {
    session: &'s mut Session,
    program: Program,
    modules: Modules,
    /// A file may be lowered more than once, but is warned about once.
    warned: HashSet<Span>,
}

/// Lowers one file.
struct Lowerer<'a, 's> {
    whole: &'a mut Whole<'s>,
    file: FileId,
    usage: &'a Usage<'a>,
    scope: Scope,
    /// The scopes around that one, outermost first.
    outer_scopes: Vec<Scope>,
    /// The functions that stand for a library name or test a named pattern, made on first use.
    helpers: HashMap<Rc<str>, FunctionId>,
    /// What has been said of each name that nothing defines.
    hints: HashMap<(FunctionId, Rc<str>), String>,
}

impl<'a, 's> Lowerer<'a, 's> {
    fn new(whole: &'a mut Whole<'s>, file: FileId, usage: &'a Usage<'a>, scope: Scope) -> Self {
        let (helpers, hints) = Default::default();
        Self { whole, file, usage, scope, outer_scopes: Vec::new(), helpers, hints }
    }

    fn statement(&mut self, statement: &Statement) -> Expr {
        match statement {
            Statement::Expression(expr) => self.effect(expr),
            Statement::Block(body) => {
                Expr::block(body.iter().map(|it| self.statement(it)).collect())
            }
            Statement::If { branches, otherwise } => {
                let branches: Vec<_> = branches.iter().map(|branch| self.branch(branch)).collect();
                let otherwise = otherwise.as_ref().map_or_else(Expr::none, |it| self.body(it));
                branches.into_iter().rfold(otherwise, |otherwise, (condition, then)| {
                    Expr::if_else(condition, then, otherwise)
                })
            }
            Statement::While(branch) => {
                let (label, (condition, body)) = self.loop_branch(branch);
                Expr::repeat_while(label, condition, body)
            }
            Statement::DoWhile(branch) => {
                let (label, (condition, body)) = self.loop_branch(branch);
                let leave = Expr::when(NOT.apply([condition], None), ExprKind::Break(label).into());
                Expr::repeat(label, Expr::block(vec![body, leave]))
            }
            Statement::Function(function) => {
                let closure = self.closure(function);
                self.write(&function.name, closure)
            }
            Statement::Break => {
                ExprKind::Break(*self.scope.loops.last().expect("a stray `break` is refused"))
                    .into()
            }
            Statement::Return(values) => {
                let mut values = self.expressions(values);
                if self.scope.function != Program::ENTRY {
                    return ExprKind::Return(values).into();
                }
                values.push(ExprKind::Return(Vec::new()).into());
                Expr::block(values)
            }
        }
    }

    /// A statement whose value is none, whatever it is.
    fn body(&mut self, statement: &Statement) -> Expr {
        match statement {
            Statement::Block(_) | Statement::If { .. } => self.statement(statement),
            _ => Expr::block(vec![self.statement(statement)]),
        }
    }

    fn branch(&mut self, branch: &Branch) -> (Expr, Expr) {
        (self.condition(&branch.condition), self.body(&branch.body))
    }

    fn loop_branch(&mut self, branch: &Branch) -> (Label, (Expr, Expr)) {
        let label = self.whole.program.add_label();
        self.scope.loops.push(label);
        let branch = self.branch(branch);
        self.scope.loops.pop();
        (label, branch)
    }

    /// A last `print` has said what there is to say.
    fn printing_last(&mut self, statements: &[Statement]) -> Expr {
        let is_print = |expr: &ast::Expr| expr.as_plain_call().is_some_and(|it| it.is_of("print"));
        let (last, others) = match statements {
            [others @ .., Statement::Expression(last)] if !is_print(last) => (Some(last), others),
            _ => (None, statements),
        };
        let mut body: Vec<Expr> = others.iter().map(|it| self.statement(it)).collect();
        body.extend(last.map(|it| PRINT.apply([self.expression(it), Expr::str("\n")], it.span)));
        Expr::block(body)
    }

    /// See [`Program::hold`].
    fn hold(&mut self, value: Expr, statements: &mut Vec<Expr>) -> Expr {
        self.whole.program.hold(self.scope.function, value, None, statements)
    }

    fn warn(&mut self, warning: Diagnostic) {
        if !self.whole.modules.is_guessing() && self.whole.warned.insert(warning.span) {
            self.whole.session.diagnostics.push(warning);
        }
    }
}
