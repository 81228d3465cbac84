//! Specialisation: a function is compiled once for each list of argument types that it meets.

use std::collections::HashMap;

use index_vec::IndexVec;

use super::Round;
use super::body::Body;
use super::facts::{Facts, Slot};
use super::unions::position_in;
use crate::ir::{Function, FunctionId, Type};

index_vec::define_index_type! { pub(super) struct InstanceId = u32; }

/// The copies of one function may add up to about this many nodes, within the bounds below.
/// Calls that find no room share one more copy, whose parameters widen to take them all.
const NODES_PER_FUNCTION: usize = 1500;
const MIN_COPIES: usize = 3;
const MAX_COPIES: usize = 16;
/// Collections that differ only further inside than this count as alike.
const LIKENESS_DEPTH: usize = 3;

#[derive(Default)]
pub(super) struct Instances {
    all: IndexVec<InstanceId, Instance>,
    by_function: HashMap<FunctionId, Copies>,
}

pub(super) struct Instance {
    pub function: FunctionId,
    /// The most results that any `return` gives. 0 until one is reached.
    pub result_count: usize,
}

struct Copies {
    exact: Vec<InstanceId>,
    limit: usize,
    shared: Option<InstanceId>,
}

impl std::ops::Index<InstanceId> for Instances {
    type Output = Instance;

    fn index(&self, instance: InstanceId) -> &Instance {
        &self.all[instance]
    }
}

impl Round<'_> {
    /// `arguments` has one type for each parameter.
    pub(super) fn instance_for(&mut self, function: FunctionId, arguments: &[Type]) -> InstanceId {
        let definition = &self.source.functions[function];
        let inferred: Vec<(usize, Type)> =
            (definition.parameters.iter().zip(arguments).enumerate())
                .filter(|(_, (parameter, _))| self.source.variables[**parameter].ty.is_none())
                .map(|(position, (_, ty))| (position, self.facts.current(ty)))
                .collect();
        let Instances { all, by_function } = self.instances;
        let copies = by_function.entry(function).or_insert_with(|| Copies {
            exact: Vec::new(),
            limit: (NODES_PER_FUNCTION / definition.body.size()).clamp(MIN_COPIES, MAX_COPIES),
            shared: None,
        });
        let find = |fits: &dyn Fn(&Type, &Type) -> bool| {
            copies.exact.iter().copied().find(|&instance| {
                inferred
                    .iter()
                    .all(|(at, ty)| fits(&self.facts.get(Slot::Parameter(instance, *at)), ty))
            })
        };
        // Without the second search, a recursive function that makes lists would pass each copy's
        // own kind to a new copy.
        let existing = find(&|taken, given| self.facts.keeps_dynamic || taken == given)
            .or_else(|| find(&|taken, given| self.facts.are_alike(taken, given)));
        let mut add = || all.push(Instance { function, result_count: 0 });
        let instance = match existing {
            Some(instance) => instance,
            None if copies.exact.len() < copies.limit => {
                let instance = add();
                copies.exact.push(instance);
                instance
            }
            None => *copies.shared.get_or_insert_with(add),
        };
        for (position, ty) in &inferred {
            self.facts.widen(Slot::Parameter(instance, *position), ty);
        }
        instance
    }

    pub(super) fn parameter_type(&self, instance: InstanceId, position: usize) -> Type {
        let function = &self.source.functions[self.instances[instance].function];
        let declared = &self.source.variables[function.parameters[position]].ty;
        declared.clone().unwrap_or_else(|| self.facts.get(Slot::Parameter(instance, position)))
    }

    /// Empty if the function is not known ever to return.
    pub(super) fn result_types(&self, instance: InstanceId) -> Vec<Type> {
        let Instance { function, result_count } = self.instances[instance];
        match &self.source.functions[function].results {
            Some(declared) if declared.is_empty() => vec![Type::None],
            Some(declared) => declared.clone(),
            None => {
                (0..result_count).map(|at| self.facts.get(Slot::Result(instance, at))).collect()
            }
        }
    }

    /// Makes room for a `return` of these types, and gives the types of the results.
    pub(super) fn widen_results(&mut self, instance: InstanceId, given: &[Type]) -> Vec<Type> {
        let Instance { function, result_count } = &mut self.instances.all[instance];
        if self.source.functions[*function].results.is_none() {
            *result_count = given.len().max(*result_count).max(1);
            for position in 0..*result_count {
                let ty = given.get(position).unwrap_or(&Type::None);
                self.facts.widen(Slot::Result(instance, position), ty);
            }
        }
        self.result_types(instance)
    }

    /// Adds the instance to this round's program, unless it is there or on its way.
    pub(super) fn write(&mut self, instance: InstanceId) -> FunctionId {
        if let Some(&written) = self.written.get(&instance) {
            return written;
        }
        let Function { name, span, .. } = &self.source.functions[self.instances[instance].function];
        let written =
            self.typed.functions.push(Function { span: *span, ..Function::new(name, None) });
        self.written.insert(instance, written);
        Body::new(self, instance, written).write_function();
        written
    }
}

impl Facts {
    /// Whether two types have one layout so far, so that merging them would lose nothing yet.
    fn are_alike(&self, left: &Type, right: &Type) -> bool {
        self.are_alike_to_depth(left, right, LIKENESS_DEPTH)
    }

    fn are_alike_to_depth(&self, left: &Type, right: &Type, depth: usize) -> bool {
        let alike = |left: &Type, right: &Type| {
            depth == 0 || self.are_alike_to_depth(left, right, depth - 1)
        };
        match (self.current(left), self.current(right)) {
            (left, right) if left == right => true,
            (Type::Optional(left), Type::Optional(right)) => {
                self.are_alike_to_depth(&left, &right, depth)
            }
            (Type::List(left), Type::List(right)) | (Type::Map(left), Type::Map(right)) => {
                alike(&self.item(left), &self.item(right))
            }
            // One is most likely what the other was, some rounds ago.
            (Type::Union(left), right @ Type::Union(_)) => {
                left.iter().any(|member| position_in(&right, member).is_some())
            }
            (Type::Record(left), Type::Record(right)) | (Type::Tuple(left), Type::Tuple(right)) => {
                let [left, right] = [left, right].map(|record| &self.records.layout(record).fields);
                left.keys().eq(right.keys())
                    && left.values().zip(right.values()).all(|(a, b)| alike(a, b))
            }
            _ => false,
        }
    }
}
