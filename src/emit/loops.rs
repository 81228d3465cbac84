//! `loop`, `while`, `while let` and `for`.

use proc_macro2::TokenStream;
use quote::quote;

use super::blocks::Row;
use super::branches::{Unwrapping, first_statement};
use super::code::{Binding, Code};
use super::control::Kind;
use super::function::FunctionEmitter;
use crate::ir::{Effects, Expr, ExprKind, Form, Label, Note, Type, VariableId};

/// How many statements may stand between a counter and its loop.
const MAX_PREPARATIONS: usize = 24;

/// `let counter = first; while counter < end { turn; counter += 1 }`, where only that changes `counter`.
#[derive(Clone, Copy)]
struct Counting<'e> {
    counter: VariableId,
    first: &'e Expr,
    end: &'e Expr,
    includes_end: bool,
    label: Label,
    turn: &'e [Expr],
}

impl FunctionEmitter<'_, '_> {
    pub(super) fn repeat(&mut self, label: Label, body: &Expr) -> Code {
        let (name, code) = self.within(Kind::Head(label), |this| {
            let (before, test) = match body.statements() {
                [before @ .., last] => (before, last.as_turn_of(label)),
                [] => (&[][..], None),
            };
            let unwrapping = test.and_then(|(condition, turn)| {
                Unwrapping::of(condition, true, first_statement(turn))
            });
            let mut row = Row::default();
            let (head, rest, skipped) = match (test, unwrapping) {
                (Some((_, turn)), Some(it))
                    if before.len() < 2
                        && before.iter().all(|source| this.is_source(source, &it)) =>
                {
                    let pattern = this.some_pattern(it, before.first());
                    (quote!(while #pattern), turn, 1)
                }
                (Some((condition, turn)), None) if before.is_empty() => {
                    let mut varies = |it: &Expr| {
                        it.as_variable().is_some_and(|it| this.program.is_changed_in(it, body))
                    };
                    if condition.effects == Effects::READS_LOCAL && !condition.any(&mut varies) {
                        this.lints.insert("clippy::while_immutable_condition");
                    }
                    let condition = this.value(condition);
                    let condition = this.condition(condition);
                    (quote!(while #condition), turn, 0)
                }
                (Some((condition, turn)), unwrapping) => {
                    this.enter_body(label);
                    this.add_statements(&mut row, before);
                    let skipped = usize::from(unwrapping.is_some());
                    row.code.extend(match unwrapping.map(|it| this.some_pattern(it, None)) {
                        Some(pattern) => quote!(#pattern else { break };),
                        None => {
                            let is_over = this.negation(condition);
                            let is_over = this.condition(is_over);
                            quote!(if #is_over { break; })
                        }
                    });
                    (quote!(loop), turn, skipped)
                }
                _ => (quote!(loop), body, 0),
            };
            this.enter_body(label);
            this.add_statements(&mut row, &rest.statements()[skipped..]);
            let body = row.finish();
            quote!(#head { #body })
        });
        Code::block(quote!(#name #code))
    }

    /// A `for` that the first statements make together, and how many they are.
    pub(super) fn counted_loop(
        &mut self,
        row: &mut Row,
        statements: &[Expr],
    ) -> Option<(usize, TokenStream)> {
        // The end may be worked out before the counter is set, or after.
        let (start, counter, first) =
            statements.iter().take(2).enumerate().find_map(|(at, it)| {
                let ExprKind::Let { variable, value: Some(first) } = &it.kind else { return None };
                (first.ty == Type::Int && self.locals.census[*variable].writes.len() == 2)
                    .then_some((at, *variable, &**first))
            })?;
        let is_let = |it: &&Expr| matches!(it.kind, ExprKind::Let { .. });
        let at = statements.iter().take(MAX_PREPARATIONS).take_while(is_let).count();
        let mut counting = self.counting(counter, first, statements.get(at)?)?;

        let (mut waiting, names_end) = (Vec::from_iter(0..at), |it: &Expr| {
            it.as_definition().is_some_and(|(variable, value)| {
                counting.end.as_variable() == Some(variable)
                    && self.program.variables[variable].is_temporary
                    && self.locals.census[variable].reads == 1
                    && !value.leaves_temporaries()
            })
        });
        waiting.remove(start);
        // Whether what is worked out at `from` can as well be after the others that stay.
        let can_wait = |value: &Expr, from: usize, others: &[usize]| {
            others
                .iter()
                .filter(|&&it| it > from)
                .all(|&it| self.can_overtake(&statements[it], value))
        };
        if let Some(position) = waiting.iter().position(|&it| names_end(&statements[it]))
            && let Some((_, end)) = statements[waiting[position]].as_definition()
            && (waiting[position] > start || first.effects.is_empty())
            && (can_wait(end, waiting[position], &waiting)
                || self.walks_list(&Counting { end, ..counting }))
        {
            counting.end = end;
            waiting.remove(position);
        }
        if !can_wait(first, start, &waiting) {
            return None;
        }
        let preparations = waiting.into_iter().map(|it| &statements[it]);
        for statement in preparations {
            self.add_comments(row, statement);
            row.code.extend(self.statement(statement));
        }
        statements[..=at].iter().for_each(|statement| self.add_comments(row, statement));
        Some((at + 1, self.for_loop(&counting)))
    }

    /// Whether `value` means the same after `declaration`, a `Let`, as it does before.
    fn can_overtake(&self, declaration: &Expr, value: &Expr) -> bool {
        let Some((declared, first)) = declaration.as_definition() else {
            return value.effects.is_empty();
        };
        let mut is_hidden = |it: &Expr| {
            it.as_call().is_some()
                || it.as_variable().is_some_and(|it| self.name(it) == self.name(declared))
        };
        let mut is_moved = |it: &Expr| matches!(it.kind, ExprKind::Move(_));
        value.effects.is_empty()
            || value.effects.commutes_with(first.effects)
                && !first.any(&mut is_moved)
                && !value.any(&mut is_moved)
                && !value.any(&mut is_hidden)
    }

    fn counting<'e>(
        &self,
        counter: VariableId,
        first: &'e Expr,
        repeat: &'e Expr,
    ) -> Option<Counting<'e>> {
        let ExprKind::Loop { label, body } = &repeat.kind else { return None };
        let (condition, turn) = body.as_turn_of(*label)?;
        let (tested, operator @ ("<" | "<="), end) = condition.as_infix()? else { return None };
        let [turn @ .., step] = turn.statements() else { return None };
        let (stepped, next) = step.as_definition()?;
        let (life, includes_end) = (&self.locals.census[counter], operator == "<=");
        let mut is_steady = !end.effects.is_observable()
            && !end.effects.contains(Effects::READS_SHARED)
            || self.counts_next_items(turn, end);
        end.for_each(&mut |it| {
            is_steady &= it.as_variable().is_none_or(|it| !self.program.is_changed_in(it, body));
        });
        let can_overflow = includes_end
            && next.effects.contains(Effects::FAILS)
            && end.as_int().is_none_or(|it| it == i64::MAX);
        let skips_step = |expr: &Expr| matches!(expr.kind, ExprKind::Continue(it) if it == *label);
        let is_counted = [tested.as_variable(), Some(stepped), next.as_successor()]
            == [Some(counter); 3]
            && is_steady
            && !can_overflow
            && !life.is_pinned
            && life.reads + 1 == body.count_of(counter)
            && !body.any(&mut |it| skips_step(it));
        is_counted.then_some(Counting { counter, first, end, includes_end, label: *label, turn })
    }

    /// Whether `end` is the count of the list that a turn starts by taking the next item of.
    fn counts_next_items(&self, turn: &[Expr], end: &Expr) -> bool {
        let list = turn.first().and_then(next_item).map(|(_, [list, _])| list);
        matches!((end.as_operation(), list), (Some(([routine], [counted])), Some(list))
            if routine.form == Form::Method("count") && (counted.is_same_path(list) || list.ty.is_kept_for_loop() && list.as_variable().is_some()))
    }

    /// Whether the counter is only there to take each item of a list in turn.
    fn walks_list(
        &self,
        &Counting { counter, first, end, includes_end, turn, .. }: &Counting,
    ) -> bool {
        let Some((_, [list, position])) = turn.first().and_then(next_item) else { return false };
        // The test and the step read it too.
        self.locals.census[counter].reads == 3
            && position.mentions(counter)
            && first.as_int() == Some(0)
            && !includes_end
            && self.counts_next_items(turn, end)
            && list
                .as_path()
                .is_some_and(|it| !turn.iter().any(|part| self.program.is_changed_in(it, part)))
    }

    fn for_loop(&mut self, counting: &Counting) -> TokenStream {
        let Counting { counter, label, mut turn, .. } = *counting;
        let (pattern, sequence) = match turn.first().and_then(next_item) {
            Some((item, [list, _])) if self.walks_list(counting) => {
                let items = self.borrow(list).receiver();
                turn = &turn[1..];
                let items = match list.ty {
                    Type::List(_) => items.dot(quote!(each())),
                    _ if self.program.variables[item].is_borrowed => items.dot(quote!(iter())),
                    _ if self.program.type_of(item).is_copy() => items.dot(quote!(iter().copied())),
                    _ => items.dot(quote!(iter().cloned())),
                };
                (self.pattern(item), items)
            }
            _ => {
                let name = self.name(counter);
                (
                    if self.locals.census[counter].reads == 2 { quote!(_) } else { quote!(#name) },
                    self.range(counting),
                )
            }
        };
        // A last block that `continue` leaves, so as not to skip the step, is the rest of the turn.
        let (turn, round, rest) = match turn {
            [turn @ .., Expr { kind: ExprKind::Labelled { label, body }, .. }] => {
                (turn, Some(*label), body.statements())
            }
            _ => (turn, None, &[][..]),
        };
        let (name, body) = self.within(Kind::Loop(label, round), |this| {
            let mut row = Row::default();
            this.add_statements(&mut row, turn);
            this.add_statements(&mut row, rest);
            row.finish()
        });
        let sequence = sequence.before_brace();
        quote!(#name for #pattern in #sequence { #body })
    }

    fn range(&mut self, &Counting { first, end, includes_end, turn, .. }: &Counting) -> Code {
        let is_literal = |it: &Expr| it.as_literal().is_some();
        let start = self.typed_value(first).at_least(Binding::Or);
        // Rust is slower to count up to an end that is included, which shows if a turn does little.
        let is_light = !turn.iter().any(|it| {
            it.any(&mut |it| {
                matches!(it.kind, ExprKind::Loop { .. })
                    || it.own_effects().contains(Effects::WRITES_SHARED) && it.as_call().is_some()
            })
        });
        let (dots, end) = match (end.as_literal(), end.as_infix()) {
            (Some(last), _) if includes_end && is_light && last < i64::MAX => {
                (quote!(..), Code::int(last + 1, !is_literal(first)))
            }
            (_, Some((count, "-", one))) if includes_end && one.as_int() == Some(1) => {
                (quote!(..), self.value(count))
            }
            _ if includes_end && is_light => {
                (quote!(..), self.value(end).dot(quote!(saturating_add(1))))
            }
            _ => (
                if includes_end { quote!(..=) } else { quote!(..) },
                if is_literal(first) { self.value(end) } else { self.typed_value(end) },
            ),
        };
        let end = end.at_least(Binding::Or).before_brace();
        let start = start.before_brace();
        Code::tight(quote!(#start #dots #end))
    }
}

/// The variable that is given the [next item](Note::NextItem), and the list and the position.
fn next_item(statement: &Expr) -> Option<(VariableId, &[Expr; 2])> {
    let ExprKind::Let { variable, value: Some(value) } = &statement.kind else { return None };
    let ([routine], operands) = value.taken().as_operation()? else { return None };
    let is_next = value.taken().note == Note::NextItem && routine.form == Form::Method("item");
    operands.as_array().filter(|_| is_next).map(|operands| (*variable, operands))
}
