//! Statements.

use super::super::ast::{self, Comparison, Section, Statement};
use super::super::operations::{
    ARRAY_COUNT, ARRAY_REACH, IS_ARRAY, IS_TRUE, NOT, PRESENT, TO_BOOLEAN,
};
use super::body::Body;
use super::call::{Receiver, call_description};
use super::expression::{compare, constant};
use crate::ir::{Expr, ExprKind, Label, Routine, Type};

impl Body<'_, '_> {
    pub(super) fn statement(&mut self, statement: &Statement) -> Expr {
        match statement {
            Statement::Expression(expr) if self.may_collect => {
                // A loop is a scope in Rust too, at whose end the temporaries let go of their objects.
                let once = self.unit.program.add_label();
                Expr::repeat(
                    once,
                    Expr::block(vec![self.effect(expr), ExprKind::Break(once).into()]),
                )
            }
            Statement::Expression(expr) => self.effect(expr),
            Statement::Block(body) => self.block(body),
            Statement::If { arms, otherwise } => {
                let arms = Vec::from_iter(
                    arms.iter()
                        .map(|(condition, body)| (self.condition(condition), self.branch(body))),
                );
                let last = otherwise.as_ref().map_or_else(Expr::none, |body| self.branch(body));
                arms.into_iter()
                    .rfold(last, |rest, (condition, body)| Expr::if_else(condition, body, rest))
            }
            Statement::For { start, condition, step, body } => {
                let mut statements = Vec::from_iter(start.as_ref().map(|start| self.effect(start)));
                let condition =
                    condition.as_ref().map_or(Expr::bool(true), |it| self.condition(it));
                let label = self.unit.program.add_label();
                let mut round = vec![self.loop_body(body, label, step.is_some())];
                round.extend(step.as_ref().map(|step| self.effect(step)));
                statements.push(Expr::repeat_while(label, condition, Expr::block(round)));
                Expr::block(statements)
            }
            Statement::DoWhile { body, condition } => {
                let label = self.unit.program.add_label();
                let body = self.loop_body(body, label, true);
                let test = unless(self.condition(condition), ExprKind::Break(label).into());
                Expr::repeat(label, Expr::block(vec![body, test]))
            }
            Statement::Foreach { target, source, body } => self.foreach(target, source, body),
            Statement::Switch { subject, sections } => self.switch(subject, sections),
            Statement::Return(value) => {
                let value = value.as_ref().map(|value| self.value(value));
                self.leave(value)
            }
            Statement::Break(_) => {
                ExprKind::Break(self.break_to.expect("it has been checked")).into()
            }
            Statement::Continue(_) => match self.continue_to.expect("it has been checked") {
                (body, true) => ExprKind::Break(body).into(),
                (whole, false) => ExprKind::Continue(whole).into(),
            },
            Statement::Assert { condition, message, span } => {
                let fail = Routine::function("surge::assertion_failed", [Type::Str], Type::Never);
                let holds = TO_BOOLEAN.apply([self.value(condition)], None);
                unless(holds, fail.apply([Expr::str(message)], *span))
            }
        }
    }

    fn block(&mut self, body: &[Statement]) -> Expr {
        Expr::block(body.iter().map(|statement| self.statement(statement)).collect())
    }

    fn branch(&mut self, body: &Statement) -> Expr {
        let acts = self.has_acted.map(|flag| Expr::assign(flag, Expr::bool(true)));
        Expr::block(acts.into_iter().chain([self.statement(body)]).collect())
    }

    /// With `has_tail`, the loop has more to do after the body, which `continue` must not skip.
    fn loop_body(&mut self, body: &Statement, whole: Label, has_tail: bool) -> Expr {
        let label = if has_tail { self.unit.program.add_label() } else { whole };
        let outer = (self.break_to.replace(whole), self.continue_to.replace((label, has_tail)));
        let body = Expr::block(vec![self.statement(body)]);
        (self.break_to, self.continue_to) = outer;
        if has_tail { Expr::labelled(label, body) } else { body }
    }

    /// An array is gone through by position, and anything else by its iterator. Where the type says
    /// which it is, inference leaves only that half.
    fn foreach(&mut self, target: &ast::Expr, source: &ast::Expr, body: &Statement) -> Expr {
        let site = self.site(source.span);
        let value = PRESENT.apply(call_description(self.value(source), "iterator", 0), source.span);
        let [source, iterator] = ["source", "iterator"].map(|name| self.local(name, None));
        let [count, position] = ["count", "position"].map(|name| self.local(name, Some(Type::Int)));
        let [the_source, the_iterator, the_count, the_position] =
            [source, iterator, count, position].map(Expr::variable);
        let mut send = |receiver: &Expr, name| {
            self.unit.send(&site, Receiver::Unknown(receiver.clone()), name, Vec::new())
        };
        let by_kind = |of_array, of_other| {
            Expr::if_else(IS_ARRAY.apply([the_source.clone()], None), of_array, of_other)
        };
        let integers = |operator, gives| Routine::infix(operator, [Type::Int, Type::Int], gives);

        let start = vec![
            Expr::assign(source, value),
            Expr::assign(position, Expr::int(-1)),
            Expr::assign(
                count,
                by_kind(ARRAY_COUNT.apply([the_source.clone()], None), Expr::int(0)),
            ),
            Expr::assign(iterator, by_kind(Expr::none(), send(&the_source, "iterator"))),
        ];
        let advance = Expr::assign(
            position,
            integers("+", Type::Int).apply([the_position.clone(), Expr::int(1)], None),
        );
        let has_next = by_kind(
            integers("<", Type::Bool)
                .apply([the_position.clone(), the_count], None)
                .after(vec![advance]),
            IS_TRUE.apply([send(&the_iterator, "hasNext")], None),
        );
        let item = by_kind(
            ARRAY_REACH.apply([the_source.clone(), the_position], site.span),
            send(&the_iterator, "next"),
        );
        let label = self.unit.program.add_label();
        let round = vec![self.write_to_name(target, item), self.loop_body(body, label, false)];
        Expr::repeat_while(label, has_next, Expr::block(round)).after(start)
    }

    /// Each section ends in a jump, so they simply stand in a row, with the default last.
    fn switch(&mut self, subject: &ast::Expr, sections: &[Section]) -> Expr {
        let mut subject = [self.value(subject)];
        let mut statements = self.unit.hold_all(self.function, &mut subject);
        let label = self.unit.program.add_label();
        let outer = self.break_to.replace(label);
        let mut default = None;
        for Section { labels, body } in sections {
            let body = self.block(body);
            let test = |(literal, _): &(Option<_>, _)| {
                Some(compare(
                    Comparison::Identical,
                    subject[0].clone(),
                    constant(literal.as_ref()?),
                ))
            };
            match labels.iter().map(test).collect::<Option<Vec<_>>>() {
                Some(tests) => statements
                    .extend(tests.into_iter().reduce(Expr::or).map(|it| Expr::when(it, body))),
                None => default = Some(body),
            }
        }
        self.break_to = outer;
        statements.extend(default);
        Expr::labelled(label, Expr::block(statements))
    }
}

fn unless(condition: Expr, then: Expr) -> Expr {
    Expr::when(NOT.apply([condition], None), then)
}
