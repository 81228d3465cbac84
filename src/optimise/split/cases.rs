//! Moves the cases of a long `Switch` or `Dispatch` into parts.
//!
//! What is left is a `Switch` that chooses the part, which then chooses among its own cases.

use super::{COST_OF_CASE, COST_OF_PART, Splitter, cost};
use crate::ir::{Arm, Expr, ExprKind, Routine, Type};

/// Its numbers and its body.
type Case = (Vec<i64>, Expr);

impl Splitter<'_> {
    pub(super) fn split_cases(&mut self, choice: &mut Expr) {
        let (ty, mut statements) = (choice.ty.clone(), Vec::new());
        let chosen = (!matches!(ty, Type::None | Type::Never)).then(|| self.holder("chosen", &ty));
        let mut is_subject = true;
        choice.for_each_part_mut(|part| {
            if !std::mem::take(&mut is_subject) {
                if let Some(chosen) = chosen.as_ref().filter(|_| part.ty != Type::Never) {
                    self.mention(chosen);
                    *part = Expr::store(chosen.clone(), part.take());
                }
            } else if part.as_variable().is_none() {
                let held = self.temporary("held", &part.ty);
                self.mention(&held);
                statements.push(Expr::store(held.clone(), std::mem::replace(part, held)));
            }
        });

        let diverges = ty == Type::Never;
        let outer = match choice.take().kind {
            ExprKind::Switch { subject, cases, otherwise } => {
                let inner = |cases: Vec<Case>| {
                    let numbers = cases.iter().flat_map(|(numbers, _)| numbers).copied().collect();
                    let (subject, otherwise) = (subject.clone(), Expr::none().into());
                    (numbers, ExprKind::Switch { subject, cases, otherwise })
                };
                let cases = self.in_groups(cases, |(_, body)| body, inner, &subject, diverges);
                ExprKind::Switch { subject, cases, otherwise }
            }
            ExprKind::Dispatch { subject, arms, otherwise } => {
                let inner = |arms: Vec<Arm>| {
                    let numbers = arms.iter().map(|arm| arm.class.index() as i64).collect();
                    let (subject, otherwise) = (subject.clone(), Expr::none().into());
                    (numbers, ExprKind::Dispatch { subject, arms, otherwise })
                };
                let cases = self.in_groups(arms, |arm| &arm.body, inner, &subject, diverges);
                let class = Routine::method("class_index", [Type::Dynamic], Type::Int);
                ExprKind::Switch {
                    subject: class.invoke([*subject], Type::Int).into(),
                    cases,
                    otherwise,
                }
            }
            _ => unreachable!("only these have cases"),
        };
        statements.push(Expr::typed(outer, if diverges { Type::Never } else { Type::None }));
        *choice = match chosen {
            Some(chosen) => chosen.after(statements),
            None => Expr::block(statements),
        };
    }

    /// One case for each group of `cases`. `inner` gives a group's numbers, and its own choice.
    fn in_groups<T>(
        &mut self,
        cases: Vec<T>,
        body_of: fn(&T) -> &Expr,
        inner: impl Fn(Vec<T>) -> (Vec<i64>, ExprKind),
        subject: &Expr,
        diverges: bool,
    ) -> Vec<Case> {
        let (mut groups, mut tied) = (Vec::<(usize, Vec<T>)>::new(), Vec::new());
        for case in cases {
            let cost = COST_OF_CASE + cost(body_of(&case));
            match groups.last_mut() {
                _ if !self.can_move(body_of(&case)) => tied.push(case),
                Some((total, group)) if *total < COST_OF_PART => {
                    *total += cost;
                    group.push(case);
                }
                _ => groups.push((cost, vec![case])),
            }
        }
        let groups = groups.into_iter().map(|(_, group)| (group, true));
        let groups = groups.chain((!tied.is_empty()).then_some((tied, false)));
        let case = |(group, moves)| {
            self.mention(subject);
            let (numbers, choice) = inner(group);
            let choice = vec![Expr::typed(choice, Type::None)];
            let mut statements = if moves { self.outline(choice) } else { choice };
            statements.extend(diverges.then(Expr::unreachable));
            (numbers, Expr::block(statements))
        };
        groups.map(case).collect()
    }
}
