//! Checks a script and all that it imports, and gives the typed tree of the whole program.
//!
//! An expression with an error gets [`Type::Error`], which fits everywhere, so checking goes on to
//! the end of the file. A few mistakes that Neon's own compiler lets through are warnings, since
//! scripts that work may have them.

mod access;
mod branches;
mod calls;
mod case;
mod constants;
mod constructors;
mod declarations;
mod definitions;
mod dispatch;
mod exceptions;
mod expressions;
mod extensions;
mod flow;
mod functions;
mod host;
mod intrinsics;
mod loops;
mod methods;
mod modules;
mod operators;
mod scope;
mod sql;
mod statements;
mod symbols;
mod targets;

use std::collections::HashMap;
use std::rc::Rc;

use index_vec::IndexVec;

use super::reach::Reach;
use super::tree::{Expr, FunctionId, Origin, Program, TOP, VariableId};
use super::types::{Signature, Type};
use crate::session::Session;
use crate::source::{Diagnostic, FileId, Rejected, Severity, Span};
use dispatch::Dispatchers;
use extensions::Extensions;
use flow::{Flow, Local};
use loops::OpenLoop;
use modules::{Modules, Unit};

pub(super) fn check(session: &mut Session, script: FileId) -> Result<Program, Rejected> {
    let start = Span::new(script, 0..0);
    let mut checker = Checker {
        session,
        program: Program::default(),
        modules: Modules::default(),
        unit: Unit::new(script, None),
        frame: Frame::new(TOP),
        locals: IndexVec::new(),
        methods: HashMap::new(),
        dispatchers: Dispatchers::default(),
        extensions: Extensions::default(),
        loops: 0,
        must_be_pure: Vec::new(),
        found: Vec::new(),
    };
    checker.add_function("", Signature::new(vec![], Type::Nothing), Origin::Script, start);
    checker.script(script);
    checker.finish_dispatchers();
    checker.finish_extensions();
    if !checker.must_be_pure.is_empty() {
        checker.check_purity(&Reach::new(&checker.program));
    }
    let Checker { program, mut found, .. } = checker;
    found.sort_by_key(|diagnostic| diagnostic.span);
    found.into_iter().for_each(|diagnostic| session.diagnostics.push(diagnostic));
    session.diagnostics.stop_on_errors().map(|()| program)
}

struct Checker<'s> {
    session: &'s mut Session,
    program: Program,
    modules: Modules,
    unit: Unit,
    frame: Frame,
    locals: IndexVec<VariableId, Local>,
    /// The methods that files declare. Each file may give a type its own of one name.
    methods: HashMap<(Type, Rc<str>), Declarations>,
    dispatchers: Dispatchers,
    extensions: Extensions,
    /// How many loops there have been.
    loops: usize,
    /// Each with the keyword of its statement. They are judged once all functions are known.
    must_be_pure: Vec<(Expr, &'static str)>,
    found: Vec<Diagnostic>,
}

/// The functions that are one method, each with the file that declares it.
type Declarations = Vec<(FileId, FunctionId)>;

/// What is known at the current place in the current function.
struct Frame {
    function: FunctionId,
    /// The type that the function is a method of.
    owner: Option<Type>,
    has_nested_functions: bool,
    flow: Flow,
    loops: Vec<OpenLoop>,
    /// Whether this is where Neon's own compiler does not follow variables: in a `TRAP` clause, in
    /// the information of a `RAISE`, or in an element or a field that is an `OUT` argument.
    is_overlooked: bool,
    /// The `FIRST` or `LAST` that opens the current index.
    index_start: Option<Span>,
}

impl Frame {
    fn new(function: FunctionId) -> Self {
        Self {
            function,
            owner: None,
            has_nested_functions: false,
            flow: Flow::default(),
            loops: Vec::new(),
            is_overlooked: false,
            index_start: None,
        }
    }
}

impl Checker<'_> {
    /// Gives an expression to stand in place of the faulty one.
    fn report(&mut self, diagnostic: Diagnostic) -> Expr {
        let span = diagnostic.span;
        self.found.push(diagnostic);
        Expr::error(span)
    }

    fn error(&mut self, message: impl Into<String>, span: Span, help: impl Into<String>) -> Expr {
        self.report(Diagnostic::error(message, span).help(help))
    }

    fn report_or_warn(&mut self, is_warning: bool, diagnostic: Diagnostic) {
        let severity = if is_warning { Severity::Warning } else { Severity::Error };
        self.found.push(Diagnostic { severity, ..diagnostic });
    }

    /// The type in backquotes.
    fn quoted(&self, ty: &Type) -> String {
        match ty {
            Type::Nothing | Type::Never => "no value".to_owned(),
            _ => format!("`{}`", self.program.types.name(ty)),
        }
    }

    /// The first line of what the script says there, cut if it is long.
    fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 60;
        let text = self.session.sources.text(span);
        let start: String = text.chars().take_while(|&it| it != '\n').take(LONGEST).collect();
        if start.len() < text.len() { start + "..." } else { start }
    }

    /// Points at a declaration too, if the script's author can see it.
    fn declared_at(&self, diagnostic: Diagnostic, span: Span, label: &str) -> Diagnostic {
        if self.is_in_library(span) { diagnostic } else { diagnostic.related(span, label) }
    }
}
