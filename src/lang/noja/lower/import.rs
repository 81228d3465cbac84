//! Imports. A file is a function that runs its top level, and `import` picks one to call.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Lowerer, Scope, Whole};
use crate::ir::{Call, Callee, Expr, ExprKind, FunctionId, Order, Program, Type};
use crate::lang::noja::ast::{self, Name, Node, Statement};
use crate::lang::noja::files::{PathShape, without_dots};
use crate::lang::noja::library::Entry;
use crate::lang::noja::operations::{FAIL, checked};
use crate::lang::noja::usage::{Export, Usage};
use crate::lang::noja::{parse, symbols};
use crate::source::{Diagnostic, FileId, Inputs, Span};

#[derive(Default)]
pub(super) struct Modules {
    /// By the real path of the folder, and the file's name.
    files: HashMap<PathBuf, Loaded>,
    functions: HashMap<(FileId, Export), FunctionId>,
    /// How many computed imports led to the file that is being lowered.
    guesses: usize,
}

impl Modules {
    /// Whether the file that is being lowered may have nothing to do with the program.
    pub fn is_guessing(&self) -> bool {
        self.guesses > 0
    }
}

type Loaded = Result<(FileId, Rc<Statement>), Problem>;

/// Why a file cannot be imported.
#[derive(Clone)]
struct Problem {
    reason: String,
    help: String,
}

/// A function that runs a file, or fails for it.
struct Module {
    function: FunctionId,
    results: usize,
    problem: Option<Problem>,
}

impl Lowerer<'_, '_> {
    /// The function for `import("path")`, if the call can only be that.
    pub(super) fn named_module(&mut self, call: &ast::Call) -> Option<FunctionId> {
        let [path] = call.arguments.as_slice() else { return None };
        let written = path.as_str().filter(|_| self.is_library_call(call, "import"))?;
        let module = self.module(Path::new(&**written), self.usage.only_reads(call));
        if let Some(Problem { reason, help }) = module.problem {
            let warning = Diagnostic::warning(reason, path.span).label("fails if it is reached");
            self.report(warning.help(help));
        }
        Some(module.function)
    }

    /// An `import` that knows the files that `call` could name, or else that any call could.
    pub(super) fn importer(&mut self, call: Option<&ast::Call>) -> FunctionId {
        let function = self.whole.native_function("import");
        let path = self.whole.program.add_parameter(function, "path", None);
        let folder = self.folder();
        let shape = PathShape::of(call.and_then(|call| call.arguments.first()));
        let only_reads = call.is_some_and(|call| self.usage.only_reads(call));

        let path_text = |whole: &mut Whole, path: &Path| {
            Expr::str(&whole.inputs().absolute(path).to_string_lossy())
        };
        let (mut operands, mut cases) =
            (vec![Expr::variable(path), path_text(self.whole, &folder)], Vec::new());
        self.whole.modules.guesses += 1;
        let files = shape.files(self.whole.inputs(), &folder, self.usage.strings.iter().copied());
        for (number, file) in (0..).zip(files) {
            let module = self.module(&file, only_reads);
            operands.push(path_text(self.whole, &folder.join(file)));
            cases.push((vec![number], self.whole.relay(function, &module)));
        }
        self.whole.modules.guesses -= 1;

        let find = checked("noja::modules::find", [Type::Dynamic, Type::Str, Type::Str], Type::Int);
        let subject = Box::new(find.variadic().apply(operands, None));
        let otherwise = Box::new(cases.pop().map_or_else(Expr::none, |(_, last)| last));
        self.whole.program.functions[function].body =
            ExprKind::Switch { subject, cases, otherwise }.into();
        function
    }

    /// `getCurrentScriptLocation` or `getCurrentScriptDirectory`.
    pub(super) fn script_path(&mut self, name: &Name, entry: &Entry) -> FunctionId {
        let file = &self.whole.session.sources[self.file];
        let (folder, own) =
            (self.folder(), file.path.clone().unwrap_or_else(|| (&file.name).into()));
        let path = match entry {
            Entry::ScriptDirectory => self.whole.inputs().absolute(&folder).join(""),
            _ => self.whole.inputs().absolute(&own),
        };
        let function = self.whole.native_function(&name.text);
        self.whole.program.functions[function].body =
            ExprKind::Return(vec![Expr::str(&path.to_string_lossy())]).into();
        function
    }

    fn folder(&self) -> PathBuf {
        self.whole.session.sources[self.file].folder().to_owned()
    }

    fn module(&mut self, written: &Path, only_reads: bool) -> Module {
        let path = without_dots(&self.folder().join(written));
        match self.whole.load(&path) {
            Ok((file, tree)) => {
                let export = match (tree.always_returns(), only_reads) {
                    (true, _) => Export::Nothing,
                    (false, true) => Export::Values,
                    (false, false) => Export::Table,
                };
                let function = self.whole.file_function(file, &tree, export);
                Module { function, results: most_results(&tree), problem: None }
            }
            Err(Problem { reason, help }) => {
                let reason = format!("cannot import `{}`: {reason}", written.display());
                let function = self.whole.native_function("import");
                self.whole.program.functions[function].body =
                    FAIL.apply([Expr::str(&reason), Expr::str(&help)], None);
                Module { function, results: 1, problem: Some(Problem { reason, help }) }
            }
        }
    }
}

impl Whole<'_> {
    fn inputs(&mut self) -> &mut Inputs {
        &mut self.session.sources.inputs
    }

    fn native_function(&mut self, name: &str) -> FunctionId {
        let function = self.program.add_function(name, Program::ENTRY);
        self.program.functions[function].is_native = true;
        function
    }

    /// Returns from `caller` all that the module gives.
    fn relay(&mut self, caller: FunctionId, module: &Module) -> Expr {
        let result = |_| self.program.add_temporary(caller, "result", None);
        let targets: Vec<_> = (0..module.results).map(result).collect();
        let results = targets.iter().copied().map(Expr::variable).collect();
        let call = Call::new(Callee::Function(module.function), vec![], Order::Forward, None);
        Expr::block(vec![
            ExprKind::Unpack { call, targets }.into(),
            ExprKind::Return(results).into(),
        ])
    }

    fn load(&mut self, path: &Path) -> Loaded {
        let folder = path.parent().and_then(|it| self.inputs().real_path(&Path::new(".").join(it)));
        let key = folder
            .zip(path.file_name())
            .map_or(path.to_owned(), |(folder, name)| folder.join(name));
        if !self.modules.files.contains_key(&key) {
            let loaded = self.read(path);
            self.modules.files.insert(key.clone(), loaded);
        }
        self.modules.files[&key].clone()
    }

    fn read(&mut self, path: &Path) -> Loaded {
        let sources = &mut self.session.sources;
        let unreadable = |reason: String| Problem {
            reason,
            help: format!(
                "looked for `{}`, starting at the importing file's folder",
                path.display()
            ),
        };
        // Reading a device or a pipe might never end.
        if !sources.inputs.is_file(path) {
            return Err(unreadable("there is no such file".to_owned()));
        }
        let file = sources.load(path).map_err(|error| unreadable(error.to_string()))?;
        let tree = parse::file(file, &sources[file].text).map_err(|error| {
            let (name, (line, column)) = (&sources[file].name, sources.position(error.span));
            let help =
                format!("the mistake is at {name}:{line}:{column}; `ferrify check` shows it");
            Problem { reason: error.message, help }
        })?;
        if self.session.symbols.are_wanted {
            symbols::record_file(&mut self.session.symbols, &tree, sources.whole(file), true);
        }
        Ok((file, Rc::new(tree)))
    }

    fn file_function(&mut self, file: FileId, tree: &Statement, export: Export) -> FunctionId {
        if let Some(&function) = self.modules.functions.get(&(file, export)) {
            return function;
        }
        let name = Path::new(&self.session.sources[file].name).file_name().unwrap_or_default();
        let function = self.program.add_function(name.to_string_lossy(), Program::ENTRY);
        self.program.functions[function].span = Some(Span::new(file, 0..0));
        // Before the body, which may import this file again.
        self.modules.functions.insert((file, export), function);

        let table =
            (export == Export::Table).then(|| self.program.add_variable(function, "table", None));
        let usage = Usage::of(tree, &[], export);
        let mut lowerer =
            Lowerer::new(self, file, &usage, Scope { table, ..Scope::empty(function) });
        lowerer.declare_top_level(tree);
        let mut body = Vec::from_iter(table.map(|table| Expr::assign(table, new_table())));
        body.push(lowerer.statement(tree));
        if export != Export::Nothing {
            let exported = table.map_or_else(|| last_values(&lowerer.scope), Expr::variable);
            body.push(ExprKind::Return(vec![exported]).into());
        }
        self.program.functions[function].body = Expr::block(body);
        function
    }
}

fn new_table() -> Expr {
    ExprKind::NewMap(Vec::new()).into()
}

/// To an importer that only reads, a variable that is none is the same as one that is missing.
fn last_values(scope: &Scope) -> Expr {
    let entries = scope.variables.iter();
    let entries = entries.map(|(name, &it)| (Expr::str(name), Expr::variable_or(it, Expr::none())));
    ExprKind::NewMap(entries.collect()).into()
}

fn most_results(tree: &Statement) -> usize {
    let mut most = 1;
    Node::Statement(tree).walk(&mut |node| {
        if let Node::Statement(Statement::Return(values)) = node {
            most = most.max(values.len());
        }
        matches!(node, Node::Statement(_))
    });
    most
}
