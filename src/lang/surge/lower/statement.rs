//! Statements.

use ferrify_runtime::float;

use super::super::ast::{self, Comparison, Literal, Section, Statement};
use super::super::operations::{CASE_NUMBER, NOT, TO_BOOLEAN};
use super::body::Body;
use super::expression::{compare, constant};
use crate::ir::{Expr, ExprKind, Label, Routine, Type};

/// Fewer cases are compared one by one.
const MIN_CASES_FOR_JUMP: usize = 4;

impl Body<'_, '_> {
    pub(super) fn statement(&mut self, statement: &Statement) -> Expr {
        self.bare_statement(statement).written_at(match statement {
            Statement::Expression(first)
            | Statement::For { start: Some(first), .. }
            | Statement::For { condition: Some(first), .. }
            | Statement::Foreach { target: first, .. }
            | Statement::Switch { subject: first, .. }
            | Statement::Return(Some(first)) => Some(first.span),
            Statement::If { arms, .. } => Some(arms[0].0.span),
            Statement::Break(span) | Statement::Continue(span) | Statement::Assert { span, .. } => {
                Some(*span)
            }
            _ => None,
        })
    }

    fn bare_statement(&mut self, statement: &Statement) -> Expr {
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
    pub(super) fn loop_body(&mut self, body: &Statement, whole: Label, has_tail: bool) -> Expr {
        let label = if has_tail { self.unit.program.add_label() } else { whole };
        let outer = (self.break_to.replace(whole), self.continue_to.replace((label, has_tail)));
        let body = Expr::block(vec![self.statement(body)]);
        (self.break_to, self.continue_to) = outer;
        if has_tail { Expr::labelled(label, body) } else { body }
    }

    /// Each section ends in a jump, so they simply stand in a row, with the default last.
    fn switch(&mut self, subject: &ast::Expr, sections: &[Section]) -> Expr {
        let mut subject = [self.value(subject)];
        let mut statements = self.unit.hold_all(self.function, &mut subject);
        let label = self.unit.program.add_label();
        let outer = self.break_to.replace(label);
        let numbers = case_numbers(sections);
        let (mut cases, mut default) = (Vec::new(), None);
        for (position, Section { labels, body }) in sections.iter().enumerate() {
            let body = self.block(body);
            let test = |(literal, _): &(Option<_>, _)| {
                Some(compare(
                    Comparison::Identical,
                    subject[0].clone(),
                    constant(literal.as_ref()?),
                ))
            };
            match labels.iter().map(test).collect::<Option<Vec<_>>>() {
                Some(_) if let Some(numbers) = &numbers => {
                    cases.push((numbers[position].clone(), body))
                }
                Some(tests) => statements
                    .extend(tests.into_iter().reduce(Expr::or).map(|it| Expr::when(it, body))),
                None => default = Some(body),
            }
        }
        self.break_to = outer;
        if !cases.is_empty() {
            let (subject, otherwise) =
                (CASE_NUMBER.apply(subject, None).into(), Expr::none().into());
            statements.push(ExprKind::Switch { subject, cases, otherwise }.into());
        }
        statements.extend(default);
        Expr::labelled(label, Expr::block(statements))
    }
}

/// The labels of each section, if there are many and all are different whole numbers.
fn case_numbers(sections: &[Section]) -> Option<Vec<Vec<i64>>> {
    let whole = |label: &Literal| match *label {
        Literal::Number(number) if number.to_bits() != (-0.0_f64).to_bits() => float::whole(number),
        _ => None,
    };
    let of_section =
        |it: &Section| it.labels.iter().flat_map(|(label, _)| label).map(whole).collect();
    let numbers: Vec<Vec<i64>> = sections.iter().map(of_section).collect::<Option<_>>()?;
    (numbers.iter().flatten().count() >= MIN_CASES_FOR_JUMP).then_some(numbers)
}

fn unless(condition: Expr, then: Expr) -> Expr {
    Expr::when(NOT.apply([condition], None), then)
}
