//! What a Rust program that embeds the script gives to it and takes from it.

use indexmap::IndexMap;

use super::Lowerer;
use super::call::callee;
use crate::host::{Host, HostFunction};
use crate::ir::{Call, Export, Expr, ExprKind, Order, Program};
use crate::lang::noja::ast::{self, Function, Name, Node, Statement};
use crate::lang::noja::library::LIBRARY;
use crate::source::Diagnostic;

/// The Rust variables that the code can use, if it is inline code.
pub(super) fn inputs(host: &Host) -> Option<Vec<&str>> {
    Some(host.inputs.as_ref()?.iter().map(|input| input.name.as_str()).collect())
}

impl Lowerer<'_, '_> {
    pub(super) fn declare_inputs(&mut self, inputs: &[&str]) {
        for &name in inputs {
            let parameter = self.whole.program.add_parameter(Program::ENTRY, name, None);
            self.scope.variables.insert(name.into(), parameter);
            self.scope.settled.insert(parameter);
        }
    }

    /// One export for each name that a top-level `fun` assigns, with the last one's parameters.
    pub(super) fn export_functions(&mut self, tree: &Statement) {
        let mut functions = IndexMap::new();
        Node::Statement(tree).walk(&mut |node| {
            if let Node::Statement(Statement::Function(function)) = node {
                functions.insert(&function.name.text, function);
            }
            matches!(node, Node::Statement(_))
        });
        functions.into_values().for_each(|function| self.export(function));
    }

    /// A `fun` is a variable, so the host calls whatever that holds at the time.
    fn export(&mut self, Function { name, parameters, .. }: &Function) {
        let callee = callee(self.read(name));
        let program = &mut self.whole.program;
        let wrapper = program.add_function(&*name.text, Program::ENTRY);
        let arguments =
            parameters.iter().map(|it| program.add_parameter(wrapper, &*it.name.text, None));
        let call = Call::new(callee, arguments.map(Expr::variable).collect(), Order::Forward, None);
        program.functions[wrapper].body =
            ExprKind::Return(vec![ExprKind::Call(call).into()]).into();
        program.exports.push(Export::new(&*name.text, wrapper));
    }

    fn host_function(&self, name: &str) -> Option<&HostFunction> {
        self.whole.session.options.host.as_ref()?.function(name)
    }

    pub(super) fn host_names(&self) -> impl Iterator<Item = &str> {
        let functions = self.whole.session.options.host.iter().flat_map(|host| &host.functions);
        functions.map(|function| function.signature.name.as_str())
    }

    /// The host's function of that name, as a value.
    pub(super) fn host_value(&mut self, name: &Name) -> Option<Expr> {
        let function = self.host_function(&name.text)?.clone();
        let types = function.signature.parameters.iter().map(|_| None);
        let result = function.signature.result.kind.inferred_type(true);
        let program = &mut self.whole.program;
        let declared = self.whole.host_functions.entry(function.index);
        Some(
            ExprKind::Closure(
                *declared.or_insert_with(|| function.declare(program, types, result)),
            )
            .into(),
        )
    }

    /// Unlike a script's function, the host's has no use for a missing or an extra argument.
    pub(super) fn check_host_call(&mut self, call: &ast::Call) {
        let Some(Name { text: name, .. }) = call.callee.as_name() else { return };
        let is_hidden = self.is_shadowed(name) || LIBRARY.contains_key(&**name);
        let Some(function) = self.host_function(name).filter(|_| !is_hidden) else { return };
        let (wanted, given) = (function.signature.parameters.len(), call.arguments.len());
        if wanted != given {
            let arguments = if wanted == 1 { "argument" } else { "arguments" };
            let message = format!("the host's `{name}` takes {wanted} {arguments}");
            self.report(Diagnostic::error(message, call.at).label(format!("this passes {given}")));
        }
    }
}
