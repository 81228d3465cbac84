//! What a file does with its names. Scopes are not told apart, which errs on the safe side.
//!
//! Three things that are costly in general are cheap when nothing can change them: a pattern in a
//! variable, an iterator, and the table of an imported file. All are found by counting. If every
//! read of a name is of a kind that cannot change its value or pass it on, nothing else can.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use indexmap::IndexSet;

use super::ast::{Call, Expr, ExprKind, Name, Node, Statement, Target};
use super::library::LIBRARY;
use super::pattern::{self, Pattern};
use crate::source::Span;

/// What an importer gets of a file's top-level variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Export {
    Nothing,
    /// Their last values, for an importer that only reads.
    Values,
    /// The table itself, in which the importer can set any name.
    Table,
}

pub(super) struct Usage<'a> {
    export: Export,
    names: HashMap<&'a str, Counts>,
    patterns: HashMap<&'a str, Rc<Pattern>>,
    /// The calls of `import` whose result is at most indexed.
    reading_imports: HashSet<Span>,
    pub strings: IndexSet<&'a str>,
}

#[derive(Default)]
struct Counts {
    assignments: usize,
    new_iterators: usize,
    reads: usize,
    reads_as_pattern: usize,
    reads_to_index: usize,
    reads_to_advance: usize,
}

impl<'a> Usage<'a> {
    /// `inputs` are variables that are set before the file runs.
    pub fn of(tree: &'a Statement, inputs: &[&'a str], export: Export) -> Self {
        let mut usage = Self {
            export,
            names: inputs
                .iter()
                .map(|&name| (name, Counts { assignments: 1, ..Counts::default() }))
                .collect(),
            patterns: HashMap::new(),
            reading_imports: HashSet::new(),
            strings: IndexSet::new(),
        };
        let mut definitions = Vec::new();
        let mut type_tests = Vec::new();
        Node::Statement(tree).walk(&mut |node| {
            usage.count(node);
            definitions.extend(definition(node));
            type_tests.extend(type_test(node));
            true
        });
        if export != Export::Nothing {
            for name in assigned_names([Node::Statement(tree)]) {
                usage.counts(name).reads += 1;
            }
        }
        if !usage.may_define("istypeof") {
            type_tests.into_iter().for_each(|pattern| usage.count_as_pattern(pattern));
        }
        usage.find_patterns(&definitions);
        for (name, value) in definitions {
            let counts = usage.counts(name);
            counts.new_iterators += usize::from(value.as_new_iterator().is_some());
            if counts.reads == counts.reads_to_index {
                usage.note_reading_import(value);
            }
        }
        usage
    }

    /// Whether the name can be anything but the library's.
    pub fn may_define(&self, name: &str) -> bool {
        self.export == Export::Table || self.assigns(name)
    }

    pub fn assigns(&self, name: &str) -> bool {
        self.names.get(name).is_some_and(|counts| counts.assignments > 0)
    }

    pub fn pattern_in(&self, name: &str) -> Option<Rc<Pattern>> {
        self.patterns.get(name).cloned()
    }

    /// Whether the name only ever holds new iterators, and is only read to advance them.
    pub fn is_cursor(&self, name: &str) -> bool {
        let is_private = |counts: &Counts| {
            counts.assignments == counts.new_iterators && counts.reads == counts.reads_to_advance
        };
        self.names.get(name).is_some_and(is_private)
            && !LIBRARY.contains_key(name)
            && !self.may_define("makeIterator")
    }

    pub fn only_reads(&self, import: &Call) -> bool {
        self.reading_imports.contains(&import.at)
    }

    fn counts(&mut self, name: &'a Name) -> &mut Counts {
        self.names.entry(&name.text).or_default()
    }

    fn count(&mut self, node: Node<'a>) {
        if let Some(name) = node.assigned_name() {
            self.counts(name).assignments += 1;
        }
        match node {
            Node::Function(function) => {
                for parameter in &function.parameters {
                    self.counts(&parameter.name).assignments += 1;
                    parameter.annotation.iter().for_each(|it| self.count_as_pattern(it));
                }
            }
            Node::Statement(Statement::Expression(dropped)) => self.note_reading_import(dropped),
            Node::Call(call) if let Some(name) = call.advanced_name() => {
                self.counts(name).reads_to_advance += 1;
            }
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Name(name) => self.counts(name).reads += 1,
                ExprKind::Str(text) => drop(self.strings.insert(text)),
                ExprKind::Index(index) => match index.collection.as_name() {
                    Some(name) => self.counts(name).reads_to_index += 1,
                    None => self.note_reading_import(&index.collection),
                },
                _ => {}
            },
            _ => {}
        }
    }

    fn count_as_pattern(&mut self, expr: &'a Expr) {
        pattern::for_each_name(expr, &mut |name| self.counts(name).reads_as_pattern += 1);
    }

    fn note_reading_import(&mut self, expr: &Expr) {
        let import = expr.as_plain_call().filter(|call| call.is_of("import"));
        self.reading_imports.extend(import.map(|call| call.at));
    }

    /// A pattern may be a part of later ones, and is safe only if they all are.
    fn find_patterns(&mut self, definitions: &[(&'a Name, &'a Expr)]) {
        let mut unchanging = Vec::new();
        for &(name, value) in definitions.iter().rev() {
            let can_fall_back = self.export == Export::Table || LIBRARY.contains_key(&*name.text);
            let counts = self.counts(name);
            if counts.assignments == 1 && counts.reads == counts.reads_as_pattern && !can_fall_back
            {
                self.count_as_pattern(value);
                unchanging.push((name, value));
            }
        }
        for (name, value) in unchanging.into_iter().rev() {
            if let Some(pattern) = Pattern::of(value, self) {
                self.patterns.insert(&name.text, Rc::new(pattern));
            }
        }
    }
}

/// The parts of a statement `name = value;`.
fn definition(node: Node<'_>) -> Option<(&Name, &Expr)> {
    let Node::Statement(Statement::Expression(expr)) = node else { return None };
    let ExprKind::Assign { target: Target::Name(name), value } = &expr.kind else { return None };
    Some((name, value))
}

/// The first argument of `istypeof`.
fn type_test(node: Node<'_>) -> Option<&Expr> {
    let Node::Call(call) = node else { return None };
    call.arguments.first().filter(|_| call.is_of("istypeof"))
}

/// The names that `code` assigns in its own scope, repeats included.
pub(super) fn assigned_names<'a>(code: impl IntoIterator<Item = Node<'a>>) -> Vec<&'a Name> {
    let mut names = Vec::new();
    for node in code {
        node.walk(&mut |node| {
            names.extend(node.assigned_name());
            !matches!(node, Node::Function(_))
        });
    }
    names
}
