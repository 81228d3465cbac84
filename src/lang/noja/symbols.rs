//! The definitions and uses of names, for an editor.

use std::collections::HashMap;

use super::ast::{Expr, ExprKind, Function, Name, Node, Statement, Target};
use super::library::{Entry, Fixed, LIBRARY};
use super::usage::assigned_names;
use crate::ir::{Constant, Kinds};
use crate::source::Span;
use crate::symbols::{Definition, Kind, Owner, Scope, Symbols};

/// Any map may have any key, so a key is known by its name alone.
const MAPS: Scope = Scope::Member(Owner::Values(Kinds::MAP));

pub(super) fn define_library(symbols: &mut Symbols) {
    let define = |name: &str, value: &Fixed, scope| match value {
        Fixed::Function(_) => Definition::new(name, Kind::Function, None, scope),
        Fixed::Constant(constant) => Definition::new(name, Kind::Constant, None, scope)
            .detail(if matches!(constant, Constant::Int(_)) { "int" } else { "float" }),
        Fixed::Made(_) => Definition::new(name, Kind::Type, None, scope),
    };
    for (&name, entry) in &*LIBRARY {
        let definition = match entry {
            Entry::Fixed(value) => define(name, value, Scope::Everywhere),
            Entry::Module { members, .. } => {
                for (member, value) in members {
                    symbols.define(define(member, value, Scope::Member(Owner::named(name))));
                }
                Definition::new(name, Kind::Module, None, Scope::Everywhere)
                    .members(Owner::named(name))
            }
            _ => Definition::new(name, Kind::Function, None, Scope::Everywhere),
        };
        symbols.define(definition);
    }
}

/// To an importer, the variables of the top level are the keys of a map.
pub(super) fn record_file(symbols: &mut Symbols, tree: &Statement, whole: Span, is_imported: bool) {
    let start = symbols.open_block();
    Recorder { symbols, scopes: Vec::new() }.scope(&[Node::Statement(tree)], &[], whole);
    if is_imported {
        let top_level =
            symbols.definitions[start..].iter().filter(|it| it.scope == Scope::Within(whole));
        let keys = Vec::from_iter(top_level.map(|it| Definition { scope: MAPS, ..it.clone() }));
        keys.into_iter().for_each(|key| symbols.define(key));
    }
}

struct Recorder<'a, 't> {
    symbols: &'a mut Symbols,
    /// The first assignment to each name, which stands for its definition. Innermost last.
    scopes: Vec<HashMap<&'t str, Span>>,
}

impl<'t> Recorder<'_, 't> {
    fn scope(&mut self, code: &[Node<'t>], parameters: &[&'t Name], whole: Span) {
        let mut functions = Vec::new();
        for part in code {
            part.walk(&mut |node| {
                if let Node::Statement(Statement::Function(function)) = node {
                    functions.push(function.name.span);
                }
                matches!(node, Node::Statement(_))
            });
        }
        functions.sort();
        let kind = |name: &Name| match functions.binary_search(&name.span) {
            Ok(_) => Kind::Function,
            Err(_) => Kind::Variable,
        };
        let assigned =
            assigned_names(code.iter().copied()).into_iter().map(|name| (name, kind(name)));
        let mut scope = HashMap::new();
        for (name, kind) in parameters.iter().map(|&it| (it, Kind::Parameter)).chain(assigned) {
            if *scope.entry(&*name.text).or_insert(name.span) == name.span {
                self.symbols.define(Definition::new(
                    &name.text,
                    kind,
                    name.span,
                    Scope::Within(whole),
                ));
            }
        }
        self.scopes.push(scope);
        code.iter().for_each(|part| part.walk(&mut |node| self.enter(node)));
        self.scopes.pop();
    }

    fn enter(&mut self, node: Node<'t>) -> bool {
        if let Some(name) = node.mentioned_name()
            && let Some(&first) = self.scopes.iter().rev().find_map(|it| it.get(&*name.text))
            && first != name.span
        {
            self.symbols.refer(name.span, first);
        }
        match node {
            Node::Function(function) => self.function(function),
            Node::Expr(Expr { kind: ExprKind::Map(entries), .. }) => {
                for (key, value) in entries {
                    let is_function = matches!(value.kind, ExprKind::Function(_));
                    self.key(key, if is_function { Kind::Function } else { Kind::Property });
                }
            }
            Node::Target(Target::Index(index)) => self.key(&index.key, Kind::Property),
            _ => {}
        }
        !matches!(node, Node::Function(_))
    }

    fn key(&mut self, key: &Expr, kind: Kind) {
        if let Some(name) = key.as_str() {
            self.symbols.define(Definition::new(name, kind, key.span, MAPS));
        }
    }

    fn function(&mut self, function: &'t Function) {
        self.symbols.extents.insert(function.name.span, function.span);
        let annotated = function.parameters.iter().filter(|it| it.annotation.is_some());
        self.symbols.annotated.extend(annotated.map(|it| it.name.span));
        let mut code = Vec::new();
        Node::Function(function).for_each_child(|part| code.push(part));
        self.scope(
            &code,
            &Vec::from_iter(function.parameters.iter().map(|it| &it.name)),
            function.span,
        );
    }
}
