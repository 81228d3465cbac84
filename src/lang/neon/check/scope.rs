//! Names and what they stand for. No name may hide another.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexMap;

use super::Checker;
use super::flow::Access;
use super::modules::Import;
use crate::lang::neon::ast::{self, Name};
use crate::lang::neon::parse::KEYWORDS;
use crate::lang::neon::tree::{Expr, FunctionId, VariableId};
use crate::lang::neon::types::Type;
use crate::source::{Diagnostic, Span};

#[derive(Clone)]
pub(super) enum Symbol {
    /// Its declaration is further down in the block.
    Later,
    /// Its declaration has an error, or is missing.
    Broken,
    Variable(VariableId),
    Constant(Expr),
    /// A variable or a constant of the runtime, which this function gives.
    Getter(FunctionId),
    Function(FunctionId),
    Type(Type),
    Exception(Rc<Exception>),
    Module(Rc<Import>),
    Label,
}

pub(super) struct Exception {
    /// With those of its parents before it.
    pub name: Rc<str>,
    pub children: RefCell<IndexMap<Rc<str>, Rc<Exception>>>,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub symbol: Symbol,
    pub declared: Span,
}

pub(super) type Scope = IndexMap<Rc<str>, Entry>;

impl Symbol {
    pub fn description(&self) -> &'static str {
        match self {
            Self::Later | Self::Broken | Self::Variable(_) | Self::Getter(_) => "a variable",
            Self::Constant(_) => "a constant",
            Self::Function(_) => "a function",
            Self::Type(_) => "a type",
            Self::Exception(_) => "an exception",
            Self::Module(_) => "a module",
            Self::Label => "a loop's label",
        }
    }
}

impl Checker<'_> {
    pub(super) fn find(&self, name: &str) -> Option<&Entry> {
        self.unit.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    /// Gives a name its meaning in the innermost scope, whether or not it has another.
    pub(super) fn bind(&mut self, name: &Name, symbol: Symbol) {
        self.record_binding(name, &symbol);
        if let Some(scope) = self.unit.scopes.last_mut() {
            scope.insert(name.text.clone(), Entry { symbol, declared: name.span });
        }
    }

    /// Binds a name that must be new.
    pub(super) fn declare(&mut self, name: &Name, symbol: Symbol) {
        if let Some(&Entry { declared, .. }) = self.find(&name.text) {
            let message = format!("the name `{}` is already taken", name.text);
            let help = if self.is_in_library(declared) {
                "Neon itself uses this name; choose another"
            } else {
                "choose another: no name may hide one in the blocks around it, even a later one"
            };
            // Of two in one block, the later is at fault, though types are declared first.
            let is_beside = self.unit.scopes.last().is_some_and(|it| it.contains_key(&name.text));
            let is_first = is_beside && name.span < declared;
            let (span, other) =
                if is_first { (declared, name.span) } else { (name.span, declared) };
            let error = Diagnostic::error(message, span).help(help);
            self.report(self.declared_at(error, other, "it is also declared here"));
            if matches!(symbol, Symbol::Later) {
                return;
            }
        }
        self.bind(name, symbol);
    }

    /// Declares the variable of a loop, `VALID` or `TRAP`. A later declaration may share its name.
    pub(super) fn introduce(&mut self, name: &Name, ty: Type, why: &'static str) -> VariableId {
        let variable = self.add_variable(name, ty, Access::ReadOnly(why));
        match self.find(&name.text) {
            Some(Entry { symbol: Symbol::Later, .. }) => {
                self.bind(name, Symbol::Variable(variable))
            }
            _ => self.declare(name, Symbol::Variable(variable)),
        }
        variable
    }

    pub(super) fn scoped<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        self.unit.scopes.push(Scope::new());
        let not_found = self.unit.not_found.clone();
        let opened = self.session.symbols.open_block();
        let result = check(self);
        self.session.symbols.close_block(opened, span);
        self.unit.not_found = not_found;
        for entry in self.unit.scopes.pop().unwrap_or_default().values() {
            match &entry.symbol {
                Symbol::Variable(variable) => self.leave_variable(*variable),
                Symbol::Module(import) => self.leave_import(import, entry.declared),
                _ => {}
            }
        }
        result
    }

    /// What a name stands for. `wanted` is what to call it if there is no such.
    pub(super) fn resolve(&mut self, name: &Name, wanted: &str) -> Symbol {
        let error = match self.find(&name.text) {
            Some(&Entry { symbol: Symbol::Later, declared }) => Diagnostic::error(
                format!("`{}` is used before its declaration", name.text),
                name.span,
            )
            .related(declared, "it is declared here")
            .help("move the declaration above this line"),
            Some(entry) => {
                if let Symbol::Module(import) = &entry.symbol {
                    import.is_used.set(true);
                }
                let Entry { symbol, declared } = entry.clone();
                self.session.symbols.refer(name.span, declared);
                return symbol;
            }
            None => match self.modules.host_functions.get(&*name.text) {
                Some(&function) => return Symbol::Function(function),
                None => self.unknown(name, wanted),
            },
        };
        self.report(error);
        Symbol::Broken
    }

    pub(super) fn unknown(&self, name: &Name, wanted: &str) -> Diagnostic {
        let text = &*name.text;
        let error = Diagnostic::error(format!("unknown {wanted} `{text}`"), name.span);
        let known = self.unit.scopes.iter().flat_map(Scope::keys).map(|name| &**name);
        let known = known.chain(self.modules.host_functions.keys().map(String::as_str));
        let shouted = text.to_uppercase();
        let help = match wanted {
            _ if crate::lang::neon::library::find(text).is_some() => {
                format!("add `IMPORT {text}` at the top")
            }
            _ if KEYWORDS.contains(&&*shouted) => format!("keywords are in capitals: `{shouted}`"),
            "type" | "class" => format!("declare it above, with `TYPE {text} IS ...`"),
            "exception" | "function" | "interface" => {
                format!("declare it with `{} {text}`", wanted.to_uppercase())
            }
            "statement" => {
                "a statement starts with a keyword, assigns with `:=`, or calls".to_owned()
            }
            "module" => format!("add `IMPORT {text}` at the top"),
            _ => "declare it with `VAR` or `LET` before it is used".to_owned(),
        };
        error.help(help).suggest(text, known)
    }

    /// What the first name stands for or, after a module, the second; and the names left over.
    pub(super) fn resolve_path<'p>(
        &mut self,
        path: &'p [Name],
        wanted: &str,
    ) -> (Symbol, &'p Name, &'p [Name]) {
        let is_qualified = path.len() > 1 && wanted != "exception";
        match (self.resolve(&path[0], if is_qualified { "module or type" } else { wanted }), path) {
            (Symbol::Module(import), [module, member, rest @ ..]) => {
                (self.module_member(&import, module, member), member, rest)
            }
            (symbol, _) => (symbol, &path[0], &path[1..]),
        }
    }

    /// As [`Self::resolve`], if the expression is `name` or `module.name`.
    pub(super) fn named<'e>(
        &mut self,
        expr: &'e ast::Expr,
        wanted: &str,
    ) -> Option<(Symbol, &'e Name)> {
        match &expr.kind {
            ast::ExprKind::Name(name) => Some((self.resolve(name, wanted), name)),
            ast::ExprKind::Member(_, member) if let Some(function) = self.host_member(expr) => {
                Some((Symbol::Function(function), member))
            }
            ast::ExprKind::Member(base, member) => {
                let ast::ExprKind::Name(module) = &base.kind else { return None };
                let Entry { symbol: Symbol::Module(import), declared } =
                    self.find(&module.text)?.clone()
                else {
                    return None;
                };
                self.session.symbols.refer(module.span, declared);
                import.is_used.set(true);
                Some((self.module_member(&import, module, member), member))
            }
            _ => None,
        }
    }

    /// Says that `name` is not the `wanted` kind of thing.
    pub(super) fn wrong_kind(&mut self, name: &Name, symbol: &Symbol, wanted: &str) -> Expr {
        if matches!(symbol, Symbol::Broken) {
            return Expr::error(name.span);
        }
        let message = format!("`{}` is {}, not {wanted}", name.text, symbol.description());
        self.error(message, name.span, format!("put the name of {wanted} here"))
    }
}
