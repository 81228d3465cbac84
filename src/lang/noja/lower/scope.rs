//! Names. A read tries each scope that assigns the name, from the inside out, and then the library.

use std::collections::HashSet;
use std::rc::Rc;

use indexmap::IndexMap;

use super::Lowerer;
use crate::host::Host;
use crate::ir::{Expr, FunctionId, Label, Type, VariableId};
use crate::lang::noja::ast::{self, Name, Node, Statement};
use crate::lang::noja::library::{Entry, LIBRARY};
use crate::lang::noja::operations::{FAIL, GET, HAS_KEY, SET, UNASSIGNED, checked};
use crate::lang::noja::usage::assigned_names;
use crate::source::{Diagnostic, nearest};

/// How many undefined names of a file are warned of. Each is compared with every name in sight.
const MAX_HINTS: usize = 20;

/// Names that other languages have, and what to write here.
const FOREIGN_NAMES: [(&[&str], &str); 6] = [
    (&["null", "nil", "undefined", "NULL"], "did you mean `none`?"),
    (&["True", "False"], "`true` and `false` are in lower case"),
    (&["len", "length", "size"], "`count(x)` gives a length"),
    (&["str", "tostring"], "did you mean `toString`?"),
    (&["println", "puts", "echo"], "did you mean `print`?"),
    (&["continue"], "Noja has no `continue`: put the rest of the loop in an `if`"),
];

/// A function or the top level of a file.
pub(super) struct Scope {
    pub function: FunctionId,
    pub variables: IndexMap<Rc<str>, VariableId>,
    /// The parameters that have been set up by the code lowered so far.
    pub settled: HashSet<VariableId>,
    /// Holds the map that takes the place of the variables, if an importer can change them.
    pub table: Option<VariableId>,
    pub loops: Vec<Label>,
    pub is_setting_up: bool,
}

impl Scope {
    pub fn empty(function: FunctionId) -> Self {
        let (variables, settled, loops) = Default::default();
        Self { function, variables, settled, table: None, loops, is_setting_up: false }
    }
}

impl Lowerer<'_, '_> {
    pub(super) fn declare_top_level(&mut self, tree: &Statement) {
        for name in assigned_names([Node::Statement(tree)]) {
            self.declare(name);
        }
    }

    pub(super) fn declare(&mut self, name: &Name) -> VariableId {
        let (program, function) = (&mut self.whole.program, self.scope.function);
        let variable = self.scope.variables.entry(name.text.clone());
        *variable.or_insert_with(|| program.add_variable(function, &*name.text, None))
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        std::iter::once(&self.scope).chain(self.outer_scopes.iter().rev())
    }

    /// The table in which `name` may be. An importer gets it only once the top level has run.
    fn table_for(&self, name: &str) -> Option<VariableId> {
        match self.outer_scopes.first() {
            Some(top_level) => top_level.table,
            None => self.scope.table.filter(|_| self.scope.variables.contains_key(name)),
        }
    }

    /// What `expr` is, if it is a name that can only be the library's.
    pub(super) fn library_entry(&self, expr: &ast::Expr) -> Option<&'static Entry> {
        let name = &*expr.as_name()?.text;
        LIBRARY.get(name).filter(|_| !self.is_shadowed(name))
    }

    /// The library's entry, with the part of the runtime that it needs. A host whose script has a
    /// variable called `net` is not made to turn on a feature for the module behind it, and one
    /// called `files` does not count as a use of files.
    pub(super) fn link(&mut self, name: &str) -> Option<&'static Entry> {
        let host = self.whole.session.options.host.as_ref();
        let is_spared =
            |host: &Host| name == "net" || name == "files" && !host.forbidden.is_empty();
        if self.is_assigned(name) && host.is_some_and(|host| is_spared(host)) {
            return None;
        }
        if name == "net" {
            self.whole.program.runtime_features.insert("noja-net");
        }
        LIBRARY.get(name)
    }

    /// Whether a variable with that name may exist here.
    pub(super) fn is_shadowed(&self, name: &str) -> bool {
        self.table_for(name).is_some() || self.is_assigned(name)
    }

    fn is_assigned(&self, name: &str) -> bool {
        self.scopes().any(|scope| scope.variables.contains_key(name))
    }

    pub(super) fn is_library_call(&self, call: &ast::Call, name: &str) -> bool {
        call.is_of(name) && self.library_entry(&call.callee).is_some()
    }

    pub(super) fn write(&mut self, name: &Name, mut value: Expr) -> Expr {
        self.probes().watch_variable(&mut value, name.span);
        match self.scope.table {
            Some(table) => {
                SET.apply([Expr::variable(table), Expr::str(&name.text), value], name.span)
            }
            None => Expr::assign(self.declare(name), value),
        }
    }

    pub(super) fn read(&mut self, name: &Name) -> Expr {
        let mut value = self.read_or(name, Self::library_value);
        self.probes().watch_variable(&mut value, name.span);
        value
    }

    /// `from_library` gives the value of the library's entry, where that can be reached.
    pub(super) fn read_or(
        &mut self,
        name: &Name,
        from_library: impl FnOnce(&mut Self, &Name, &Entry) -> Expr,
    ) -> Expr {
        let (mut variables, mut settled) = (Vec::new(), None);
        for scope in self.scopes().filter(|scope| scope.table.is_none()) {
            match scope.variables.get(&name.text) {
                Some(variable) if scope.settled.contains(variable) => {
                    settled = Some(*variable);
                    break;
                }
                variable => variables.extend(variable.copied()),
            }
        }
        let last = match settled {
            Some(parameter) => Expr::variable(parameter),
            None => {
                let from_library = self.link(&name.text).map(|it| from_library(self, name, it));
                let provided = from_library.or_else(|| self.host_value(&name.text));
                self.last_resort(name, provided)
            }
        };
        variables.into_iter().rfold(last, |otherwise, it| Expr::variable_or(it, otherwise))
    }

    /// What a name is when no variable has it: in the file's table, provided, or an error.
    fn last_resort(&mut self, name: &Name, provided: Option<Expr>) -> Expr {
        let (key, is_assigned) = (Expr::str(&name.text), self.is_assigned(&name.text));
        match (self.table_for(&name.text).map(Expr::variable), provided) {
            (None, Some(provided)) => provided,
            (None, None) if is_assigned => UNASSIGNED.apply([key], name.span),
            (None, None) => self.undefined(name),
            (Some(table), Some(provided)) => {
                let has_it = HAS_KEY.apply([table.clone(), key.clone()], None);
                Expr::if_else(has_it, GET.apply([table, key], name.span), provided)
            }
            (Some(table), None) => {
                let hint = if is_assigned { String::new() } else { self.hint(name) };
                let operands = [Type::Dynamic, Type::Dynamic, Type::Str];
                checked("noja::modules::variable", operands, Type::Dynamic)
                    .apply([table, key, Expr::str(&hint)], name.span)
            }
        }
    }

    fn library_value(&mut self, name: &Name, entry: &Entry) -> Expr {
        match entry {
            Entry::Fixed(value) | Entry::Module { value, .. } => value.expr(),
            Entry::Import => {
                self.watch_file_bound(name);
                self.helper(name, |this| this.importer(None))
            }
            Entry::ScriptLocation | Entry::ScriptDirectory => {
                self.helper(name, |this| this.script_path(name, entry))
            }
        }
    }

    /// A name that no scope assigns is an error only if it is reached.
    fn undefined(&mut self, name: &Name) -> Expr {
        let hints_before = self.hints.len();
        let hint = if self.is_skipped { String::new() } else { self.hint(name) };
        let message = format!("`{}` is not defined", name.text);
        if self.hints.len() > hints_before {
            let warning = Diagnostic::warning(&message, name.span).label("fails if it is reached");
            self.report(if hint.is_empty() { warning } else { warning.help(&hint) });
        }
        let mut failure = FAIL.apply([Expr::str(&message), Expr::str(&hint)], name.span);
        self.probes().watch_operation(&mut failure, name.span);
        failure
    }

    /// Empty if there is nothing to say.
    fn hint(&mut self, name: &Name) -> String {
        let key = (self.scope.function, name.text.clone());
        if self.hints.len() < MAX_HINTS && !self.hints.contains_key(&key) {
            self.hints.insert(key.clone(), self.find_hint(&name.text).unwrap_or_default());
        }
        self.hints.get(&key).cloned().unwrap_or_default()
    }

    fn find_hint(&self, name: &str) -> Option<String> {
        let foreign = FOREIGN_NAMES.iter().find(|(names, _)| names.contains(&name));
        let module = LIBRARY.iter().find(|(_, entry)| {
            matches!(entry, Entry::Module { members, .. } if members.contains_key(name))
        });
        let variables = self.scopes().flat_map(|scope| scope.variables.keys()).map(|it| &**it);
        if self.usage.assigns(name) {
            Some(format!("`{name}` is assigned in another function, and is that function's own"))
        } else if let Some((_, hint)) = foreign {
            Some((*hint).to_owned())
        } else if let Some((module, _)) = module {
            Some(format!("did you mean `{module}.{name}`?"))
        } else {
            let provided = LIBRARY.keys().map(|name| &**name).chain(self.host_names());
            let near = nearest(name, variables.chain(provided))?;
            Some(format!("did you mean `{near}`?"))
        }
    }
}
