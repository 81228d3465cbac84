//! Functions, and the setting up of their parameters from last to first.

use std::collections::HashSet;

use super::{Helper, Lowerer, Scope};
use crate::ir::{Expr, ExprKind, FunctionId, Type, VariableId};
use crate::lang::noja::ast::{self, Function, Name, Node, Parameter};
use crate::lang::noja::operations::{IS_NONE, MATCHES, MISMATCH_OF_WHOLE, SOME, unbox};
use crate::lang::noja::pattern::Pattern;
use crate::lang::noja::usage::assigned_names;

/// How many characters of an annotation an error quotes.
const QUOTED_CHARACTERS: usize = 60;

impl Lowerer<'_, '_> {
    pub(super) fn closure(&mut self, function: &Function) -> Expr {
        let id = self.whole.program.add_function(&*function.name.text, self.scope.function);
        let can_repeat = !self.scope.loops.is_empty() || self.scope.is_setting_up;
        self.whole.program.functions[id].has_fresh_identity = can_repeat;
        self.whole.program.functions[id].span = Some(function.name.span);

        self.outer_scopes.push(std::mem::replace(&mut self.scope, Scope::empty(id)));
        let mut code = Vec::new();
        Node::Function(function).for_each_child(|part| code.push(part));
        for name in function.parameters.iter().map(|it| &it.name).chain(assigned_names(code)) {
            self.declare(name);
        }
        self.watch_function(function);
        let mut body = self.set_up(function);
        body.push(self.statement(&function.body));
        self.scope = self.outer_scopes.pop().expect("it was pushed above");

        self.whole.program.functions[id].body = Expr::block(body);
        ExprKind::Closure(id).into()
    }

    /// The function that stands for the library's `name` in this file.
    pub(super) fn helper(
        &mut self,
        name: &Name,
        make: impl FnOnce(&mut Self) -> FunctionId,
    ) -> Expr {
        let helper = Helper::Library(name.text.clone());
        let function = self.helpers.get(&helper).copied().unwrap_or_else(|| make(self));
        self.helpers.insert(helper, function);
        ExprKind::Closure(function).into()
    }

    fn set_up(&mut self, function: &Function) -> Vec<Expr> {
        let (mut statements, mut incoming) = (Vec::new(), Vec::new());
        let has_set_up = |parameter: &Parameter| parameter.set_up().next().is_some();
        let captured = function.parameters.iter().any(has_set_up).then(|| captured_names(function));
        let mut mentioned = HashSet::new();
        self.scope.is_setting_up = true;
        for parameter in function.parameters.iter().rev() {
            let name = &*parameter.name.text;
            parameter.set_up().for_each(|expr| add_names(Node::Expr(expr), &mut mentioned));
            let variable = self.declare(&parameter.name);
            // The argument needs a variable of its own if the name can be seen before it is set up.
            // That also keeps what was passed out of the type of a variable that closures share.
            let is_seen_early = !mentioned.insert(name);
            let is_shared = has_set_up(parameter) && captured.iter().any(|it| it.contains(name));
            let argument = if is_seen_early || is_shared {
                self.whole.program.add_variable(self.scope.function, name, None)
            } else {
                variable
            };
            incoming.push(argument);
            statements.extend(self.take_default(parameter, argument));
            let checked = self.check_annotation(parameter, argument, &mut statements);
            if checked.is_some() || argument != variable {
                statements
                    .push(Expr::assign(variable, checked.unwrap_or(Expr::variable(argument))));
            }
            self.scope.settled.insert(variable);
        }
        self.scope.is_setting_up = false;
        incoming.reverse();
        self.whole.program.functions[self.scope.function].parameters = incoming;
        statements
    }

    fn take_default(&mut self, parameter: &Parameter, argument: VariableId) -> Option<Expr> {
        let default = self.expression(parameter.default.as_ref()?);
        let is_none = IS_NONE.apply([Expr::variable(argument)], None);
        let given = SOME.apply([Expr::variable(argument)], parameter.name.span);
        Some(Expr::assign(argument, Expr::if_else(is_none, default, given)))
    }

    /// Gives the argument unboxed, if the annotation tells its type.
    fn check_annotation(
        &mut self,
        parameter: &Parameter,
        argument: VariableId,
        statements: &mut Vec<Expr>,
    ) -> Option<Expr> {
        let annotation = parameter.annotation.as_ref()?;
        let span = parameter.name.span.to(annotation.span);
        let value = || Expr::variable(argument);
        let subject = &*parameter.name.text;
        let Some(pattern) = Pattern::of(annotation, self.usage) else {
            let matches = MATCHES.apply([self.expression(annotation), value()], span);
            let words = [Expr::str(subject), Expr::str(&self.quote(annotation)), value()];
            statements.push(Expr::if_else(
                matches,
                Expr::none(),
                MISMATCH_OF_WHOLE.apply(words, span),
            ));
            return None;
        };
        statements.extend(self.reads_of_named(annotation));
        statements.push(self.watch_annotated(argument, &parameter.name, &pattern));
        let mut assertion = self.assertion(&pattern, value(), subject, span);
        self.probes().watch_operation(&mut assertion, span);
        statements.push(assertion);
        let ty = pattern.ty().filter(|ty| *ty != Type::None)?;
        Some(unbox(&ty).apply([value()], span))
    }

    fn quote(&self, expr: &ast::Expr) -> String {
        let text = self.whole.session.sources.text(expr.span);
        let text = Vec::from_iter(text.split_whitespace()).join(" ");
        match text.char_indices().nth(QUOTED_CHARACTERS) {
            Some((cut, _)) => format!("{}...", &text[..cut]),
            None => text,
        }
    }
}

/// The names that the functions inside this one mention.
fn captured_names(function: &Function) -> HashSet<&str> {
    let mut names = HashSet::new();
    Node::Statement(&function.body).walk(&mut |node| {
        let is_function = matches!(node, Node::Function(_));
        if is_function {
            add_names(node, &mut names);
        }
        !is_function
    });
    names
}

fn add_names<'a>(code: Node<'a>, names: &mut HashSet<&'a str>) {
    code.walk(&mut |node| {
        names.extend(node.mentioned_name().map(|name| &*name.text));
        true
    });
}
