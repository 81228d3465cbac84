//! What stays dynamic in code that loops reach, and where that comes from.

use std::collections::{HashMap, HashSet, VecDeque};

use indexmap::IndexMap;

use super::wording::excerpt;
use crate::ir::{
    Call, ClassId, Expr, ExprKind, Form, FunctionId, Gives, ListId, Program, Role, Routine, Type,
    VariableId,
};
use crate::source::{Diagnostic, Sources, Span};

/// One warning for each name in each function. `typed` comes straight from inference.
pub(super) fn dynamic_in_loops(
    source: &Program,
    typed: &Program,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let probes = &source.probes;
    let variables = probes.variables.iter().filter(|&&(name, it)| probes.all[it].span == name);
    let members = probes.accesses.iter().map(|access| access.result);
    let named = HashSet::<_>::from_iter(variables.map(|&(_, probe)| probe).chain(members));
    let flows = Flows::of(source, typed);
    let mut found = IndexMap::new();
    for_each_repeated(typed, |function, expr| {
        let is_item =
            matches!(&expr.kind, ExprKind::Invoke { routine, .. } if routine.gives == Gives::Item);
        let Some(probe) = expr.probe.filter(|it| is_item || named.contains(it)) else { return };
        if expr.ty == Type::Dynamic {
            let span = probes.all[probe].span;
            let key = (&typed.functions[function].name, span.file, sources.text(span));
            let first = found.entry(key).or_insert((span, function, expr));
            *first = if span < first.0 { (span, function, expr) } else { *first };
        }
    });
    let warning = |(span, function, expr)| {
        let message = format!("`{}` is dynamic in a loop", excerpt(sources, span));
        let warning = Diagnostic::warning(message, span);
        let Some((origin, cause)) = flows.origin(function, expr, span) else { return warning };
        let (label, help) = cause.words();
        let warning =
            if origin == span { warning.label(label) } else { warning.related(origin, label) };
        warning.help(help)
    };
    found.into_values().map(warning).collect()
}

/// Visits each node that is in a loop, or in a function that a loop or recursion calls.
fn for_each_repeated<'a>(typed: &'a Program, mut visit: impl FnMut(FunctionId, &'a Expr)) {
    let mut pending = Vec::new();
    for (id, function) in typed.functions.iter_enumerated() {
        if function.callees().contains(&id) {
            pending.push((id, &function.body));
        }
        function.body.for_each_outermost_loop(&mut |body| pending.push((id, body)));
    }
    let mut entered = HashSet::new();
    while let Some((function, code)) = pending.pop() {
        code.for_each(&mut |expr| {
            visit(function, expr);
            let callee = expr.as_call().and_then(Call::function).filter(|&it| entered.insert(it));
            pending.extend(callee.map(|it| (it, &typed.functions[it].body)));
        });
    }
}

impl Expr {
    fn for_each_outermost_loop<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        match self.kind {
            ExprKind::Loop { .. } => visit(self),
            _ => self.for_each_part(|part| part.for_each_outermost_loop(visit)),
        }
    }
}

#[derive(Clone, Copy)]
enum Cause {
    Operation,
    UnknownCallee,
    BoxedFunction,
    BoxedCollection,
    Mixed,
}

impl Cause {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Operation => (
                "the type of what this gives is known only when it runs",
                "convert it, or test its type, once before the loop",
            ),
            Self::UnknownCallee => (
                "which function this calls is known only when it runs",
                "keep the function out of dynamic values, or call it by its name",
            ),
            Self::BoxedFunction => (
                "the function becomes a dynamic value here, so it may be called with anything",
                "keep the function out of dynamic values, or call it by its name",
            ),
            Self::BoxedCollection => (
                "a collection becomes a dynamic value here, and so do the items of all of its kind",
                "hand over a copy that is made for the purpose, or only the items that are needed",
            ),
            Self::Mixed => (
                "this is one of more types than inference tells apart",
                "give each type a variable of its own",
            ),
        }
    }
}

/// Something that holds values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Variable(VariableId),
    Field(ClassId, usize),
    Results(FunctionId),
    Items(ListId),
}

#[derive(Clone, Copy)]
enum Inflow<'a> {
    /// An expression, with its function and the nearest place in the script around it.
    Value(FunctionId, &'a Expr, Option<Span>),
    Holder(Holder),
    Origin(Span, Cause),
}

struct Flows<'a> {
    source: &'a Program,
    typed: &'a Program,
    inflows: HashMap<Holder, Vec<Inflow<'a>>>,
}

impl<'a> Flows<'a> {
    fn of(source: &'a Program, typed: &'a Program) -> Self {
        let mut flows = Self { source, typed, inflows: HashMap::new() };
        for (id, function) in typed.functions.iter_enumerated() {
            flows.add(id, &function.body, None);
        }
        flows
    }

    fn span(&self, expr: &Expr) -> Option<Span> {
        let own = match &expr.kind {
            ExprKind::Invoke { span, .. } => *span,
            _ => expr.as_call().and_then(|call| call.span),
        };
        own.or(expr.probe.map(|probe| self.source.probes.all[probe].span))
    }

    /// A conversion has no place of its own, but what it converts may.
    fn span_within(&self, expr: &Expr) -> Option<Span> {
        let mut found = None;
        expr.any(&mut |part| {
            found = self.span(part);
            found.is_some()
        });
        found
    }

    fn add(&mut self, function: FunctionId, expr: &'a Expr, around: Option<Span>) {
        let around = self.span(expr).or(around);
        let value = |value| Inflow::Value(function, value, around);
        let origin = |cause| Some(Inflow::Origin(around.or(self.span_within(expr))?, cause));
        let mut new = Vec::new();
        match &expr.kind {
            ExprKind::Assign { value: stored, place } => {
                new.extend(holder(place).map(|place| (place, value(&**stored))));
            }
            ExprKind::Return(values) => {
                new.extend(values.iter().map(|it| (Holder::Results(function), value(it))));
            }
            ExprKind::NewInstance { class, fields } => {
                new.extend(fields.iter().map(|(at, it)| (Holder::Field(*class, *at), value(it))));
            }
            ExprKind::NewList { list, items } => {
                new.extend(items.iter().map(|it| (Holder::Items(*list), value(it))));
            }
            ExprKind::NewMap(entries) if let Some(map) = expr.ty.collection() => {
                new.extend(entries.iter().map(|(_, it)| (Holder::Items(map), value(it))));
            }
            ExprKind::Bind { function, .. } => {
                let parameters = self.typed.functions[*function].parameters.iter();
                let boxed = |&it| Some((Holder::Variable(it), origin(Cause::BoxedFunction)?));
                new.extend(parameters.filter_map(boxed));
            }
            ExprKind::Invoke { routine, operands, .. }
                if let Some(list) =
                    operands.first().and_then(|it| it.ty.present().collection()) =>
            {
                let stored = operands.iter().enumerate().filter(|(at, _)| routine.stores_item(*at));
                let boxed = origin(Cause::BoxedCollection).filter(|_| is_box(expr));
                new.extend(
                    stored
                        .map(|(_, it)| value(it))
                        .chain(boxed)
                        .map(|it| (Holder::Items(list), it)),
                );
            }
            ExprKind::Unpack { call, targets } => {
                let given = call.function().map(|it| Inflow::Holder(Holder::Results(it)));
                let given = given.or_else(|| origin(Cause::UnknownCallee));
                new.extend(targets.iter().filter_map(|&it| Some((Holder::Variable(it), given?))));
            }
            _ => {}
        }
        if let Some(call) = expr.as_call()
            && let Some(callee) = call.function()
        {
            let pairs = self.typed.functions[callee].parameters.iter().zip(&call.arguments);
            new.extend(pairs.map(|(&parameter, it)| (Holder::Variable(parameter), value(it))));
        }
        new.into_iter().for_each(|(to, inflow)| self.inflows.entry(to).or_default().push(inflow));
        expr.for_each_part(|part| self.add(function, part, around));
    }

    /// The nearest place that makes `expr` dynamic. Failing that, one where a typed value is boxed
    /// on its way there.
    fn origin(&self, function: FunctionId, expr: &'a Expr, span: Span) -> Option<(Span, Cause)> {
        let mut pending = VecDeque::from([Inflow::Value(function, expr, Some(span))]);
        let (mut followed, mut mixed) = (HashSet::new(), None);
        while let Some(inflow) = pending.pop_front() {
            match inflow {
                Inflow::Origin(span, Cause::Mixed) => mixed = mixed.or(Some((span, Cause::Mixed))),
                Inflow::Origin(span, cause) => return Some((span, cause)),
                Inflow::Holder(holder) if followed.insert(holder) => {
                    pending.extend(self.inflows.get(&holder).into_iter().flatten());
                }
                Inflow::Value(function, expr, around) if expr.ty == Type::Dynamic => {
                    pending.extend(self.behind(function, expr, self.span(expr).or(around)));
                }
                _ => {}
            }
        }
        mixed
    }

    /// Where the value of a dynamic expression comes from.
    fn behind(
        &self,
        function: FunctionId,
        expr: &'a Expr,
        around: Option<Span>,
    ) -> Vec<Inflow<'a>> {
        let origin = |cause| Vec::from_iter(around.map(|span| Inflow::Origin(span, cause)));
        let mut parts = Vec::new();
        expr.for_each_part(|part| {
            parts.extend(
                (part.ty == Type::Dynamic).then_some(Inflow::Value(function, part, around)),
            );
        });
        match &expr.kind {
            _ if let Some(holder) = holder(expr) => vec![Inflow::Holder(holder)],
            ExprKind::Call(call) => match call.function() {
                Some(callee) if self.is_opaque(callee) => origin(Cause::Operation),
                Some(callee) => vec![Inflow::Holder(Holder::Results(callee))],
                None => origin(Cause::UnknownCallee),
            },
            _ if is_box(expr) => origin(Cause::Mixed),
            ExprKind::Invoke { routine, operands, .. } => {
                let collection = operands.first().and_then(|it| it.ty.collection());
                let is_typed = |it: &Expr| it.ty != Type::Dynamic || is_box(it);
                match collection.filter(|_| routine.gives == Gives::Item) {
                    Some(list) => vec![Inflow::Holder(Holder::Items(list))],
                    None if operands.iter().all(is_typed) => origin(Cause::Operation),
                    None => parts,
                }
            }
            ExprKind::Block { value, .. } => {
                Vec::from_iter(value.as_deref().map(|it| Inflow::Value(function, it, around)))
            }
            _ => parts,
        }
    }

    /// Whether a function has no code of the script's, as one of the host has not.
    fn is_opaque(&self, function: FunctionId) -> bool {
        let function = &self.typed.functions[function];
        function.role == Role::Plain
            && !function.body.any(&mut |expr| self.span(expr).is_some())
            && function.callees().is_empty()
    }
}

fn holder(place: &Expr) -> Option<Holder> {
    match &place.kind {
        ExprKind::Variable(variable) | ExprKind::Global(variable) => {
            Some(Holder::Variable(*variable))
        }
        ExprKind::Field { object, index } if let Type::Instance(class) = object.ty => {
            Some(Holder::Field(class, *index))
        }
        _ => None,
    }
}

fn is_box(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Invoke { routine, .. }
        if matches!(routine.form, Form::Function(Routine::BOX | Routine::SNAPSHOT)))
}
