//! Lets a part stand for code that returns, or that leaves a loop around it.
//!
//! The part gives the number of the way by which it was left, and its caller goes on from there.
//! What the function returns passes through variables.

use std::collections::HashSet;

use indexmap::IndexSet;

use crate::ir::{Expr, ExprKind, Label, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Exit {
    Break(Label),
    Continue(Label),
    Return,
}

/// The ways out of some code, apart from its end and its errors.
pub(super) struct Exits(IndexSet<Exit>);

impl Exits {
    pub fn of<'a>(code: impl IntoIterator<Item = &'a Expr>) -> Self {
        let (mut own_labels, mut exits) = (HashSet::new(), IndexSet::new());
        for statement in code {
            statement.for_each(&mut |expr| match expr.kind {
                ExprKind::Loop { label, .. } | ExprKind::Labelled { label, .. } => {
                    own_labels.insert(label);
                }
                ExprKind::Break(label) | ExprKind::Continue(label)
                    if own_labels.contains(&label) => {}
                _ => exits.extend(Exit::at(expr)),
            });
        }
        Self(exits)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_return(&self) -> bool {
        self.0.contains(&Exit::Return)
    }

    /// Makes `run` the body of a part. A `return` leaves its values in the variables `results`.
    pub fn body(&self, mut run: Vec<Expr>, results: &[Expr]) -> Expr {
        let give = |value| Expr::from(ExprKind::Return(vec![value]));
        for statement in &mut run {
            statement.for_each_mut(&mut |expr| {
                let Some(way) = Exit::at(expr).and_then(|it| self.0.get_index_of(&it)) else {
                    return;
                };
                let mut statements = Vec::new();
                if let ExprKind::Return(values) = &mut expr.kind {
                    for (result, value) in results.iter().zip(std::mem::take(values)) {
                        match value.ty {
                            Type::None | Type::Never => value.discard_into(&mut statements),
                            _ => statements.push(Expr::store(result.clone(), value)),
                        }
                    }
                }
                statements.push(give(Expr::int(way as i64 + 1)));
                *expr = Expr::block(statements);
            });
        }
        run.push(give(if self.is_empty() { Expr::none() } else { Expr::int(0) }));
        Expr::block(run)
    }

    pub fn result_type(&self) -> Type {
        if self.is_empty() { Type::None } else { Type::Int }
    }

    /// The statement that makes the `call` of the part, and goes where that was left for.
    pub fn follow(&self, call: Expr, results: &[Expr]) -> Expr {
        if self.is_empty() {
            return call;
        }
        let jump = |exit| match exit {
            Exit::Break(label) => ExprKind::Break(label),
            Exit::Continue(label) => ExprKind::Continue(label),
            Exit::Return => ExprKind::Return(results.to_vec()),
        };
        let cases = (1..).zip(&self.0).map(|(way, &exit)| (vec![way], jump(exit).into())).collect();
        let switch =
            ExprKind::Switch { subject: call.into(), cases, otherwise: Expr::none().into() };
        Expr::typed(switch, Type::None)
    }
}

impl Exit {
    fn at(expr: &Expr) -> Option<Self> {
        match expr.kind {
            ExprKind::Break(label) => Some(Self::Break(label)),
            ExprKind::Continue(label) => Some(Self::Continue(label)),
            ExprKind::Return(_) => Some(Self::Return),
            _ => None,
        }
    }
}
