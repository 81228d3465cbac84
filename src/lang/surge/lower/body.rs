//! The functions of a class: its own, and its states.

use ferrify_runtime::surge::library::{self, Builtin};

use super::super::ast::{
    self, Arithmetic, Binary, ExprKind as Syntax, Function, Statement, getter,
};
use super::Unit;
use super::call::{Receiver, Site};
use super::foreach::Entry;
use crate::ir::Accepts::Any;
use crate::ir::{Expr, ExprKind, FunctionId, Label, Routine, Type, VariableId};
use crate::source::Span;

/// The lowering of one function.
pub(super) struct Body<'u, 'a> {
    pub unit: &'u mut Unit<'a>,
    pub function: FunctionId,
    pub class: usize,
    /// Unless it is the declarations that are lowered.
    pub syntax: Option<&'a Function>,
    this: VariableId,
    /// Stand in for the fields while the object is yet to be made.
    pub loose_fields: Vec<VariableId>,
    /// Those of the loops around the code.
    pub entries: Vec<Entry>,
    pub caller: Option<VariableId>,
    /// The parameters, then the locals.
    pub variables: Vec<VariableId>,
    /// In a state that [only waits](Unit::only_waits): whether it has done more this time.
    pub has_acted: Option<VariableId>,
    /// Whether garbage may be collected while it runs, which shows what its variables hold.
    pub may_collect: bool,
    pub break_to: Option<Label>,
    /// The label, and whether it is that of the loop's body and not of the loop.
    pub continue_to: Option<(Label, bool)>,
}

impl<'u, 'a> Body<'u, 'a> {
    pub fn lower_class(unit: &'u mut Unit<'a>, class: usize) {
        let object = &unit.objects[class];
        Body::new(unit, class, unit.classes[class].spawn).spawner();
        for (position, state) in object.states.iter().enumerate() {
            Body::new(unit, class, unit.classes[class].states[position]).state(state);
        }
        for (position, function) in object.functions.iter().enumerate() {
            let needs_caller = unit.usage.needs_caller(class, position);
            Body::new(unit, class, unit.classes[class].functions[position])
                .method(function, needs_caller);
        }
    }

    pub fn new(unit: &'u mut Unit<'a>, class: usize, function: FunctionId) -> Self {
        let this = unit.program.add_variable(function, "this", Some(unit.instance(class)));
        Self {
            unit,
            function,
            class,
            syntax: None,
            this,
            loose_fields: Vec::new(),
            entries: Vec::new(),
            caller: None,
            variables: Vec::new(),
            has_acted: None,
            may_collect: false,
            break_to: None,
            continue_to: None,
        }
    }

    pub fn this(&self) -> Expr {
        Expr::variable(self.this)
    }

    /// To be read or assigned.
    pub fn field(&self, field: usize) -> Expr {
        self.loose_fields
            .get(field)
            .map_or_else(|| self.this().field(field), |&it| Expr::variable(it))
    }

    pub fn site(&self, span: Span) -> Site {
        Site { function: self.function, caller: self.this(), span: self.unit.place(span) }
    }

    pub fn local(&mut self, name: &str, ty: Option<Type>) -> VariableId {
        self.unit.program.add_variable(self.function, name, ty)
    }

    pub fn temporary(&mut self, name: &str, ty: Option<Type>) -> VariableId {
        self.unit.program.add_temporary(self.function, name, ty)
    }

    pub fn declare_variables(&mut self, function: &'a Function, needs_caller: bool) {
        self.syntax = Some(function);
        self.watch_function(function);
        self.may_collect = self.unit.usage.may_collect(function);
        // An inferred variable is split into several, each of which holds on to its last value.
        let ty = self.may_collect.then_some(Type::Dynamic);
        for parameter in &function.parameters {
            self.variables.push(self.unit.program.add_parameter(
                self.function,
                &parameter.text,
                ty.clone(),
            ));
        }
        let locals =
            Vec::from_iter(function.locals.iter().map(|name| self.local(name, ty.clone())));
        self.variables.extend(locals);
        if needs_caller {
            self.caller = Some(self.unit.program.add_parameter(self.function, "caller", None));
        }
    }

    pub fn finish(self, statements: Vec<Expr>) {
        self.unit.program.functions[self.function].body = Expr::block(statements);
    }

    fn method(mut self, function: &'a Function, needs_caller: bool) {
        self.unit.program.functions[self.function].parameters.push(self.this);
        self.declare_variables(function, needs_caller);
        let mut statements = Vec::from_iter(function.body.iter().map(|it| self.statement(it)));
        statements.extend(self.keep_variables());
        self.finish(statements);
    }

    fn state(mut self, state: &'a Function) {
        if !self.unit.only_waits(state) {
            return self.method(state, false);
        }
        self.unit.program.functions[self.function].parameters.push(self.this);
        self.declare_variables(state, false);
        self.unit.program.functions[self.function].results = Some(vec![Type::Bool]);
        let has_acted = self.local("has_acted", Some(Type::Bool));
        self.has_acted = Some(has_acted);
        let mut statements = vec![Expr::assign(has_acted, Expr::bool(false))];
        statements.extend(state.body.iter().map(|statement| self.statement(statement)));
        statements.push(self.leave(None));
        self.finish(statements);
    }

    /// `return`.
    pub fn leave(&mut self, value: Option<Expr>) -> Expr {
        let (kept, mut statements) = (self.keep_variables(), Vec::new());
        let mut value = value.or(self.has_acted.map(Expr::variable));
        if !kept.is_empty() && self.has_acted.is_none() {
            value =
                value.map(|it| self.unit.program.hold(self.function, it, None, &mut statements));
        }
        statements.extend(kept);
        Expr::from(ExprKind::Return(Vec::from_iter(value))).after(statements)
    }

    /// A variable holds its object for as long as its function runs.
    fn keep_variables(&self) -> Vec<Expr> {
        if !self.may_collect {
            return Vec::new();
        }
        let keep = |&variable: &VariableId| {
            Routine::function("surge::keep", [Any], Type::None)
                .apply([Expr::variable(variable)], None)
        };
        self.variables.iter().map(keep).collect()
    }
}

impl Unit<'_> {
    /// The call of the class's constructor or destructor, if it has one.
    pub(super) fn life_cycle_call(
        &mut self,
        name: &str,
        class: usize,
        this: Expr,
        function: FunctionId,
    ) -> Option<Expr> {
        let (_, definition) = self.objects[class].function(name)?;
        if let Some(parameter) = definition.parameters.first() {
            let refuse = Routine::function("surge::takes_parameters", [Type::Str], Type::Never);
            return Some(refuse.apply([Expr::str(name)], parameter.span));
        }
        Some(self.send(&Site::of_runtime(function), Receiver::This(class, this), name, Vec::new()))
    }

    /// Whether a state is nothing but `if`s whose conditions change nothing. In a frame in which it
    /// takes none of them it is idle, and stays so until the clock or another object moves.
    pub(super) fn only_waits(&self, state: &Function) -> bool {
        state.body.iter().all(|statement| {
            matches!(statement, Statement::If { arms, otherwise: None }
                if arms.iter().all(|(condition, _)| self.is_quiet(condition)))
        })
    }

    fn is_quiet(&self, expr: &ast::Expr) -> bool {
        let mut is_quiet = match &expr.kind {
            Syntax::Binary(Binary::Arithmetic(Arithmetic::Add), ..) => {
                self.usage.definitions("toString").is_empty()
            }
            Syntax::Property { object, name }
                if matches!(object.kind, Syntax::Builtin(Builtin::Time)) =>
            {
                return name != "delta";
            }
            Syntax::Property { name, .. } => {
                let name = getter(name);
                let is_plain = |&(class, at): &(usize, usize)| {
                    self.objects[class].functions[at].as_getter().is_some()
                };
                library::number_of(&name).is_none()
                    && self.usage.definitions(&name).iter().all(is_plain)
            }
            Syntax::Literal(_)
            | Syntax::This
            | Syntax::State
            | Syntax::Local(_)
            | Syntax::Field(_)
            | Syntax::Application
            | Syntax::Timeout(_)
            | Syntax::Unary(..)
            | Syntax::Binary(..)
            | Syntax::Conditional { .. } => true,
            _ => false,
        };
        expr.for_each_part(|part| is_quiet = is_quiet && self.is_quiet(part));
        is_quiet
    }
}
