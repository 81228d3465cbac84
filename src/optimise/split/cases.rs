//! Moves the cases of a long `Switch` or `Dispatch` into parts.

use super::{COST_OF_PART, Splitter, cost};
use crate::ir::{Expr, ExprKind, Type};

impl Splitter<'_> {
    pub(super) fn split_cases(&mut self, choice: &mut Expr) {
        let ty = choice.ty.clone();
        let chosen =
            (!matches!(ty, Type::None | Type::Never)).then(|| self.temporary("chosen", &ty));
        let mut statements = Vec::new();
        let mut is_subject = true;
        choice.for_each_part_mut(|part| {
            if let (false, Some(chosen)) = (std::mem::take(&mut is_subject), &chosen)
                && part.ty != Type::Never
            {
                self.mention(chosen);
                *part = Expr::store(chosen.clone(), part.take());
            }
        });
        match &mut choice.kind {
            ExprKind::Switch { subject, cases, .. } => {
                if subject.as_variable().is_none() {
                    let held = self.temporary("held", &subject.ty);
                    self.mention(&held);
                    statements.push(Expr::store(held.clone(), std::mem::replace(subject, held)));
                }
                *cases = self.in_groups(subject, std::mem::take(cases), &ty);
            }
            ExprKind::Dispatch { arms, .. } => {
                for arm in arms {
                    if self.can_move(&arm.body) {
                        let diverges = arm.body.ty == Type::Never;
                        arm.body = self.part_for(arm.body.take(), diverges);
                    }
                }
            }
            _ => {}
        }
        if chosen.is_some() {
            choice.ty = Type::None;
        }
        choice.update_effects();
        statements.push(choice.take());
        *choice = match chosen {
            Some(chosen) => chosen.after(statements),
            None => Expr::block(statements),
        };
    }

    /// Cases that each lead to a part, which chooses again among some of the `cases`.
    fn in_groups(&mut self, subject: &Expr, cases: Vec<Case>, ty: &Type) -> Vec<Case> {
        let (mut outer, mut groups) = (Vec::new(), vec![(0, Vec::new())]);
        for case in cases {
            match groups.last_mut() {
                _ if !self.can_move(&case.1) => outer.push(case),
                Some((total, group)) if *total < COST_OF_PART => {
                    *total += 1 + cost(&case.1);
                    group.push(case);
                }
                _ => groups.push((1 + cost(&case.1), vec![case])),
            }
        }
        for (_, cases) in groups.into_iter().filter(|(_, group)| !group.is_empty()) {
            let numbers = cases.iter().flat_map(|(numbers, _)| numbers).copied().collect();
            self.mention(subject);
            let (subject, otherwise) = (subject.clone().into(), Expr::none().into());
            let inner = Expr::typed(ExprKind::Switch { subject, cases, otherwise }, Type::None);
            outer.push((numbers, self.part_for(inner, *ty == Type::Never)));
        }
        outer
    }

    fn part_for(&mut self, code: Expr, diverges: bool) -> Expr {
        let mut statements = self.outline(vec![code]);
        if diverges && statements.last().is_none_or(|last| last.ty != Type::Never) {
            statements.push(Expr::unreachable());
        }
        Expr::block(statements)
    }
}

type Case = (Vec<i64>, Expr);
