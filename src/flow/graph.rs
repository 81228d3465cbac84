//! A function's control flow. This is the one place that knows how control passes through the tree.

use std::collections::HashMap;

use index_vec::{IndexVec, define_index_type};

use crate::ir::{Arm, Constant, Effects, Expr, ExprKind, Label, Program, Use, VariableId};

define_index_type! { pub(crate) struct StepId = u32; }
define_index_type! { pub(super) struct BlockId = u32; }

/// Something that happens when a function runs.
#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    /// A statement of a block begins.
    Statement(&'a Expr),
    /// A `Variable` or a `Global` is used. Assigning a local as a whole is no use of it.
    Use(&'a Expr, Use),
    /// The local that an operand of the last `Act` has borrowed was needed until here.
    Lent(VariableId),
    /// A local is assigned as a whole, by this `Assign`, `Let`, `Unpack`, `Dispatch` or `Try`.
    Define(VariableId, &'a Expr),
    /// A node does its own work, once its parts have been evaluated.
    Act(&'a Expr),
    /// A condition has come out so. Only a [graph with tests](Graph::with_tests) has these.
    Assume(&'a Expr, bool),
    /// A stretch of straight code ends.
    End,
}

pub(crate) struct Graph<'a> {
    pub steps: IndexVec<StepId, Step<'a>>,
    /// The first is the entry. Each comes after those that lead to it, but for the heads of loops.
    pub(super) blocks: IndexVec<BlockId, Block>,
}

pub(super) struct Block {
    pub steps: std::ops::Range<usize>,
    pub before: Vec<BlockId>,
    pub after: Vec<BlockId>,
}

impl<'a> Graph<'a> {
    /// Has every path that rustc sees, so what holds here passes its checks too.
    pub fn of(program: &Program, body: &'a Expr) -> Self {
        Self::build(program, body, false)
    }

    /// Follows each test in a condition to the branch that it leads to.
    pub fn with_tests(program: &Program, body: &'a Expr) -> Self {
        Self::build(program, body, true)
    }

    fn build(program: &Program, body: &'a Expr, follows_tests: bool) -> Self {
        let mut builder = Builder {
            program,
            follows_tests,
            graph: Self { steps: IndexVec::new(), blocks: IndexVec::new() },
            breaks: HashMap::new(),
            loop_heads: HashMap::new(),
            failures: Vec::new(),
        };
        builder.start(Vec::new());
        builder.expr(body, Use::Take);
        builder.end();
        builder.graph
    }
}

/// Blocks that have ended, and whose successor is yet to be made.
type Ends = Vec<BlockId>;

struct Builder<'a, 'p> {
    program: &'p Program,
    follows_tests: bool,
    /// Steps go to its last block.
    graph: Graph<'a>,
    breaks: HashMap<Label, Ends>,
    loop_heads: HashMap<Label, BlockId>,
    /// For each `Try` body that we are in, the ways to its handler.
    failures: Vec<Ends>,
}

impl<'a> Builder<'a, '_> {
    fn expr(&mut self, expr: &'a Expr, how: Use) {
        if !self.program.probes.looks_past(expr) {
            return self.node(expr, how);
        }
        let before = self.end();
        self.start(vec![before]);
        self.node(expr, how);
        self.end();
        self.start(vec![before]);
    }

    fn node(&mut self, expr: &'a Expr, how: Use) {
        match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Default(_) => {}
            ExprKind::Variable(_) | ExprKind::Global(_) => self.push(Step::Use(expr, how)),
            ExprKind::Assign { value, place } if let Some(variable) = place.as_variable() => {
                self.expr(value, Use::Take);
                self.push(Step::Define(variable, expr));
            }
            ExprKind::Let { value: None, .. } => self.push(Step::Act(expr)),
            ExprKind::Block { statements, value } => {
                self.statements(statements);
                value.iter().for_each(|value| self.expr(value, Use::Take));
            }
            ExprKind::IfSet { slot, otherwise }
            | ExprKind::Once { cell: slot, value: otherwise } => {
                self.expr(slot, Use::Borrow);
                let tested = self.end();
                let unset = self.path(vec![tested], otherwise);
                self.start(vec![tested, unset]);
            }
            ExprKind::If { condition, then, otherwise } => {
                let [if_false, if_true] = self.condition(condition);
                let ends = vec![self.path(if_true, then), self.path(if_false, otherwise)];
                self.start(ends);
            }
            ExprKind::Switch { subject, cases, otherwise } => {
                self.expr(subject, Use::Borrow);
                let chosen = self.end();
                let bodies = cases.iter().map(|(_, body)| body).chain([&**otherwise]);
                let ends = bodies.map(|body| self.path(vec![chosen], body)).collect();
                self.start(ends);
            }
            ExprKind::Dispatch { subject, arms, otherwise } => {
                self.dispatch(expr, subject, arms, otherwise);
            }
            ExprKind::Loop { label, body } => {
                let entry = self.end();
                let head = self.start(vec![entry]);
                self.loop_heads.insert(*label, head);
                self.expr(body, Use::Take);
                self.jump_back(*label);
                let breaks = self.breaks.remove(label).unwrap_or_default();
                self.start(breaks);
            }
            ExprKind::Labelled { label, body } => {
                self.expr(body, Use::Take);
                let mut ends = self.breaks.remove(label).unwrap_or_default();
                ends.push(self.end());
                self.start(ends);
            }
            ExprKind::Break(label) => {
                let end = self.end();
                self.breaks.entry(*label).or_default().push(end);
                self.start(Vec::new());
            }
            ExprKind::Continue(label) => {
                self.jump_back(*label);
                self.start(Vec::new());
            }
            ExprKind::Try { body, error, handler } => {
                self.failures.push(Vec::new());
                self.expr(body, Use::Take);
                let (succeeded, failures) = (self.end(), self.failures.pop().unwrap_or_default());
                self.start(failures);
                self.push(Step::Define(*error, expr));
                self.expr(handler, Use::Take);
                let handled = self.end();
                self.start(vec![succeeded, handled]);
            }
            _ => self.action(expr, how),
        }
    }

    fn statements(&mut self, statements: &'a [Expr]) {
        for statement in statements {
            self.push(Step::Statement(statement));
            self.expr(statement, Use::Take);
        }
    }

    /// A node whose parts are all evaluated, in order.
    fn action(&mut self, expr: &'a Expr, how: Use) {
        let (mut lent, mut parts) = (Vec::new(), 0);
        self.program.for_each_use(expr, |part, of_part| {
            let of_part = of_part.inside(expr, how);
            self.expr(part, of_part);
            lent.extend(part.lender(of_part).and_then(Expr::as_variable));
            parts += 1;
        });
        self.push(Step::Act(expr));
        // Otherwise nothing happens between the use of the part and the end of its loan.
        if parts > 1 || expr.own_effects().contains(Effects::CALLS) {
            lent.into_iter().for_each(|variable| self.push(Step::Lent(variable)));
        }

        let never_ends = matches!(expr.kind, ExprKind::Return(_)) || expr.always_fails();
        let is_caught = !self.failures.is_empty() && expr.own_effects().contains(Effects::FAILS);
        if never_ends || is_caught {
            let end = self.end();
            self.failures.last_mut().filter(|_| is_caught).into_iter().for_each(|it| it.push(end));
            self.start(if never_ends { Vec::new() } else { vec![end] });
        }
        expr.for_own_variables(|variable| self.push(Step::Define(variable, expr)));
    }

    fn dispatch(&mut self, node: &'a Expr, subject: &'a Expr, arms: &'a [Arm], rest: &'a Expr) {
        self.expr(subject, Use::Borrow);
        let (chosen, mut ends) = (self.end(), Vec::new());
        for arm in arms {
            self.start(vec![chosen]);
            self.push(Step::Define(arm.binding, node));
            self.expr(&arm.body, Use::Take);
            ends.push(self.end());
        }
        ends.push(self.path(vec![chosen], rest));
        self.start(ends);
    }

    /// Ends the block, and gives the ways on for when `condition` is false and for when it is true.
    fn condition(&mut self, condition: &'a Expr) -> [Ends; 2] {
        match &condition.kind {
            _ if !self.follows_tests => {
                self.expr(condition, Use::Take);
                let end = self.end();
                [vec![end], vec![end]]
            }
            ExprKind::Constant(Constant::Bool(holds)) => {
                let end = self.end();
                if *holds { [vec![], vec![end]] } else { [vec![end], vec![]] }
            }
            ExprKind::Block { statements, value: Some(value) } => {
                self.statements(statements);
                self.condition(value)
            }
            ExprKind::If { condition, then, otherwise } => {
                let mut ends = [Vec::new(), Vec::new()];
                for (from, branch) in self.condition(condition).into_iter().zip([otherwise, then]) {
                    self.start(from);
                    ends.iter_mut()
                        .zip(self.condition(branch))
                        .for_each(|(all, it)| all.extend(it));
                }
                ends
            }
            _ if let Some(operand) = condition.negated() => {
                let [if_false, if_true] = self.condition(operand);
                [if_true, if_false]
            }
            _ => {
                self.expr(condition, Use::Take);
                let tested = self.end();
                [false, true].map(|holds| {
                    self.start(vec![tested]);
                    self.push(Step::Assume(condition, holds));
                    vec![self.end()]
                })
            }
        }
    }

    /// Gives the block in which `body` ends.
    fn path(&mut self, from: Ends, body: &'a Expr) -> BlockId {
        self.start(from);
        self.expr(body, Use::Take);
        self.end()
    }

    fn jump_back(&mut self, label: Label) {
        let end = self.end();
        self.link(end, self.loop_heads[&label]);
    }

    fn push(&mut self, step: Step<'a>) {
        self.graph.steps.push(step);
    }

    fn start(&mut self, from: Ends) -> BlockId {
        let first = self.graph.steps.len();
        let block = Block { steps: first..first, before: Vec::new(), after: Vec::new() };
        let block = self.graph.blocks.push(block);
        from.into_iter().for_each(|earlier| self.link(earlier, block));
        block
    }

    fn end(&mut self) -> BlockId {
        self.push(Step::End);
        let block = self.graph.blocks.last_idx();
        self.graph.blocks[block].steps.end = self.graph.steps.len();
        block
    }

    fn link(&mut self, from: BlockId, to: BlockId) {
        self.graph.blocks[from].after.push(to);
        self.graph.blocks[to].before.push(from);
    }
}
