//! Calls, which properties, indexing and `foreach` are too. None looks a name up at run time.

use ferrify_runtime::surge::library::{self, APPLICATION, Builtin, Gives};

use super::super::operations::{
    self, IS_ORDINARY, IS_TRUE, NUMBER, PLAIN_TEXT, PRESENT, SLOT_FOR_CHILD, TEXT, TO_BOOLEAN,
    pure, stateful, takes,
};
use super::Unit;
use crate::ir::Accepts::Any;
use crate::ir::{
    Arm, Constant, Expr, ExprKind, Form, FunctionId, Program, Routine, Type, VariableId,
};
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
    Unknown(Expr),
}

impl Receiver {
    pub fn into_value(self) -> Expr {
        match self {
            Self::This(_, value) | Self::Unknown(value) => value,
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
            let binding = self.program.add_variable(function, "object", Some(self.instance(class)));
            let body = arm(self, class, Expr::variable(binding));
            Arm { class: self.classes[class].id, binding, body }
        };
        let arms = classes.into_iter().map(arm).collect();
        ExprKind::Dispatch { subject: Box::new(subject), arms, otherwise: Box::new(otherwise) }
            .into()
    }

    /// Gives a type to a value that is an instance of `class`, or else what `otherwise` is.
    fn as_instance(
        &mut self,
        function: FunctionId,
        value: Expr,
        class: usize,
        otherwise: Expr,
    ) -> Expr {
        self.by_class(function, value, [class], |_, _, instance| instance, otherwise)
    }

    pub(super) fn application(&mut self, function: FunctionId) -> Expr {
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
            let check =
                Routine::function("surge::usable", takes![Any, Type::Str], Type::None).guard();
            let check = check.apply([receiver.clone(), Expr::str(name)], site.span);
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
        if result_of(None, name, count).is_some() || self.plugin_class(name, count).is_some() {
            // The library would be compiled for an optional instance too, and untype the result.
            let present = PRESENT.apply(call_description(receiver, name, count), site.span);
            receiver = self.program.hold(site.function, present, None, &mut statements);
        }
        let otherwise =
            self.call_library(site, Receiver::Unknown(receiver.clone()), name, arguments.to_vec());
        let call = |unit: &mut Self, class, this: Expr| {
            let check = pure("surge::alive", takes![Any], Type::None).fallible();
            let check = check.apply([this.clone()], site.span);
            unit.call_own(site, class, this, name, arguments.to_vec()).after(vec![check])
        };
        let classes = self.usage.definitions(name).iter().map(|&(class, _)| class);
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

    fn missing(&mut self, site: &Site, receiver: Expr, name: &str, arguments: Vec<Expr>) -> Expr {
        let mut operands = Vec::from_iter([receiver].into_iter().chain(arguments));
        let statements = self.hold_all(site.function, &mut operands);
        let call = call_description(operands.remove(0), name, operands.len());
        let fail = stateful("surge::missing", takes![Any, Type::Str, Type::Int], Type::Never);
        fail.apply(call, site.span).after(statements)
    }

    /// The class whose plugin the getter `name` would give.
    fn plugin_class(&self, name: &str, count: usize) -> Option<usize> {
        self.by_name.get(name.strip_prefix("get_").filter(|_| count == 0)?).copied()
    }

    /// A call that no function of the script answers.
    fn call_library(
        &mut self,
        site: &Site,
        receiver: Receiver,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Expr {
        if let ("spawn", [Expr { kind: ExprKind::Constant(Constant::Str(class)), .. }]) =
            (name, &arguments[..])
            && let Some(&class) = self.by_name.get(&**class)
        {
            return self.spawn_known(site, receiver, class, arguments);
        }
        self.call_member(site, receiver, name, arguments)
    }

    fn call_member(
        &mut self,
        site: &Site,
        receiver: Receiver,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Expr {
        let count = arguments.len();
        let builtin = if let Receiver::Builtin(builtin) = receiver { Some(builtin) } else { None };
        let receiver = receiver.into_value();
        let Some((method, gives)) = library::number_of(name).zip(result_of(builtin, name, count))
        else {
            let is_of_plugin =
                builtin == Some(Builtin::Plugin) && name.starts_with("get_") && count == 0;
            if is_of_plugin || self.plugin_class(name, count).is_some() {
                let get = stateful("surge::plugin_property", takes![Any, Type::Str], Type::Dynamic);
                return get.fallible().apply([receiver, Expr::str(name)], site.span);
            }
            return self.missing(site, receiver, name, arguments);
        };
        let operation = self.sends.entry((name.to_owned(), count));
        let operation = operation.or_insert_with(|| operations::send(name, count));
        let number = Expr::int(method as i64);
        let operands = Vec::from_iter([receiver].into_iter().chain(arguments).chain([number]));
        let result = operation.apply(operands, site.span);
        match gives {
            Gives::Null => Expr::block(vec![result]),
            Gives::Boolean => IS_TRUE.apply([result], None),
            Gives::Number => NUMBER.apply([result], None),
            Gives::String => PLAIN_TEXT.apply([result], None),
            Gives::Anything => result,
        }
    }

    /// `spawn` with the name of `class`, on a receiver that has no `spawn` of its own.
    fn spawn_known(
        &mut self,
        site: &Site,
        receiver: Receiver,
        class: usize,
        name: Vec<Expr>,
    ) -> Expr {
        let spawner = self.classes[class].spawn;
        let under = |slot| Expr::call(spawner, vec![slot], site.span);
        if let Receiver::This(_, this) = receiver {
            return under(pure("surge::slot", takes![Any], Type::Int).apply([this], None));
        }
        let mut receiver = [receiver.into_value()];
        let statements = self.hold_all(site.function, &mut receiver);
        let by_library =
            self.call_member(site, Receiver::Unknown(receiver[0].clone()), "spawn", name);
        Expr::if_else(
            IS_ORDINARY.apply(receiver.clone(), None),
            under(SLOT_FOR_CHILD.apply(receiver, site.span)),
            self.as_instance(site.function, by_library, class, Expr::none()),
        )
        .after(statements)
    }

    /// A call of a built-in object by its name that needs no object. Gives the arguments back if not.
    fn shortcut(
        &mut self,
        site: &Site,
        builtin: Builtin,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Result<Expr, Vec<Expr>> {
        let (count, span) = (arguments.len(), site.span);
        let member = library::find(Some(builtin), false, name).filter(|it| it.arity == count);
        if let Some(path) = member.and_then(|member| member.shortcut) {
            let form = if count == 0 { Form::Item(path) } else { Form::Function(path) };
            let numbers = Vec::from_iter(arguments.into_iter().map(|it| NUMBER.apply([it], None)));
            return Ok(Routine::new(form, vec![Type::Float; count], Type::Float)
                .pure()
                .apply(numbers, None));
        }
        let console = |path, text| {
            stateful(path, takes![Type::Str], Type::None).fallible().apply([text], span)
        };
        Ok(match (builtin, name, count) {
            (Builtin::Console, "print", 1) => console("surge::print", TEXT.apply(arguments, span)),
            (Builtin::Console, "write", 1) => console("surge::write", TEXT.apply(arguments, span)),
            (Builtin::String, "call", 1) => TEXT.apply(arguments, span),
            (Builtin::Number, "call", 1) => NUMBER.apply(arguments, None),
            (Builtin::Boolean, "call", 1) => TO_BOOLEAN.apply(arguments, None),
            (Builtin::Math, "random", 0) => {
                stateful("surge::math::random", takes![], Type::Float).apply([], None)
            }
            (Builtin::Plugin, ..)
                if let (Some(class), None) = (self.plugin_class(name, count), member) =>
            {
                let plugin = stateful("surge::plugin", takes![Type::Int], Type::Dynamic);
                let plugin = plugin.apply([Expr::int(class as i64)], None);
                let absent =
                    self.missing(site, Receiver::Builtin(builtin).into_value(), name, arguments);
                self.as_instance(site.function, plugin, class, absent)
            }
            _ => return Err(arguments),
        })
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

/// What the library gives for a call with `count` arguments, if it can answer one at all.
fn result_of(receiver: Option<Builtin>, name: &str, count: usize) -> Option<Gives> {
    if receiver.is_some() {
        return library::find(receiver, false, name)
            .filter(|it| it.arity == count)
            .map(|it| it.gives());
    }
    // A primitive is the first argument of its wrapper's function.
    let wrappers = [Builtin::String, Builtin::Number, Builtin::Boolean].into_iter();
    let of_primitives = wrappers.filter_map(|wrapper| library::find(Some(wrapper), false, name));
    let members = library::named(name).filter(|member| member.arity == count);
    let members = members.chain(of_primitives.filter(|member| member.arity == count + 1));
    members.map(|it| it.gives()).reduce(|all, one| if all == one { all } else { Gives::Anything })
}
