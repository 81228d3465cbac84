//! What Rust needs to be told of a function's variables: their names, and which are `mut`.
//!
//! A name is used again wherever the variable or function that it would hide is not.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;
use quote::format_ident;

use super::Emitter;
use super::homes::Home;
use super::names::snake_case;
use crate::flow::{Analysis, Direction, Graph, Set, Step, StepId};
use crate::ir::{Census, Expr, ExprKind, FunctionId, NodeId, Program, Use, VariableId};

pub(super) struct Locals {
    pub census: Census,
    pub names: HashMap<VariableId, Ident>,
    pub mutable: HashSet<VariableId>,
    /// Whether rustc may find a value that is assigned and never read.
    pub has_dead_store: bool,
}

impl Locals {
    pub fn new(emitter: &Emitter, id: FunctionId) -> Self {
        let (program, function) = (emitter.program, &emitter.program.functions[id]);
        let census = Census::of(program, id, &function.body);
        let mut scopes = Scopes {
            emitter,
            now: 0,
            mentions: HashMap::new(),
            qualifiers: HashMap::new(),
            declarations: Vec::new(),
        };
        scopes.scope(&function.parameters, &function.body);
        let mut names = scopes.names(&census);
        names.extend(
            function
                .parameters
                .first()
                .filter(|_| emitter.homes.methods.contains(&id))
                .map(|&it| (it, format_ident!("self"))),
        );

        let mut locals = Self { census, names, mutable: HashSet::new(), has_dead_store: false };
        if locals.names.keys().any(|&it| program.variables[it].is_mutable) {
            let graph = Graph::of(program, &function.body);
            locals.find_mutable(program, &function.parameters, &graph);
            if emitter.is_readable {
                // rustc follows `&&` and `||`, but not a constant.
                for graph in [graph, Graph::with_tests(program, &function.body)] {
                    locals.find_dead_stores(program, &function.parameters, &graph);
                }
            }
        }
        locals
    }

    fn find_mutable(&mut self, program: &Program, parameters: &[VariableId], graph: &Graph) {
        let assigned = Assigned(parameters.iter().map(|it| it.index()).collect());
        graph.analyse(&assigned, |_, step, assigned| {
            self.mutable.extend(match step {
                Step::Use(place, Use::Change) => place.as_variable(),
                Step::Define(variable, Expr { kind: ExprKind::Assign { .. }, .. }) => {
                    (assigned.contains(variable.index()) || program.variables[variable].is_checked)
                        .then_some(variable)
                }
                _ => None,
            });
        });
    }

    fn find_dead_stores(&mut self, program: &Program, parameters: &[VariableId], graph: &Graph) {
        let mut reads = Reads { updates: HashSet::new() };
        for step in &graph.steps {
            if let Step::Act(node) | Step::Define(_, node) = step
                && let ExprKind::Assign { place, value } = &node.kind
            {
                reads.updates.extend(place.as_path().map(|_| place.root().id()));
                let own = value.as_infix().into_iter().flat_map(|(left, _, right)| [left, right]);
                reads
                    .updates
                    .extend(own.filter(|it| it.is_same_path(place)).map(|it| it.root().id()));
            }
        }
        let is_checked =
            |it: VariableId| !program.variables[it].by_reference && self.census[it].reads > 0;
        let mut has_dead_store = false;
        graph.analyse(&reads, |id, step, live| {
            let is_dead = |it: VariableId| is_checked(it) && !live.contains(it.index());
            has_dead_store |= match step {
                Step::Define(variable, _) => is_dead(variable),
                Step::Act(&Expr { kind: ExprKind::Let { variable, value: None }, .. }) => {
                    program.variables[variable].is_checked && is_dead(variable)
                }
                Step::Use(place, Use::Change) => {
                    reads.updates.contains(&place.id()) && place.as_variable().is_some_and(is_dead)
                }
                _ => false,
            } || id == 0 && parameters.iter().any(|&it| is_dead(it));
        });
        self.has_dead_store |= has_dead_store;
    }
}

/// The facts are the variables that may have been given a value since they were declared.
struct Assigned(Set);

impl Analysis for Assigned {
    const DIRECTION: Direction = Direction::Forward;

    fn on_entry(&self) -> Set {
        self.0.clone()
    }

    fn transfer(&self, _: StepId, step: Step, assigned: &mut Set) {
        match step {
            Step::Act(Expr { kind: ExprKind::Let { variable, .. }, .. }) => {
                assigned.remove(variable.index())
            }
            Step::Define(variable, _) => assigned.insert(variable.index()),
            _ => {}
        }
    }
}

/// Liveness as rustc has it, to which `x += 1` and `x.y = 1` are no reads of `x`.
struct Reads {
    updates: HashSet<NodeId>,
}

impl Analysis for Reads {
    const DIRECTION: Direction = Direction::Backward;

    fn transfer(&self, _: StepId, step: Step, live: &mut Set) {
        match step {
            Step::Use(read, _) if !self.updates.contains(&read.id()) => {
                read.for_own_variables(|it| live.insert(it.index()))
            }
            Step::Define(variable, by) => {
                let operands = by.as_definition().and_then(|(_, value)| value.as_infix());
                if !operands.is_some_and(|(left, _, right)| {
                    [left, right].iter().any(|it| self.updates.contains(&it.id()))
                }) {
                    live.remove(variable.index());
                }
            }
            _ => {}
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Named {
    Variable(VariableId),
    Function(String),
}

struct Scopes<'a> {
    emitter: &'a Emitter<'a>,
    now: usize,
    /// When each is named, in order.
    mentions: HashMap<Named, Vec<usize>>,
    /// What sets a variable apart from another of its name.
    qualifiers: HashMap<VariableId, &'static str>,
    /// Each variable with the start and the end of its scope.
    declarations: Vec<(VariableId, usize, usize)>,
}

impl Scopes<'_> {
    fn scope(&mut self, bound: &[VariableId], body: &Expr) {
        let first = self.declarations.len();
        self.declare(bound);
        let mut own = Vec::from_iter(first..self.declarations.len());
        let mut statement = |statement: &Expr| {
            self.expr(statement);
            if let ExprKind::Let { .. } | ExprKind::Unpack { .. } = statement.kind {
                let (first, mut declared) = (self.declarations.len(), Vec::new());
                statement.for_own_variables(|variable| declared.push(variable));
                let qualifier = match statement.as_definition().map(|(_, value)| value.taken()) {
                    Some(value) if value.is_wrapper() => "the",
                    Some(value) if value.ty.is_kept_for_loop() => "kept",
                    Some(value) if value.as_int().is_some() => "inner",
                    Some(value) if value.is_stored() => "other",
                    _ => "new",
                };
                self.qualifiers.extend(declared.iter().map(|&it| (it, qualifier)));
                self.declare(&declared);
                own.extend(first..self.declarations.len());
            }
        };
        match body.kind {
            ExprKind::Block { .. } => body.for_each_part(statement),
            _ => statement(body),
        }
        own.into_iter().for_each(|at| self.declarations[at].2 = self.now);
    }

    /// Those of one pattern count as named together, which keeps their names apart.
    fn declare(&mut self, variables: &[VariableId]) {
        self.declarations.extend(variables.iter().map(|&it| (it, self.now, usize::MAX)));
        variables.iter().for_each(|&it| self.mention(Named::Variable(it)));
    }

    fn mention(&mut self, named: Named) {
        self.now += 1;
        self.mentions.entry(named).or_default().push(self.now);
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(variable) => self.mention(Named::Variable(*variable)),
            ExprKind::Block { .. } => self.scope(&[], expr),
            ExprKind::Dispatch { subject, arms, otherwise } => {
                for arm in arms {
                    self.expr(subject);
                    self.scope(&[arm.binding], &arm.body);
                }
                self.expr(otherwise);
            }
            ExprKind::Try { body, error, handler } => {
                self.expr(body);
                self.scope(&[*error], handler);
            }
            _ => {
                if let Some(callee) = expr.as_call().and_then(|call| call.function())
                    && matches!(self.emitter.homes.functions[callee], Home::Module(_))
                {
                    self.mention(Named::Function(self.emitter.names.functions[callee].to_string()));
                }
                expr.for_each_part(|part| self.expr(part));
            }
        }
    }

    fn names(&self, census: &Census) -> HashMap<VariableId, Ident> {
        /// After this many, a name's numbers only go up, so that thousands take linear time.
        const MAX_REUSED_NUMBERS: usize = 8;
        let mut holders: HashMap<String, Vec<(VariableId, usize)>> = HashMap::new();
        let (mut names, mut highest) = (HashMap::new(), HashMap::new());
        for &(id, start, end) in &self.declarations {
            let variable = &self.emitter.program.variables[id];
            let mut stem =
                if variable.is_receiver() { "this".into() } else { snake_case(&variable.name) };
            if self.emitter.paths.is_function(&stem) {
                stem.push('_');
            }
            if census[id].reads == 0 {
                stem.insert(0, '_');
            }
            let is_named_in_scope = |named: Named| {
                let mentions = self.mentions.get(&named).map_or(&[][..], Vec::as_slice);
                mentions
                    .get(mentions.partition_point(|&at| at <= start))
                    .is_some_and(|&at| at <= end)
            };
            let next = highest.entry(stem.clone()).or_insert(MAX_REUSED_NUMBERS);
            for number in (1..MAX_REUSED_NUMBERS).chain(*next..) {
                let name = match (number, stem.trim_end_matches('_')) {
                    (1, _) => stem.clone(),
                    (2, bare) if !bare.starts_with('_') => {
                        format!("{}_{bare}", self.qualifiers.get(&id).unwrap_or(&"the"))
                    }
                    (_, bare) => format!("{bare}_{number}"),
                };
                let open = holders.entry(name.clone()).or_default();
                while open.pop_if(|(_, closes)| *closes <= start).is_some() {}
                let hidden = open
                    .last()
                    .map_or(Named::Function(name.clone()), |&(it, _)| Named::Variable(it));
                if !is_named_in_scope(hidden) {
                    open.push((id, end));
                    names.insert(id, format_ident!("{name}"));
                    *next = number.max(*next);
                    break;
                }
            }
        }
        names
    }
}
