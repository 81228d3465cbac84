//! From the checked tree to the IR.
//!
//! An expression whose static type is a boolean, an integer, a real or a string always comes out
//! with that IR type. Any other is left to inference.

mod conversions;
mod expressions;
mod host;
mod inspection;
mod members;
mod operations;
mod packages;
mod parallel;
mod probes;
mod storage;
mod variables;

use std::cell::OnceCell;

use index_vec::IndexVec;

use self::inspection::Signs;
use self::operations::Operations;
use self::storage::Storage;
use super::tree::{self, Role, Script, Statement};
use super::types::Type;
use crate::host::Host;
use crate::ir::{self, Expr, ExprKind, Needs, Program, Routine};
use crate::source::Span;

pub(super) fn lower(script: &Script, host: Option<&Host>) -> Program {
    let mut lowerer = Lowerer {
        script,
        host,
        host_functions: Vec::new(),
        is_repeated: false,
        storage: Storage::of(script),
        signs: OnceCell::new(),
        operations: Operations::new(),
        program: Program::new(),
        functions: IndexVec::new(),
        variables: IndexVec::new(),
        classes: IndexVec::new(),
        exit: Exit::Script,
        function: Program::ENTRY,
    };
    lowerer.connect_to_host();
    lowerer.declare_classes();
    lowerer.declare_functions();
    lowerer.declare_variables();
    lowerer.watch_functions();
    for (id, function) in script.functions.iter_enumerated() {
        match function.role {
            Role::TopLevel => lowerer.top_level(&function.body),
            Role::Function | Role::Method => lowerer.function(id),
            // Lowered with its `parallel` statement.
            Role::Branch => {}
        }
    }
    if host.is_some() {
        script.exports.iter().for_each(|export| lowerer.export(export));
    }
    lowerer.program
}

struct Lowerer<'a> {
    script: &'a Script,
    host: Option<&'a Host>,
    host_functions: Vec<ir::FunctionId>,
    storage: Storage,
    signs: OnceCell<Signs>,
    operations: Operations,
    program: Program,
    functions: IndexVec<tree::FunctionId, ir::FunctionId>,
    /// Inside a branch, some entries name the branch's own copies.
    variables: IndexVec<tree::VariableId, ir::VariableId>,
    classes: IndexVec<tree::ClassId, ir::ClassId>,
    /// The one that is being written.
    function: ir::FunctionId,
    exit: Exit,
    /// Whether the code that is being written is in a function or a loop.
    is_repeated: bool,
}

/// What `return` does.
#[derive(Clone)]
enum Exit {
    /// Prints its value, and ends the script.
    Script,
    /// Gives its value, if it has one, to the host.
    Inline,
    /// Runs these statements first.
    Function { epilogue: Vec<Expr> },
    /// Hands back its value, if the `parallel` at `span` has a result, in a list of this kind.
    Branch { results: Option<ir::ListId>, span: Span },
}

/// The IR type of all values of a static type, if there is one.
fn exact_type(ty: &Type) -> Option<ir::Type> {
    match ty {
        Type::Boolean => Some(ir::Type::Bool),
        Type::Integer => Some(ir::Type::Int),
        Type::Real => Some(ir::Type::Float),
        Type::String => Some(ir::Type::Str),
        _ => None,
    }
}

impl Lowerer<'_> {
    fn declare_functions(&mut self) {
        for (id, function) in self.script.functions.iter_enumerated() {
            let declared = match function.parent {
                None => Program::ENTRY,
                Some(_) if self.storage.is_flat(id) => {
                    self.program.add_function(&function.name, Program::ENTRY)
                }
                Some(parent) => self.program.add_function(&function.name, self.functions[parent]),
            };
            self.program.functions[declared].span = function.span;
            self.functions.push(declared);
        }
    }

    fn top_level(&mut self, statements: &[Statement]) {
        if self.host.is_some_and(|host| host.inputs.is_some()) {
            self.exit = Exit::Inline;
            self.program.functions[Program::ENTRY].results = None;
        }
        self.watch_loops(statements);
        let mut body = self.unset_globals();
        body.extend(self.take_inputs());
        body.extend(self.open_workspace());
        body.extend(statements.iter().map(|statement| self.statement(statement)));
        self.program.functions[Program::ENTRY].body = Expr::block(body);
    }

    fn function(&mut self, id: tree::FunctionId) {
        (self.function, self.is_repeated) = (self.functions[id], true);
        let (mut body, epilogue) = self.enter(id);
        self.exit = Exit::Function { epilogue: epilogue.clone() };
        body.push(self.block(&self.script.functions[id].body));
        body.extend(epilogue);
        self.program.functions[self.function].body = Expr::block(body);
    }

    fn block(&mut self, statements: &[Statement]) -> Expr {
        self.watch_loops(statements);
        Expr::block(statements.iter().map(|statement| self.statement(statement)).collect())
    }

    fn statement(&mut self, statement: &Statement) -> Expr {
        self.bare_statement(statement).written_at(match statement {
            Statement::Store(_, first)
            | Statement::Evaluate(first)
            | Statement::Return(Some(first))
            | Statement::If { condition: first, .. }
            | Statement::While { condition: first, .. } => Some(first.span),
            _ => None,
        })
    }

    fn bare_statement(&mut self, statement: &Statement) -> Expr {
        match statement {
            Statement::Block(statements) => self.block(statements),
            Statement::Store(variable, value) => {
                let mut stored = self.value_for(*variable, value);
                self.program.probes.watch(&mut stored, value.span);
                self.program
                    .probes
                    .watch_variable(&mut stored, self.script.variables[*variable].span);
                Expr::assign(self.variables[*variable], stored)
            }
            Statement::Unset(variable) => Expr::assign(self.variables[*variable], Expr::none()),
            Statement::Evaluate(value) => self.value_or_nothing(value),
            Statement::Result(value) if matches!(self.exit, Exit::Inline) => {
                self.leave(Some(value))
            }
            Statement::Result(value) => self.write("brane::text::show", value),
            Statement::Return(value) => self.leave(value.as_ref()),
            Statement::If { condition, then, otherwise } => {
                let condition = self.value(condition);
                let then = self.block(then);
                let otherwise =
                    if otherwise.is_empty() { Expr::none() } else { self.block(otherwise) };
                Expr::if_else(condition, then, otherwise)
            }
            Statement::While { condition, body } => {
                let was_repeated = std::mem::replace(&mut self.is_repeated, true);
                let (condition, body) = (self.value(condition), self.block(body));
                self.is_repeated = was_repeated;
                Expr::repeat_while(self.program.add_label(), condition, body)
            }
        }
    }

    fn leave(&mut self, value: Option<&tree::Expr>) -> Expr {
        let mut statements = Vec::new();
        let result = match (self.exit.clone(), value) {
            (Exit::Script, value) => {
                let announce = match self.script.folders {
                    Some(_) => "brane::packages::announce",
                    None => "brane::text::announce",
                };
                statements.extend(value.map(|value| self.write(announce, value)));
                None
            }
            (Exit::Inline, value) => value.map(|value| self.value_or_nothing(value)),
            (Exit::Branch { results: Some(results), span }, value) => {
                Some(self.branch_result(results, value, span))
            }
            (Exit::Branch { results: None, .. }, value) => {
                statements.extend(value.map(|value| self.value_or_nothing(value)));
                None
            }
            (Exit::Function { epilogue }, value) => {
                let mut result = value.map(|value| match value.ty {
                    Type::Nothing => self.value_or_nothing(value),
                    _ => self.value(value),
                });
                if !epilogue.is_empty() {
                    result = result.map(|result| self.hold(result, &mut statements));
                }
                statements.extend(epilogue);
                result
            }
        };
        Expr::from(ExprKind::Return(result.into_iter().collect())).after(statements)
    }

    /// Hands a value, or the lack of one, to a function of the runtime that prints it.
    fn write(&mut self, path: &'static str, value: &tree::Expr) -> Expr {
        let routine = Routine::function(path, [ir::Accepts::Snapshot], ir::Type::None);
        routine.fallible().needing(Needs::Runtime).apply([self.value_or_nothing(value)], value.span)
    }

    fn hold(&mut self, value: Expr, statements: &mut Vec<Expr>) -> Expr {
        self.program.hold(self.function, value, None, statements)
    }

    fn new_list(&mut self, items: Vec<Expr>) -> Expr {
        ExprKind::NewList { list: self.program.add_list(), items }.into()
    }
}
