//! Assignments, `++` and `--`.

use super::super::ast::{self, Arithmetic, ExprKind as Syntax};
use super::super::operations::{self, stateful, takes};
use super::body::Body;
use super::call::Receiver;
use super::expression::number;
use crate::ir::Accepts::Any;
use crate::ir::{Action, Expr, Type};

/// What is assigned to, with the parts of it that are evaluated only once.
enum Target<'t> {
    Name(&'t ast::Expr),
    Property((&'t ast::Expr, Receiver), &'t str),
    Element((&'t ast::Expr, Receiver), Expr),
}

impl Body<'_, '_> {
    /// An `Assign` or a `Step`.
    pub(super) fn change(&mut self, expr: &ast::Expr, wants_value: bool) -> Expr {
        let mut statements = Vec::new();
        let (place, value) = match &expr.kind {
            Syntax::Assign { target, value, .. } if matches!(target.kind, Syntax::State) => {
                return self.change_state(value, expr);
            }
            Syntax::Assign { target, value, .. } => (target, self.value(value)),
            Syntax::Step { target, change, .. } => (target, Expr::float(*change)),
            _ => unreachable!("nothing else changes anything"),
        };
        let target = self.target(place, &value, &mut statements);
        let mut result = None;
        let mut new = match expr.kind {
            Syntax::Assign { operator: Some(operator), .. } => {
                let old = self.read(&target, place);
                self.arithmetic(operator, old, value, expr.span)
            }
            Syntax::Step { gives_old, .. } => {
                let mut old = self.read(&target, place);
                if gives_old && wants_value {
                    old = self.hold(old, &mut statements);
                    result = Some(old.clone());
                }
                operations::arithmetic(Arithmetic::Add).apply([number(old), value], None)
            }
            _ => {
                // `o.p = v` calls the getter first. A built-in property by its bare name does not.
                let is_bare = matches!(&place.kind, Syntax::Property { object, .. } if object.span == place.span);
                if matches!(target, Target::Property(..)) && !is_bare {
                    statements.push(self.read(&target, place));
                }
                value
            }
        };
        if let (true, None, Syntax::Local(_)) = (wants_value, &result, &place.kind) {
            result = Some(self.value(place));
        } else if wants_value && result.is_none() {
            new = self.hold(new, &mut statements);
            result = Some(new.clone());
        }
        statements.push(self.write(target, place, new));
        match result {
            Some(result) => result.after(statements),
            None => Expr::block(statements),
        }
    }

    fn hold(&mut self, value: Expr, statements: &mut Vec<Expr>) -> Expr {
        self.unit.program.hold(self.function, value, None, statements)
    }

    /// `value` is only looked at, for the variables that it assigns.
    fn target<'t>(
        &mut self,
        place: &'t ast::Expr,
        value: &Expr,
        statements: &mut Vec<Expr>,
    ) -> Target<'t> {
        let (written, key) = match &place.kind {
            Syntax::Property { object, .. } => (object, None),
            Syntax::Index { object, key } => (object, Some(key)),
            _ => return Target::Name(place),
        };
        let mut receiver = self.receiver(written);
        let mut parts = [Expr::none(), key.map_or_else(Expr::none, |key| self.value(key))];
        if let Receiver::Unknown(object) = &mut receiver {
            parts[0] = object.take();
        }
        statements.extend(self.unit.hold_all_before(self.function, &mut parts, Some(value)));
        let [object, key] = parts;
        if let Receiver::Unknown(held) = &mut receiver {
            *held = object;
        }
        match &place.kind {
            Syntax::Property { name, .. } => Target::Property((written, receiver), name),
            _ => Target::Element((written, receiver), key),
        }
    }

    fn read(&mut self, target: &Target, place: &ast::Expr) -> Expr {
        match target {
            Target::Name(name) => self.value(name),
            Target::Property(object, name) => {
                self.access(place, object.clone(), (name, Action::Read), Vec::new())
            }
            Target::Element(object, key) => {
                self.access(place, object.clone(), ("get", Action::Call(1)), vec![key.clone()])
            }
        }
    }

    fn write(&mut self, target: Target, place: &ast::Expr, value: Expr) -> Expr {
        match target {
            Target::Name(name) => self.write_to_name(name, value),
            Target::Property(object, name) => {
                self.access(place, object, (name, Action::Write), vec![value])
            }
            Target::Element(object, key) => {
                self.access(place, object, ("set", Action::Call(2)), vec![key, value])
            }
        }
    }

    /// `name` is what a plain name has been resolved to.
    pub(super) fn write_to_name(&mut self, name: &ast::Expr, value: Expr) -> Expr {
        let value = self.watch_name(name, value);
        match &name.kind {
            Syntax::Local(position) => Expr::assign(self.variables[*position], value),
            Syntax::Field(field) => Expr::store(self.field(*field), value),
            Syntax::Property { object, name: property } => self.write(
                Target::Property((object, Receiver::This(self.class, self.this())), property),
                name,
                value,
            ),
            // An import or a built-in object.
            _ => value,
        }
    }

    fn change_state(&mut self, name: &ast::Expr, assignment: &ast::Expr) -> Expr {
        let mut statements = Vec::new();
        let value = self.value(name);
        let value = self.hold(value, &mut statements);
        let mut enter = match self.state_named(name) {
            Some(state) => stateful("surge::enter", takes![Any, Type::Int], Type::None)
                .apply([self.this(), state], None),
            None => stateful("surge::enter_named", takes![Any, Any], Type::None)
                .fallible()
                .apply([self.this(), value.clone()], assignment.span),
        };
        self.watch_state(name, Action::Enter, &mut enter);
        statements.push(enter);
        value.after(statements)
    }
}
