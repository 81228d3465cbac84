//! Iterators that a script only advances, which is how Noja writes "for each".
//!
//! Nothing can look inside such an iterator, so it needs no list of keys and no function. Keys are
//! never removed, so those that a collection had at the start are its first `length`. The iterator
//! is a map of `source`, `length`, `position` and `is_own`, which inference gives a fixed layout.

use super::Lowerer;
use super::call::callee;
use crate::ir::{Call, Expr, ExprKind, Note, Operation, Order, VariableId};
use crate::lang::noja::ast::{self, Name};
use crate::lang::noja::operations::{
    ADD, GET, IS_CALLABLE, IS_MAP, IS_NONE, ITEM_AT, KEY_AT, LENGTH, LESS, SET,
};

impl Lowerer<'_, '_> {
    /// `makeIterator(collection)`, as the value of a variable that is only advanced.
    pub(super) fn cursor(&mut self, call: &ast::Call, collection: &ast::Expr) -> Expr {
        let (collection, mut statements) = (self.expression(collection), Vec::new());
        let collection = self.hold(collection, &mut statements);
        let has_own = IS_MAP
            .apply([collection.clone()], None)
            .and(IS_CALLABLE.apply([field(&collection, "iter")], None));
        let own = ExprKind::Call(method_call(&collection, "iter", call)).into();
        let length = LENGTH.apply([collection.clone()], call.at);
        let cursor = |source, length, is_own| {
            let fields = [
                ("source", source),
                ("length", length),
                ("position", Expr::int(0)),
                ("is_own", is_own),
            ];
            let entries = fields.map(|(name, it)| (Expr::str(name), it));
            Expr::from(ExprKind::NewMap(entries.into())).noted(Note::Scaffolding)
        };
        let own = cursor(own, Expr::int(0), Expr::bool(true));
        Expr::if_else(has_own, own, cursor(collection, length, Expr::none())).after(statements)
    }

    /// The variable, if the call is `variable->next()` and that holds a [`Self::cursor`].
    pub(super) fn advanced<'c>(&self, call: &'c ast::Call) -> Option<&'c Name> {
        call.advanced_name().filter(|name| self.usage.is_cursor(&name.text))
    }

    /// Stores the next item, its key and its position in as many of `results` as there are.
    pub(super) fn advance(
        &mut self,
        name: &Name,
        call: &ast::Call,
        results: &[VariableId],
    ) -> Expr {
        let (cursor, mut statements) = (self.read(name), Vec::new());
        let cursor = self.hold(cursor, &mut statements);
        let source = field(&cursor, "source");
        let position = self.hold(field(&cursor, "position"), &mut statements);
        let assign_all = |values: Vec<Expr>| {
            let values = values.into_iter().chain(std::iter::repeat_with(Expr::none));
            results.iter().zip(values).map(|(&result, value)| Expr::assign(result, value))
        };

        let following = ADD.apply([position.clone(), Expr::int(1)], call.at);
        let mut step = vec![SET.apply([cursor.clone(), Expr::str("position"), following], call.at)];
        let at =
            |operation: &Operation| operation.apply([source.clone(), position.clone()], call.at);
        step.extend(assign_all(vec![
            at(&ITEM_AT).noted(Note::NextItem),
            at(&KEY_AT),
            position.clone(),
        ]));
        let has_more = LESS.apply([position, field(&cursor, "length")], call.at);
        let end = Expr::block(assign_all(Vec::new()).collect());

        let own =
            ExprKind::Unpack { call: method_call(&source, "next", call), targets: results.into() };
        statements.push(Expr::if_else(
            IS_NONE.apply([field(&cursor, "is_own")], None),
            Expr::if_else(has_more, Expr::block(step), end),
            own.into(),
        ));
        Expr::block(statements)
    }
}

fn field(map: &Expr, name: &str) -> Expr {
    GET.apply([map.clone(), Expr::str(name)], None)
}

fn method_call(receiver: &Expr, name: &str, written: &ast::Call) -> Call {
    let function = GET.apply([receiver.clone(), Expr::str(name)], written.at);
    Call::new(callee(function), vec![receiver.clone()], Order::Backward, Some(written.at))
}
