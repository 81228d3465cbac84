//! Types calls: direct where the callee is known, and through a dynamic value elsewhere.

use super::Round;
use super::body::{Body, Diverges, Typed, Want, following};
use super::operations::Application;
use crate::ir::{
    Arm, Builtin, Call, Callee, Expr, ExprKind, Form, Function, FunctionId, Order, Role, Routine,
    Sorts, Type, VariableId,
};
use crate::source::Span;

/// A typed call, with what must run before it and the types of its results.
pub(super) struct Resolved {
    statements: Vec<Expr>,
    call: Call,
    /// Empty if it never returns.
    results: Vec<Type>,
}

/// What becomes of a call's results.
#[derive(Clone, Copy)]
pub(super) enum Results<'a> {
    First(Want),
    /// They are stored in these variables.
    Into(&'a [VariableId]),
}

/// What is the same for a call, whichever function it comes to.
#[derive(Clone, Copy)]
struct Site<'a> {
    results: Results<'a>,
    as_function: &'static str,
    span: Option<Span>,
}

impl Body<'_, '_> {
    pub(super) fn call(&mut self, call: &Call, results: Results) -> Typed {
        let (statements, arguments) = self.in_order(&call.arguments, call.order)?;
        let (callee, as_function) = match &call.callee {
            Callee::Function(function) => {
                (Expr { ty: Type::Function(*function), ..Expr::none() }, "Function::of")
            }
            Callee::Value { value, as_function } => match self.value(value) {
                Ok(value) => (value, *as_function),
                Err(Diverges(value)) => return Ok(following(arguments, *value).after(statements)),
            },
        };
        let site = Site { results, as_function, span: call.span };
        Ok(self.call_typed(callee, arguments, site).after(statements))
    }

    fn call_typed(&mut self, mut callee: Expr, mut arguments: Vec<Expr>, site: Site) -> Expr {
        let is_passed = match callee.ty {
            Type::Function(function) => self.has_environment(function),
            Type::Builtin(_) => matches!(site.results, Results::Into(_)),
            _ => true,
        };
        let has_cases =
            matches!(callee.ty, Type::Optional(_) | Type::Union(_)) && is_callable(&callee.ty);
        let mut statements = Vec::new();
        if has_cases || !is_passed && callee.effects.is_observable() {
            arguments.push(callee);
            statements = self.hold_all(&mut arguments);
            callee = arguments.pop().unwrap_or_else(Expr::none);
        }
        let resolved = match (callee.ty.clone(), site.results) {
            _ if has_cases => {
                return self.call_by_cases(callee, &arguments, site).after(statements);
            }
            (Type::Builtin(builtin), Results::First(_)) => {
                let (operation, builtin) = (&builtin.shortcuts, Some(&builtin));
                let result =
                    self.apply(Application { operation, span: site.span, builtin }, arguments);
                return result.after(statements);
            }
            (Type::Function(function), _) => {
                self.direct(function, arguments, is_passed.then_some(callee), site.span)
            }
            (ty, _) if !is_callable(&ty) => {
                // It can only fail, so nothing needs boxing.
                let callee = self.as_stand_in(callee);
                let refusal = self.dynamic(callee, site.as_function, Vec::new(), 0, site.span);
                return following(arguments, refusal.first_result()).after(statements);
            }
            (_, results) => {
                let count = if let Results::Into(targets) = results { targets.len() } else { 1 };
                self.dynamic(callee, site.as_function, arguments, count.max(1), site.span)
            }
        };
        match site.results {
            Results::Into(targets) => self.unpack(resolved, targets),
            Results::First(_) => resolved.first_result(),
        }
        .after(statements)
    }

    /// The callee and the arguments are held in variables.
    fn call_by_cases(&mut self, callee: Expr, arguments: &[Expr], site: Site) -> Expr {
        let case = |this: &mut Self, callee: Expr| {
            let call = this.call_typed(callee, arguments.to_vec(), site);
            match site.results {
                Results::First(Want::Effects) if call.ty != Type::Never => {
                    following([call], Expr::none())
                }
                _ => call,
            }
        };
        self.by_cases(&callee, |member| !is_callable(member), case)
    }

    fn has_environment(&self, function: FunctionId) -> bool {
        self.round.source.functions[function].environment.is_some()
    }

    pub(super) fn direct(
        &mut self,
        function: FunctionId,
        mut arguments: Vec<Expr>,
        environment: Option<Expr>,
        span: Option<Span>,
    ) -> Resolved {
        let source = self.round.source;
        let parameters = &source.functions[function].parameters;
        let statements = self.fit_count(&mut arguments, parameters.len());
        let types = Vec::from_iter(arguments.iter().map(|argument| argument.ty.clone()));
        let instance = self.round.instance_for(function, &types);
        let written = self.round.write(instance);
        for (position, argument) in arguments.iter_mut().enumerate() {
            let ty = self.round.parameter_type(instance, position);
            *argument = self.convert(argument.take(), &ty);
        }
        arguments.extend(environment);
        let call = Call {
            writes_arguments: parameters.iter().any(|&it| source.variables[it].by_reference),
            ..Call::new(Callee::Function(written), arguments, Order::Forward, span)
        };
        Resolved { statements, call, results: self.round.result_types(instance) }
    }

    fn dynamic(
        &mut self,
        callee: Expr,
        as_function: &'static str,
        arguments: Vec<Expr>,
        result_count: usize,
        span: Option<Span>,
    ) -> Resolved {
        let arguments = arguments.into_iter().map(|it| self.convert(it, &Type::Dynamic)).collect();
        let value = Box::new(self.convert(callee, &Type::Dynamic));
        let call = Call::new(Callee::Value { value, as_function }, arguments, Order::Forward, span);
        Resolved { statements: Vec::new(), call, results: vec![Type::Dynamic; result_count] }
    }

    pub(super) fn call_builtin_dynamically(
        &mut self,
        builtin: &Builtin,
        arguments: Vec<Expr>,
        span: Option<Span>,
    ) -> Expr {
        let callee = Expr { ty: Type::Builtin(builtin.clone()), ..Expr::none() };
        self.dynamic(callee, "Function::of", arguments, 1, span).first_result()
    }

    fn unpack(&mut self, resolved: Resolved, targets: &[VariableId]) -> Expr {
        let (mut statements, results) = self.all_results(resolved);
        if !results.is_empty() {
            let padded = results.into_iter().chain(std::iter::repeat_with(Expr::none));
            for (&target, result) in targets.iter().zip(padded) {
                statements.push(self.assign_local(target, result));
            }
        }
        Expr::block(statements)
    }

    /// The statements that make the call, and a variable for each result.
    pub(super) fn all_results(&mut self, resolved: Resolved) -> (Vec<Expr>, Vec<Expr>) {
        let mut statements = Vec::new();
        if resolved.results.len() < 2 {
            let result = resolved.first_result();
            if result.ty == Type::Never {
                return (vec![result], Vec::new());
            }
            let result = self.hold(result, &mut statements);
            return (statements, vec![result]);
        }
        let Resolved { mut statements, call, results } = resolved;
        let typed = &mut self.round.typed;
        let add = |ty| typed.add_temporary(self.function, "result", Some(ty));
        let targets = Vec::from_iter(results.into_iter().map(add));
        let reads = targets.iter().map(|&target| typed.read(target)).collect();
        statements.push(Expr::typed(ExprKind::Unpack { call, targets }, Type::None));
        (statements, reads)
    }

    /// Unboxes an argument for a parameter with a declared type, which its callers must respect.
    fn unboxed(&mut self, argument: Expr, declared: &Type) -> Expr {
        let method = match declared {
            Type::Bool => "as_bool",
            Type::Int => "as_int",
            Type::Float => "as_float",
            Type::Str => "to_str",
            &Type::Instance(class) => {
                let typed = &mut self.round.typed;
                let binding =
                    typed.add_temporary(self.function, "instance", Some(declared.clone()));
                let arms = vec![Arm { class, binding, body: typed.read(binding) }];
                let (subject, otherwise) = (Box::new(argument), Box::new(Expr::unreachable()));
                return Expr::typed(
                    ExprKind::Dispatch { subject, arms, otherwise },
                    declared.clone(),
                );
            }
            _ => return argument,
        };
        let optional = declared.clone().or_none();
        let routine = Routine::new(Form::Method(method), [Type::Dynamic], optional.clone());
        routine.pure().invoke([argument], optional).present()
    }
}

fn is_callable(ty: &Type) -> bool {
    ty.sorts().contains(Sorts::FUNCTION)
}

impl Resolved {
    pub(super) fn first_result(self) -> Expr {
        let call = |ty| Expr::typed(ExprKind::Call(self.call), ty);
        match self.results.into_iter().next() {
            Some(ty) => call(ty),
            None => Expr::block(vec![call(Type::None), Expr::unreachable()]),
        }
        .after(self.statements)
    }
}

impl Round<'_> {
    /// The function that a dynamic call of `source` reaches. It boxes the results of the instance
    /// for dynamic arguments.
    pub(super) fn dynamic_entry(&mut self, source: FunctionId) -> FunctionId {
        if let Some(&entry) = self.dynamic_entries.get(&source) {
            return entry;
        }
        let program = self.source;
        let original = &program.functions[source];
        let entry = self.typed.functions.push(Function {
            role: Role::Dynamic,
            is_native: original.is_native,
            ..Function::new(&original.name, None)
        });
        self.dynamic_entries.insert(source, entry);

        let instance = self.instance_for(source, &vec![Type::Dynamic; original.parameters.len()]);
        let mut body = Body::new(self, instance, entry);
        let mut arguments = Vec::new();
        for &parameter in &original.parameters {
            let typed = &mut body.round.typed;
            let name = &program.variables[parameter].name;
            let boxed = typed.add_parameter(entry, name, Some(Type::Dynamic));
            let boxed = typed.read(boxed);
            arguments.push(body.unboxed(boxed, program.type_of(parameter)));
        }
        let environment = original.environment.map(|environment| {
            let typed = &mut body.round.typed;
            let ty = program.variables[environment].ty.clone();
            let parameter = typed.add_parameter(entry, "outer", ty);
            typed.functions[entry].environment = Some(parameter);
            typed.read(parameter)
        });
        let resolved = body.direct(source, arguments, environment, None);
        let (mut statements, results) = body.all_results(resolved);
        let results =
            Vec::from_iter(results.into_iter().map(|it| body.convert(it, &Type::Dynamic)));
        self.typed.functions[entry].results = Some(vec![Type::Dynamic; results.len().max(1)]);
        if !results.is_empty() {
            statements.push(ExprKind::Return(results).into());
        }
        self.typed.functions[entry].body = Expr::block(statements);
        entry
    }
}
