//! Types control flow. Branches that the types rule out are left out.

use super::body::{Body, Typed, Want, following};
use crate::ir::{Arm, Constant, Effects, Expr, ExprKind, Label, Type, VariableId};

impl Body<'_, '_> {
    pub(super) fn block(&mut self, source: &[Expr], value: &Option<Box<Expr>>, want: Want) -> Expr {
        let mut statements = Vec::new();
        if !source.iter().all(|statement| self.statement(statement, &mut statements)) {
            return Expr::block(statements);
        }
        match value {
            Some(value) if want == Want::Value => return self.expr(value, want).after(statements),
            Some(value) => _ = self.statement(value, &mut statements),
            None => {}
        }
        Expr::block(statements)
    }

    /// Types code that may not run.
    pub(super) fn branch(&mut self, source: &Expr, want: Want) -> Expr {
        self.maybe(|this| this.path(source, want))
    }

    /// Lets `write` make code that may not run.
    pub(super) fn maybe(&mut self, write: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let before = self.known_present.clone();
        let typed = write(self);
        self.known_present.keep_common(&before);
        typed
    }

    fn path(&mut self, source: &Expr, want: Want) -> Expr {
        if want == Want::Value {
            return self.expr(source, want);
        }
        let mut statements = Vec::new();
        self.statement(source, &mut statements);
        Expr::block(statements)
    }

    /// Converts the branches to one type, and gives it.
    pub(super) fn unify<'e>(&mut self, branches: impl IntoIterator<Item = &'e mut Expr>) -> Type {
        let branches = Vec::from_iter(branches);
        let join = |ty, branch: &&mut Expr| self.round.facts.join(&ty, &branch.ty);
        let ty = branches.iter().fold(Type::Never, join);
        for branch in branches {
            *branch = self.convert(branch.take(), &ty);
        }
        ty
    }

    pub(super) fn if_else(
        &mut self,
        condition: &Expr,
        then: &Expr,
        otherwise: &Expr,
        want: Want,
    ) -> Typed {
        let condition = self.value(condition)?;
        if let Some(&Constant::Bool(holds)) = outcome(&condition) {
            return Ok(following(
                [condition],
                self.path(if holds { then } else { otherwise }, want),
            ));
        }
        let if_false = self.known_present.given(&condition, false);
        self.known_present = self.known_present.given(&condition, true);
        let then = self.path(then, want);
        let after_then = std::mem::replace(&mut self.known_present, if_false);
        let otherwise = self.path(otherwise, want);
        if otherwise.ty == Type::Never {
            self.known_present = after_then;
        } else if then.ty != Type::Never {
            self.known_present.keep_common(&after_then);
        }
        Ok(self.choose(condition, then, otherwise))
    }

    /// An `If` of parts that are typed.
    pub(super) fn choose(&mut self, condition: Expr, mut then: Expr, mut otherwise: Expr) -> Expr {
        let condition = self.convert(condition, &Type::Bool);
        self.unify([&mut then, &mut otherwise]);
        Expr::if_else(condition, then, otherwise)
    }

    pub(super) fn switch(
        &mut self,
        subject: &Expr,
        cases: &[(Vec<i64>, Expr)],
        otherwise: &Expr,
        want: Want,
    ) -> Typed {
        let subject = self.value(subject)?;
        if let Some(Constant::Int(number)) = outcome(&subject) {
            let taken = cases.iter().find(|(numbers, _)| numbers.contains(number));
            let body = self.branch(taken.map_or(otherwise, |(_, body)| body), want);
            return Ok(following([subject], body));
        }
        let subject = Box::new(self.convert(subject, &Type::Int));
        let mut cases: Vec<_> = (cases.iter().filter(|(numbers, _)| !numbers.is_empty()))
            .map(|(numbers, body)| (numbers.clone(), self.branch(body, want)))
            .collect();
        let mut otherwise = Box::new(self.branch(otherwise, want));
        let ty = self.unify(cases.iter_mut().map(|(_, body)| body).chain([&mut *otherwise]));
        Ok(Expr::typed(ExprKind::Switch { subject, cases, otherwise }, ty))
    }

    pub(super) fn dispatch(
        &mut self,
        subject: &Expr,
        arms: &[Arm],
        otherwise: &Expr,
        want: Want,
    ) -> Typed {
        let mut subject = [self.value(subject)?];
        if subject[0].ty == Type::Dynamic {
            let [subject] = subject;
            return Ok(self.dispatch_dynamically(subject, arms, otherwise, want));
        }
        let fits = |arm: &&Arm| *subject[0].ty.present() == Type::Instance(arm.class);
        let Some(arm) = arms.iter().find(fits) else {
            return Ok(following(subject, self.branch(otherwise, want)));
        };
        if !matches!(subject[0].ty, Type::Optional(_)) {
            let [subject] = subject;
            return Ok(self.arm(arm, subject, want));
        }
        let statements = self.hold_all(&mut subject);
        let [subject] = subject;
        let present = self.arm(arm, subject.clone().present(), want);
        let absent = self.branch(otherwise, want);
        Ok(self.choose(subject.test_for_none(), absent, present).after(statements))
    }

    fn arm(&mut self, arm: &Arm, instance: Expr, want: Want) -> Expr {
        let binding = self.bind_local(arm.binding, instance);
        self.branch(&arm.body, want).after(vec![binding])
    }

    fn dispatch_dynamically(
        &mut self,
        subject: Expr,
        arms: &[Arm],
        otherwise: &Expr,
        want: Want,
    ) -> Expr {
        let mut typed: Vec<Arm> = Vec::new();
        for arm in arms {
            let is_taken = typed.iter().any(|earlier| earlier.class == arm.class);
            if self.round.facts.is_instantiated(arm.class) && !is_taken {
                let ty = Some(Type::Instance(arm.class));
                let binding = self.round.typed.add_variable(self.function, "instance", ty);
                let body = self.arm(arm, self.round.typed.read(binding), want);
                typed.push(Arm { class: arm.class, binding, body });
            }
        }
        let mut otherwise = Box::new(self.branch(otherwise, want));
        if typed.is_empty() {
            return following([subject], *otherwise);
        }
        let ty = self.unify(typed.iter_mut().map(|arm| &mut arm.body).chain([&mut *otherwise]));
        Expr::typed(ExprKind::Dispatch { subject: Box::new(subject), arms: typed, otherwise }, ty)
    }

    pub(super) fn repeat(&mut self, label: Label, body: &Expr) -> Expr {
        let body = Box::new(self.branch(body, Want::Effects));
        let ty = if self.broken.remove(&label) { Type::None } else { Type::Never };
        Expr::typed(ExprKind::Loop { label, body }, ty)
    }

    pub(super) fn labelled(&mut self, label: Label, body: &Expr) -> Expr {
        let body = self.branch(body, Want::Effects);
        if !self.broken.remove(&label) {
            return body;
        }
        Expr::typed(ExprKind::Labelled { label, body: Box::new(body) }, Type::None)
    }

    pub(super) fn attempt(
        &mut self,
        body: &Expr,
        source_error: VariableId,
        handler: &Expr,
        want: Want,
    ) -> Expr {
        let mut body = Box::new(self.branch(body, want));
        if !body.effects.contains(Effects::FAILS) {
            return *body;
        }
        let error = self.round.typed.add_variable(self.function, "error", Some(Type::error()));
        let binding = self.bind_local(source_error, self.round.typed.read(error));
        let mut handler = Box::new(self.branch(handler, want).after(vec![binding]));
        let ty = self.unify([&mut *body, &mut *handler]);
        Expr::typed(ExprKind::Try { body, error, handler }, ty)
    }
}

/// The constant that `expr` comes to, whatever it does first.
fn outcome(expr: &Expr) -> Option<&Constant> {
    match &expr.kind {
        ExprKind::Block { value, .. } => outcome(value.as_ref()?),
        _ => expr.as_constant(),
    }
}
