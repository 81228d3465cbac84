//! `foreach`.
//!
//! An array is gone through by position, a dictionary by a cursor, and anything else by its
//! iterator. Where the type says which it is, inference leaves only that part.

use super::super::ast::{self, ExprKind as Syntax, Function, Statement};
use super::super::operations::collections::{
    ARRAY_COUNT, ARRAY_REACH, CURSOR_ADVANCE, CURSOR_KEY, CURSOR_SET_VALUE, CURSOR_START,
    CURSOR_VALUE, IS_ARRAY, IS_DICTIONARY, cursor,
};
use super::super::operations::{IS_TRUE, PRESENT};
use super::Unit;
use super::body::Body;
use super::call::{Receiver, Site, call_description};
use crate::ir::{Expr, Routine, Type, VariableId};

/// A loop's variable, which stands for a cursor if the source is a dictionary.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub variable: VariableId,
    source: VariableId,
    cursor: VariableId,
    /// The entry's value once its key has been deleted.
    last_value: VariableId,
}

impl Entry {
    fn value_or(self, last: Expr) -> Expr {
        CURSOR_VALUE.apply([Expr::variable(self.source), Expr::variable(self.cursor), last], None)
    }
}

impl Unit<'_> {
    pub(super) fn send_to_entry(
        &mut self,
        site: &Site,
        entry: Entry,
        name: &str,
        mut arguments: Vec<Expr>,
    ) -> Expr {
        let statements = self.hold_all(site.function, &mut arguments);
        let [source, cursor] = [entry.source, entry.cursor].map(Expr::variable);
        let at_cursor = match (name, &arguments[..]) {
            ("get_key", _) => CURSOR_KEY.apply([cursor], None),
            ("get_value", _) => entry.value_or(Expr::variable(entry.last_value)),
            ("set_value", [value]) => Expr::block(vec![
                Expr::assign(entry.last_value, value.clone()),
                CURSOR_SET_VALUE.apply([source.clone(), cursor, value.clone()], site.span),
            ]),
            _ => unreachable!("an entry is used in no other way"),
        };
        let of_object =
            self.send(site, Receiver::Unknown(Expr::variable(entry.variable)), name, arguments);
        Expr::if_else(IS_DICTIONARY.apply([source], None), at_cursor, of_object).after(statements)
    }
}

impl Body<'_, '_> {
    pub(super) fn foreach(
        &mut self,
        target: &ast::Expr,
        source: &ast::Expr,
        body: &Statement,
    ) -> Expr {
        let site = self.site(source.span);
        let value = PRESENT.apply(call_description(self.value(source), "iterator", 0), source.span);
        let [source, iterator] = ["source", "iterator"].map(|name| self.temporary(name, None));
        let [count, position] =
            ["count", "position"].map(|name| self.temporary(name, Some(Type::Int)));
        let [the_source, the_iterator, the_count, the_position] =
            [source, iterator, count, position].map(Expr::variable);
        let entry = self.entry(target, source, body);
        let may_lose_keys =
            ["delete", "clear"].iter().any(|it| self.unit.usage.all.calls.contains(it));
        let mut send = |receiver: &Expr, name| {
            self.unit.send(&site, Receiver::Unknown(receiver.clone()), name, Vec::new())
        };
        let by_kind = |of_array, of_dictionary: &dyn Fn(Entry) -> Expr, mut of_other| {
            if let Some(entry) = entry {
                let is_dictionary = IS_DICTIONARY.apply([the_source.clone()], None);
                of_other = Expr::if_else(is_dictionary, of_dictionary(entry), of_other);
            }
            Expr::if_else(IS_ARRAY.apply([the_source.clone()], None), of_array, of_other)
        };
        let integers = |operator, gives| Routine::infix(operator, [Type::Int, Type::Int], gives);
        let store = |variable, value| Expr::none().after(vec![Expr::assign(variable, value)]);

        let make_iterator = by_kind(
            store(count, ARRAY_COUNT.apply([the_source.clone()], None)),
            &|entry| store(entry.cursor, CURSOR_START.apply([the_source.clone()], None)),
            send(&the_source, "iterator"),
        );
        let start = vec![
            Expr::assign(source, value),
            Expr::assign(position, Expr::int(-1)),
            Expr::assign(count, Expr::int(0)),
            Expr::assign(iterator, make_iterator),
        ];
        let next_position =
            integers("+", Type::Int).apply([the_position.clone(), Expr::int(1)], None);
        let has_next = by_kind(
            integers("<", Type::Bool)
                .apply([the_position.clone(), the_count], None)
                .after(vec![Expr::assign(position, next_position)]),
            &|entry| CURSOR_ADVANCE.apply([the_source.clone(), Expr::variable(entry.cursor)], None),
            IS_TRUE.apply([send(&the_iterator, "hasNext")], None),
        );
        let item = by_kind(
            ARRAY_REACH.apply([the_source.clone(), the_position], site.span),
            &|entry| match may_lose_keys {
                true => store(entry.last_value, entry.value_or(Expr::none())),
                false => Expr::none(),
            },
            send(&the_iterator, "next"),
        );
        let (label, outer_entries) = (self.unit.program.add_label(), self.entries.len());
        self.entries.extend(entry);
        let round = vec![self.write_to_name(target, item), self.loop_body(body, label, false)];
        self.entries.truncate(outer_entries);
        Expr::repeat_while(label, has_next, Expr::block(round)).after(start)
    }

    /// Unless the script could tell that there is no object for the entry.
    fn entry(&mut self, target: &ast::Expr, source: VariableId, body: &Statement) -> Option<Entry> {
        let Syntax::Local(local) = target.kind else { return None };
        let is_entry = !self.may_collect
            && is_only_entry(local, body)
            && self.syntax.is_some_and(|function| is_only_in_loops(local, function));
        is_entry.then(|| Entry {
            variable: self.variables[local],
            source,
            cursor: self.local("cursor", Some(cursor())),
            last_value: self.local("last_value", None),
        })
    }
}

fn is_local(expr: &ast::Expr, local: usize) -> bool {
    matches!(expr.kind, Syntax::Local(position) if position == local)
}

/// Whether the statement only reads the variable's `key`, and reads or writes its `value`.
fn is_only_entry(local: usize, statement: &Statement) -> bool {
    let property = |expr: &ast::Expr, wanted: &str| matches!(&expr.kind, Syntax::Property { object, name } if name == wanted && is_local(object, local));
    let (mut uses, mut as_entry) = (0, 0);
    statement.for_each(&mut |part| {
        uses += usize::from(is_local(part, local));
        as_entry += usize::from(property(part, "key") || property(part, "value"));
        if let Syntax::Assign { target, .. } | Syntax::Step { target, .. } = &part.kind {
            uses += usize::from(property(target, "key"));
        }
    });
    uses == as_entry
}

/// Whether the variable is used only in loops of which it is the variable, and that do not nest.
fn is_only_in_loops(local: usize, function: &Function) -> bool {
    fn holds(local: usize, statement: &Statement, is_inside: bool) -> bool {
        let (mut holds_so_far, mut is_own_loop) = (true, false);
        let mut check = |expr: &ast::Expr| {
            expr.for_each(&mut |part| holds_so_far &= is_inside || !is_local(part, local));
        };
        match statement {
            Statement::Foreach { target, source, .. } if is_local(target, local) => {
                check(source);
                is_own_loop = true;
            }
            _ => statement.for_each_expr(check),
        }
        statement
            .for_each_inner(|inner| holds_so_far &= holds(local, inner, is_inside || is_own_loop));
        holds_so_far && !(is_inside && is_own_loop)
    }
    function.body.iter().all(|statement| holds(local, statement, false))
}
