//! From the syntax tree to the IR. The first file is the program's top level, and each file that
//! it imports is a function.

mod assertion;
mod assignment;
mod call;
mod expression;
mod function;
mod host;
mod import;
mod iteration;
mod probes;
mod scope;
mod type_test;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use self::import::Modules;
use self::scope::Scope;
use super::ast::{Branch, Statement};
use super::library::PRINT;
use super::operations::NOT;
use super::usage::{Export, Usage};
use super::{parse, symbols};
use crate::ir::{Expr, ExprKind, FunctionId, Label, Program};
use crate::session::Session;
use crate::source::{Diagnostic, FileId, Rejected, Span};

pub(super) fn program(session: &mut Session, file: FileId) -> Result<Program, Rejected> {
    let host = session.options.host.clone();
    let inputs = host.as_deref().and_then(host::inputs);
    let wants_last_value = session.options.print_last_value || inputs.is_some();
    let parse = if wants_last_value { parse::snippet } else { parse::file };
    let tree = parse(file, &session.sources[file].text);
    let tree = tree.map_err(|error| session.diagnostics.reject(*error))?;

    if session.symbols.are_wanted {
        symbols::define_library(&mut session.symbols);
        symbols::record_file(&mut session.symbols, &tree, session.sources.whole(file), false);
    }

    let mut whole = Whole::new(session);
    whole.program.probes.type_names = Some(&probes::TYPE_NAMES);
    if inputs.is_some() {
        whole.program.functions[Program::ENTRY].results = None;
    }
    let inputs = inputs.unwrap_or_default();
    let usage = Usage::of(&tree, &inputs, Export::Nothing);
    let mut lowerer = Lowerer::new(&mut whole, file, &usage, Scope::empty(Program::ENTRY));
    lowerer.declare_inputs(&inputs);
    lowerer.declare_top_level(&tree);
    let mut body = match &tree {
        Statement::Block(statements) if wants_last_value => lowerer.with_last_value(statements),
        _ => lowerer.statement(&tree),
    };
    if let Some(host) = &host {
        lowerer.export_functions(&tree);
        body = lowerer.meet_host(host, body);
    }
    whole.program.functions[Program::ENTRY].body = body;

    let diagnostics = &mut whole.session.diagnostics;
    whole.findings.into_values().for_each(|finding| diagnostics.push(finding));
    diagnostics.stop_on_errors().map(|()| whole.program)
}

/// What all files share.
struct Whole<'s> {
    session: &'s mut Session,
    program: Program,
    modules: Modules,
    /// Those that have been declared, by their position among the host's.
    host_functions: HashMap<usize, FunctionId>,
    /// In the order of the text, and each once although a file may be lowered twice.
    findings: BTreeMap<Span, Diagnostic>,
}

impl<'s> Whole<'s> {
    fn new(session: &'s mut Session) -> Self {
        let (modules, host_functions, findings) = Default::default();
        Self { session, program: Program::new(), modules, host_functions, findings }
    }
}

/// A function that a file gets when it first needs it.
#[derive(PartialEq, Eq, Hash)]
enum Helper {
    /// A library function that depends on the file.
    Library(Rc<str>),
    /// Of a named pattern.
    Test(Rc<str>),
    Assertion(Rc<str>),
}

/// Lowers one file.
struct Lowerer<'a, 's> {
    whole: &'a mut Whole<'s>,
    file: FileId,
    usage: &'a Usage<'a>,
    scope: Scope,
    /// The scopes around that one, outermost first.
    outer_scopes: Vec<Scope>,
    helpers: HashMap<Helper, FunctionId>,
    /// What has been said of each name that nothing defines.
    hints: HashMap<(FunctionId, Rc<str>), String>,
    /// Whether the code that is being lowered can never run.
    is_skipped: bool,
}

impl<'a, 's> Lowerer<'a, 's> {
    fn new(whole: &'a mut Whole<'s>, file: FileId, usage: &'a Usage<'a>, scope: Scope) -> Self {
        let (helpers, hints) = Default::default();
        Self {
            whole,
            file,
            usage,
            scope,
            outer_scopes: Vec::new(),
            helpers,
            hints,
            is_skipped: false,
        }
    }

    fn statement(&mut self, statement: &Statement) -> Expr {
        self.bare_statement(statement).written_at(match statement {
            Statement::Expression(expr) => Some(expr.span),
            Statement::If { branches, .. } => Some(branches[0].condition.span),
            Statement::While(branch) => Some(branch.condition.span),
            Statement::Return(values) => values.first().map(|value| value.span),
            _ => None,
        })
    }

    fn bare_statement(&mut self, statement: &Statement) -> Expr {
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
                if self.gives_results() {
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

    /// Returns the value of the last statement, or prints it unless that is a `print` itself.
    fn with_last_value(&mut self, statements: &[Statement]) -> Expr {
        let [others @ .., Statement::Expression(last)] = statements else {
            return Expr::block(statements.iter().map(|it| self.statement(it)).collect());
        };
        let mut body: Vec<Expr> = others.iter().map(|it| self.statement(it)).collect();
        let value = self.expression(last);
        body.push(if self.gives_results() {
            ExprKind::Return(vec![value]).into()
        } else if last.as_plain_call().is_some_and(|call| call.is_of("print")) {
            value
        } else {
            PRINT.apply([value, Expr::str("\n")], last.span)
        });
        Expr::block(body)
    }

    /// False at the top level of a program, whose results nobody takes.
    fn gives_results(&self) -> bool {
        self.whole.program.functions[self.scope.function].results.is_none()
    }

    /// See [`Program::hold`].
    fn hold(&mut self, value: Expr, statements: &mut Vec<Expr>) -> Expr {
        self.whole.program.hold(self.scope.function, value, None, statements)
    }

    fn report(&mut self, finding: Diagnostic) {
        if !self.whole.modules.is_guessing() {
            self.whole.findings.insert(finding.span, finding);
        }
    }
}
