//! Decides how each local variable is declared, and whether it is owned, borrowed or moved.
//!
//! Whatever is borrowed or moved is spared a change of its reference count. The rules are no
//! cleverer than rustc's borrow checker, so it always agrees with them.

use indexmap::IndexMap;

use super::liveness::LastUses;
use super::shared::as_cold_call;
use crate::ir::{Expr, ExprKind, Function, Ownership, Program, Type, VariableId};

pub(super) struct Locals {
    variables: IndexMap<VariableId, Local>,
    last_uses: LastUses,
}

#[derive(Clone, Copy)]
pub(super) struct Local {
    pub declared: Declared,
    /// Whether the Rust variable is a `&T` or, for a parameter by reference, a `&mut T`.
    pub is_reference: bool,
    /// Counts the declaration, and each change of a part.
    writes: usize,
    /// Whether another variable refers to it, so that it cannot be moved.
    is_lent: bool,
    block: usize,
    /// The variable whose value or fixed field it is first given, if that cannot be moved.
    copy_of: Option<VariableId>,
    /// Whether it is first given a `Cold`, which it can borrow from.
    is_cold: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Declared {
    AsParameter,
    /// By the statement that first assigns it, in the block that holds all its uses.
    WhereAssigned,
    /// By the `Dispatch` or `Try` that binds it.
    AsBinding,
    AtTop,
}

impl Local {
    pub fn is_mutable(self) -> bool {
        self.writes > 1 || self.declared == Declared::AtTop
    }
}

impl Locals {
    pub fn of(program: &Program, function: &Function) -> Self {
        let locals = Self { variables: IndexMap::new(), last_uses: LastUses::of(&function.body) };
        let mut survey = Survey { program, locals, blocks: vec![0], block_count: 0 };
        for &parameter in &function.parameters {
            survey.declare(parameter, Declared::AsParameter);
        }
        survey.expr(&function.body);
        survey.locals.choose_references(program);
        survey.locals
    }

    /// What never changes can be borrowed from what never changes.
    fn choose_references(&mut self, program: &Program) {
        for id in Vec::from_iter(self.variables.keys().copied()) {
            let local = self.get(id);
            let is_fixed = |id| !self.get(id).is_mutable() && !program.variables[id].by_reference;
            let can_borrow = program.type_of(id).ownership() == Ownership::Clone && is_fixed(id);
            let lender = local.copy_of.filter(|&source| can_borrow && is_fixed(source));
            self.variables[&id].is_reference = match local.declared {
                Declared::AsParameter => can_borrow || program.variables[id].by_reference,
                Declared::AsBinding => can_borrow,
                Declared::WhereAssigned => lender.is_some() || can_borrow && local.is_cold,
                Declared::AtTop => false,
            };
            lender.into_iter().for_each(|lender| self.variables[&lender].is_lent = true);
        }
    }

    pub fn get(&self, variable: VariableId) -> Local {
        self.variables[&variable]
    }

    /// In the order of their first use.
    pub fn iter(&self) -> impl Iterator<Item = (VariableId, Local)> {
        self.variables.iter().map(|(&variable, &local)| (variable, local))
    }

    /// Whether `read` is of a variable, and can take its value.
    pub fn can_move(&self, read: &Expr) -> bool {
        let local = read.as_variable().map(|variable| self.get(variable));
        local.is_some_and(|it| !it.is_reference && !it.is_lent) && self.last_uses.contains(read)
    }
}

struct Survey<'a> {
    program: &'a Program,
    locals: Locals,
    /// The blocks that we are in, by their numbers, which rise.
    blocks: Vec<usize>,
    block_count: usize,
}

impl Survey<'_> {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(variable) => _ = self.mention(*variable),
            ExprKind::Block { statements, value } => {
                self.block_count += 1;
                self.blocks.push(self.block_count);
                statements.iter().for_each(|statement| self.statement(statement));
                value.iter().for_each(|value| self.expr(value));
                self.blocks.pop();
            }
            ExprKind::Dispatch { .. } | ExprKind::Try { .. } => {
                expr.for_own_variables(|variable| self.declare(variable, Declared::AsBinding));
                expr.for_each_part(|part| self.expr(part));
                if let ExprKind::Dispatch { subject, .. } = &expr.kind {
                    subject.for_own_variables(|variable| self.mention(variable).is_lent = true);
                }
            }
            _ => {
                expr.for_each_part(|part| self.expr(part));
                let program = self.program;
                program.for_written_variables(expr, |variable| self.mention(variable).writes += 1);
            }
        }
    }

    fn statement(&mut self, statement: &Expr) {
        match &statement.kind {
            ExprKind::Assign { value, place } if let Some(variable) = place.as_variable() => {
                self.expr(value);
                if self.is_new(variable) {
                    self.declare(variable, Declared::WhereAssigned);
                    self.mention(variable).copy_of = self.copied_variable(value);
                    self.mention(variable).is_cold = as_cold_call(self.program, value).is_some();
                } else {
                    self.mention(variable).writes += 1;
                }
            }
            ExprKind::Unpack { targets, .. } => {
                statement.for_each_part(|part| self.expr(part));
                targets.iter().for_each(|&target| self.declare(target, Declared::WhereAssigned));
            }
            _ => self.expr(statement),
        }
    }

    fn is_new(&self, variable: VariableId) -> bool {
        !self.locals.variables.contains_key(&variable)
            && !self.program.variables[variable].is_checked
    }

    fn copied_variable(&self, value: &Expr) -> Option<VariableId> {
        let read = value.unwrapped();
        if let ExprKind::Member { record, .. } = &read.kind
            && matches!(record.ty, Type::Instance(_))
        {
            return record.unwrapped().as_variable().or_else(|| self.copied_variable(record));
        }
        let source = read.as_variable()?;
        // A parameter or a binding is most likely a reference, out of which nothing can be moved.
        let is_owned =
            matches!(self.locals.get(source).declared, Declared::WhereAssigned | Declared::AtTop)
                && self.locals.get(source).copy_of.is_none();
        (!is_owned || !self.locals.last_uses.contains(read)).then_some(source)
    }

    fn declare(&mut self, variable: VariableId, declared: Declared) {
        let block = self.blocks.last().copied().unwrap_or_default();
        let local = Local {
            declared,
            is_reference: false,
            writes: 1,
            is_lent: false,
            block,
            copy_of: None,
            is_cold: false,
        };
        self.locals.variables.insert(variable, local);
    }

    fn mention(&mut self, variable: VariableId) -> &mut Local {
        if !self.locals.variables.contains_key(&variable) {
            self.declare(variable, Declared::AtTop);
        }
        let local = &mut self.locals.variables[&variable];
        if self.blocks.binary_search(&local.block).is_err() {
            local.declared = Declared::AtTop;
        }
        local
    }
}
