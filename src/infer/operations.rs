//! Picks the routine for an operation by its operands' types.

use std::sync::Arc;

use super::body::{Body, following};
use crate::ir::{
    Accepts, Builtin, Constant, Effects, Expr, ExprKind, Form, Gives, Needs, Operation, Routine,
    Type, effects_after,
};
use crate::source::Span;

/// Each test of an optional operand doubles the code, so an operation with more is not split.
const MAX_OPTIONAL_OPERANDS: usize = 3;

impl Body<'_, '_> {
    /// If no routine fits, `builtin` is called as a dynamic function.
    pub(super) fn apply(
        &mut self,
        operation: &Operation,
        mut operands: Vec<Expr>,
        span: Option<Span>,
        builtin: Option<&Builtin>,
    ) -> Expr {
        // Freed of its statements, the first operand may be a variable that a test can narrow.
        if let Some(ExprKind::Block { statements, value: Some(value) }) =
            operands.first_mut().map(|it| &mut it.kind)
        {
            let (statements, value) = (std::mem::take(statements), value.take());
            operands[0] = Expr { ty: operands[0].ty.clone(), ..value };
            return self.apply(operation, operands, span, builtin).after(statements);
        }
        for operand in &mut operands {
            operand.ty = self.round.facts.current(&operand.ty);
        }
        if let Some(position) = self.operand_to_test(operation, &operands) {
            return self.apply_by_cases(operation, operands, position, span, builtin);
        }
        let shapes = Vec::from_iter(operands.iter().map(Shape::of));
        match (self.select(operation, &shapes), builtin) {
            (Some(routine), _) => self.invoke(routine, operands, span),
            (None, Some(builtin)) => self.call_builtin_dynamically(builtin, operands, span),
            (None, None) => {
                let types = Vec::from_iter(operands.iter().map(|operand| &operand.ty));
                self.fault(format!("`{}` has no routine for {types:?}", operation.name))
            }
        }
    }

    fn select<'o>(&self, operation: &'o Operation, shapes: &[Shape]) -> Option<&'o Arc<Routine>> {
        operation.routines.iter().find(|routine| {
            let takes = |(position, shape): (usize, &Shape)| {
                routine
                    .operand(position)
                    .is_some_and(|operand| self.accepts(&operand.accepts, shape))
            };
            shapes.len() + usize::from(routine.is_variadic) >= routine.operands.len()
                && shapes.iter().enumerate().all(takes)
        })
    }

    fn accepts(&self, accepts: &Accepts, shape: &Shape) -> bool {
        match accepts {
            Accepts::Type(wanted) => {
                let wanted = self.round.facts.current(wanted);
                let is_optional = matches!(wanted, Type::Optional(_));
                wanted == Type::Dynamic
                    || wanted == *shape.ty
                    || is_optional && (*shape.ty == Type::None || wanted.present() == shape.ty)
            }
            Accepts::Exactly(wanted) => self.round.facts.current(wanted) == *shape.ty,
            Accepts::Function => {
                matches!(shape.ty, Type::Function(_) | Type::OneOf(_) | Type::Builtin(_))
            }
            Accepts::Number => matches!(shape.ty, Type::Int | Type::Float),
            Accepts::List => matches!(shape.ty, Type::List(_)),
            Accepts::Map => matches!(shape.ty, Type::Map(_) | Type::Record(_)),
            Accepts::Record => matches!(shape.ty, Type::Record(_)),
            Accepts::Key => shape.is_key,
            Accepts::Item
            | Accepts::Snapshot
            | Accepts::Embeddable
            | Accepts::Any
            | Accepts::Ignored => true,
        }
    }

    /// The first optional operand for which a test at run time would lead to a better routine.
    fn operand_to_test(&self, operation: &Operation, operands: &[Expr]) -> Option<usize> {
        let is_optional = |&at: &usize| matches!(operands[at].ty, Type::Optional(_));
        let optional = Vec::from_iter((0..operands.len()).filter(is_optional));
        if optional.is_empty() || optional.len() > MAX_OPTIONAL_OPERANDS {
            return None;
        }
        let shapes = Vec::from_iter(operands.iter().map(Shape::of));
        let untested = self.select(operation, &shapes);
        let is_named = |at: usize| {
            let accepts = untested.and_then(|routine| routine.operand(at)).map(|it| &it.accepts);
            matches!(accepts, Some(Accepts::Type(Type::Optional(_)) | Accepts::Exactly(_)))
        };
        let optional = Vec::from_iter(optional.into_iter().filter(|&at| !is_named(at)));
        let differs = |shapes: &[Shape]| {
            self.select(operation, shapes).map(Arc::as_ptr) != untested.map(Arc::as_ptr)
        };
        let matters = |&at: &usize| {
            [&Type::None, operands[at].ty.present()].into_iter().any(|ty| {
                let mut shapes = shapes.clone();
                shapes[at].ty = ty;
                differs(&shapes)
            })
        };
        optional.iter().copied().find(matters).or_else(|| {
            // It may take a test of each to reach a better routine.
            let mut shapes = shapes.clone();
            optional.iter().for_each(|&at| shapes[at].ty = operands[at].ty.present());
            optional.first().copied().filter(|_| differs(&shapes))
        })
    }

    fn apply_by_cases(
        &mut self,
        operation: &Operation,
        mut operands: Vec<Expr>,
        position: usize,
        span: Option<Span>,
        builtin: Option<&Builtin>,
    ) -> Expr {
        let statements = self.hold_all(&mut operands);
        let tested = operands[position].clone();
        let mut case = |operand: Expr| {
            let mut operands = operands.clone();
            operands[position] = operand;
            self.apply(operation, operands, span, builtin)
        };
        let (absent, present) = (case(Expr::none()), case(tested.clone().present()));
        let chosen = match (absent.as_constant(), present.as_constant()) {
            (Some(Constant::Bool(true)), Some(Constant::Bool(false))) => tested.test_for_none(),
            _ => self.choose(tested.test_for_none(), absent, present),
        };
        chosen.after(statements)
    }

    fn invoke(
        &mut self,
        routine: &Arc<Routine>,
        mut operands: Vec<Expr>,
        span: Option<Span>,
    ) -> Expr {
        match &routine.form {
            Form::Constant(constant) => return following(operands, constant.clone().into()),
            Form::Prefix("!") if let Some(&Constant::Bool(holds)) = operands[0].as_constant() => {
                return Expr::bool(!holds);
            }
            Form::ReadKey | Form::WriteKey => return self.access_key(operands),
            Form::HasKey | Form::CountKeys => return self.inspect_keys(operands),
            _ => {}
        }
        let statements = if self.needs_operands_held(routine, &operands) {
            self.hold_all(&mut operands)
        } else {
            Vec::new()
        };
        if let (Accepts::Map, [map, ..]) = (accepts_at(routine, 0), &mut operands[..])
            && let Type::Record(record) = map.ty
        {
            map.ty = self.round.facts.give_up_layout(record);
        }
        let first = operands.first().map_or(Type::None, |operand| operand.ty.clone());
        for (position, operand) in operands.iter_mut().enumerate() {
            *operand = self.pass(routine, position, operand.take(), &first);
        }
        let ty = match (&routine.gives, first.collection()) {
            (Gives::Type(ty), _) => ty.clone(),
            (Gives::Item, Some(list)) => self.round.facts.item(list),
            _ => operands.first().map_or(Type::None, |operand| operand.ty.clone()),
        };
        if routine.form == Form::Identity {
            return operands.swap_remove(0).after(statements);
        }
        let kind = ExprKind::Invoke { routine: routine.clone(), operands, span };
        if ty == Type::Never && routine.gives == Gives::Item {
            // An item of a list that is always empty: the routine can only fail.
            return following([Expr::typed(kind, Type::None)], Expr::unreachable())
                .after(statements);
        }
        Expr::typed(kind, ty).after(statements)
    }

    /// Whether passing the operands as they stand would lose an effect, or copy one too early.
    fn needs_operands_held(&self, routine: &Routine, operands: &[Expr]) -> bool {
        let runs_code = routine.needs == Needs::Context;
        let mut operands = operands.iter().zip(effects_after(operands)).enumerate();
        operands.any(|(position, (operand, after))| match accepts_at(routine, position) {
            _ if routine.form == Form::Identity => after.is_observable(),
            accepts if !accepts.is_passed() => operand.effects.is_observable(),
            Accepts::Snapshot => {
                after.contains(Effects::WRITES_SHARED)
                    && self.takes_snapshot(&operand.ty, runs_code)
            }
            _ => false,
        })
    }

    fn pass(&mut self, routine: &Routine, position: usize, operand: Expr, first: &Type) -> Expr {
        let runs_code = routine.needs == Needs::Context;
        match (accepts_at(routine, position), first.collection()) {
            (Accepts::Type(ty), _) => self.convert(operand, ty),
            (Accepts::Number, _) => Self::to_float(operand),
            (Accepts::Item, Some(list)) => {
                let item = self.round.facts.widen_item(list, &operand.ty);
                self.convert(operand, &item)
            }
            (Accepts::Embeddable, _) if is_embeddable(&operand.ty) => operand,
            (Accepts::Snapshot | Accepts::Embeddable, _)
                if self.takes_snapshot(&operand.ty, runs_code) =>
            {
                self.snapshot(operand)
            }
            (Accepts::Snapshot | Accepts::Embeddable, _) => self.convert(operand, &Type::Dynamic),
            (accepts, _) if !accepts.is_passed() && routine.form != Form::Identity => Expr::none(),
            _ => operand,
        }
    }
}

fn is_embeddable(ty: &Type) -> bool {
    use Type::{Bool, Float, Int, Native, None, Str, Struct};
    matches!(ty.present(), None | Bool | Int | Float | Str | Struct(_) | Native(_))
}

fn accepts_at(routine: &Routine, position: usize) -> &Accepts {
    routine.operand(position).map_or(&Accepts::Ignored, |operand| &operand.accepts)
}

/// What choosing a routine looks at in an operand.
#[derive(Clone)]
struct Shape<'a> {
    ty: &'a Type,
    is_key: bool,
}

impl<'a> Shape<'a> {
    fn of(operand: &'a Expr) -> Self {
        Self { ty: &operand.ty, is_key: matches!(operand.as_constant(), Some(Constant::Str(_))) }
    }
}
