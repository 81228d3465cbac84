//! Declares, finds, reads and assigns variables.

use std::collections::HashMap;

use super::flow::Assigned;
use super::{Checker, mismatch};
use crate::lang::tutara::ast::{Assignment, Declaration, Name};
use crate::lang::tutara::typed::{FunctionId, Kind, Node, Type, Variable, VariableId};
use crate::source::{Diagnostic, Span};

/// How a variable came to be.
pub(super) struct Declared {
    pub span: Span,
    origin: Origin,
    is_mutable: bool,
    has_type: bool,
    is_outermost: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    WithValue,
    WithoutValue,
    Loop,
}

#[derive(Default)]
pub(super) struct Scopes {
    /// For each name, the variables in scope that have it, the newest last.
    visible: HashMap<String, Vec<VariableId>>,
    /// For each name, the last variable whose scope has ended.
    ended: HashMap<String, VariableId>,
    /// The variables of each body that is open.
    bodies: Vec<Vec<VariableId>>,
}

impl Scopes {
    pub fn find(&self, name: &str) -> Option<VariableId> {
        self.visible.get(name)?.last().copied()
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.visible.iter().filter(|(_, all)| !all.is_empty()).map(|(name, _)| name.as_str())
    }
}

impl Checker<'_> {
    pub(super) fn in_scope<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        self.file.scopes.bodies.push(Vec::new());
        let opened = self.session.symbols.open_block();
        let checked = check(self);
        self.session.symbols.close_block(opened, span);
        let scopes = &mut self.file.scopes;
        for variable in scopes.bodies.pop().unwrap_or_default() {
            let name = &self.variables[variable].name;
            scopes.visible.get_mut(name).and_then(Vec::pop);
            scopes.ended.insert(name.clone(), variable);
            self.frame.flow.forget(variable);
        }
        checked
    }

    /// A mutable variable with a value, which no name leads to yet.
    pub(super) fn new_variable(
        &mut self,
        name: &Name,
        ty: Type,
        owner: Option<FunctionId>,
    ) -> VariableId {
        self.declarations.push(Declared {
            span: name.span,
            origin: Origin::WithValue,
            is_mutable: true,
            has_type: true,
            is_outermost: false,
        });
        self.variables.push(Variable { name: name.text.clone(), ty, owner })
    }

    pub(super) fn bring_into_scope(&mut self, variable: VariableId) {
        self.record_variable(variable);
        let scopes = &mut self.file.scopes;
        scopes.visible.entry(self.variables[variable].name.clone()).or_default().push(variable);
        match scopes.bodies.last_mut() {
            Some(body) => body.push(variable),
            None => self.declarations[variable].is_outermost = true,
        }
    }

    pub(super) fn declare(
        &mut self,
        name: &Name,
        ty: Type,
        origin: Origin,
        is_mutable: bool,
    ) -> VariableId {
        let variable = self.new_variable(name, ty, self.frame.function);
        let declared = &mut self.declarations[variable];
        (declared.origin, declared.is_mutable) = (origin, is_mutable);
        self.bring_into_scope(variable);
        variable
    }

    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Node {
        let &Declaration { is_mutable, ref ty, ref name, ref value } = declaration;
        let declared = ty.as_ref().map_or(Type::Unknown, |ty| self.named_type(ty));
        self.session.symbols.annotated.extend(ty.as_ref().map(|_| name.span));
        let Some(written) = value else {
            let variable = self.declare(name, declared, Origin::WithoutValue, is_mutable);
            self.declarations[variable].has_type = ty.is_some();
            self.frame.flow.declare_without_value(variable);
            return Node::nothing();
        };
        let value = self.value(written);
        if let Some(ty) = ty
            && !value.ty.fits(&declared)
        {
            let error = mismatch(&format!("`{}`", name.text), &declared, &value.ty, written.span);
            self.report(error.related(ty.span, "its type is declared here"));
        }
        let variable = self.declare(name, declared.or(&value.ty), Origin::WithValue, is_mutable);
        Node::assign(variable, value)
    }

    pub(super) fn read(&mut self, name: &Name) -> Node {
        match self.resolve(name, "check the spelling, or declare it with `val` or `var`") {
            Some(variable) => self.read_resolved(variable, name),
            None => Node::invalid(),
        }
    }

    pub(super) fn value_of(&self, variable: VariableId) -> Node {
        Kind::Variable(variable).of(self.variables[variable].ty.clone())
    }

    fn read_resolved(&mut self, variable: VariableId, name: &Name) -> Node {
        let declared = &mut self.declarations[variable];
        let label = match self.frame.flow.assigned(variable) {
            Assigned::Always if declared.has_type => return self.value_of(variable),
            Assigned::Sometimes => "not every path to here assigns it",
            _ => "nothing has assigned it yet",
        };
        let error =
            Diagnostic::error(format!("`{}` is read before it has a value", name.text), name.span)
                .label(label)
                .related(declared.span, "declared here without one")
                .help("give it a value where it is declared");
        declared.has_type = true;
        self.frame.flow.assign(variable);
        self.report(error);
        self.value_of(variable)
    }

    /// Gives the statement that stores, and the expression that reads back what it has stored.
    pub(super) fn assignment(&mut self, assignment: &Assignment) -> (Node, Node) {
        let Assignment { target, operator, operator_span, value: written } = assignment;
        let help = format!("to make a new variable, write `var {} = ...`", target.text);
        let Some(variable) = self.resolve(target, &help) else {
            let ty = self.value(written).ty;
            if operator.is_none() {
                self.declare(target, ty, Origin::WithValue, true);
            }
            return (Node::invalid(), Node::invalid());
        };
        let value = match *operator {
            Some(operator) => {
                let old = self.read_resolved(variable, target);
                self.infix((old, target.span), operator, *operator_span, written)
            }
            None => self.value(written),
        };

        let declared = &mut self.declarations[variable];
        let ty = &mut self.variables[variable].ty;
        if !std::mem::replace(&mut declared.has_type, true) {
            *ty = value.ty.clone();
            self.record_type(variable);
        } else if !value.ty.fits(ty) {
            let error = mismatch(&format!("`{}`", target.text), ty, &value.ty, written.span)
                .related(declared.span, format!("it holds {ty}, and keeps that type"));
            self.report(error);
        }
        self.note_assignment(variable, target.span);
        (Node::assign(variable, value), self.value_of(variable))
    }

    fn note_assignment(&mut self, variable: VariableId, span: Span) {
        let Declared { is_mutable, origin, .. } = self.declarations[variable];
        let flow = &self.frame.flow;
        if !is_mutable && flow.assigned(variable) == Assigned::Never {
            if let Some(innermost) = self.frame.loops.last_mut() {
                innermost.initialisations.push((variable, span));
            }
        } else if !(is_mutable || flow.is_unreachable && origin == Origin::WithoutValue) {
            self.warn_of_changed_val(variable, span);
        }
        self.frame.flow.assign(variable);
    }

    pub(super) fn warn_of_changed_val(&mut self, variable: VariableId, span: Span) {
        let (name, declared) = (&self.variables[variable].name, &self.declarations[variable]);
        let help = match declared.origin {
            Origin::Loop => "this does not change the turns of the loop; copy it to a `var`",
            _ => "declare it with `var`",
        };
        self.report(
            Diagnostic::warning(format!("`{name}` is a `val`, but is assigned again"), span)
                .related(declared.span, "declared here")
                .help(help),
        );
    }

    fn resolve(&mut self, name: &Name, help_if_unknown: &str) -> Option<VariableId> {
        let Some(variable) = self.file.scopes.find(&name.text) else {
            self.report(self.unknown_variable(name, help_if_unknown));
            return None;
        };
        let declared = &self.declarations[variable];
        self.session.symbols.refer(name.span, declared.span);
        let (label, help) = match declared.origin {
            _ if self.variables[variable].owner == self.frame.function => return Some(variable),
            _ if !declared.is_outermost => (
                "declared inside a body",
                "pass it as an argument, or declare it at the top level of the file",
            ),
            Origin::WithoutValue => {
                ("declared without a value", "give it one where it is declared")
            }
            _ => {
                self.check_loaded(name, declared.span);
                return Some(variable);
            }
        };
        let message = format!("this function cannot use the outer variable `{}`", name.text);
        self.report(Diagnostic::error(message, name.span).related(declared.span, label).help(help));
        None
    }

    fn unknown_variable(&self, name: &Name, help: &str) -> Diagnostic {
        let Name { text, span } = name;
        let error = Diagnostic::error(format!("there is no variable `{text}` here"), *span);
        if self.file.functions.is_callable(text) {
            error
                .help(format!("a function is not a value; call it with parentheses: `{text}(...)`"))
        } else if let Some(&ended) = self.file.scopes.ended.get(text) {
            error
                .related(self.declarations[ended].span, "this one ends with its body")
                .help("declare it before that body")
        } else {
            error.help(help).suggest(text, self.file.scopes.names().chain(["true", "false"]))
        }
    }
}
