//! The members of each class and, for an editor, the definitions of all other names.

use super::Checker;
use super::scopes::Signature;
use crate::lang::brane::ast::Name;
use crate::lang::brane::tree::{Callee, Script};
use crate::lang::brane::types::Type;
use crate::source::Span;
use crate::symbols::{Definition, Kind, Owner, Scope};

impl Script {
    /// Nothing for a type that only inference knows.
    fn spelled(&self, ty: &Type) -> Option<String> {
        let name = match ty {
            Type::Unknown | Type::Number => return None,
            Type::Nothing => "unit",
            Type::Boolean => "boolean",
            Type::Integer => "integer",
            Type::Real => "real",
            Type::String => "string",
            Type::Data => "Data",
            Type::IntermediateResult => "IntermediateResult",
            Type::Class(class) => &self.classes[*class].name,
            Type::Array(element) => return Some(self.spelled(element)? + "[]"),
        };
        Some(name.to_owned())
    }

    fn typed(&self, definition: Definition, ty: &Type) -> Definition {
        let members = matches!(ty, Type::Class(_)).then(|| self.spelled(ty).map(Owner::Named));
        Definition { detail: self.spelled(ty), members: members.flatten(), ..definition }
    }
}

impl Checker<'_> {
    pub(super) fn record_variable(&mut self, name: Name, ty: &Type) {
        if self.session.symbols.are_wanted {
            let variable = Definition::new(name.text, Kind::Variable, name.span, Scope::Open);
            self.session.symbols.define(self.script.typed(variable, ty));
        }
    }

    /// One of the script's own has the signature that inference finds.
    pub(super) fn record_function(
        &mut self,
        name: &str,
        span: Option<Span>,
        signature: &Signature,
    ) {
        let mut function = Definition::new(name, Kind::Function, span, Scope::Open);
        if !matches!(signature.callee, Callee::Function(_)) {
            let spelled = |ty| self.script.spelled(ty).unwrap_or_else(|| "any".to_owned());
            let parameters = Vec::from_iter(signature.parameters.iter().map(spelled)).join(", ");
            function = function
                .detail(format!("func {name}({parameters}): {}", spelled(&signature.result)));
        }
        self.session.symbols.define(function);
    }

    pub(super) fn record_class(&mut self, name: &str, span: Option<Span>) {
        let class = Definition::new(name, Kind::Type, span, Scope::Open);
        self.session.symbols.define(class.detail(format!("class {name}")));
    }

    pub(super) fn record_use(&mut self, name: Name, definition: Option<Span>) {
        definition.into_iter().for_each(|it| self.session.symbols.refer(name.span, it));
    }

    pub(super) fn record_members(&mut self) {
        let (script, symbols) = (&self.script, &mut self.session.symbols);
        for class in &script.classes {
            let member = |name, kind, span| {
                Definition::new(name, kind, span, Scope::Member(Owner::named(&class.name)))
            };
            for (position, (name, ty)) in class.properties.iter().enumerate() {
                let span = class.spans.get(position + 1).copied();
                symbols.define(script.typed(member(name, Kind::Property, span), ty));
            }
            for (name, id) in &class.methods {
                let method = &script.functions[*id];
                symbols.define(
                    member(name, Kind::Function, method.span)
                        .arity(method.parameters.len().saturating_sub(1)),
                );
            }
        }
    }
}
