//! `INOUT` arguments, which are true references: the callee may reach the same place by its own
//! name, or by another argument. Each is passed in the first of these ways that keeps that meaning.
//!
//! 1. If nothing else can reach the place during the call, as a Rust `&mut`. A global or a field is
//!    moved to a local for that time, and moved back however the call ends.
//! 2. Otherwise the callee is lowered once more, with the parameter as an *alias* of the place.
//!    Only pointers and subscripts are passed. If two arguments lie in one local, that is passed
//!    once, as in 1, and both are aliases of parts of it.
//! 3. Where recursion would ask for versions without end, as a copy that is assigned back.

use super::functions::{Binding, VersionId};
use super::places::{Input, Place, Root, Shape, Step};
use super::{Lowerer, function};
use crate::ir::{self, Operand, Routine};
use crate::lang::neon::reach::Use;
use crate::lang::neon::tree::{FunctionId, VariableId};

const MAX_ALIAS_STEPS: usize = 8;
const MAX_VERSIONS: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Passing {
    Reference,
    Alias(Shape),
    /// An alias of a part of the local that the `INOUT` argument at `first` passes for all.
    Part {
        first: usize,
        root_type: ir::Type,
        steps: Vec<Step>,
    },
}

/// What a call does for its `INOUT` arguments.
#[derive(Default)]
pub(super) struct References {
    pub passing: Vec<Passing>,
    pub before: Vec<ir::Expr>,
    pub arguments: Vec<ir::Expr>,
    /// To be run however the call ends.
    pub after: Vec<ir::Expr>,
}

pub(super) fn take(place: ir::Expr, ty: &ir::Type) -> ir::Expr {
    let operand = Operand::from(ty.clone()).mutated();
    Routine::function("neon::take", [operand], ty.clone()).pure().apply([place], None)
}

impl Lowerer<'_> {
    /// The places must exist, and their inputs must be held.
    pub(super) fn pass_references(
        &mut self,
        callee: FunctionId,
        parent: VersionId,
        places: &[(Place, ir::Type)],
    ) -> References {
        let mut call = References::default();
        let has_room =
            self.known_versions.get(&callee).is_none_or(|known| known.len() < MAX_VERSIONS)
                && places.iter().all(|(place, _)| place.shape.steps.len() <= MAX_ALIAS_STEPS);
        for (position, (place, ty)) in places.iter().enumerate() {
            let Shape { root, root_type, steps } = place.shape.clone();
            let mut in_same_root =
                (0..places.len()).filter(|&other| places[other].0.shape.root == root);
            let first = in_same_root.next().unwrap_or(position);
            let is_visible = self.is_visible(root, parent);
            if in_same_root.next().is_none() && !(is_visible && self.may_use(callee, parent, root))
            {
                self.lend(place, ty, true, &mut call);
                call.passing.push(Passing::Reference);
                continue;
            } else if !has_room {
                self.lend(place, ty, false, &mut call);
                call.passing.push(Passing::Reference);
                continue;
            }
            if is_visible {
                call.passing.push(Passing::Alias(place.shape.clone()));
            } else {
                if first == position {
                    self.lend(&Place::new(root, root_type.clone()), &root_type, true, &mut call);
                }
                call.passing.push(Passing::Part { first, root_type, steps });
            }
            call.arguments.extend(place.inputs.iter().map(|input| input.value.clone()));
        }
        call
    }

    /// Whether a function nested in `parent` can name the root.
    fn is_visible(&self, root: Root, parent: VersionId) -> bool {
        match root {
            Root::Field(..) => true,
            Root::Variable { stored, shared_as: Some(_) } => {
                let owner = self.ir.variables[stored].owner;
                self.enclosing(parent).any(|version| self.versions[version].function == owner)
            }
            _ => false,
        }
    }

    fn may_use(&self, callee: FunctionId, parent: VersionId, root: Root) -> bool {
        let used = match root {
            Root::Field(class, index) => Use::Field(class, index),
            Root::Variable { shared_as: Some(variable), .. } => Use::Variable(variable),
            _ => return false,
        };
        self.reach.has(callee, used)
            || self.enclosing(parent).any(|version| self.versions[version].has_aliases)
    }

    /// Passes the place as a `&mut`, by way of a local unless it lies in one that `is_exclusive`.
    fn lend(&mut self, place: &Place, ty: &ir::Type, is_exclusive: bool, call: &mut References) {
        if is_exclusive && matches!(place.shape.root, Root::Variable { shared_as: None, .. }) {
            return call.arguments.push(place.expr());
        }
        // An element is found once, in the local, if what it lies in is moved there as a whole.
        let (moved, ty, inside) = match place.split_at_first_element() {
            Some((whole, ty, inside)) if is_exclusive => (whole, ty, inside),
            _ => (place.clone(), ty.clone(), Place::new(Root::Value, ty.clone())),
        };
        let lent = self.temporary("lent", ty.clone());
        let value =
            if is_exclusive && !ty.is_copy() { take(moved.expr(), &ty) } else { moved.expr() };
        call.before.push(ir::Expr::assign(lent, value));
        let shape =
            Shape { root: Root::Variable { stored: lent, shared_as: None }, ..inside.shape };
        call.arguments.push(Place { shape, ..inside }.into_expr());
        call.after.push(ir::Expr::store(moved.expr(), take(ir::Expr::variable(lent), &ty)));
    }

    /// Gives a new version the parameters for what [`Self::pass_references`] passes.
    pub(super) fn receive_references(
        &mut self,
        version: VersionId,
        variables: &[VariableId],
        passing: &[Passing],
    ) {
        let mut roots = Vec::new();
        for (position, (&variable, how)) in variables.iter().zip(passing).enumerate() {
            let shape = match how.clone() {
                Passing::Reference => {
                    let ty = self.ty(&self.tree.variables[variable].ty);
                    self.receive_reference(version, ty, &[variable]).shape
                }
                Passing::Alias(shape) => shape,
                Passing::Part { first, root_type, steps } if first == position => {
                    let is_part = |how: &Passing| match how {
                        Passing::Part { first, .. } => *first == position,
                        _ => false,
                    };
                    let parts = variables.iter().zip(passing).filter(|(_, how)| is_part(how));
                    let parts = Vec::from_iter(parts.map(|(&variable, _)| variable));
                    Shape { steps, ..self.receive_reference(version, root_type, &parts).shape }
                }
                Passing::Part { first, root_type, steps } => {
                    Shape { root: roots[first], root_type, steps }
                }
            };
            roots.push(shape.root);
            let pointer =
                matches!(shape.root, Root::Field(..)).then_some(("pointer", &shape.root_type));
            let subscripts = shape.steps.iter().filter_map(|step| match step {
                Step::Element { key, .. } => Some(("subscript", key)),
                _ => None,
            });
            let inputs = pointer.into_iter().chain(subscripts).map(|(name, ty)| {
                let parameter =
                    self.ir.add_parameter(self.versions[version].function, name, Some(ty.clone()));
                Input { value: ir::Expr::variable(parameter), ty: ty.clone(), span: None }
            });
            let place = Place { inputs: inputs.collect(), fixed_steps: shape.steps.len(), shape };
            let is_alias = *how != Passing::Reference;
            let version = &mut self.versions[version];
            version.has_aliases |= is_alias;
            version.variables.insert(
                variable,
                if is_alias { Binding::Alias(place) } else { Binding::Own(place) },
            );
        }
    }

    /// A `&mut` parameter, which the script knows as `variables`.
    fn receive_reference(
        &mut self,
        version: VersionId,
        ty: ir::Type,
        variables: &[VariableId],
    ) -> Place {
        let function = self.versions[version].function;
        let name = &*self.tree.variables[variables[0]].name.text;
        let reference = self.ir.add_parameter(function, name, Some(ty.clone()));
        self.ir.variables[reference].by_reference = true;
        let shared = variables.iter().copied().find(|&it| self.tree.variables[it].is_shared);
        if shared.is_none() {
            return self.whole(reference, None);
        }
        // A nested function cannot use a reference, so the value is moved to a local meanwhile.
        let local = self.ir.add_variable(function, name, Some(ty));
        self.versions[version].borrowed.push([reference, local]);
        self.whole(local, shared)
    }

    /// Runs `cleanup` if `body` fails.
    pub(super) fn on_failure(&mut self, body: ir::Expr, mut cleanup: Vec<ir::Expr>) -> ir::Expr {
        if cleanup.is_empty() {
            return body;
        }
        let error = self.temporary("error", ir::Type::error());
        cleanup.push(reraise(error));
        ir::ExprKind::Try {
            body: Box::new(body),
            error,
            handler: Box::new(ir::Expr::block(cleanup)),
        }
        .into()
    }
}

pub(super) fn reraise(error: ir::VariableId) -> ir::Expr {
    let mut routine = function("neon::reraise", [ir::Type::error()], ir::Type::Never);
    routine.operands[0].passing = ir::Passing::Own;
    routine.apply([ir::Expr::variable(error)], None)
}
