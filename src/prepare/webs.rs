//! Splits each local variable into its *webs*: the smallest sets of assignments and uses such that
//! every use is in one set with all the assignments that it may see.
//!
//! Inference gives one type to each variable, so this is what makes it flow-sensitive: in
//! `x = 1; print(x); x = "a"; print(x)` there are two variables, and neither is dynamic.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignments;
use crate::flow::{Definition, Graph, Step};
use crate::ir::{Expr, ExprKind, Function, NodeId, Program, Type, VariableId};
use crate::union_find::UnionFind;

/// Each read may see all assignments, so a variable with more is left whole.
const MAX_ASSIGNMENTS: usize = 1024;

pub(crate) fn split_variables(program: &mut Program) {
    program.rewrite_bodies(|program, function, body| {
        let webs = Webs::of(program, &program.functions[function], body);
        let mut splitter = Splitter {
            variables: webs.parameters.iter().map(|&(web, it)| (webs.all.root(web), it)).collect(),
            webs,
            read_unset: IndexSet::new(),
            program,
        };
        splitter.rename(body, Purpose::Read);
        let initialisers = splitter.initialisers();
        *body = body.take().after(initialisers);
    });
}

struct Webs {
    all: UnionFind<Definition>,
    /// Of the `Variable` nodes that can be reached.
    mentions: FxHashMap<NodeId, Mention>,
    parameters: Vec<(Definition, VariableId)>,
}

struct Mention {
    /// Absent if the variable is not split.
    web: Option<Definition>,
    may_be_unset: bool,
}

impl Webs {
    fn of(program: &Program, function: &Function, body: &Expr) -> Self {
        let graph = Graph::of(program, body);
        let assignments = assignments(&graph);
        let passed =
            FxHashSet::<_>::from_iter(function.parameters.iter().chain(&function.environment));
        let bound = bound_variables(&graph);
        let is_split = |variable: &VariableId| {
            program.variables[*variable].ty.is_none()
                && !bound.contains(variable)
                && assignments.all(variable).len() <= MAX_ASSIGNMENTS
        };
        let mut all = UnionFind::with_len(assignments.definition_count());
        let mut mentions = FxHashMap::default();
        graph.analyse(&assignments, |id, step, facts| match step {
            Step::Use(read, _) if let Some(variable) = read.as_variable() => {
                let is_passed = passed.contains(&variable);
                let mut web = None;
                if is_split(&variable) {
                    let mut seen = (assignments.of(&variable, facts))
                        .filter(|&it| is_passed || assignments.step(it).is_some());
                    web = seen.next().or(assignments.all(&variable).next());
                    web.into_iter().for_each(|web| seen.by_ref().for_each(|it| all.join(web, it)));
                }
                let may_be_unset = !is_passed && assignments.may_be_undefined(&variable, facts);
                mentions.insert(read.id(), Mention { web, may_be_unset });
            }
            Step::Define(variable, Expr { kind: ExprKind::Assign { place, .. }, .. }) => {
                let web = assignments.made_by(id).filter(|_| is_split(&variable));
                mentions.insert(place.id(), Mention { web, may_be_unset: false });
            }
            _ => {}
        });
        let on_entry = |&parameter| Some((assignments.all(&parameter).next()?, parameter));
        let parameters = passed.into_iter().filter_map(on_entry).collect();
        Self { all, mentions, parameters }
    }
}

/// The variables that are assigned by something other than an `Assign`.
fn bound_variables(graph: &Graph) -> FxHashSet<VariableId> {
    let bound = |step: &Step| match *step {
        Step::Define(variable, by) if !matches!(by.kind, ExprKind::Assign { .. }) => Some(variable),
        _ => None,
    };
    graph.steps.iter().filter_map(bound).collect()
}

#[derive(Clone, Copy)]
enum Purpose {
    Read,
    Test,
}

struct Splitter<'a> {
    program: &'a mut Program,
    webs: Webs,
    variables: FxHashMap<Definition, VariableId>,
    read_unset: IndexSet<VariableId>,
}

impl Splitter<'_> {
    fn rename(&mut self, expr: &mut Expr, purpose: Purpose) {
        let id = expr.id();
        match &mut expr.kind {
            ExprKind::Variable(variable) => {
                let Some(mention) = self.webs.mentions.get(&id) else { return };
                if let Some(web) = mention.web {
                    let variables = &mut self.program.variables;
                    let own = self.variables.entry(self.webs.all.root(web));
                    *variable =
                        *own.or_insert_with(|| variables.push(variables[*variable].clone()));
                }
                match purpose {
                    _ if !mention.may_be_unset => {}
                    Purpose::Test => self.program.variables[*variable].is_checked = true,
                    Purpose::Read => _ = self.read_unset.insert(*variable),
                }
            }
            ExprKind::IfSet { slot, otherwise } if slot.as_variable().is_some() => {
                self.rename(slot, Purpose::Test);
                self.rename(otherwise, Purpose::Read);
            }
            _ => expr.for_each_part_mut(|part| self.rename(part, Purpose::Read)),
        }
    }

    /// Gives each variable that may be read before it is assigned the value that it then has.
    fn initialisers(self) -> Vec<Expr> {
        let mut initialisers = Vec::new();
        for id in self.read_unset {
            let variable = &mut self.program.variables[id];
            match variable.ty.clone() {
                _ if variable.is_checked => {}
                None | Some(Type::Dynamic) => initialisers.push(Expr::assign(id, Expr::none())),
                Some(ty) if ty.has_default() => {
                    initialisers.push(Expr::assign(id, ExprKind::Default(ty).into()));
                }
                Some(_) => variable.is_checked = true,
            }
        }
        initialisers
    }
}
