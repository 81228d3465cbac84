//! Moves the step of a loop's hidden counter to the end of its body, which is the shape that comes
//! out as a `for`. Front ends step first, so that `continue` needs nothing special.

use super::Tidier;
use crate::ir::{Census, Effects, Expr, ExprKind, Label, Program, Routine, Type, VariableId};

impl Tidier<'_> {
    pub(super) fn step_counters_last(&mut self) {
        if !self.body.any(&mut |expr| matches!(expr.kind, ExprKind::Loop { .. })) {
            return;
        }
        let (census, program, mut has_moved) = (self.census(), &mut *self.program, false);
        self.body.for_each_mut(&mut |block| {
            let ExprKind::Block { statements, .. } = &mut block.kind else { return };
            for at in 0..statements.len() {
                if let [before @ .., repeat] = &mut statements[..=at]
                    && let ExprKind::Loop { label, body } = &mut repeat.kind
                {
                    has_moved |= step_last(program, &census, before, *label, body).is_some();
                }
            }
        });
        if has_moved {
            self.simplify_blocks();
            self.drop_copies();
        }
    }
}

fn step_last(
    program: &mut Program,
    census: &Census,
    before: &mut [Expr],
    label: Label,
    body: &mut Expr,
) -> Option<()> {
    let (head, [last]) = body.statements().split_at(body.statements().len().checked_sub(1)?) else {
        return None;
    };
    let (condition, turn) = last.as_turn_of(label)?;
    let (tested, "<" | "<=", _) = condition.as_infix()? else { return None };
    let tested = tested.as_variable()?;
    let is_own = |counter: VariableId| {
        // Its first value and its step are the two writes, and the step is a mention in the loop.
        let life = &census[counter];
        program.variables[counter].is_temporary
            && life.writes.len() == 2
            && !life.is_pinned
            && life.reads + 1 == body.count_of(counter)
    };
    let step_of = |counter| {
        let steps = |it: &Expr| {
            it.as_definition()
                .is_some_and(|(it, new)| it == counter && new.as_successor() == Some(tested))
        };
        let at = turn.statements().iter().position(steps)?;
        let (earlier, [step, later @ ..]) = turn.statements().split_at(at) else { return None };
        // A counter that is below something cannot overflow.
        let is_safe = !step.effects.contains(Effects::FAILS) || condition.as_infix()?.1 == "<";
        let is_skipped = earlier.iter().any(|it| it.effects.contains(Effects::JUMPS));
        (is_safe && !is_skipped && !later.iter().any(|it| it.mentions(counter)))
            .then_some((at, later.len()))
    };
    let (counter, step) = match head {
        // `counter < end`, and the step somewhere in the turn.
        [] => (tested, Some(step_of(tested).filter(|(_, later)| *later > 0 && is_own(tested))?.0)),
        // The same, by way of a copy.
        [copy]
            if let Some(counter) =
                copy.as_definition().filter(|(it, _)| *it == tested)?.1.as_variable() =>
        {
            let is_plain = census[tested].is_fixed() && body.count_of(counter) == 2;
            (counter, Some(step_of(counter).filter(|_| is_plain && is_own(counter))?.0))
        }
        // The step, and then the test.
        [step] if step.as_definition()?.1.as_successor() == Some(tested) && is_own(tested) => {
            let is_start = |it: &&mut Expr| {
                it.as_definition()
                    .is_some_and(|(it, first)| it == tested && first.as_int() == Some(-1))
            };
            let start = before.iter_mut().rev().take(8).find(is_start)?;
            *start = Expr { note: start.note, ..Expr::store(program.read(tested), Expr::int(0)) };
            (tested, None)
        }
        _ => return None,
    };

    body.rename(&mut |variable| if variable == tested { counter } else { variable });
    let ExprKind::Block { statements, .. } = &mut body.kind else { return None };
    statements.drain(..statements.len() - 1);
    let ExprKind::If { then, .. } = &mut statements[0].kind else { return None };
    let mut turn = Vec::new();
    then.take().discard_into(&mut turn);
    step.map(|at| turn.remove(at));
    let rest = with_continue_as_break(program, label, turn);
    let next = Routine::infix("+", [Type::Int, Type::Int], Type::Int);
    let next = next.invoke([program.read(counter), Expr::int(1)], Type::Int);
    let step = (rest.ty != Type::Never).then(|| Expr::store(program.read(counter), next));
    **then = Expr::block([rest].into_iter().chain(step).collect());
    Some(())
}

/// The statements, of which those from the first that can `continue` are in a block that it leaves.
fn with_continue_as_break(program: &mut Program, whole: Label, mut turn: Vec<Expr>) -> Expr {
    let continues = |expr: &Expr| matches!(expr.kind, ExprKind::Continue(it) if it == whole);
    let Some(first) = turn.iter().position(|it| it.any(&mut |expr| continues(expr))) else {
        return Expr::block(turn);
    };
    let (mut rest, label) = (Expr::block(turn.split_off(first)), program.add_label());
    rest.for_each_mut(&mut |expr| {
        if continues(expr) {
            expr.kind = ExprKind::Break(label);
        }
    });
    turn.push(Expr { ty: Type::None, ..Expr::labelled(label, rest) });
    Expr::block(turn)
}
