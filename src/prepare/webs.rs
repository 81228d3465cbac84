//! Splits each local variable into its *webs*: the smallest sets of assignments and uses such that
//! every use is in one set with all the assignments that it may see.
//!
//! Inference gives one type to each variable, so this is what makes it flow-sensitive: in
//! `x = 1; print(x); x = "a"; print(x)` there are two variables, and neither is dynamic.

use std::collections::{HashMap, HashSet};

use index_vec::IndexVec;
use indexmap::IndexSet;

use super::reaching::{Definition, DefinitionId, Reaching, UNSET};
use crate::ir::{Expr, ExprKind, FunctionId, Program, Type, VariableId};
use crate::union_find::UnionFind;

pub(crate) fn split_variables(program: &mut Program) {
    program.rewrite_bodies(|program, function, body| {
        let reaching = Reaching::of(program, function, body);
        let mut splitter = Splitter {
            unsplit: bound_variables(body),
            may_be_unset: reaching.may_be(|definition| matches!(definition, Definition::Unset)),
            webs: join_into_webs(&reaching),
            occurrences: reaching.occurrences.iter(),
            variables: HashMap::new(),
            read_unset: IndexSet::new(),
            program,
        };
        splitter.keep_parameters(function, &reaching.parameters);
        splitter.rename(body, Use::Read);
        let initialisers = splitter.initialisers();
        *body = body.take().after(initialisers);
    });
}

/// The variables that are assigned by something other than an `Assign`.
fn bound_variables(body: &Expr) -> HashSet<VariableId> {
    let mut bound = HashSet::new();
    body.for_each(&mut |expr| {
        if expr.as_variable().is_none() {
            expr.for_own_variables(|variable| _ = bound.insert(variable));
        }
    });
    bound
}

/// A merge that nothing reads joins nothing.
fn join_into_webs(reaching: &Reaching) -> UnionFind<DefinitionId> {
    let mut webs = UnionFind::with_len(reaching.definitions.len());
    let mut is_read = index_vec::index_vec![false; reaching.definitions.len()];
    let mut pending: Vec<DefinitionId> = reaching.occurrences.iter().flatten().copied().collect();
    while let Some(definition) = pending.pop() {
        if let Definition::Merge(sources) = &reaching.definitions[definition]
            && !std::mem::replace(&mut is_read[definition], true)
        {
            for &source in sources.iter().filter(|&&source| source != UNSET) {
                webs.join(definition, source);
                pending.push(source);
            }
        }
    }
    webs
}

#[derive(Clone, Copy)]
enum Use {
    Read,
    Test,
}

struct Splitter<'a> {
    program: &'a mut Program,
    occurrences: std::slice::Iter<'a, Option<DefinitionId>>,
    may_be_unset: IndexVec<DefinitionId, bool>,
    webs: UnionFind<DefinitionId>,
    unsplit: HashSet<VariableId>,
    variables: HashMap<(VariableId, DefinitionId), VariableId>,
    read_unset: IndexSet<VariableId>,
}

impl Splitter<'_> {
    fn keep_parameters(&mut self, function: FunctionId, definitions: &[DefinitionId]) {
        let parameters = &self.program.functions[function].parameters;
        for (&parameter, &definition) in parameters.iter().zip(definitions) {
            self.variables.insert((parameter, self.webs.root(definition)), parameter);
        }
    }

    fn rename(&mut self, expr: &mut Expr, purpose: Use) {
        match &mut expr.kind {
            ExprKind::Variable(variable) => {
                let Some(&Some(definition)) = self.occurrences.next() else { return };
                *variable = self.web_variable(*variable, definition);
                match purpose {
                    Use::Test => self.program.variables[*variable].is_checked = true,
                    Use::Read if self.may_be_unset[definition] => {
                        self.read_unset.insert(*variable);
                    }
                    Use::Read => {}
                }
            }
            ExprKind::IfSet { slot, otherwise } if slot.as_variable().is_some() => {
                self.rename(slot, Use::Test);
                self.rename(otherwise, Use::Read);
            }
            _ => expr.for_each_part_mut(|part| self.rename(part, Use::Read)),
        }
    }

    fn web_variable(&mut self, original: VariableId, definition: DefinitionId) -> VariableId {
        let variable = &self.program.variables[original];
        if variable.ty.is_some() || self.unsplit.contains(&original) {
            return original;
        }
        let variable = variable.clone();
        let web = self.variables.entry((original, self.webs.root(definition)));
        *web.or_insert_with(|| self.program.variables.push(variable))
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
