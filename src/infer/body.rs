//! Writes out one instance of a function. This file has the walk and the variables; the other
//! kinds of node are in its siblings.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Round;
use super::calls::Results;
use super::facts::Slot;
use super::instances::InstanceId;
use super::operations::Application;
use crate::ir::{
    Effects, Expr, ExprKind, FunctionId, Label, Note, Order, Type, Variable, VariableId,
    effects_after,
};

/// A typed expression, or else one of type `Never` that stands for all of it that can run.
pub(super) type Typed<T = Expr> = Result<T, Diverges>;

pub(super) struct Diverges(pub Box<Expr>);

/// Whether an expression's value is used. The branches of one that is dropped need no common type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Want {
    Value,
    Effects,
}

pub(super) struct Body<'a, 'round> {
    pub round: &'a mut Round<'round>,
    pub instance: InstanceId,
    /// The function of the typed program that is being written.
    pub function: FunctionId,
    /// The labels that a reachable `Break` names.
    pub broken: FxHashSet<Label>,
    locals: FxHashMap<VariableId, VariableId>,
}

impl<'a, 'round> Body<'a, 'round> {
    pub fn new(round: &'a mut Round<'round>, instance: InstanceId, function: FunctionId) -> Self {
        Self {
            round,
            instance,
            function,
            broken: FxHashSet::default(),
            locals: FxHashMap::default(),
        }
    }

    pub fn write_function(mut self) {
        let source = &self.round.source.functions[self.round.instances[self.instance].function];
        let mut statements = Vec::new();
        let mut parameters = Vec::new();
        for (position, &parameter) in source.parameters.iter().enumerate() {
            parameters.push(self.parameter(parameter, position, &mut statements));
        }
        parameters.extend(source.environment.map(|environment| self.local(environment)));
        self.round.typed.functions[self.function].parameters = parameters;

        if self.statement(&source.body, &mut statements) {
            statements.push(self.return_values(Vec::new()));
        }
        let mut results = self.round.result_types(self.instance);
        results.resize(results.len().max(1), Type::None);
        let function = &mut self.round.typed.functions[self.function];
        function.body = Expr::block(statements);
        function.results = Some(results);
    }

    /// A parameter that is later assigned a wider type is copied to a variable of that type.
    fn parameter(&mut self, source: VariableId, at: usize, prologue: &mut Vec<Expr>) -> VariableId {
        let passed = self.round.parameter_type(self.instance, at);
        if self.widen_local(source, &passed) == passed {
            return self.local(source);
        }
        let name = &self.round.source.variables[source].name;
        let parameter = self.round.typed.add_variable(self.function, name, Some(passed));
        prologue.push(self.assign_local(source, self.round.typed.read(parameter)));
        parameter
    }

    /// Appends what `expr` does to `statements`, and tells whether control can go on after it.
    pub fn statement(&mut self, expr: &Expr, statements: &mut Vec<Expr>) -> bool {
        let typed = self.expr(expr, Want::Effects);
        let goes_on = typed.ty != Type::Never;
        typed.discard_into(statements);
        goes_on
    }

    pub fn value(&mut self, expr: &Expr) -> Typed {
        let typed = self.expr(expr, Want::Value);
        if typed.ty == Type::Never { Err(Diverges(Box::new(typed))) } else { Ok(typed) }
    }

    pub fn expr(&mut self, expr: &Expr, want: Want) -> Expr {
        let typed = self.node(expr, want);
        let mut typed = typed.map_or_else(|Diverges(expr)| *expr, |it| self.narrow(expr, it));
        if typed.note == Note::None {
            typed.note = expr.note;
        }
        self.observe(expr, typed)
    }

    fn node(&mut self, expr: &Expr, want: Want) -> Typed {
        match &expr.kind {
            ExprKind::Constant(constant) => Ok(constant.clone().into()),
            ExprKind::Default(ty) => Ok(Expr::typed(expr.kind.clone(), ty.clone())),
            ExprKind::Variable(_) | ExprKind::Global(_) | ExprKind::Field { .. } => {
                let (read, _) = self.slot(expr)?;
                Ok(if read.ty == Type::Never { Expr::unreachable() } else { read })
            }
            ExprKind::IfSet { slot, otherwise } => self.if_set(slot, otherwise),
            ExprKind::Assign { value, place } => self.assign(value, place),
            ExprKind::Block { statements, value } => Ok(self.block(statements, value, want)),
            ExprKind::If { condition, then, otherwise } => {
                self.if_else(condition, then, otherwise, want)
            }
            ExprKind::Switch { subject, cases, otherwise } => {
                self.switch(subject, cases, otherwise, want)
            }
            ExprKind::Dispatch { subject, arms, otherwise } => {
                self.dispatch(subject, arms, otherwise, want)
            }
            ExprKind::Loop { label, body } => Ok(self.repeat(*label, body)),
            ExprKind::Labelled { label, body } => Ok(self.labelled(*label, body)),
            ExprKind::Break(label) => {
                self.broken.insert(*label);
                Ok(expr.kind.clone().into())
            }
            ExprKind::Continue(_) => Ok(expr.kind.clone().into()),
            ExprKind::Return(values) => {
                let values = self.values(values)?;
                Ok(self.return_values(values))
            }
            ExprKind::Try { body, error, handler } => Ok(self.attempt(body, *error, handler, want)),
            ExprKind::Apply { operation, operands, order, span } => {
                let (statements, operands) = self.in_order(operands, *order)?;
                let application = Application { operation, span: *span, builtin: None };
                Ok(self.apply(application, operands).after(statements))
            }
            ExprKind::Call(call) => self.call(call, Results::First(want)),
            ExprKind::Unpack { call, targets } => self.call(call, Results::Into(targets)),
            ExprKind::Builtin(builtin) => {
                Ok(Expr { ty: Type::Builtin(builtin.clone()), ..Expr::none() })
            }
            ExprKind::Bind { function, environment } => {
                let environment =
                    environment.as_ref().map_or(Ok(Expr::none()), |it| self.value(it))?;
                Ok(Expr { ty: Type::Function(*function), ..environment })
            }
            ExprKind::NewList { list, items } => self.new_list(*list, items),
            ExprKind::NewTuple(items) => self.new_tuple(expr, items),
            ExprKind::NewMap(entries) => self.new_map(expr, entries),
            ExprKind::NewInstance { class, fields } => self.new_instance(*class, fields),
            ExprKind::NewStruct { id, fields } => self.new_struct(*id, fields),
            ExprKind::Member { record, index } => self.member(record, *index),
            ExprKind::Invoke { .. }
            | ExprKind::Present(_)
            | ExprKind::Variant { .. }
            | ExprKind::NewVariant { .. }
            | ExprKind::Narrowed(_)
            | ExprKind::Once { .. }
            | ExprKind::Closure(_)
            | ExprKind::Let { .. }
            | ExprKind::Move(_)
            | ExprKind::Clone(_) => {
                Ok(self.fault("a node of another stage reached inference".to_owned()))
            }
        }
    }

    /// Types expressions that are evaluated one after another.
    pub fn values<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Typed<Vec<Expr>> {
        let mut values = Vec::new();
        for expr in exprs {
            match self.value(expr) {
                Ok(value) => values.push(value),
                Err(Diverges(last)) => return Err(Diverges(Box::new(following(values, *last)))),
            }
        }
        Ok(values)
    }

    /// Types operands, and gives them so that they can be evaluated forwards after the statements.
    pub fn in_order(&mut self, exprs: &[Expr], order: Order) -> Typed<(Vec<Expr>, Vec<Expr>)> {
        if order == Order::Forward {
            return Ok((Vec::new(), self.values(exprs)?));
        }
        let mut values = self.values(exprs.iter().rev())?;
        let mut statements = Vec::new();
        let after = effects_after(&values);
        for (value, after) in values.iter_mut().zip(after) {
            if !value.effects.commutes_with(after) {
                *value = self.hold(value.take(), &mut statements);
            }
        }
        // Holding one may have moved it ahead of an earlier one, but only if the two commute.
        values.reverse();
        Ok((statements, values))
    }

    pub fn hold(&mut self, value: Expr, statements: &mut Vec<Expr>) -> Expr {
        self.round.typed.hold_typed(self.function, value, statements)
    }

    /// Evaluates `values` now. What is left in their place can be used in any order and any
    /// number of times.
    pub fn hold_all(&mut self, values: &mut [Expr]) -> Vec<Expr> {
        let mut statements = Vec::new();
        let after = effects_after(values);
        for (value, after) in values.iter_mut().zip(after) {
            if value.unwrapped().as_variable().is_none() || after.contains(Effects::WRITES_LOCAL) {
                *value = self.hold(value.take(), &mut statements);
            }
        }
        statements
    }

    pub fn fault(&mut self, fault: String) -> Expr {
        let name = &self.round.typed.functions[self.function].name;
        self.round.fault.get_or_insert_with(|| format!("in `{name}`: {fault}"));
        Expr::unreachable()
    }

    /// A variable, global or field, with the fact that types it unless it is declared.
    fn slot(&mut self, expr: &Expr) -> Typed<(Expr, Option<Slot>)> {
        let (variable, slot) = match expr.kind {
            ExprKind::Variable(variable) => (variable, Slot::Local(self.instance, variable)),
            ExprKind::Global(variable) => (variable, Slot::Global(variable)),
            ExprKind::Field { ref object, index } => return self.field(object, index),
            _ => return Ok((self.value(expr)?, None)),
        };
        let declared = &self.round.source.variables[variable].ty;
        let ty = declared.clone().unwrap_or_else(|| self.round.facts.get(slot));
        let kind = match slot {
            Slot::Global(_) => ExprKind::Global(self.global(variable, &ty)),
            _ => ExprKind::Variable(self.local(variable)),
        };
        Ok((Expr::typed(kind, ty), declared.is_none().then_some(slot)))
    }

    fn if_set(&mut self, slot: &Expr, otherwise: &Expr) -> Typed {
        let (slot, _) = self.slot(slot)?;
        let otherwise = self.branch(otherwise, Want::Value);
        if slot.ty == Type::Never {
            return Ok(otherwise);
        }
        let ty = self.round.facts.join(&slot.ty, &otherwise.ty);
        if ty == slot.ty {
            let (slot, otherwise) = (Box::new(slot), Box::new(self.convert(otherwise, &ty)));
            return Ok(Expr::typed(ExprKind::IfSet { slot, otherwise }, ty));
        }
        // Each needs its own conversion, so the fallback jumps past that of the slot.
        let mut statements = Vec::new();
        let label = self.round.typed.add_label();
        let result = self.round.typed.add_temporary(self.function, "value", Some(ty.clone()));
        let result = self.round.typed.read(result);
        let store = Expr::store(result.clone(), self.convert(otherwise, &ty));
        let leave = Box::new(Expr::block(vec![store, ExprKind::Break(label).into()]));
        let slot_type = slot.ty.clone();
        let read =
            Expr::typed(ExprKind::IfSet { slot: Box::new(slot), otherwise: leave }, slot_type);
        let body = Expr::block(vec![Expr::store(result.clone(), self.convert(read, &ty))]);
        statements.push(Expr { ty: Type::None, ..Expr::labelled(label, body) });
        Ok(result.after(statements))
    }

    fn assign(&mut self, value: &Expr, place: &Expr) -> Typed {
        let value = self.value(value)?;
        let (mut place, slot) = match self.slot(place) {
            Ok(place) => place,
            Err(Diverges(place)) => return Ok(following(vec![value], *place)),
        };
        if let Some(slot) = slot {
            place.ty = self.round.facts.widen(slot, &value.ty);
        }
        Ok(self.store(place, value))
    }

    pub fn assign_local(&mut self, source: VariableId, value: Expr) -> Expr {
        let ty = self.widen_local(source, &value.ty);
        let place = Expr::typed(ExprKind::Variable(self.local(source)), ty);
        self.store(place, value)
    }

    fn store(&mut self, place: Expr, value: Expr) -> Expr {
        let value = self.convert(value, &place.ty);
        Expr::store(place, value)
    }

    /// Assigns to a variable whose type is that of the value, whether or not types are inferred.
    pub fn bind_local(&mut self, source: VariableId, value: Expr) -> Expr {
        self.round.facts.insist(Slot::Local(self.instance, source), &value.ty);
        let variable = self.local(source);
        let place = self.round.typed.read(variable);
        self.store(place, value)
    }

    fn widen_local(&mut self, source: VariableId, ty: &Type) -> Type {
        let declared = self.round.source.variables[source].ty.clone();
        declared.unwrap_or_else(|| self.round.facts.widen(Slot::Local(self.instance, source), ty))
    }

    /// The variable of the typed program that stands for `source` in this instance.
    fn local(&mut self, source: VariableId) -> VariableId {
        let Round { source: program, facts, typed, .. } = self.round;
        *self.locals.entry(source).or_insert_with(|| {
            let variable = program.variables[source].clone();
            let ty = variable.ty.or_else(|| Some(facts.get(Slot::Local(self.instance, source))));
            typed.variables.push(Variable { owner: self.function, ty, ..variable })
        })
    }

    fn global(&mut self, source: VariableId, ty: &Type) -> VariableId {
        let Round { source: program, globals, typed, .. } = self.round;
        *globals.entry(source).or_insert_with(|| {
            let variable = program.variables[source].clone();
            typed.variables.push(Variable { ty: Some(ty.clone()), ..variable })
        })
    }

    pub fn return_values(&mut self, mut values: Vec<Expr>) -> Expr {
        let given: Vec<Type> = values.iter().map(|value| value.ty.clone()).collect();
        let results = self.round.widen_results(self.instance, &given);
        let statements = self.fit_count(&mut values, results.len());
        let convert = |(value, ty): (Expr, &Type)| match ty {
            // Only a function that the front end knows to return a value falls off its end so.
            _ if given.is_empty() && self.round.facts.join(ty, &Type::None) != *ty => None,
            _ => Some(self.convert(value, ty)),
        };
        match values.into_iter().zip(&results).map(convert).collect() {
            Some(values) => Expr::from(ExprKind::Return(values)).after(statements),
            None => Expr::unreachable(),
        }
    }

    /// Pads `values` with none, or cuts them short after evaluating them all.
    pub fn fit_count(&mut self, values: &mut Vec<Expr>, count: usize) -> Vec<Expr> {
        let drops_effects = values.iter().skip(count).any(|value| value.effects.is_observable());
        let statements = if drops_effects { self.hold_all(values) } else { Vec::new() };
        values.resize_with(count, Expr::none);
        statements
    }
}

/// `last`, after whatever `earlier` do.
pub(super) fn following(earlier: impl IntoIterator<Item = Expr>, last: Expr) -> Expr {
    let mut statements = Vec::new();
    earlier.into_iter().for_each(|expr| expr.discard_into(&mut statements));
    last.after(statements)
}
