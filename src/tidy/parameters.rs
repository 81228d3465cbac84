//! Takes out the parameters that a function has no use for, and puts a method's receiver first.

use std::collections::{HashMap, HashSet};

use crate::ir::{
    Call, Callee, Effects, Expr, ExprKind, FunctionId, Program, Role, Type, Variable, VariableId,
};

/// Tells whether there were any. One that is only handed on to another such is unused too.
pub(super) fn drop_unused_parameters(program: &mut Program) -> bool {
    let mut survey = Survey { program, needed: Vec::new(), sources: HashMap::new() };
    for function in &program.functions {
        survey.expr(&function.body, None);
    }
    let Survey { mut needed, mut sources, .. } = survey;
    for (id, function) in program.functions.iter_enumerated() {
        // Their callers are not in the program.
        if id == Program::ENTRY || function.role != Role::Plain {
            needed.extend(&function.parameters);
        }
    }
    let mut used = HashSet::new();
    while let Some(variable) = needed.pop() {
        used.insert(variable);
        needed.extend(sources.remove(&variable).into_iter().flatten());
    }
    let mut orders = HashMap::new();
    for (id, function) in program.functions.iter_enumerated() {
        let kept =
            (0..function.parameters.len()).filter(|&at| used.contains(&function.parameters[at]));
        let kept = Vec::from_iter(kept);
        orders.extend((kept.len() < function.parameters.len()).then_some((id, kept)));
    }
    rearrange(program, &orders);
    !orders.is_empty()
}

struct Survey<'a> {
    program: &'a Program,
    needed: Vec<VariableId>,
    /// For each parameter, the variables that are read for its arguments.
    sources: HashMap<VariableId, Vec<VariableId>>,
}

impl Survey<'_> {
    fn expr(&mut self, expr: &Expr, purpose: Option<VariableId>) {
        expr.for_own_variables(|variable| match purpose {
            Some(parameter) => self.sources.entry(parameter).or_default().push(variable),
            None => self.needed.push(variable),
        });
        let Some(Call { callee: Callee::Function(callee), arguments, .. }) = expr.as_call() else {
            return expr.for_each_part(|part| self.expr(part, purpose));
        };
        for (argument, &parameter) in
            arguments.iter().zip(&self.program.functions[*callee].parameters)
        {
            self.needed.extend(argument.effects.is_observable().then_some(parameter));
            self.expr(argument, Some(parameter));
        }
    }
}

/// A receiver that is passed by reference comes late, and so does a closure's frame, which is its
/// receiver if it has no other. Where each is a plain place, it can as well be named first.
pub(super) fn put_receivers_first(program: &mut Program) {
    let mut orders = HashMap::new();
    for (id, function) in
        program.functions.iter_enumerated().filter(|(_, it)| it.role == Role::Plain)
    {
        let position = |is_wanted: &dyn Fn(&Variable) -> bool| {
            function.parameters.iter().position(|&it| is_wanted(&program.variables[it]))
        };
        let is_frame = |it: &Variable| it.is_temporary && matches!(it.ty, Some(Type::Instance(_)));
        let at = match position(&Variable::is_receiver) {
            Some(at) => Some(at)
                .filter(|&at| at > 0 && program.variables[function.parameters[at]].by_reference),
            None => position(&|it| it.name == "outer" && is_frame(it)),
        };
        if let Some(at) = at {
            let others = (0..function.parameters.len()).filter(|&other| other != at);
            orders.insert(id, Vec::from_iter([at].into_iter().chain(others)));
        }
    }
    let is_movable = |arguments: &[Expr], at: usize| {
        let changes = |root| {
            arguments[..at]
                .iter()
                .any(|it| it.effects.contains(Effects::WRITES_LOCAL) && it.mentions(root))
        };
        at == 0 || arguments[at].as_path().is_some_and(|root| !changes(root))
    };
    for function in &program.functions {
        function.body.for_each(&mut |expr| {
            if let Some(Call { callee: Callee::Function(callee), arguments, .. }) = expr.as_call()
                && orders.get(callee).is_some_and(|order| !is_movable(arguments, order[0]))
            {
                orders.remove(callee);
            }
        });
    }
    rearrange(program, &orders);
    for id in orders.into_keys() {
        program.variables[program.functions[id].parameters[0]].name = "self".to_owned();
    }
}

/// For each function, the old positions of the parameters that it is to have.
fn rearrange(program: &mut Program, orders: &HashMap<FunctionId, Vec<usize>>) {
    if orders.is_empty() {
        return;
    }
    for (id, function) in program.functions.iter_mut_enumerated() {
        if let Some(order) = orders.get(&id) {
            function.parameters = order.iter().map(|&at| function.parameters[at]).collect();
        }
        function.body.for_each_mut(&mut |expr| {
            if let ExprKind::Call(call) | ExprKind::Unpack { call, .. } = &mut expr.kind
                && let Some(order) = call.function().and_then(|callee| orders.get(&callee))
            {
                call.arguments = order.iter().map(|&at| call.arguments[at].take()).collect();
                expr.update_effects();
            }
        });
    }
}
