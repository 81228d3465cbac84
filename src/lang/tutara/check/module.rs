//! Loads and checks the files that `use` names.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::mem;

use super::function::FunctionTable;
use super::{Checker, FileState, Usage};
use crate::lang::tutara::EXTENSION;
use crate::lang::tutara::ast::{File, Import, Name, StatementKind};
use crate::lang::tutara::parse::{http_is_unsupported, parse};
use crate::lang::tutara::typed::FunctionId;
use crate::source::{Diagnostic, Span};

/// The functions that a module defines.
pub(super) type Module = HashMap<String, FunctionId>;

impl Checker<'_> {
    pub(super) fn import(&mut self, import: &Import, span: Span) {
        let module = match import.path.as_slice() {
            [module] if !import.members.is_empty() => Some(module),
            _ => {
                self.report(malformed(import, span));
                None
            }
        };
        if let Some(module) = module.filter(|module| !self.modules.contains_key(&module.text)) {
            self.modules.insert(module.text.clone(), None);
            if let Some(file) = self.load(module) {
                self.module(module, &file);
            }
        }
        for member in &import.members {
            let function = module.and_then(|module| self.member(module, member));
            self.make_callable(member, function);
        }
    }

    fn member(&mut self, module: &Name, member: &Name) -> Option<FunctionId> {
        let functions = self.modules.get(&module.text)?.as_ref()?;
        let function = functions.get(&member.text).copied();
        if function.is_none() {
            let message = format!("the module `{}` has no function `{}`", module.text, member.text);
            let known = functions.keys().map(String::as_str);
            self.report(Diagnostic::error(message, member.span).suggest(&member.text, known));
        }
        function
    }

    /// Reads the module's file, and reports why if that gives no module of this name.
    fn load(&mut self, module: &Name) -> Option<File> {
        let Name { text: name, span } = module;
        let path = self.session.sources[self.script].folder().join(format!("{name}.{EXTENSION}"));
        let id = match self.session.sources.load(&path) {
            Ok(id) => id,
            Err(error) => {
                self.report(if error.kind() == ErrorKind::NotFound {
                    Diagnostic::error(format!("there is no module `{name}`"), *span)
                        .help(format!("it would be the file `{}`", path.display()))
                } else {
                    Diagnostic::error(format!("cannot read `{}`: {error}", path.display()), *span)
                });
                return None;
            }
        };
        let text = self.session.sources[id].text.clone();
        let file = parse(id, &text, &mut self.session.diagnostics).ok()?;
        let error =
            Diagnostic::error(format!("`{}` is not the module `{name}`", path.display()), *span)
                .help(format!("the file must start with `mod {name}`"));
        self.report(match file.statements.first().map(|first| &first.kind) {
            Some(StatementKind::Module(declared)) if declared.text == *name => return Some(file),
            Some(StatementKind::Module(other)) => error.related(other.span, "it has this name"),
            _ => error,
        });
        None
    }

    /// Checks a file that starts with `mod`.
    pub(super) fn module(&mut self, name: &Name, file: &File) {
        let statements = &file.statements[1..];
        // The headers come first, so that modules can import from each other.
        for statement in statements {
            match &statement.kind {
                StatementKind::Function(function) => drop(self.header(function)),
                StatementKind::Import(_) | StatementKind::Module(_) => {}
                _ => self.report(
                    Diagnostic::error("a module holds only functions and `use`", statement.span)
                        .help("move this into a function"),
                ),
            }
        }
        self.export(name, file);

        let state = FileState { functions: FunctionTable::new(file), ..FileState::default() };
        let importer = (mem::replace(&mut self.file, state), mem::take(&mut self.frame));
        self.statements(statements, Usage::Dropped);
        (self.file, self.frame) = importer;
        // Now its nested functions are known too.
        self.export(name, file);
    }

    fn export(&mut self, module: &Name, file: &File) {
        let functions = (file.function_names.iter())
            .filter_map(|name| Some((name.text.clone(), *self.headers.get(&name.span)?)));
        self.modules.insert(module.text.clone(), Some(functions.collect()));
    }
}

fn malformed(import: &Import, span: Span) -> Diagnostic {
    match import.path.as_slice() {
        [platform, context, ..] if platform.text == "tutara" && context.text == "http" => {
            http_is_unsupported(span)
        }
        _ => Diagnostic::error("`use` takes one module and its functions", span)
            .help("write `use shapes.square` or `use shapes.{square, cube}`"),
    }
}
