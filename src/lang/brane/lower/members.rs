//! Classes. A property or method is found by name: there is an arm for each class that has the
//! name, and inference drops the arms that cannot be taken.

use super::{Lowerer, exact_type};
use crate::ir::{self, Arm, Expr, ExprKind, Field};
use crate::lang::brane::check::wrong_count;
use crate::lang::brane::tree::{self, ClassId, FunctionId, Member};
use crate::lang::brane::types::Type;
use crate::source::{Span, nearest};

/// The arguments of a method, evaluated, each with what it was written as.
type Arguments<'e> = [(Expr, &'e tree::Expr)];

impl Lowerer<'_> {
    pub(super) fn declare_classes(&mut self) {
        for class in &self.script.classes {
            let mut spans = class.spans.iter().copied();
            let span = spans.next();
            let fields = class.properties.iter().map(|(name, ty)| {
                let ty = match ty {
                    Type::Class(earlier) => ir::Type::Instance(self.classes[*earlier]),
                    _ => exact_type(ty).unwrap_or(ir::Type::Dynamic),
                };
                Field { span: spans.next(), ..Field::new(name, Some(ty)) }
            });
            let class = ir::Class { span, ..ir::Class::new(&class.name, fields.collect()) };
            let class = self.program.classes.push(class);
            self.program.reflected.insert(class);
            self.classes.push(class);
        }
    }

    pub(super) fn instance(&mut self, class: ClassId, values: &[(usize, tree::Expr)]) -> Expr {
        let fields = values.iter().map(|(position, value)| {
            let lowered = self.value(value);
            // The field has the class as its type, but the value may have been stored boxed.
            let lowered = match (&value.ty, &value.kind) {
                (_, tree::ExprKind::New { .. } | tree::ExprKind::Convert(_)) => lowered,
                (Type::Class(class), _) => self.downcast(lowered, *class, value.span),
                _ => lowered,
            };
            (*position, lowered)
        });
        ExprKind::NewInstance { fields: fields.collect(), class: self.classes[class] }.into()
    }

    /// Runs the arm for the class of `object`, which `arm` makes from the instance.
    fn dispatch(
        &mut self,
        object: &Expr,
        classes: &[ClassId],
        mut arm: impl FnMut(&mut Self, ClassId, Expr) -> Expr,
        otherwise: Expr,
    ) -> Expr {
        let arms = classes.iter().map(|&id| {
            let class = self.classes[id];
            let ty = Some(ir::Type::Instance(class));
            let binding = self.program.add_temporary(self.function, "instance", ty);
            Arm { class, binding, body: arm(self, id, Expr::variable(binding)) }
        });
        let (subject, otherwise) = (Box::new(object.clone()), Box::new(otherwise));
        ExprKind::Dispatch { subject, arms: arms.collect(), otherwise }.into()
    }

    /// `value` in a form that can be read twice, with nothing evaluated in between.
    fn reusable(&mut self, value: Expr, statements: &mut Vec<Expr>) -> Expr {
        if matches!(value.kind, ExprKind::Variable(_)) {
            value
        } else {
            self.hold(value, statements)
        }
    }

    pub(super) fn downcast(&mut self, value: Expr, class: ClassId, span: Span) -> Expr {
        let mut statements = Vec::new();
        let value = self.reusable(value, &mut statements);
        let wanted = format!(" to {}", self.script.describe(&Type::Class(class)));
        let otherwise = self.refuse("cannot convert ", value.clone(), &wanted, "", span);
        self.dispatch(&value, &[class], |_, _, instance| instance, otherwise).after(statements)
    }

    pub(super) fn member(&mut self, member: &Member) -> Expr {
        let mut statements = Vec::new();
        let mut arguments = Vec::new();
        for argument in member.arguments.iter().flatten() {
            let value = self.value(argument);
            arguments.push((self.hold(value, &mut statements), argument));
        }
        let mut object = self.value(&member.object);
        let subject = self.program.probes.watch(&mut object, member.object.span);
        let object = self.reusable(object, &mut statements);

        let may_be = |id: &ClassId| !matches!(member.object.ty, Type::Class(known) if known != *id);
        let possible = Vec::from_iter(self.script.classes.indices().filter(may_be));
        let has_it = |id: &ClassId| self.member_names(*id).any(|name| name == member.name);
        let classes = Vec::from_iter(possible.iter().copied().filter(has_it));

        let kind = if member.arguments.is_some() { "method" } else { "property" };
        // A name that some class has is hardly a slip, and to compare it with all others takes long.
        let others = possible.iter().take_while(|_| classes.is_empty());
        let near = nearest(&member.name, others.flat_map(|&id| self.member_names(id)));
        let help = near.map(|near| format!("did you mean `{near}`?")).unwrap_or_default();
        let lacks = format!(" has no {kind} `{}`", member.name);
        let otherwise = self.refuse("", object.clone(), &lacks, &help, member.name_span);
        let arm = |lowerer: &mut Self, class, instance| {
            lowerer.member_of(class, instance, member, &arguments)
        };
        let mut value = self.dispatch(&object, &classes, arm, otherwise).after(statements);
        self.watch_access(member, subject, &mut value);
        value
    }

    fn member_names(&self, class: ClassId) -> impl Iterator<Item = &str> {
        let class = &self.script.classes[class];
        let properties = class.properties.iter().map(|(name, _)| name.as_str());
        properties.chain(class.methods.iter().map(|(name, _)| name.as_str()))
    }

    fn member_of(
        &mut self,
        class: ClassId,
        instance: Expr,
        member: &Member,
        arguments: &Arguments,
    ) -> Expr {
        let (class, name) = (&self.script.classes[class], &member.name);
        let property = class.properties.iter().position(|(known, _)| known == name);
        let method = class.methods.iter().find(|(known, _)| known == name);
        let message = match (property, method, member.arguments.is_some()) {
            (Some(position), _, false) => return instance.field(position),
            (_, Some(&(_, method)), true) => {
                return self.call_method(method, instance, arguments, member);
            }
            (Some(_), _, true) => {
                format!("`{name}` is a property of `{}`, so it cannot be called", class.name)
            }
            (None, ..) => format!("`{name}` is a method of `{}`, so it must be called", class.name),
        };
        self.operations.fail.apply([Expr::str(&message)], member.name_span)
    }

    fn call_method(
        &mut self,
        id: FunctionId,
        instance: Expr,
        arguments: &Arguments,
        call: &Member,
    ) -> Expr {
        let (script, span) = (self.script, call.name_span);
        let parameters = &script.functions[id].parameters[1..];
        if parameters.len() != arguments.len() {
            let message =
                wrong_count(&script.functions[id].name, parameters.len(), arguments.len());
            return self.operations.fail.apply([Expr::str(&message)], span);
        }
        let converted = parameters.iter().zip(arguments).map(|(&parameter, (value, written))| {
            self.convert(value.clone(), &written.ty, &script.variables[parameter].ty, written.span)
        });
        let arguments = std::iter::once(instance).chain(converted).collect();
        Expr::call(self.functions[id], arguments, span)
    }
}
