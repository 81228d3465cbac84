//! What a Rust program that embeds the script gives to it and takes from it.

mod views;

use std::ops::ControlFlow::{self, Break, Continue};

use indexmap::IndexMap;

use super::Lowerer;
use super::call::callee;
use crate::host::{Host, HostFunction};
use crate::ir::{Call, Constant, Export, Expr, ExprKind, Order, Program};
use crate::lang::noja::ast::{self, Function, Node, Statement};
use crate::lang::noja::library::LIBRARY;
use crate::lang::noja::operations::FAIL;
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
    fn export(&mut self, Function { name, parameters, body, .. }: &Function) {
        let mut count = 1;
        Node::Statement(body).walk(&mut |node| {
            if let Node::Statement(Statement::Return(values)) = node {
                count = values.len().max(count);
            }
            matches!(node, Node::Statement(it) if !matches!(it, Statement::Function(_)))
        });
        let callee = callee(self.read(name));
        let program = &mut self.whole.program;
        let wrapper = program.add_function(&*name.text, Program::ENTRY);
        let arguments =
            parameters.iter().map(|it| program.add_parameter(wrapper, &*it.name.text, None));
        let call = Call::new(callee, arguments.map(Expr::variable).collect(), Order::Forward, None);
        program.functions[wrapper].body = if count == 1 {
            ExprKind::Return(vec![ExprKind::Call(call).into()]).into()
        } else {
            let targets =
                Vec::from_iter((0..count).map(|_| program.add_temporary(wrapper, "result", None)));
            let results = ExprKind::Return(targets.iter().copied().map(Expr::variable).collect());
            Expr::block(vec![ExprKind::Unpack { call, targets }.into(), results.into()])
        };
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
    pub(super) fn host_value(&mut self, name: &str) -> Option<Expr> {
        let function = self.host_function(name)?.clone();
        let types = function.signature.parameters.iter().map(|_| None);
        let result = function.signature.result.kind.inferred_type(true);
        let program = &mut self.whole.program;
        let declared = self.whole.host_functions.entry(function.index);
        let declared = *declared.or_insert_with(|| function.declare(program, types, result));
        Some(ExprKind::Closure(declared).into())
    }

    /// A name or `a.b.c`, if it starts with a name that neither the script nor the library has.
    fn host_path(&self, expr: &ast::Expr) -> Option<String> {
        if let ast::ExprKind::Index(index) = &expr.kind {
            return Some(format!("{}.{}", self.host_path(&index.collection)?, index.key.as_str()?));
        }
        let name = &*expr.as_name()?.text;
        (!self.is_shadowed(name) && !LIBRARY.contains_key(name)).then(|| name.to_owned())
    }

    /// What `index` is, if it names a member of one of the host's namespaces.
    pub(super) fn host_member(&mut self, index: &ast::Index) -> Option<Expr> {
        let host = self.whole.session.options.host.clone()?;
        let namespace = self.host_path(&index.collection).filter(|it| host.has_namespace(it))?;
        let path = format!("{namespace}.{}", index.key.as_str()?);
        self.host_value(&path).or_else(|| {
            let error = Diagnostic::error(format!("the host has no function `{path}`"), index.at);
            self.report(error.suggest(&path, host.functions.iter().map(|it| &*it.signature.name)));
            Some(Expr::none())
        })
    }

    /// Unlike a script's function, the host's has no use for a missing or an extra argument.
    pub(super) fn check_host_call(&mut self, call: &ast::Call) {
        let Some(host) = self.whole.session.options.host.clone() else { return };
        if let Some(name) =
            call.callee.as_name().filter(|_| self.library_entry(&call.callee).is_some())
        {
            host.hidden_by_library(&name.text, name.span)
                .into_iter()
                .for_each(|it| self.report(it));
        }
        let Some(name) = self.host_path(&call.callee) else { return };
        let Some(function) = host.function(&name) else { return };
        let (wanted, given) = (function.signature.parameters.len(), call.arguments.len());
        if wanted != given {
            let arguments = if wanted == 1 { "argument" } else { "arguments" };
            let message = format!("the host's `{name}` takes {wanted} {arguments}");
            self.report(Diagnostic::error(message, call.at).label(format!("this passes {given}")));
        }
    }

    /// What is left to do once the whole program has been lowered.
    pub(super) fn meet_host(&mut self, host: &Host, top_level: Expr) -> Expr {
        if host.inputs.is_some()
            && let Break(Some(error)) = undefined_name_in(&top_level)
        {
            self.report(error);
        }
        let program = &mut self.whole.program;
        program.dialect.has_views = true;
        program.functions[Program::ENTRY].body = top_level;
        views::admit(host, program);
        program.functions[Program::ENTRY].body.take()
    }
}

/// The first use of a name that nothing defines, of those that no condition guards. It stops
/// without one where the code may leave early.
fn undefined_name_in(expr: &Expr) -> ControlFlow<Option<Diagnostic>> {
    let may_leave =
        |expr: &Expr, within: fn(&ExprKind) -> bool| match expr.any(&mut |it| within(&it.kind)) {
            true => Break(None),
            false => Continue(()),
        };
    let jumps = |kind: &ExprKind| matches!(kind, ExprKind::Return(_) | ExprKind::Break(_));
    match &expr.kind {
        ExprKind::Apply { operation, operands, span: Some(span), .. }
            if operation.name == FAIL.name
                && let [Some(Constant::Str(message)), Some(Constant::Str(help))] =
                    [operands[0].as_constant(), operands[1].as_constant()]
                && message.ends_with("is not defined") =>
        {
            let help = if help.is_empty() { "list each Rust variable before `=>`" } else { help };
            Break(Some(Diagnostic::error(&**message, *span).help(help)))
        }
        ExprKind::IfSet { .. } => Continue(()),
        ExprKind::If { condition, .. } => {
            undefined_name_in(condition)?;
            may_leave(expr, jumps)
        }
        ExprKind::Loop { body, .. } => match undefined_name_in(body) {
            found @ Break(Some(_)) => found,
            _ => may_leave(body, |kind| matches!(kind, ExprKind::Return(_))),
        },
        kind => {
            let mut parts = Vec::new();
            expr.for_each_part(|part| parts.push(part));
            parts.into_iter().try_for_each(undefined_name_in)?;
            if jumps(kind) { Break(None) } else { Continue(()) }
        }
    }
}
