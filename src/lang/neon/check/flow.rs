//! What is known of the variables at each place: whether they have a value, which options a choice
//! can still be, and whether they are ever used.

use std::collections::{BTreeSet, HashMap};

use super::Checker;
use super::scope::Symbol;
use crate::flow::Set;
use crate::ir::Form;
use crate::lang::neon::ast::{Category, Mode, Name};
use crate::lang::neon::tree::{Constant, Expr, ExprKind, TOP, Variable, VariableId};
use crate::lang::neon::types::Type;
use crate::source::{Diagnostic, Span};

#[derive(Clone, Default)]
pub(super) struct Flow {
    pub unassigned: Set,
    /// For a variable of a choice type that has been tested, the options that it can be.
    pub options: HashMap<VariableId, BTreeSet<usize>>,
    /// Whether every way to this place has left the function.
    pub has_left: bool,
}

/// What the checker knows of a variable, and later passes need not.
pub(super) struct Local {
    pub access: Access,
    pub usage: Usage,
}

#[derive(Clone, Copy)]
pub(super) enum Access {
    Writable,
    /// With the help to give for an attempt to change it.
    ReadOnly(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Usage {
    /// It need not be used.
    Free,
    Awaited,
    Used,
    DeclaredUnused(Span),
}

impl Usage {
    /// It is not to be reported as never used, and nothing else changes.
    fn excuse(&mut self) {
        if *self == Self::Awaited {
            *self = Self::Free;
        }
    }
}

impl Flow {
    /// Where branches that started from `self` meet again.
    pub fn after(&self, ends: Vec<Self>) -> Self {
        let has_left = ends.iter().all(|end| end.has_left);
        let arriving = ends.into_iter().filter(|end| has_left || !end.has_left);
        let mut unassigned = Set::default();
        arriving.for_each(|end| _ = unassigned.add_all(&end.unassigned));
        Self { unassigned, options: self.options.clone(), has_left }
    }
}

impl Checker<'_> {
    pub(super) fn add_variable(&mut self, name: &Name, ty: Type, access: Access) -> VariableId {
        self.locals.push(Local { access, usage: Usage::Free });
        let (name, owner) = (name.clone(), self.frame.function);
        self.program.variables.push(Variable {
            name,
            ty,
            owner,
            is_shared: false,
            is_changed: false,
        })
    }

    pub(super) fn temporary(&mut self, name: &str, ty: Type, span: Span) -> VariableId {
        self.add_variable(&Name { text: name.into(), span }, ty, Access::Writable)
    }

    /// The variable as an expression, with nothing noted or checked.
    pub(super) fn variable(&self, variable: VariableId, span: Span) -> Expr {
        Expr::new(ExprKind::Variable(variable), self.program.variables[variable].ty.clone(), span)
    }

    /// Whether Neon's own compiler sees the variable here. A script needs `UNUSED` for a variable
    /// that it uses only where that is not so, and such a use does not contradict it.
    fn is_followed(&self, variable: VariableId) -> bool {
        !self.frame.is_overlooked && self.program.variables[variable].owner == self.frame.function
    }

    /// Checks something in which Neon's own compiler does not follow variables.
    pub(super) fn overlooked<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let was_overlooked = std::mem::replace(&mut self.frame.is_overlooked, true);
        let result = check(self);
        self.frame.is_overlooked = was_overlooked;
        result
    }

    /// The variable as the script names it, to read it or to assign it.
    pub(super) fn mention(&mut self, variable: VariableId, span: Span) -> Expr {
        let declared = &mut self.program.variables[variable];
        declared.is_shared |= declared.owner != self.frame.function;
        let name = declared.name.text.clone();
        let is_followed = self.is_followed(variable);
        let usage = &mut self.locals[variable].usage;
        if !is_followed {
            usage.excuse();
        } else if let Usage::DeclaredUnused(at) = std::mem::replace(usage, Usage::Used) {
            let error = Diagnostic::error(format!("`{name}` is used after `UNUSED`"), span);
            self.report(
                error.related(at, "said to be unused here").help("remove it from `UNUSED`"),
            );
        }
        self.variable(variable, span)
    }

    pub(super) fn read(&mut self, variable: VariableId, span: Span) -> Expr {
        if self.frame.flow.unassigned.contains(variable.index()) {
            self.frame.flow.unassigned.remove(variable.index());
            let Name { text, span: declared } = &self.program.variables[variable].name;
            let error = Diagnostic::error(format!("`{text}` may not have a value yet"), span)
                .related(*declared, "declared here without one")
                .help("give it a value where it is declared, or on every way to this line");
            self.report_or_warn(self.frame.is_overlooked, error);
        }
        self.mention(variable, span)
    }

    /// Notes that `target` has been changed.
    pub(super) fn note_change(&mut self, target: &Expr) {
        if let ExprKind::Variable(variable) = target.root().kind {
            self.program.variables[variable].is_changed = true;
        }
        if let ExprKind::Variable(variable) = target.kind {
            self.frame.flow.unassigned.remove(variable.index());
            self.frame.flow.options.remove(&variable);
        }
    }

    pub(super) fn leave_variable(&mut self, variable: VariableId) {
        self.frame.flow.unassigned.remove(variable.index());
        let Variable { name, ty, .. } = &self.program.variables[variable];
        if self.locals[variable].usage == Usage::Awaited && !ty.is_error() {
            let error = Diagnostic::error(format!("`{}` is never used", name.text), name.span)
                .help(format!("remove it, or write `UNUSED {}` after it", name.text));
            self.report_or_warn(self.frame.is_overlooked, error);
        }
    }

    pub(super) fn declare_unused(&mut self, name: &Name) {
        match self.resolve(name, "variable") {
            Symbol::Variable(it) if !self.is_followed(it) => self.locals[it].usage.excuse(),
            Symbol::Variable(variable) if self.locals[variable].usage == Usage::Used => {
                let message = format!("`{}` has been used, so it is not unused", name.text);
                self.error(message, name.span, "remove it from `UNUSED`");
            }
            Symbol::Variable(it) => self.locals[it].usage = Usage::DeclaredUnused(name.span),
            other => drop(self.wrong_kind(name, &other, "a variable")),
        }
    }

    /// The function returns at `span`, so its `OUT` parameters must have values.
    pub(super) fn leave_function(&mut self, span: Span) {
        if self.frame.function == TOP || std::mem::replace(&mut self.frame.flow.has_left, true) {
            return;
        }
        let function = &self.program.functions[self.frame.function];
        let parameters = function.signature.parameters.iter().zip(&function.parameters);
        let outs =
            Vec::from_iter(parameters.filter(|(it, _)| it.mode == Mode::Out).map(|it| *it.1));
        let is_unassigned = |out: &VariableId| self.frame.flow.unassigned.contains(out.index());
        // Neon's own compiler looks no further once the first has a value.
        let is_warning = self.frame.is_overlooked || !outs.first().is_some_and(is_unassigned);
        for out in Vec::from_iter(outs.into_iter().filter(is_unassigned)) {
            let name = &self.program.variables[out].name;
            let message = format!("the OUT parameter `{}` may have no value here", name.text);
            let error = Diagnostic::error(message, span)
                .related(name.span, "declared here")
                .help("assign it on every way out of the function");
            self.report_or_warn(is_warning, error);
        }
    }

    /// Takes in what follows from `condition` being `truth`.
    pub(super) fn assume(&mut self, condition: &Expr, truth: bool) {
        let is = |expr: &Expr, value| expr.as_constant() == Some(&Constant::Boolean(value));
        match &condition.kind {
            ExprKind::IsOption(subject, tested) => {
                self.narrow(subject, |option| (option == *tested) == truth);
            }
            ExprKind::Native(native, operands) if native.form == Form::Prefix("!") => {
                self.assume(&operands[0].1, !truth);
            }
            // `AND` and `OR`.
            ExprKind::If(parts) if is(&parts[1 + usize::from(truth)], !truth) => {
                self.assume(&parts[0], truth);
                self.assume(&parts[2 - usize::from(truth)], truth);
            }
            _ => {}
        }
    }

    /// Takes in that a choice is one of the options that `is_possible` accepts.
    pub(super) fn narrow(&mut self, subject: &Expr, is_possible: impl Fn(usize) -> bool) {
        let (ExprKind::Variable(variable), Some(choice)) =
            (&subject.kind, subject.ty.defined(Category::Choice))
        else {
            return;
        };
        let all = 0..self.program.types[choice].members.len();
        let possible = BTreeSet::from_iter(all.filter(|&option| is_possible(option)));
        let known = self.frame.flow.options.entry(*variable).or_default();
        // If they contradict each other, the older knowledge is out of date.
        *known = if known.is_disjoint(&possible) { possible } else { &*known & &possible };
    }

    /// Checks something that is only evaluated if `condition` is `truth`.
    pub(super) fn assuming<T>(
        &mut self,
        condition: &Expr,
        truth: bool,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (options, has_left) = (self.frame.flow.options.clone(), self.frame.flow.has_left);
        self.assume(condition, truth);
        let result = check(self);
        (self.frame.flow.options, self.frame.flow.has_left) = (options, has_left);
        result
    }
}
