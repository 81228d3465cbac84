//! Gives a new object in its literal the fields that are stored before anything else sees it.

use super::Tidier;
use crate::ir::{Census, Expr, ExprKind, VariableId};

/// How many statements a construction is moved past.
const MAX_DISTANCE: usize = 16;

impl Tidier<'_> {
    pub(super) fn complete_constructions(&mut self) {
        let lacks_field = |expr: &Expr| {
            matches!(&expr.kind, ExprKind::NewInstance { class, fields }
                if fields.len() < self.program.classes[*class].fields.len())
        };
        if !self.body.any(&mut |expr| lacks_field(expr)) {
            return;
        }
        let census = self.census();
        self.body.for_each_mut(&mut |block| {
            let ExprKind::Block { statements, .. } = &mut block.kind else { return };
            for at in 0..statements.len() {
                if let Some((object, value)) = statements[at].as_definition()
                    && lacks_field(value)
                    && census[object].is_fixed()
                    && let Some(next) = statements[at + 1..]
                        .iter()
                        .take(MAX_DISTANCE)
                        .position(|it| it.mentions(object))
                    && (next == 0 || can_wait(&census, value))
                    && let [construction, .., store] = &mut statements[at..=at + 1 + next]
                    && absorb(object, construction, store)
                {
                    std::mem::swap(construction, store);
                }
            }
        });
        self.simplify_blocks();
    }
}

fn can_wait(census: &Census, new: &Expr) -> bool {
    let mut is_steady = true;
    new.for_each_part(|value| {
        is_steady &=
            value.effects.is_empty() || value.as_path().is_some_and(|it| census[it].is_fixed());
    });
    is_steady
}

/// Leaves nothing of `store`, if the construction can do its work.
fn absorb(object: VariableId, construction: &mut Expr, store: &mut Expr) -> bool {
    let (ExprKind::Assign { value: new, .. }, ExprKind::Assign { value, place }) =
        (&mut construction.kind, &mut store.kind)
    else {
        return false;
    };
    let (ExprKind::NewInstance { fields, .. }, ExprKind::Field { object: owner, index }) =
        (&mut new.kind, &place.kind)
    else {
        return false;
    };
    if owner.as_variable() != Some(object)
        || fields.iter().any(|(given, _)| given == index)
        || value.mentions(object)
    {
        return false;
    }
    fields.push((*index, value.take()));
    new.update_effects();
    construction.update_effects();
    *store = Expr::none();
    true
}
