//! Calls, which properties, indexing and `foreach` are too. None looks a name up at run time.

use ferrify_runtime::surge::library::{APPLICATION, Builtin};

use super::super::operations::{self, ALIVE, MISSING, PRESENT, USABLE, stateful, takes};
use super::Unit;
use super::foreach::Entry;
use super::library::result_of;
use crate::ir::{Arm, Expr, ExprKind, FunctionId, Program, Type, VariableId};
use crate::source::Span;

/// A call that more classes than this can answer goes through a function that all such calls share.
const MAX_ARMS_IN_PLACE: usize = 3;

/// Where a call is made.
pub(super) struct Site {
    pub function: FunctionId,
    /// What `caller` is in the function that is called.
    pub caller: Expr,
    pub span: Option<Span>,
}

impl Site {
    pub fn of_runtime(function: FunctionId) -> Self {
        Self { function, caller: Expr::none(), span: None }
    }
}

#[derive(Clone)]
pub(super) enum Receiver {
    /// A variable that holds a live instance of this class.
    This(usize, Expr),
    Builtin(Builtin),
    Entry(Entry),
    Unknown(Expr),
}

impl Receiver {
    pub fn into_value(self) -> Expr {
        match self {
            Self::This(_, value) | Self::Unknown(value) => value,
            Self::Entry(entry) => Expr::variable(entry.variable),
            Self::Builtin(builtin) => stateful("surge::builtin", takes![Type::Int], Type::Dynamic)
                .apply([Expr::int(builtin.number().into())], None),
        }
    }
}

impl Unit<'_> {
    pub(super) fn send(
        &mut self,
        site: &Site,
        receiver: Receiver,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Expr {
        match receiver {
            Receiver::This(class, this) if self.objects[class].function(name).is_some() => {
                self.call_own(site, class, this, name, arguments)
            }
            Receiver::Builtin(builtin) => match self.shortcut(site, builtin, name, arguments) {
                Ok(result) => result,
                Err(arguments) => self.call_library(site, receiver, name, arguments),
            },
            Receiver::Entry(entry) => self.send_to_entry(site, entry, name, arguments),
            Receiver::Unknown(receiver) if !self.usage.definitions(name).is_empty() => {
                let operands = Vec::from_iter([receiver].into_iter().chain(arguments));
                // A literal says which class is spawned.
                if self.usage.definitions(name).len() <= MAX_ARMS_IN_PLACE || name == "spawn" {
                    return self.dispatch(site, name, operands);
                }
                let dispatcher = self.dispatcher(name, operands.len() - 1);
                let caller = self.needs_caller(name).then(|| site.caller.clone());
                Expr::call(dispatcher, operands.into_iter().chain(caller).collect(), site.span)
            }
            _ => self.call_library(site, receiver, name, arguments),
        }
    }

    /// Evaluates the operands in turn, after which each can be read any number of times.
    pub(super) fn hold_all(&mut self, function: FunctionId, operands: &mut [Expr]) -> Vec<Expr> {
        self.hold_all_before(function, operands, None)
    }

    /// As `hold_all`, for operands that are also read after `later` has been evaluated.
    pub(super) fn hold_all_before(
        &mut self,
        function: FunctionId,
        operands: &mut [Expr],
        later: Option<&Expr>,
    ) -> Vec<Expr> {
        let mut statements = Vec::new();
        for position in 0..operands.len() {
            let mut following = operands[position + 1..].iter().chain(later);
            let is_stable = matches!(operands[position].kind, ExprKind::Variable(variable)
                if !following.any(|other| assigns(other, variable)));
            if !is_stable {
                let operand = operands[position].take();
                operands[position] = self.program.hold(function, operand, None, &mut statements);
            }
        }
        statements
    }

    /// Runs `arm` with the subject as an instance, if it is one of any of the classes.
    pub(super) fn by_class(
        &mut self,
        function: FunctionId,
        subject: Expr,
        classes: impl IntoIterator<Item = usize>,
        mut arm: impl FnMut(&mut Self, usize, Expr) -> Expr,
        otherwise: Expr,
    ) -> Expr {
        let arm = |class: usize| {
            let binding =
                self.program.add_temporary(function, "object", Some(self.instance(class)));
            let body = arm(self, class, Expr::variable(binding));
            Arm { class: self.classes[class].id, binding, body }
        };
        let arms = classes.into_iter().map(arm).collect();
        ExprKind::Dispatch { subject: Box::new(subject), arms, otherwise: Box::new(otherwise) }
            .into()
    }

    /// Gives a type to a value that is an instance of `class`, or else what `otherwise` is.
    pub(super) fn as_instance(
        &mut self,
        function: FunctionId,
        value: Expr,
        class: usize,
        otherwise: Expr,
    ) -> Expr {
        self.by_class(function, value, [class], |_, _, instance| instance, otherwise)
    }

    pub(super) fn application(&mut self, function: FunctionId) -> Expr {
        let global = self.by_name.get(APPLICATION).and_then(|&class| self.classes[class].global);
        global.map_or_else(|| self.application_in_tree(function), Expr::variable)
    }

    /// It is `null` once it has been deleted.
    pub(super) fn application_in_tree(&mut self, function: FunctionId) -> Expr {
        let Some(&class) = self.by_name.get(APPLICATION) else { return Expr::none() };
        let value = stateful("surge::application", takes![], Type::Dynamic).apply([], None);
        self.as_instance(function, value, class, Expr::none())
    }

    fn needs_caller(&self, name: &str) -> bool {
        self.usage.definitions(name).iter().any(|&(class, at)| self.usage.needs_caller(class, at))
    }

    fn dispatcher(&mut self, name: &str, count: usize) -> FunctionId {
        let key = (name.to_owned(), count);
        if let Some(&function) = self.dispatchers.get(&key) {
            return function;
        }
        let function = self.program.add_function(name, Program::ENTRY);
        self.dispatchers.insert(key, function);
        let needs_caller = self.needs_caller(name);
        let mut parameter = |name| Expr::variable(self.program.add_parameter(function, name, None));
        let operands =
            (0..=count).map(|at| parameter(if at == 0 { "receiver" } else { "argument" }));
        let operands = operands.collect();
        let caller = if needs_caller { parameter("caller") } else { Expr::none() };
        let result = self.dispatch(&Site { function, caller, span: None }, name, operands);
        self.program.functions[function].body = ExprKind::Return(vec![result]).into();
        function
    }

    /// The receiver is the first of the operands.
    fn dispatch(&mut self, site: &Site, name: &str, mut operands: Vec<Expr>) -> Expr {
        let statements = self.hold_all(site.function, &mut operands);
        let (receiver, arguments) = (operands.remove(0), operands);
        let mut result = self.dispatch_on_class(site, receiver.clone(), name, &arguments);
        // A field can be reached through an optional instance, which is far less code.
        if let &[(class, at)] = self.usage.definitions(name)
            && let function = &self.objects[class].functions[at]
            && function.as_getter().or(function.as_setter()).is_some()
            && function.parameters.len() == arguments.len()
        {
            let check = USABLE.apply([receiver.clone(), Expr::str(name)], site.span);
            let access = self.call_own(site, class, receiver.clone(), name, arguments);
            let is_typed = operations::is_typed_as(self.instance(class), receiver);
            result = Expr::if_else(is_typed, access.after(vec![check]), result);
        }
        result.after(statements)
    }

    fn dispatch_on_class(
        &mut self,
        site: &Site,
        mut receiver: Expr,
        name: &str,
        arguments: &[Expr],
    ) -> Expr {
        let (count, mut statements) = (arguments.len(), Vec::new());
        let classes = self.usage.definitions(name).iter().map(|&(class, _)| class);
        // The library would be compiled for an optional instance too. That would untype the
        // result, and keep a plain object on the heap.
        if result_of(None, name, count).is_some()
            || self.plugin_class(name, count).is_some()
            || classes.clone().any(|class| !self.lives.is_in_tree(class))
        {
            let present = PRESENT.apply(call_description(receiver, name, count), site.span);
            receiver = self.program.hold(site.function, present, None, &mut statements);
        }
        let otherwise =
            self.call_library(site, Receiver::Unknown(receiver.clone()), name, arguments.to_vec());
        let call = |unit: &mut Self, class, this: Expr| {
            let check =
                unit.lives.may_be_stale(class).then(|| ALIVE.apply([this.clone()], site.span));
            unit.call_own(site, class, this, name, arguments.to_vec()).after(Vec::from_iter(check))
        };
        self.by_class(site.function, receiver, classes, call, otherwise).after(statements)
    }

    /// The class must have a function of that name.
    fn call_own(
        &mut self,
        site: &Site,
        class: usize,
        this: Expr,
        name: &str,
        mut arguments: Vec<Expr>,
    ) -> Expr {
        let fitting = self.objects[class].function(name);
        let Some((at, function)) = fitting.filter(|(_, it)| it.parameters.len() == arguments.len())
        else {
            return self.missing(site, this, name, arguments);
        };
        if let Some(field) = function.as_getter() {
            return this.field(field);
        }
        if let Some(field) = function.as_setter() {
            let mut statements = self.hold_all(site.function, &mut arguments);
            statements.push(Expr::store(this.field(field), arguments[0].clone()));
            return arguments.remove(0).after(statements);
        }
        arguments.insert(0, this);
        arguments.extend(self.usage.needs_caller(class, at).then(|| site.caller.clone()));
        Expr::call(self.classes[class].functions[at], arguments, site.span)
    }

    pub(super) fn missing(
        &mut self,
        site: &Site,
        receiver: Expr,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Expr {
        let mut operands = Vec::from_iter([receiver].into_iter().chain(arguments));
        let statements = self.hold_all(site.function, &mut operands);
        let mut call = call_description(operands.remove(0), name, operands.len());
        let recovery = self.recovery_for(&mut call[0]);
        self.recovering(MISSING.apply(call, site.span), recovery).after(statements)
    }
}

fn assigns(expr: &Expr, variable: VariableId) -> bool {
    let mut is_found = false;
    expr.for_each(&mut |part| {
        is_found |= matches!(&part.kind, ExprKind::Assign { place, .. }
            if matches!(place.kind, ExprKind::Variable(assigned) if assigned == variable));
    });
    is_found
}

pub(super) fn call_description(receiver: Expr, name: &str, count: usize) -> [Expr; 3] {
    [receiver, Expr::str(name), Expr::int(count as i64)]
}
