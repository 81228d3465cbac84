//! Decides how each local variable is declared, and whether it is owned, borrowed or moved.
//!
//! Whatever is borrowed or moved is spared a change of its reference count. The rules are simple
//! enough that rustc's borrow checker always agrees with them.

use indexmap::IndexMap;

use crate::ir::{Expr, ExprKind, Function, Ownership, Program, VariableId};

pub(super) struct Locals(IndexMap<VariableId, Local>);

#[derive(Clone, Copy)]
pub(super) struct Local {
    pub declared: Declared,
    /// Whether the Rust variable is a `&T` or, for a parameter by reference, a `&mut T`.
    pub is_reference: bool,
    /// Counts the declaration, and each change of a part.
    writes: usize,
    /// Those in a loop that the declaration is outside of count as many.
    reads: usize,
    loop_depth: usize,
    block: usize,
    /// The variable whose value it is first given.
    copy_of: Option<VariableId>,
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

    /// Whether its one read can take the value.
    pub fn is_moved(self) -> bool {
        self.reads == 1 && !self.is_mutable() && !self.is_reference
    }
}

impl Locals {
    pub fn of(program: &Program, function: &Function) -> Self {
        let mut survey = Survey {
            program,
            locals: IndexMap::new(),
            blocks: vec![0],
            block_count: 0,
            loop_depth: 0,
        };
        for &parameter in &function.parameters {
            survey.declare(parameter, Declared::AsParameter);
        }
        survey.expr(&function.body);

        let mut locals = survey.locals;
        for position in 0..locals.len() {
            let (&id, &local) = locals.get_index(position).expect("it is below the length");
            let variable = &program.variables[id];
            let can_borrow =
                program.type_of(id).ownership() == Ownership::Clone && !local.is_mutable();
            locals[position].is_reference = match local.declared {
                Declared::AsParameter => variable.by_reference || can_borrow,
                Declared::AsBinding => can_borrow,
                Declared::WhereAssigned => {
                    let is_lent = |source: Local| !source.is_mutable() && !source.is_moved();
                    let source = local.copy_of.filter(|&it| !program.variables[it].by_reference);
                    can_borrow && source.is_some_and(|source| is_lent(locals[&source]))
                }
                Declared::AtTop => false,
            };
        }
        Self(locals)
    }

    pub fn get(&self, variable: VariableId) -> Local {
        self.0[&variable]
    }

    /// In the order of their first use.
    pub fn iter(&self) -> impl Iterator<Item = (VariableId, Local)> {
        self.0.iter().map(|(&variable, &local)| (variable, local))
    }
}

struct Survey<'a> {
    program: &'a Program,
    locals: IndexMap<VariableId, Local>,
    /// The blocks that we are in, by their numbers, which rise.
    blocks: Vec<usize>,
    block_count: usize,
    loop_depth: usize,
}

impl Survey<'_> {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(variable) => {
                let loop_depth = self.loop_depth;
                let local = self.mention(*variable);
                local.reads += if local.loop_depth == loop_depth { 1 } else { 2 };
            }
            ExprKind::Block { statements, value } => {
                self.block_count += 1;
                self.blocks.push(self.block_count);
                statements.iter().for_each(|statement| self.statement(statement));
                value.iter().for_each(|value| self.expr(value));
                self.blocks.pop();
            }
            ExprKind::Loop { body, .. } => {
                self.loop_depth += 1;
                self.expr(body);
                self.loop_depth -= 1;
            }
            ExprKind::Dispatch { .. } | ExprKind::Try { .. } => {
                expr.for_own_variables(|variable| self.declare(variable, Declared::AsBinding));
                expr.for_each_part(|part| self.expr(part));
            }
            _ => {
                expr.for_each_part(|part| self.expr(part));
                let program = self.program;
                program.for_written_variables(expr, |variable| self.mention(variable).writes += 1);
            }
        }
    }

    fn statement(&mut self, statement: &Expr) {
        let is_new = |survey: &Self, variable: &VariableId| {
            !survey.locals.contains_key(variable) && !survey.program.variables[*variable].is_checked
        };
        match &statement.kind {
            ExprKind::Assign { value, place } if let Some(variable) = place.as_variable() => {
                self.expr(value);
                if is_new(self, &variable) {
                    self.declare(variable, Declared::WhereAssigned);
                    self.locals[&variable].copy_of = copied_variable(value);
                } else {
                    self.mention(variable).writes += 1;
                }
            }
            ExprKind::Unpack { targets, .. } if targets.iter().all(|it| is_new(self, it)) => {
                statement.for_each_part(|part| self.expr(part));
                targets.iter().for_each(|&target| self.declare(target, Declared::WhereAssigned));
            }
            _ => self.expr(statement),
        }
    }

    fn declare(&mut self, variable: VariableId, declared: Declared) {
        let block = self.blocks.last().copied().unwrap_or_default();
        let loop_depth = self.loop_depth;
        let local = Local {
            declared,
            is_reference: false,
            writes: 1,
            reads: 0,
            loop_depth,
            block,
            copy_of: None,
        };
        self.locals.insert(variable, local);
    }

    fn mention(&mut self, variable: VariableId) -> &mut Local {
        if !self.locals.contains_key(&variable) {
            self.declare(variable, Declared::AtTop);
        }
        let local = &mut self.locals[&variable];
        if self.blocks.binary_search(&local.block).is_err() {
            local.declared = Declared::AtTop;
        }
        local
    }
}

fn copied_variable(value: &Expr) -> Option<VariableId> {
    match &value.kind {
        ExprKind::Present(optional) => optional.as_variable(),
        _ => value.as_variable(),
    }
}
