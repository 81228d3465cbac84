//! Checks the definitions of functions, calls of them and returns from them.

use std::collections::HashMap;
use std::mem;

use super::{Checker, Frame, Usage, mismatch};
use crate::lang::tutara::ast::{self, Expr, File, Name};
use crate::lang::tutara::typed::{Body, Function, FunctionId, Kind, Node, Type};
use crate::source::{Diagnostic, Span};

/// The whole library.
const PRINT: &str = "print";

/// The functions that can be called at this point of a file.
#[derive(Default)]
pub(super) struct FunctionTable {
    visible: HashMap<String, Visible>,
    /// Where the file first defines each name, be it further down.
    defined: HashMap<String, Span>,
}

#[derive(Clone, Copy)]
struct Visible {
    /// Absent if its import has failed.
    function: Option<FunctionId>,
    /// Its name in its definition or its import.
    span: Span,
}

impl FunctionTable {
    pub fn new(file: &File) -> Self {
        let names = file.function_names.iter().rev();
        let defined = names.map(|name| (name.text.clone(), name.span)).collect();
        Self { visible: HashMap::new(), defined }
    }

    pub fn is_callable(&self, name: &str) -> bool {
        name == PRINT || self.visible.contains_key(name)
    }
}

impl Checker<'_> {
    /// The function that `written` defines, made on the first request. It has no body yet.
    pub(super) fn header(&mut self, written: &ast::Function) -> FunctionId {
        if let Some(&known) = self.headers.get(&written.name.span) {
            return known;
        }
        let id = self.functions.next_idx();
        let result = written.result.as_ref().map_or(Type::Nothing, |ty| self.named_type(ty));
        let mut seen = HashMap::new();
        let mut parameters = Vec::new();
        for ast::Parameter { name, ty } in &written.parameters {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report(duplicate("parameter", name, first));
            }
            let ty = self.named_type(ty);
            parameters.push(self.new_variable(name, ty, Some(id)));
        }
        self.headers.insert(written.name.span, id);
        let name = written.name.text.clone();
        self.functions.push(Function {
            name,
            span: Some(written.name.span),
            parameters,
            result,
            body: Body::Script(Node::nothing()),
        })
    }

    /// Makes a function callable from here to the end of the file.
    pub(super) fn make_callable(&mut self, name: &Name, function: Option<FunctionId>) {
        function.into_iter().for_each(|id| self.record_function(name, id));
        let entry = self.file.functions.visible.entry(name.text.clone());
        let first = entry.or_insert(Visible { function, span: name.span });
        if first.function.is_some() && function.is_some() && first.function != function {
            // Calls could mean either, so they are no longer checked.
            first.function = None;
            let error = duplicate("function", name, first.span);
            self.report(error);
        }
    }

    pub(super) fn function(&mut self, written: &ast::Function) {
        let id = self.header(written);
        self.make_callable(&written.name, Some(id));
        let frame = Frame { function: Some(id), ..Frame::default() };
        let around = mem::replace(&mut self.frame, frame);
        let body = self.in_scope(written.body.span, |checker| {
            for parameter in checker.functions[id].parameters.clone() {
                checker.bring_into_scope(parameter);
            }
            checker.statements(&written.body.statements, Usage::Dropped)
        });
        self.functions[id].body = Body::Script(body);
        let reaches_end = !mem::replace(&mut self.frame, around).flow.is_unreachable;
        if let Some(result) = written.result.as_ref().filter(|_| reaches_end) {
            let Name { text, span } = &written.name;
            let end = Span { start: written.body.span.end - 1, ..written.body.span };
            self.report(
                Diagnostic::error(format!("`{text}` can reach its end without a result"), *span)
                    .related(result.span, format!("it must give {}", self.functions[id].result))
                    .related(end, "this can be reached")
                    .help("end every path with `return` and a value"),
            );
        }
    }

    pub(super) fn call(&mut self, name: &Name, written: &[Expr], usage: Usage, span: Span) -> Node {
        let node = match self.file.functions.visible.get(&name.text).copied() {
            Some(Visible { function: Some(function), span: origin }) => {
                self.session
                    .symbols
                    .refer(name.span, self.functions[function].span.unwrap_or(origin));
                self.call_defined(function, Some(origin), written, span)
            }
            Some(_) => self.unchecked_call(written),
            None if name.text == PRINT => {
                self.warn_if_hiding_host(name);
                self.call_print(written, span)
            }
            None if !self.file.functions.defined.contains_key(&name.text)
                && let Some(function) = self.host_function(name) =>
            {
                self.call_defined(function, None, written, span)
            }
            None => {
                self.report(self.unknown_function(name));
                self.unchecked_call(written)
            }
        };
        if usage != Usage::Needed || node.ty != Type::Nothing {
            return node;
        }
        let mut error = Diagnostic::error(format!("`{}` gives no value", name.text), span)
            .label("but one is needed here");
        let before = &self.session.sources[span.file].text[..span.start as usize];
        if before.trim_end().ends_with("return") && before[before.trim_end().len()..].contains('\n')
        {
            error = error.help("the `return` above takes this as its value; write `{ return }`");
        } else if let Some(Visible { span, .. }) = self.file.functions.visible.get(&name.text) {
            error = error
                .related(*span, "it has no result type")
                .help(format!("declare one after the keyword: `fun: Int {}`", name.text));
        }
        self.invalid(error)
    }

    /// A function of the host has no `origin` in the script.
    fn call_defined(
        &mut self,
        id: FunctionId,
        origin: Option<Span>,
        written: &[Expr],
        span: Span,
    ) -> Node {
        let Function { name, parameters, result, .. } = &self.functions[id];
        let (name, parameters, result) = (name.clone(), parameters.clone(), result.clone());
        if parameters.len() != written.len() {
            let mut error = wrong_count(&name, parameters.len(), written.len(), span);
            if let Some(origin) = origin {
                error = error.related(origin, "the function comes from here");
            }
            self.report(error);
            return Node { ty: result, ..self.unchecked_call(written) };
        }
        let mut arguments = Vec::new();
        for (argument, parameter) in written.iter().zip(parameters) {
            let value = self.value(argument);
            let (wanted, declared) = (&self.variables[parameter], &self.declarations[parameter]);
            if !value.ty.fits(&wanted.ty) {
                let subject = format!("the argument `{}` of `{name}`", wanted.name);
                let mut error = mismatch(&subject, &wanted.ty, &value.ty, argument.span);
                if origin.is_some() {
                    error = error.related(declared.span, "the parameter is declared here");
                }
                self.report(error);
            }
            arguments.push(value);
        }
        Kind::Call { function: id, arguments, span }.of(result)
    }

    fn call_print(&mut self, written: &[Expr], span: Span) -> Node {
        if let [argument] = written {
            let value = self.value(argument);
            return self.print(value, argument.span, span);
        }
        let help = "it prints one line, so give it one string: `print('$name $count')`";
        self.report(wrong_count(PRINT, 1, written.len(), span).help(help));
        self.unchecked_call(written)
    }

    /// A call that has been reported can still have errors in its arguments.
    fn unchecked_call(&mut self, arguments: &[Expr]) -> Node {
        for argument in arguments {
            self.value(argument);
        }
        Node::invalid()
    }

    fn unknown_function(&self, name: &Name) -> Diagnostic {
        let Name { text, span } = name;
        let table = &self.file.functions;
        if let Some(&later) = table.defined.get(text) {
            return Diagnostic::error(format!("`{text}` is called before it is defined"), *span)
                .related(later, "defined here")
                .help("move the definition up; for mutual recursion, nest one in the other");
        }
        let error = Diagnostic::error(format!("there is no function `{text}`"), *span);
        if let Some(variable) = self.file.scopes.find(text) {
            return error
                .related(self.declarations[variable].span, "this is a variable")
                .help("a `(` after a name makes a call, even on the next line");
        }
        if matches!(text.as_str(), "elif" | "elsif" | "elseif") {
            return error.help("write `else if`");
        }
        let offered = self.session.options.host.iter().flat_map(|host| &host.functions);
        let known = table.visible.keys().chain(offered.map(|function| &function.signature.name));
        error
            .help("the library has only `print`; define any other function with `fun`")
            .suggest(text, known.map(String::as_str).chain([PRINT]))
    }

    pub(super) fn return_statement(&mut self, written: Option<&Expr>, span: Span) -> Node {
        let node = match self.frame.function {
            Some(function) => self.return_from(function, written, span),
            None => self.end_script(written, span),
        };
        self.frame.flow.jump();
        node
    }

    fn end_script(&mut self, written: Option<&Expr>, span: Span) -> Node {
        self.returns.first.get_or_insert(span);
        let end = Kind::Return(None).statement();
        let Some(written) = written else {
            self.returns.has_one_without_value = true;
            return end;
        };
        let value = self.value(written);
        let given = self.give_script_value(value, written.span, span);
        if self.is_inline() { given } else { Node::block(vec![given, end]) }
    }

    pub(super) fn give_script_value(&mut self, value: Node, value_span: Span, span: Span) -> Node {
        if self.is_inline() {
            self.return_to_host(value, value_span)
        } else {
            self.print(value, value_span, span)
        }
    }

    fn return_from(&mut self, function: FunctionId, written: Option<&Expr>, span: Span) -> Node {
        let Function { name, result, .. } = &self.functions[function];
        let (name, result) = (name.clone(), result.clone());
        let value = match (written, &result) {
            (None, Type::Nothing) => None,
            (None, _) => {
                let error = Diagnostic::error(format!("`{name}` must return {result}"), span);
                Some(self.invalid(error.label("this returns nothing")))
            }
            (Some(written), Type::Nothing) => {
                self.expression(written, Usage::Optional);
                let message = format!("`{name}` has no result type, so it cannot return a value");
                let help = format!("declare one after the keyword: `fun: Int {name}`");
                Some(self.invalid(Diagnostic::error(message, written.span).help(help)))
            }
            (Some(written), _) => {
                Some(self.value_of_type(written, &result, &format!("the result of `{name}`")))
            }
        };
        Kind::Return(value.map(Box::new)).statement()
    }
}

fn duplicate(what: &str, name: &Name, first: Span) -> Diagnostic {
    Diagnostic::error(format!("there is already a {what} `{}`", name.text), name.span)
        .related(first, "the first is here")
        .help("give one of them another name")
}

fn wrong_count(name: &str, wanted: usize, found: usize, span: Span) -> Diagnostic {
    let arguments = if wanted == 1 { "argument" } else { "arguments" };
    Diagnostic::error(format!("`{name}` takes {wanted} {arguments}, but is given {found}"), span)
}
