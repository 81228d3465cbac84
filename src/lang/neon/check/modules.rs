//! Files: finding those that are imported, checking each once, and what they export.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::scope::{Entry, Scope, Symbol};
use super::sql::NotFound;
use super::{Checker, Frame};
use crate::lang::neon::ast::{self, Category, Name, StatementKind};
use crate::lang::neon::parse::parse;
use crate::lang::neon::tree::{Expr, ExprKind, FunctionId, TOP};
use crate::lang::neon::types::{Type, TypeId};
use crate::lang::neon::{library, search};
use crate::session::Target;
use crate::source::{Diagnostic, FileId, Span};

/// Each import is checked inside the one that led to it.
const MAX_IMPORT_DEPTH: usize = 256;

#[derive(Default)]
pub(super) struct Modules {
    script: Option<FileId>,
    /// What each exports, once it has been checked.
    loaded: HashMap<Source, Contents>,
    in_progress: Vec<Source>,
    library_files: HashMap<FileId, &'static str>,
    /// Of those that have been imported so far.
    pub names: BTreeSet<Rc<str>>,
    pub global: Scope,
    pub host_functions: HashMap<String, FunctionId>,
    /// The top level of each, after those of its imports.
    top_levels: Vec<Expr>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Source {
    File(PathBuf),
    Library(&'static str),
}

#[derive(Clone)]
enum Contents {
    Exports(Rc<Scope>),
    /// An optional module that is not there.
    Absent,
    Broken,
}

/// A module under the name that one file has given it.
pub(super) struct Import {
    contents: Contents,
    /// Whether it is optional, and the current place is not under an `IF IMPORTED` for it.
    pub needs_test: Cell<bool>,
    pub is_used: Cell<bool>,
}

/// The file that is being checked.
pub(super) struct Unit {
    pub file: FileId,
    pub library: Option<&'static library::Module>,
    pub scopes: Vec<Scope>,
    pub exports: Vec<Name>,
    pub not_found: NotFound,
}

impl Unit {
    pub fn new(file: FileId, library: Option<&'static library::Module>) -> Self {
        Self {
            file,
            library,
            scopes: Vec::new(),
            exports: Vec::new(),
            not_found: NotFound::default(),
        }
    }
}

impl Import {
    pub fn exports(&self) -> Option<&Scope> {
        if let Contents::Exports(exports) = &self.contents { Some(exports) } else { None }
    }

    pub fn is_absent(&self) -> bool {
        matches!(self.contents, Contents::Absent)
    }
}

impl Checker<'_> {
    pub(super) fn script(&mut self, script: FileId) {
        self.modules.script = Some(script);
        if let Contents::Exports(exports) = self.library_module(&library::GLOBAL) {
            self.modules.global.extend(Scope::clone(&exports));
        }
        self.record_globals();
        let source = self.session.sources[script].path.clone().map(|path| self.identity(&path));
        self.modules.in_progress.extend(source);
        self.declare_host(Span::new(script, 0..0));
        self.file(script, None);
        let top_levels = std::mem::take(&mut self.modules.top_levels);
        self.program.functions[TOP].body = Expr::block(top_levels, Span::new(script, 0..0));
    }

    pub(super) fn is_script(&self, file: FileId) -> bool {
        self.modules.script == Some(file)
    }

    pub(super) fn is_in_library(&self, span: Span) -> bool {
        self.library_of(span).is_some()
    }

    pub(super) fn library_of(&self, span: Span) -> Option<&'static str> {
        self.modules.library_files.get(&span.file).copied()
    }

    /// One that a statement stands for. It need not be exported, nor its module imported.
    pub(super) fn library_function(&mut self, module: &str, name: &str) -> Option<FunctionId> {
        let module = library::find(module)?;
        let source = Source::Library(module.name);
        if !self.modules.loaded.contains_key(&source) {
            let contents = self.library_module(module);
            self.modules.loaded.insert(source, contents);
        }
        let mut functions = self.program.functions.iter();
        let position = functions
            .position(|it| it.name == name && self.library_of(it.body.span) == Some(module.name));
        position.map(FunctionId::new)
    }

    fn library_module(&mut self, module: &'static library::Module) -> Contents {
        let name = format!("<library>/{}.neon", module.name);
        let file = self.session.sources.add(&name, module.source);
        self.modules.library_files.insert(file, module.name);
        self.program.runtime_features.extend(module.feature);
        if self.modules.global.is_empty() {
            for ty in [Type::Boolean, Type::Number, Type::String, Type::Bytes, Type::Object] {
                let name = self.program.types.name(&ty).into();
                let entry = Entry { symbol: Symbol::Type(ty), declared: Span::new(file, 0..0) };
                self.modules.global.insert(name, entry);
            }
        }
        self.file(file, Some(module))
    }

    fn file(&mut self, file: FileId, library: Option<&'static library::Module>) -> Contents {
        if let Some(span) = self.session.sources[file].not_utf8 {
            let message = "this file is not UTF-8, as Neon requires; it may be Windows-1252";
            self.error(message, span, "save the file as UTF-8");
            return Contents::Broken;
        }
        let (is_script, options) = (self.is_script(file), &self.session.options);
        let is_inline = options.host.as_ref().is_some_and(|host| host.inputs.is_some());
        let is_snippet = is_script && (options.print_last_value || is_inline);
        let text = self.session.sources[file].text.clone();
        let Ok(block) = parse(file, &text, is_snippet, &mut self.session.diagnostics) else {
            return Contents::Broken;
        };
        let importer = std::mem::replace(&mut self.unit, Unit::new(file, library));
        let frame = std::mem::replace(&mut self.frame, Frame::new(TOP));
        self.unit.scopes.push(self.modules.global.clone());
        let exports = self.scoped(self.session.sources.whole(file), |checker| {
            let start = Span::new(file, 0..0);
            let top_level = if is_snippet {
                checker.snippet(&block, start)
            } else {
                checker.statements(&block, start)
            };
            checker.modules.top_levels.push(top_level);
            if is_script {
                checker.call_main();
                checker.export_to_host();
            }
            checker.exports()
        });
        (self.unit, self.frame) = (importer, frame);
        Contents::Exports(Rc::new(exports))
    }

    fn call_main(&mut self) {
        if let Some(&Entry { symbol: Symbol::Function(main), declared }) = self.find("MAIN") {
            self.modules.top_levels.push(Expr::statement(ExprKind::Call(main, vec![]), declared));
        }
    }

    pub(super) fn import(&mut self, import: &ast::Import) {
        let ast::Import { module, member, alias, is_optional } = import;
        let name = alias.as_ref().or(member.as_ref()).unwrap_or(module);
        let is_plain = alias.is_none() && member.is_none();
        if is_plain
            && matches!(self.find(&name.text), Some(Entry { symbol: Symbol::Module(_), .. }))
        {
            return;
        }
        let contents = self.load(module, *is_optional);
        let needs_test = Cell::new(*is_optional && member.is_none());
        let import = Import { contents, needs_test, is_used: Cell::new(false) };
        match member {
            Some(_) if import.is_absent() => self.declare(name, Symbol::Later),
            Some(member) => {
                let symbol = self.module_member(&import, module, member);
                self.declare(name, symbol);
            }
            None => self.declare(name, Symbol::Module(Rc::new(import))),
        }
    }

    /// From a file that [`search`] finds, or else from the library.
    fn load(&mut self, name: &Name, is_optional: bool) -> Contents {
        let sources = &mut self.session.sources;
        let importers = [Some(self.unit.file), self.modules.script].into_iter().flatten();
        let folders = Vec::from_iter(importers.map(|file| sources[file].folder().to_owned()));
        let path = match self.unit.library {
            None => search::find(&mut sources.inputs, &folders, &name.text),
            Some(_) => None,
        };
        let module = library::find(&name.text)
            .filter(|module| !module.needs_unix() || self.session.target() == Target::Unix);
        let source = match (&path, module) {
            (Some(path), _) => self.identity(path),
            (None, Some(module)) => Source::Library(module.name),
            (None, None) if is_optional => return Contents::Absent,
            (None, None) => return self.refuse_import(not_found(name)),
        };
        if let Some(contents) = self.modules.loaded.get(&source) {
            return contents.clone();
        } else if self.modules.in_progress.contains(&source) {
            let message = format!("the module `{}` imports itself by way of this line", name.text);
            let help = "move what the modules share into another, or rename the file";
            return self.refuse_import(Diagnostic::error(message, name.span).help(help));
        } else if self.modules.in_progress.len() > MAX_IMPORT_DEPTH {
            let error = Diagnostic::error("imports are nested too deeply", name.span);
            return self
                .refuse_import(error.help(format!("the limit is {MAX_IMPORT_DEPTH} levels")));
        }
        self.modules.names.insert(name.text.clone());
        self.modules.in_progress.push(source.clone());
        let contents = match path.map(|path| (self.session.sources.load(&path), path)) {
            Some((Ok(file), _)) => self.file(file, None),
            Some((Err(error), path)) => {
                let message = format!("cannot read `{}`: {error}", path.display());
                self.refuse_import(Diagnostic::error(message, name.span))
            }
            None => module.map_or(Contents::Broken, |module| self.library_module(module)),
        };
        self.modules.in_progress.pop();
        self.modules.loaded.insert(source, contents.clone());
        contents
    }

    fn identity(&mut self, path: &Path) -> Source {
        Source::File(self.session.sources.inputs.real_path(path).unwrap_or_else(|| path.to_owned()))
    }

    fn refuse_import(&mut self, error: Diagnostic) -> Contents {
        self.report(error);
        Contents::Broken
    }

    pub(super) fn module_member(&mut self, import: &Import, module: &Name, name: &Name) -> Symbol {
        if import.needs_test.get() {
            let message = format!("the module `{}` is optional, so it may be missing", module.text);
            let help = format!("use it inside `IF IMPORTED {} THEN`", module.text);
            self.error(message, module.span, help);
        }
        let Contents::Exports(exports) = &import.contents else { return Symbol::Broken };
        exports
            .get(&name.text)
            .inspect(|entry| self.session.symbols.refer(name.span, entry.declared))
            .map(|entry| entry.symbol.clone())
            .unwrap_or_else(|| {
                let message = format!("the module `{}` has no `{}`", module.text, name.text);
                let error = Diagnostic::error(message, name.span)
                    .help("only the names that a module marks with `EXPORT` can be used")
                    .suggest(&name.text, exports.keys().map(|name| &**name));
                self.report(error);
                Symbol::Broken
            })
    }

    pub(super) fn leave_import(&mut self, import: &Import, span: Span) {
        if !import.is_used.get() && !matches!(import.contents, Contents::Broken) {
            let error = Diagnostic::error("this import is never used", span).help("remove it");
            self.report_or_warn(self.frame.function != TOP, error);
        }
    }

    /// Notes the names that a declaration after `EXPORT` has.
    pub(super) fn export(&mut self, declaration: &StatementKind) {
        let names = match declaration {
            StatementKind::Variables(variables) => &variables.names[..],
            StatementKind::Exception(path) => &path[..1],
            StatementKind::Function(ast::Function { owner: None, name, .. })
            | StatementKind::Export(name)
            | StatementKind::ExternalValue { name, .. }
            | StatementKind::Type { name, .. }
            | StatementKind::Interface { name, .. } => std::slice::from_ref(name),
            _ => &[],
        };
        self.unit.exports.extend_from_slice(names);
    }

    fn exports(&mut self) -> Scope {
        let mut exports = Scope::new();
        for name in std::mem::take(&mut self.unit.exports) {
            match self.find(&name.text).cloned() {
                Some(entry) => drop(exports.insert(name.text, entry)),
                None => {
                    let message = format!("there is no `{}` to export", name.text);
                    self.error(message, name.span, "declare it at the top level of this file");
                }
            }
        }
        if self.unit.library.is_none() {
            self.check_exported_types(&exports);
        }
        exports
    }

    /// An importer must be able to name the types of what it imports.
    fn check_exported_types(&mut self, exports: &Scope) {
        let exported =
            HashSet::<TypeId>::from_iter(exports.values().filter_map(|it| match it.symbol {
                Symbol::Type(Type::Defined(_, id)) => Some(id),
                _ => None,
            }));
        let mut seen = HashSet::new();
        for (name, entry) in exports {
            let mut pending = match entry.symbol {
                Symbol::Variable(variable) => vec![self.program.variables[variable].ty.clone()],
                Symbol::Function(function) => {
                    let signature = &self.program.functions[function].signature;
                    let parameters = signature.parameters.iter().map(|it| it.ty.clone());
                    parameters.chain([signature.result.clone()]).collect()
                }
                _ => continue,
            };
            while let Some(ty) = pending.pop() {
                let (Type::Defined(_, id) | Type::Pointer { to: Category::Class, id, .. }) =
                    *ty.innermost()
                else {
                    continue;
                };
                let definition = &self.program.types[id];
                if !seen.insert(id) || definition.name.span.file != self.unit.file {
                    continue;
                } else if definition.category != Category::Choice {
                    pending.extend(definition.members.iter().map(|member| member.ty.clone()));
                }
                let Name { text, span } = definition.name.clone();
                if !exported.contains(&id) && &*text != Category::Record.keyword() {
                    let message =
                        format!("the exported `{name}` needs `{text}`, which is not exported");
                    self.error(message, span, format!("add `EXPORT {text}`"));
                }
            }
        }
    }
}

fn not_found(Name { text, span }: &Name) -> Diagnostic {
    if library::find(text).is_some_and(library::Module::needs_unix) {
        let message = format!("the module `{text}` needs Unix, and the target is another system");
        let help =
            format!("write `IMPORT OPTIONAL {text}`, and use it under `IF IMPORTED {text} THEN`");
        return Diagnostic::error(message, *span).help(help);
    } else if library::is_unsupported(text) {
        let supported = Vec::from_iter(library::names()).join(", ");
        return Diagnostic::error(
            format!("the module `{text}` is not supported by ferrify"),
            *span,
        )
        .help(format!("the supported modules are {supported}"));
    }
    Diagnostic::error(format!("cannot find the module `{text}`"), *span)
        .help(format!("put `{text}.neon` beside the script, or in a folder that `NEONPATH` names"))
        .suggest(text, library::names())
}
