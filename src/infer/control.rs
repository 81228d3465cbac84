//! Types control flow. Branches that the types rule out are left out.

use super::body::{Body, Typed, Want, following};
use super::unions::cases_of;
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

    pub(super) fn branch(&mut self, source: &Expr, want: Want) -> Expr {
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
        if let Some(holds) = condition.last().as_bool() {
            let taken = self.branch(if holds { then } else { otherwise }, want);
            return Ok(following([condition], taken));
        }
        let (then, otherwise) = (self.branch(then, want), self.branch(otherwise, want));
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
        if let Some(Constant::Int(number)) = subject.last().as_constant() {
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
        let subject = self.value(subject)?;
        Ok(self.dispatch_typed(subject, arms, otherwise, want))
    }

    fn dispatch_typed(
        &mut self,
        subject: Expr,
        arms: &[Arm],
        otherwise: &Expr,
        want: Want,
    ) -> Expr {
        let arm_for = |ty: &Type| arms.iter().find(|arm| *ty == Type::Instance(arm.class));
        if subject.ty == Type::Dynamic {
            self.dispatch_dynamically(subject, arms, otherwise, want)
        } else if let Some(arm) = arm_for(&subject.ty) {
            self.arm(arm, subject, want)
        } else if cases_of(&subject.ty).iter().any(|case| arm_for(case).is_some()) {
            let mut subject = [subject];
            let statements = self.hold_all(&mut subject);
            let dispatch = |this: &mut Self, case| this.dispatch_typed(case, arms, otherwise, want);
            self.by_cases(&subject[0], |it| arm_for(it).is_none(), dispatch).after(statements)
        } else {
            following([subject], self.branch(otherwise, want))
        }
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
                let binding = self.round.typed.add_temporary(self.function, "instance", ty);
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
        let error = self.round.typed.add_temporary(self.function, "error", Some(Type::error()));
        let binding = self.bind_local(source_error, self.round.typed.read(error));
        let mut handler = Box::new(self.branch(handler, want).after(vec![binding]));
        let ty = self.unify([&mut *body, &mut *handler]);
        Expr::typed(ExprKind::Try { body, error, handler }, ty)
    }
}
