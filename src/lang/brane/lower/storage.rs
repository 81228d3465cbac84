//! Decides where each variable lives, and which of them a parallel branch needs a copy of.
//!
//! A nested function normally just uses the variables around it. That cannot work where code is
//! entered from outside their function: a branch starts on another thread, and a method is called
//! wherever its instance has gone. A function that contains either is made *flat*: it and all
//! functions in it move to the top level, and the variables that they share become globals, which
//! their owner saves on entry and restores on exit. As functions are not values, the latest call
//! of the owner is always the right one.

use std::collections::{BTreeSet, HashMap, HashSet};

use index_vec::IndexVec;

use crate::lang::brane::tree::{FunctionId, Role, Script, VariableId};

pub(super) struct Storage {
    is_flat: IndexVec<FunctionId, bool>,
    /// The variables of each flat function that have become globals.
    lifted: HashMap<FunctionId, Vec<VariableId>>,
    copied: HashMap<FunctionId, BTreeSet<VariableId>>,
    /// Variables that a branch copies in case it calls a method, which may be before they are set.
    copied_early: HashSet<VariableId>,
}

impl Storage {
    pub fn of(script: &Script) -> Self {
        let mut storage = Self {
            is_flat: flat_functions(script),
            lifted: HashMap::new(),
            copied: HashMap::new(),
            copied_early: HashSet::new(),
        };
        for (id, variable) in script.variables.iter_enumerated() {
            if variable.is_captured && storage.is_flat[variable.owner] {
                storage.lifted.entry(variable.owner).or_default().push(id);
            }
        }
        for (id, function) in script.functions.iter_enumerated() {
            if function.role == Role::Branch {
                storage.find_copies(script, id);
            }
        }
        storage
    }

    pub fn is_flat(&self, function: FunctionId) -> bool {
        self.is_flat[function]
    }

    pub fn lifted_from(&self, function: FunctionId) -> &[VariableId] {
        self.lifted.get(&function).map_or(&[], Vec::as_slice)
    }

    pub fn is_lifted(&self, script: &Script, variable: VariableId) -> bool {
        let variable = &script.variables[variable];
        variable.is_captured && self.is_flat[variable.owner]
    }

    pub fn is_copied_early(&self, variable: VariableId) -> bool {
        self.copied_early.contains(&variable)
    }

    pub fn copied_by(&self, branch: FunctionId) -> impl Iterator<Item = VariableId> {
        self.copied.get(&branch).into_iter().flatten().copied()
    }

    fn find_copies(&mut self, script: &Script, branch: FunctionId) {
        let is_inside = |function| enclosing(script, function).any(|outer| outer == branch);
        let needed = |follows_methods| {
            let mut needed = BTreeSet::new();
            for user in reachable(script, branch, follows_methods) {
                needed.extend(script.functions[user].uses.variables.iter().filter(|&&id| {
                    let variable = &script.variables[id];
                    let is_global = variable.is_captured
                        && (variable.owner == Script::TOP_LEVEL || self.is_flat[variable.owner]);
                    (is_global || is_inside(user)) && !is_inside(variable.owner)
                }));
            }
            needed
        };
        let (certain, possible) = (needed(false), needed(true));
        self.copied_early.extend(possible.difference(&certain));
        self.copied.insert(branch, possible);
    }
}

/// `function` and those around it, innermost first, short of the top level.
fn enclosing(script: &Script, function: FunctionId) -> impl Iterator<Item = FunctionId> {
    std::iter::successors(Some(function), |&inner| script.functions[inner].parent)
        .filter(|&function| function != Script::TOP_LEVEL)
}

fn flat_functions(script: &Script) -> IndexVec<FunctionId, bool> {
    let outermost = |function| enclosing(script, function).last();
    let is_entered_from_outside = |id: &FunctionId| match script.functions[*id].role {
        Role::Branch => true,
        Role::Method => outermost(*id) != Some(*id),
        Role::TopLevel | Role::Function => false,
    };
    let flat: HashSet<_> =
        script.functions.indices().filter(is_entered_from_outside).map(outermost).collect();
    script.functions.indices().map(|id| flat.contains(&outermost(id))).collect()
}

/// The functions that running `start` may run, itself included.
fn reachable(script: &Script, start: FunctionId, follows_methods: bool) -> BTreeSet<FunctionId> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(function) = pending.pop() {
        if !reached.insert(function) {
            continue;
        }
        let uses = &script.functions[function].uses;
        pending.extend(&uses.functions);
        if follows_methods && !uses.methods.is_empty() {
            let methods = script.classes.iter().flat_map(|class| &class.methods);
            pending
                .extend(methods.filter(|(name, _)| uses.methods.contains(name)).map(|(_, id)| id));
        }
    }
    reached
}
