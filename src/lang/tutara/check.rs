//! Resolves names, checks types and follows the flow of control, in one walk over each file.
//!
//! An error does not stop the walk. What it concerns gets [`Type::Unknown`], which fits everywhere,
//! so that it causes no further errors.

mod choice;
mod expression;
mod flow;
mod function;
mod host;
mod module;
mod operator;
mod statement;
mod symbols;
mod variable;

use std::collections::HashMap;

use index_vec::IndexVec;

use self::flow::{Flow, LoopExits};
use self::function::FunctionTable;
use self::host::Returns;
use self::module::Module;
use self::variable::{Declared, Scopes};
use super::ast::{Name, StatementKind};
use super::parse::parse;
use super::typed::{Function, FunctionId, Node, Script, Type, Variable, VariableId};
use crate::ir::Hazard;
use crate::session::Session;
use crate::source::{Diagnostic, FileId, Rejected, Span};

const TYPE_NAMES: [(&str, Type); 6] = [
    ("Int", Type::Number),
    ("Integer", Type::Number),
    ("Float", Type::Number),
    ("Bool", Type::Boolean),
    ("Boolean", Type::Boolean),
    ("String", Type::String),
];

pub(super) fn check(session: &mut Session, file: FileId) -> Result<Script, Rejected> {
    let mut checker = Checker::new(session, file);
    let whole_text = checker.session.sources[file].text.clone();
    let (text, usage) = if checker.session.options.print_last_value || checker.is_inline() {
        (whole_text.trim_end().strip_suffix(';').unwrap_or(&whole_text), Usage::Shown)
    } else {
        (&*whole_text, Usage::Dropped)
    };
    let syntax = parse(file, text, &mut checker.session.diagnostics)?;

    checker.record_library();
    let inputs = checker.declare_inputs();
    let top_level = match syntax.statements.first().map(|first| &first.kind) {
        Some(StatementKind::Module(name)) => {
            checker.module(name, &syntax);
            Node::nothing()
        }
        _ => {
            checker.file.functions = FunctionTable::new(&syntax);
            checker.statements(&syntax.statements, usage)
        }
    };
    let exports = checker.exports(&syntax);
    let Checker { variables, functions, returns, frame, differences, .. } = checker;
    session.symbols.close_block(0, session.sources.whole(file));
    session.diagnostics.stop_on_errors()?;
    let result = returns.value.map_or(Type::Nothing, |(ty, _)| ty);
    let may_lack_result = returns.has_one_without_value || !frame.flow.is_unreachable;
    Ok(Script {
        variables,
        functions,
        top_level,
        inputs,
        result,
        may_lack_result,
        exports,
        differences,
    })
}

struct Checker<'a> {
    session: &'a mut Session,
    script: FileId,
    variables: IndexVec<VariableId, Variable>,
    declarations: IndexVec<VariableId, Declared>,
    functions: IndexVec<FunctionId, Function>,
    /// Each function by the place of its name, as a module's are declared ahead of their bodies.
    headers: HashMap<Span, FunctionId>,
    /// Absent for one that could not be loaded.
    modules: HashMap<String, Option<Module>>,
    /// Those that have been called, by their position in the host's list.
    host_functions: HashMap<usize, FunctionId>,
    returns: Returns,
    file: FileState,
    frame: Frame,
    /// The rest of a line that starts with an unknown word, of which nothing more is worth saying.
    garbled: Option<Span>,
    differences: Vec<Hazard>,
}

/// The names that are visible at this point of the file being checked.
#[derive(Default)]
struct FileState {
    functions: FunctionTable,
    scopes: Scopes,
}

/// The state of the function, or top level, being checked.
#[derive(Default)]
struct Frame {
    function: Option<FunctionId>,
    flow: Flow,
    /// Innermost last.
    loops: Vec<LoopExits>,
}

/// What becomes of the value of an expression, or of the last statement of a body.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    Dropped,
    /// Dropped at the end of a branch, where a name or a literal may stand alone.
    Optional,
    Needed,
    /// The value of the whole script, if there is one.
    Shown,
}

impl<'a> Checker<'a> {
    fn new(session: &'a mut Session, script: FileId) -> Self {
        Self {
            session,
            script,
            variables: IndexVec::new(),
            declarations: IndexVec::new(),
            functions: IndexVec::new(),
            headers: HashMap::new(),
            modules: HashMap::new(),
            host_functions: HashMap::new(),
            returns: Returns::default(),
            file: FileState::default(),
            frame: Frame::default(),
            garbled: None,
            differences: Vec::new(),
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let Span { file, start, .. } = diagnostic.span;
        if !self
            .garbled
            .is_some_and(|line| line.file == file && line.range().contains(&(start as usize)))
        {
            self.session.diagnostics.push(diagnostic);
        }
    }

    fn invalid(&mut self, error: Diagnostic) -> Node {
        self.report(error);
        Node::invalid()
    }

    fn source(&self, span: Span) -> &str {
        self.session.sources.text(span)
    }

    fn named_type(&mut self, name: &Name) -> Type {
        let is_meant = |known: &str| name.text == known || name.text == known.to_lowercase();
        if let Some((_, ty)) = TYPE_NAMES.into_iter().find(|(known, _)| is_meant(known)) {
            return ty;
        }
        self.report(
            Diagnostic::error(format!("there is no type `{}`", name.text), name.span)
                .help("the types are `Int`, `Integer` and `Float`; `Bool` and `Boolean`; `String`")
                .suggest(&name.text, TYPE_NAMES.map(|(known, _)| known)),
        );
        Type::Unknown
    }
}

/// The error for a value of type `found` where `subject` must be of type `wanted`.
fn mismatch(subject: &str, wanted: &Type, found: &Type, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("{subject} must be {wanted}, not {found}"), span)
        .label(format!("this is {found}"));
    match (wanted, found) {
        (Type::String, Type::Number | Type::Boolean) => {
            error.help("to make a string of a value, insert it in one: '${value}'")
        }
        (Type::Boolean, Type::Number) => error.help("compare the number, as in `count != 0`"),
        (Type::Boolean, Type::String) => error.help("compare the string, as in `text != ''`"),
        (Type::Number, Type::Boolean) => {
            error.help("to make a number of a boolean, write `if (flag) 1 else 0`")
        }
        _ => error,
    }
}
