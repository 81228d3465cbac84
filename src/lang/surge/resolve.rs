//! Settles what each name means, in the order of the text, and refuses what cannot run.

use std::collections::HashMap;

use ferrify_runtime::surge::library::{self, APPLICATION, Builtin};
use indexmap::{IndexMap, IndexSet};

use super::ast::{
    Expr, ExprKind, File, Function, Literal, Name, Object, Section, Statement, getter,
};
use super::host;
use crate::host::{Host, HostFunction};
use crate::source::{Diagnostic, Diagnostics, Span};

pub(super) fn resolve(
    files: Vec<File>,
    host: Option<&Host>,
    diagnostics: &mut Diagnostics,
) -> Vec<Object> {
    let mut objects = Vec::new();
    for file in files {
        let globals = globals(&file.imports, diagnostics);
        for mut object in file.objects {
            check_members(&mut object, diagnostics);
            Scope::new(&globals, host, &object, diagnostics).object(&mut object);
            objects.push(object);
        }
    }
    check_unique(objects.iter().map(|object| &object.name), "object", diagnostics);
    objects
}

/// What a name can mean in all of a file.
enum Global<'a> {
    Builtin(Builtin),
    Application,
    Import(&'a [Name]),
}

fn globals<'a>(
    imports: &'a [Vec<Name>],
    diagnostics: &mut Diagnostics,
) -> IndexMap<&'a str, Global<'a>> {
    let builtins = Builtin::SINGLETONS.iter().filter(|builtin| !builtin.name().starts_with('_'));
    let mut globals = IndexMap::from_iter(builtins.map(|&it| (it.name(), Global::Builtin(it))));
    globals.insert(APPLICATION, Global::Application);
    for (path, Name { text, span }) in imports.iter().filter_map(|path| Some((path, path.last()?)))
    {
        let error = |message| Diagnostic::error(format!("`{text}` {message}"), *span);
        match globals.insert(text, Global::Import(path)) {
            Some(Global::Import([.., first])) => diagnostics
                .push(error("is imported twice").related(first.span, "it is first imported here")),
            Some(_) => diagnostics.push(error("is built in, and cannot be imported")),
            None => {}
        }
    }
    globals
}

fn check_unique<'a>(
    names: impl Iterator<Item = &'a Name>,
    kind: &str,
    diagnostics: &mut Diagnostics,
) {
    let mut seen = HashMap::new();
    for Name { text, span } in names {
        if let Some(first) = seen.insert(text, *span) {
            let quote = if matches!(kind, "object" | "state") { '"' } else { '`' };
            let message = format!("{kind} {quote}{text}{quote} is defined twice");
            diagnostics
                .push(Diagnostic::error(message, *span).related(first, "it is also defined here"));
        }
    }
}

/// Also puts the state `main` first.
fn check_members(object: &mut Object, diagnostics: &mut Diagnostics) {
    let Name { text: name, span } = &object.name;
    if name == "Object" || Builtin::named(name).is_some() {
        let error = Diagnostic::error(format!("object \"{name}\" is built in"), *span);
        diagnostics.push(error.help("choose another name"));
    }
    check_unique(object.states.iter().map(|state| &state.name), "state", diagnostics);
    check_unique(object.functions.iter().map(|function| &function.name), "function", diagnostics);
    for Function { name: Name { text, span }, parameters, .. } in &object.functions {
        check_unique(parameters.iter(), "parameter", diagnostics);
        if name == APPLICATION && library::OF_APPLICATION.iter().any(|it| it.name == text) {
            let error = Diagnostic::error(format!("the Application's `{text}` is built in"), *span);
            diagnostics.push(error.help("choose another name"));
        }
    }
    match object.states.iter().position(|state| state.name.text == "main") {
        Some(main) => object.states[..=main].rotate_right(1),
        None if name == APPLICATION => diagnostics.push(
            Diagnostic::error("the Application has no state \"main\"", *span)
                .help("add `state \"main\" { }`, where the program starts"),
        ),
        None => {
            let main = Name { text: "main".to_owned(), span: *span };
            object.states.insert(0, Function::new(main, Vec::new(), Vec::new()));
        }
    }
}

/// The kind of member that code is in.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Declaration,
    State,
    Function,
}

struct Scope<'a> {
    globals: &'a IndexMap<&'a str, Global<'a>>,
    host: Option<&'a Host>,
    diagnostics: &'a mut Diagnostics,
    is_application: bool,
    functions: Vec<String>,
    fields: IndexSet<String>,
    variables: IndexSet<String>,
    place: Place,
    can_break: bool,
    can_continue: bool,
}

impl<'a> Scope<'a> {
    fn new(
        globals: &'a IndexMap<&'a str, Global<'a>>,
        host: Option<&'a Host>,
        object: &Object,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            globals,
            host,
            diagnostics,
            is_application: object.name.text == APPLICATION,
            functions: object.functions.iter().map(|it| it.name.text.clone()).collect(),
            fields: IndexSet::new(),
            variables: IndexSet::new(),
            place: Place::Declaration,
            can_break: false,
            can_continue: false,
        }
    }

    fn object(mut self, object: &mut Object) {
        for declaration in &mut object.declarations {
            self.expr(&mut declaration.value);
            if let ExprKind::Name(name) = &declaration.target.kind
                && self.meaning(name, declaration.target.span).is_none()
            {
                self.fields.insert(name.clone());
            }
            self.expr(&mut declaration.target);
        }
        object.states.iter_mut().for_each(|state| self.function(state, Place::State));
        object.functions.iter_mut().for_each(|function| self.function(function, Place::Function));
        object.fields = self.fields.into_iter().collect();
    }

    fn function(&mut self, function: &mut Function, place: Place) {
        self.place = place;
        self.variables = function.parameters.iter().map(|it| it.text.clone()).collect();
        function.body.iter_mut().for_each(|statement| self.statement(statement));
        function.locals = self.variables.drain(..).skip(function.parameters.len()).collect();
    }

    fn error(&mut self, message: &str, span: Span, help: &str) {
        self.diagnostics.push(Diagnostic::error(message, span).help(help));
    }

    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Expression(expr) | Statement::Assert { condition: expr, .. } => {
                self.expr(expr)
            }
            Statement::Block(body) => body.iter_mut().for_each(|it| self.statement(it)),
            Statement::If { arms, otherwise } => {
                for (condition, body) in arms {
                    self.expr(condition);
                    self.statement(body);
                }
                otherwise.iter_mut().for_each(|body| self.statement(body));
            }
            Statement::For { start, condition, step, body } => {
                [start, condition, step].into_iter().flatten().for_each(|clause| self.expr(clause));
                self.loop_body(body);
            }
            Statement::DoWhile { body, condition } => {
                self.loop_body(body);
                self.expr(condition);
            }
            Statement::Foreach { target, source, body } => {
                self.expr(source);
                self.assigned(target);
                self.loop_body(body);
            }
            Statement::Switch { subject, sections } => {
                self.expr(subject);
                self.switch(sections);
            }
            Statement::Return(Some(value)) if self.place == Place::State => {
                self.error("a state cannot return a value", value.span, "write `return;`");
            }
            Statement::Return(value) => value.iter_mut().for_each(|value| self.expr(value)),
            Statement::Break(span) if !self.can_break => {
                self.error(
                    "`break` is outside any loop or `switch`",
                    *span,
                    "`return` leaves early",
                );
            }
            Statement::Continue(span) if !self.can_continue => {
                self.error("`continue` is outside any loop", *span, "`return` leaves early");
            }
            Statement::Break(_) | Statement::Continue(_) => {}
        }
    }

    fn loop_body(&mut self, body: &mut Statement) {
        let outer = (self.can_break, self.can_continue);
        (self.can_break, self.can_continue) = (true, true);
        self.statement(body);
        (self.can_break, self.can_continue) = outer;
    }

    fn switch(&mut self, sections: &mut [Section]) {
        let could_break = std::mem::replace(&mut self.can_break, true);
        let mut seen = HashMap::new();
        for Section { labels, body } in sections {
            for (label, span) in &*labels {
                let identity = match label {
                    None => (0, 0, ""),
                    Some(Literal::Null) => (1, 0, ""),
                    Some(Literal::Boolean(boolean)) => (2, u64::from(*boolean), ""),
                    Some(Literal::Number(number)) => (3, number.to_bits(), ""),
                    Some(Literal::String(text)) => (4, 0, text.as_str()),
                };
                if let Some(first) = seen.insert(identity, *span) {
                    let error = Diagnostic::error("this `switch` already has this case", *span);
                    self.diagnostics.push(error.related(first, "it is also here"));
                }
            }
            body.iter_mut().for_each(|statement| self.statement(statement));
            if let Some((_, span)) = labels.last().filter(|_| ends_section(body) != Some(true)) {
                let help = "end it with `break;` or `return`, outside any `if`";
                self.error("this section of the `switch` does not end", *span, help);
            }
        }
        self.can_break = could_break;
    }

    fn expr(&mut self, expr: &mut Expr) {
        let span = expr.span;
        match &mut expr.kind {
            ExprKind::Name(name) => {
                expr.kind = self.meaning(name, span).unwrap_or_else(|| self.undefined(name, span));
            }
            ExprKind::BareCall { name, arguments }
                if let Some(function) = self.host_function(name, span) =>
            {
                let (wanted, given) = (function.signature.parameters.len(), arguments.len());
                if wanted != given {
                    let plural = if wanted == 1 { "" } else { "s" };
                    let message =
                        format!("`{name}` takes {wanted} argument{plural}, but is given {given}");
                    self.error(&message, span, "it is a function of the host");
                }
                expr.kind = ExprKind::HostCall {
                    function: function.index,
                    arguments: std::mem::take(arguments),
                };
                self.expr(expr);
            }
            ExprKind::BareCall { name, arguments } => {
                if self.functions.iter().all(|function| function != name)
                    && self.meaning(name, span).is_none()
                {
                    let hidden = self.host.and_then(|host| host.hidden_by_library(name, span));
                    hidden.into_iter().for_each(|warning| self.diagnostics.push(warning));
                }
                let (receiver, name) = match self.meaning(name, span) {
                    Some(functor) => (functor, "call".to_owned()),
                    None => (ExprKind::This, std::mem::take(name)),
                };
                let receiver = Box::new(Expr::new(receiver, span));
                expr.kind = ExprKind::Call { receiver, name, arguments: std::mem::take(arguments) };
                self.expr(expr);
            }
            ExprKind::Assign { target, value, .. } if matches!(target.kind, ExprKind::Name(_)) => {
                self.expr(value);
                self.assigned(target);
            }
            kind => {
                match kind {
                    ExprKind::Timeout(_) if self.place != Place::State => self.error(
                        "`timeout` can only be used in a state",
                        span,
                        "it measures the time in the current state; elsewhere, compare `Time.time`",
                    ),
                    ExprKind::Call { name, .. }
                        if name == "constructor" || name == "destructor" =>
                    {
                        let help = "it runs by itself; move what is shared to another function";
                        self.error(&format!("a {name} cannot be called"), span, help);
                    }
                    _ => {}
                }
                expr.for_each_part_mut(|part| self.expr(part));
            }
        }
    }

    /// Neither the object nor the library may have anything of that name.
    fn host_function(&self, name: &str, span: Span) -> Option<&'a HostFunction> {
        host::function(self.host?, name).filter(|_| {
            self.meaning(name, span).is_none()
                && self.functions.iter().all(|function| function != name)
                && library::find(None, self.is_application, name).is_none()
        })
    }

    /// Assigning an unknown name makes a local.
    fn assigned(&mut self, target: &mut Expr) {
        if let ExprKind::Name(name) = &target.kind
            && self.place != Place::Declaration
            && self.meaning(name, target.span).is_none()
        {
            self.variables.insert(name.clone());
        }
        self.expr(target);
    }

    fn meaning(&self, name: &str, span: Span) -> Option<ExprKind> {
        let part = |kind| Box::new(Expr::new(kind, span));
        if let Some(position) = self.variables.get_index_of(name) {
            return Some(ExprKind::Local(position));
        }
        if let Some(position) = self.fields.get_index_of(name) {
            return Some(ExprKind::Field(position));
        }
        if library::find(None, self.is_application, &getter(name)).is_some() {
            return Some(ExprKind::Property {
                object: part(ExprKind::This),
                name: name.to_owned(),
            });
        }
        Some(match self.globals.get(name)? {
            Global::Builtin(builtin) => ExprKind::Builtin(*builtin),
            Global::Application => ExprKind::Application,
            Global::Import(path) => {
                let property = |object, name: &Name| {
                    part(ExprKind::Property { object, name: name.text.clone() })
                };
                ExprKind::Import(
                    path.iter().fold(part(ExprKind::Builtin(Builtin::Plugin)), property),
                )
            }
        })
    }

    fn undefined(&mut self, name: &str, span: Span) -> ExprKind {
        let has_function = |name: &str| self.functions.iter().any(|function| function == name);
        let help = match self.place {
            _ if has_function(&getter(name)) => format!("the getter is reached as `this.{name}`"),
            _ if has_function(name) => format!("a function is not a value; call it: `{name}()`"),
            Place::Declaration => "a variable must be declared above its first use".to_owned(),
            _ => "a variable exists from the first assignment to it in the text".to_owned(),
        };
        let known = self.variables.iter().chain(&self.fields).map(String::as_str);
        let known = known.chain(self.globals.keys().copied()).chain(["null", "true", "false"]);
        let error = Diagnostic::error(format!("`{name}` is not defined"), span);
        self.diagnostics.push(error.help(help).suggest(name, known));
        ExprKind::Literal(Literal::Null)
    }
}

/// Whether the last statement that is not empty, if there is one, is a `break` or a `return`.
fn ends_section(body: &[Statement]) -> Option<bool> {
    body.iter().rev().find_map(|statement| match statement {
        Statement::Block(inner) => ends_section(inner),
        other => Some(matches!(other, Statement::Break(_) | Statement::Return(_))),
    })
}
