//! The uses of members, states and objects by name, which fail if there is no such.

use std::collections::HashSet;

use ferrify_runtime::surge::library::{APPLICATION, Builtin};

use super::super::ast::{self, Comparison, ExprKind as Syntax, Function, Object, getter, setter};
use super::Unit;
use super::body::Body;
use super::call::Receiver;
use crate::ir::{
    Access, Action, Expr, Hazard, Kinds, Probe, Recovery, Subject, TypeNames, WrittenFunction,
};
use crate::source::Span;
use crate::symbols::Owner;

static TYPE_NAMES: TypeNames = TypeNames {
    none: "null",
    boolean: "boolean",
    integer: "number",
    float: "number",
    string: "string",
    function: "any",
    unknown: "any",
    list: ["Array", "Array of {}"],
    map: ["Dictionary", "Dictionary of {}"],
    instance: "object \"{}\"",
    method: "function",
};

/// The functions that the script asks about with `hasFunction`, and so knows may be missing.
pub(super) fn optional_functions(objects: &[Object]) -> HashSet<String> {
    let mut names = HashSet::new();
    for object in objects {
        object.for_each_expr(&mut |expr| {
            if let Syntax::Call { name, arguments, .. } = &expr.kind
                && name == "hasFunction"
            {
                names.extend(arguments.first().and_then(ast::Expr::as_string).map(str::to_owned));
            }
        });
    }
    names
}

impl Unit<'_> {
    /// A program is open if it lacks its Application or a plugin: an engine has those, or files
    /// that have not been named.
    pub(super) fn prepare_probes(&mut self) {
        let mut is_open = !self.by_name.contains_key(APPLICATION);
        for object in self.objects {
            object.for_each_expr(&mut |expr| {
                if let Syntax::Property { object, name } = &expr.kind
                    && object.as_builtin() == Some(Builtin::Plugin)
                {
                    is_open |= name != "count" && !self.by_name.contains_key(name.as_str());
                }
            });
        }
        self.program.probes.is_open = is_open;
        self.program.probes.type_names = Some(&TYPE_NAMES);
    }

    /// In an open program, a receiver of unknown type may have functions that no file defines.
    pub(super) fn recovery_for(&mut self, receiver: &mut Expr) -> Option<Probe> {
        let span = Span::new(self.objects.first()?.name.span.file, 0..0);
        let probes = Some(&mut self.program.probes).filter(|probes| probes.is_open)?;
        Some(Probe { span, recovery: Recovery::When(probes.watch(receiver, span), Kinds::UNKNOWN) })
    }

    pub(super) fn recovering(&mut self, failure: Expr, probe: Option<Probe>) -> Expr {
        Expr { probe: probe.map(|probe| self.program.probes.all.push(probe)), ..failure }
    }
}

impl Body<'_, '_> {
    /// A use of the member `name` in `expr`, whose receiver is written as `object`.
    pub(super) fn access(
        &mut self,
        expr: &ast::Expr,
        (object, mut receiver): (&ast::Expr, Receiver),
        (name, action): (&str, Action),
        arguments: Vec<Expr>,
    ) -> Expr {
        let site = self.site(expr.span);
        let function = match action {
            Action::Read => getter(name),
            Action::Write => setter(name),
            _ => name.to_owned(),
        };
        let is_implicit =
            object.span.start == expr.span.start && !matches!(object.kind, Syntax::This);
        // The steps of a name that `using` has brought in are not written where it is used.
        if site.span.is_none() || is_implicit && action == Action::Read {
            return self.unit.send(&site, receiver, &function, arguments);
        }
        let subject = match &mut receiver {
            Receiver::This(class, _) => Some(self.class_subject(*class)),
            Receiver::Builtin(Builtin::Plugin) | Receiver::Entry(_) => None,
            Receiver::Builtin(builtin) => Some(Subject::Known(Owner::named(builtin.name()))),
            Receiver::Unknown(value) => {
                Some(Subject::Inferred(self.unit.program.probes.watch(value, object.span)))
            }
        };
        let mut result = self.unit.send(&site, receiver, &function, arguments);
        let action =
            if self.unit.optional_functions.contains(&function) { Action::Peek } else { action };
        let span = if is_implicit || matches!(expr.kind, Syntax::Index { .. }) {
            expr.span
        } else {
            expr.name_span(name)
        };
        self.note(&mut result, expr.span, subject.map(|subject| (subject, name, span, action)));
        self.watch_spawn(expr, &mut result);
        result
    }

    fn class_subject(&self, class: usize) -> Subject {
        Subject::Known(Owner::named(&self.unit.objects[class].name.text))
    }

    fn note(
        &mut self,
        value: &mut Expr,
        whole: Span,
        member: Option<(Subject, &str, Span, Action)>,
    ) {
        let probes = &mut self.unit.program.probes;
        value.probe.take_if(|&mut inner| probes.all[inner].span.range().is_empty());
        let result = probes.watch_operation(value, whole);
        probes.accesses.extend(member.map(|(subject, name, span, action)| Access {
            name: name.to_owned(),
            span,
            subject,
            action,
            result,
        }));
    }

    fn watch_spawn(&mut self, call: &ast::Expr, result: &mut Expr) {
        let (Some((parent, name)), Syntax::Call { arguments, .. }) = (call.as_spawn(), &call.kind)
        else {
            return;
        };
        let is_sure = !self.unit.program.probes.is_open
            && self.unit.usage.definitions("spawn").is_empty()
            && parent.as_builtin().is_none_or(|it| it == Builtin::Temp);
        let action = if is_sure { Action::Make } else { Action::Peek };
        self.note(
            result,
            call.span,
            Some((Subject::Known(Owner::Program), name, arguments[0].span, action)),
        );
    }

    /// For a `spawn("Name").init()` that has become one call.
    pub(super) fn watch_initialised(&mut self, call: &ast::Expr, mut result: Expr) -> Expr {
        if let Syntax::Call { receiver, name, arguments } = &call.kind
            && let Some((_, class)) = receiver.as_spawn()
        {
            let (subject, action) =
                (Subject::Known(Owner::named(class)), Action::Call(arguments.len()));
            self.note(&mut result, call.span, Some((subject, name, call.name_span(name), action)));
            self.watch_spawn(receiver, &mut result);
        }
        result
    }

    /// `code` enters the state that `name` gives, or asks about it.
    pub(super) fn watch_state(&mut self, name: &ast::Expr, action: Action, code: &mut Expr) {
        if let Some(state) = name.as_string() {
            self.note(
                code,
                name.span,
                Some((self.class_subject(self.class), state, name.span, action)),
            );
        }
    }

    /// `value` is read from, or assigned to, what `name` has been resolved to.
    pub(super) fn watch_name(&mut self, name: &ast::Expr, mut value: Expr) -> Expr {
        let text = match (&name.kind, self.syntax) {
            // It is compiled where it is called, and would seem to be called by nothing.
            (_, Some(function)) if function.as_getter().or(function.as_setter()).is_some() => {
                return value;
            }
            (Syntax::Local(position), Some(function)) => function.variable_name(*position),
            (Syntax::Field(field), _) => &self.unit.objects[self.class].fields[*field],
            _ => return value,
        };
        if let Some(span) = self.unit.place(name.name_span(text)) {
            self.unit.program.probes.watch_variable(&mut value, span);
        }
        value
    }

    /// To be called before the function's written parameters are added.
    pub(super) fn watch_function(&mut self, written: &Function) {
        let program = &mut self.unit.program;
        let first = program.functions[self.function].parameters.len();
        let parameters = written.parameters.iter().map(|it| it.span).zip(first..).collect();
        program.probes.functions.push(WrittenFunction {
            name: written.name.span,
            function: self.function,
            parameters,
        });
    }

    pub(super) fn watch_comparison(
        &mut self,
        comparison: Comparison,
        whole: Span,
        operands: [(&mut Expr, Span); 2],
    ) {
        use Comparison::{AtLeast, AtMost, Equal, NotEqual};
        let is_settled = |(operand, _): &(&mut Expr, Span)| {
            operand.as_constant().is_some_and(|it| Kinds::of(&it.ty()) != Kinds::FLOAT)
        };
        if !self.unit.notes_porting
            || !matches!(comparison, Equal | NotEqual | AtMost | AtLeast)
            || operands.iter().any(is_settled)
        {
            return;
        }
        let probes = &mut self.unit.program.probes;
        let [left, right] = operands.map(|(operand, span)| probes.watch(operand, span));
        for (object, number) in [(left, right), (right, left)] {
            let hazard = Hazard::new(
                whole,
                "an object is unequal to every number, and in the interpreter equal",
            )
            .when(object, Kinds::OBJECT | Kinds::LIST | Kinds::MAP)
            .when(number, Kinds::FLOAT)
            .help("test for the object with `typeof x == \"object\"`");
            probes.differences.push(hazard);
        }
    }
}
