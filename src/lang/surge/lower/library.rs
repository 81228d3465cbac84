//! Calls that no function of the script answers.

use ferrify_runtime::float;
use ferrify_runtime::surge::library::{self, Builtin, Gives, Member};

use super::super::operations::{
    ALIVE, DESTROY, IS_ORDINARY, IS_TRUE, NUMBER, PLAIN_TEXT, PLUGIN_PROPERTY, TEXT, TO_BOOLEAN,
    members, stateful, takes,
};
use super::Unit;
use super::call::{Receiver, Site};
use crate::ir::{Constant, Expr, ExprKind, Form, Routine, Type};

impl Unit<'_> {
    /// The class whose plugin the getter `name` would give.
    pub(super) fn plugin_class(&self, name: &str, count: usize) -> Option<usize> {
        self.by_name.get(name.strip_prefix("get_").filter(|_| count == 0)?).copied()
    }

    pub(super) fn call_library(
        &mut self,
        site: &Site,
        receiver: Receiver,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Expr {
        match receiver {
            Receiver::Unknown(receiver) if self.host.is_some_and(|host| host.has_objects) => {
                self.call_guest_or_library(site, receiver, name, arguments)
            }
            _ => self.call_library_alone(site, receiver, name, arguments),
        }
    }

    pub(super) fn call_library_alone(
        &mut self,
        site: &Site,
        receiver: Receiver,
        name: &str,
        mut arguments: Vec<Expr>,
    ) -> Expr {
        match (name, &arguments[..], &receiver) {
            ("spawn", [Expr { kind: ExprKind::Constant(Constant::Str(class)), .. }], _)
                if let Some(&class) = self.by_name.get(&**class) =>
            {
                self.spawn_known(site, receiver, class, arguments)
            }
            // Leaving the library out keeps the arguments and the result typed.
            (.., Receiver::Unknown(_))
                if !self.lives.library_may_answer(name)
                    && of_primitives(name, arguments.len()).next().is_none() =>
            {
                self.missing(site, receiver.into_value(), name, arguments)
            }
            ("destroy", [], _) => self.destroy(site, receiver),
            ("keys", [], Receiver::Unknown(_)) => self.keys(site, receiver.into_value()),
            ("sort", [_], Receiver::Unknown(_)) => {
                self.sort(site, [receiver.into_value(), arguments[0].take()])
            }
            _ => self.call_member(site, receiver, name, arguments),
        }
    }

    pub(super) fn call_member(
        &mut self,
        site: &Site,
        receiver: Receiver,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Expr {
        let count = arguments.len();
        let builtin = if let Receiver::Builtin(builtin) = receiver { Some(builtin) } else { None };
        let receiver = receiver.into_value();
        let Some((method, gives)) = library::number_of(name).zip(result_of(builtin, name, count))
        else {
            let is_of_plugin =
                builtin == Some(Builtin::Plugin) && name.starts_with("get_") && count == 0;
            if is_of_plugin || self.plugin_class(name, count).is_some() {
                return PLUGIN_PROPERTY.apply([receiver, Expr::str(name)], site.span);
            }
            return self.missing(site, receiver, name, arguments);
        };
        if members::is_indexing(name, count)
            && let Some(position) = as_position(&arguments[0])
        {
            let operands = [receiver, position].into_iter().chain(arguments.into_iter().skip(1));
            return members::AT_POSITION[count - 1].apply(Vec::from_iter(operands), site.span);
        }
        let number = self.named_number("Method", method, name);
        let operation = self.sends.entry((name.to_owned(), count));
        let operation = operation.or_insert_with(|| members::send(name, count));
        let number = (!members::is_indexing(name, count)).then_some(number);
        let operands = Vec::from_iter([receiver].into_iter().chain(arguments).chain(number));
        let result = operation.apply(operands, site.span);
        match gives {
            Gives::Null => Expr::block(vec![result]),
            Gives::Boolean => IS_TRUE.apply([result], None),
            Gives::Number => NUMBER.apply([result], None),
            Gives::String => PLAIN_TEXT.apply([result], None),
            Gives::Anything => result,
        }
    }

    /// `spawn` with the name of `class`, on a receiver that has no `spawn` of its own.
    fn spawn_known(
        &mut self,
        site: &Site,
        receiver: Receiver,
        class: usize,
        name: Vec<Expr>,
    ) -> Expr {
        let spawn = |unit: &mut Self, parent| {
            let parent = Vec::from_iter(unit.parent_for(class, parent));
            Expr::call(unit.classes[class].spawn, parent, site.span)
        };
        self.if_ordinary(site, receiver, spawn, |unit, receiver| {
            let by_library = unit.call_member(site, receiver, "spawn", name);
            unit.as_instance(site.function, by_library, class, Expr::none())
        })
    }

    fn destroy(&mut self, site: &Site, receiver: Receiver) -> Expr {
        let destroy = |_: &mut Self, object: Receiver| DESTROY.apply([object.into_value()], None);
        let by_library =
            |unit: &mut Self, other| unit.call_member(site, other, "destroy", Vec::new());
        self.if_ordinary(site, receiver, destroy, by_library)
    }

    /// Runs `then` for a live object of the script or `System.temp`.
    fn if_ordinary(
        &mut self,
        site: &Site,
        receiver: Receiver,
        then: impl FnOnce(&mut Self, Receiver) -> Expr,
        otherwise: impl FnOnce(&mut Self, Receiver) -> Expr,
    ) -> Expr {
        if let Receiver::This(..) | Receiver::Builtin(Builtin::Temp) = receiver {
            return then(self, receiver);
        }
        let mut value = [receiver.into_value()];
        let statements = self.hold_all(site.function, &mut value);
        let receiver = Receiver::Unknown(value[0].clone());
        let then = then(self, receiver.clone()).after(vec![ALIVE.apply(value.clone(), site.span)]);
        Expr::if_else(IS_ORDINARY.apply(value, None), then, otherwise(self, receiver))
            .after(statements)
    }

    /// A call of a built-in object by its name that needs no object. Gives the arguments back if not.
    pub(super) fn shortcut(
        &mut self,
        site: &Site,
        builtin: Builtin,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Result<Expr, Vec<Expr>> {
        let (count, span) = (arguments.len(), site.span);
        let member = library::find(Some(builtin), false, name).filter(|it| it.arity == count);
        if let Some(path) = member.and_then(|member| member.shortcut) {
            let form = if count == 0 { Form::Item(path) } else { Form::Function(path) };
            let numbers = Vec::from_iter(arguments.into_iter().map(|it| NUMBER.apply([it], None)));
            return Ok(Routine::new(form, vec![Type::Float; count], Type::Float)
                .pure()
                .apply(numbers, None));
        }
        let console = |path, text| {
            stateful(path, takes![Type::Str], Type::None).fallible().apply([text], span)
        };
        Ok(match (builtin, name, count) {
            (Builtin::Console, "print", 1) => console("surge::print", TEXT.apply(arguments, span)),
            (Builtin::Console, "write", 1) => console("surge::write", TEXT.apply(arguments, span)),
            (Builtin::String, "call", 1) => TEXT.apply(arguments, span),
            (Builtin::Number, "call", 1) => NUMBER.apply(arguments, None),
            (Builtin::Boolean, "call", 1) => TO_BOOLEAN.apply(arguments, None),
            (Builtin::Math, "random", 0) => {
                stateful("surge::random", takes![], Type::Float).apply([], None)
            }
            (Builtin::Plugin, ..)
                if let (Some(class), None) = (self.plugin_class(name, count), member) =>
            {
                let look_up = stateful("surge::plugin", takes![Type::Int], Type::Dynamic);
                let look_up = || look_up.apply([Expr::int(class as i64)], None);
                let plugin = self.classes[class].global.map_or_else(look_up, Expr::variable);
                let absent = stateful("surge::no_plugin", takes![Type::Str], Type::Never);
                let absent = absent.apply([Expr::str(name)], span);
                self.as_instance(site.function, plugin, class, absent)
            }
            _ => return Err(arguments),
        })
    }
}

fn as_position(index: &Expr) -> Option<Expr> {
    let &Constant::Float(number) = index.as_constant()? else { return None };
    float::whole(number).filter(|_| number.is_sign_positive()).map(Expr::int)
}

/// What the library gives for a call with `count` arguments, if it can answer one at all.
pub(super) fn result_of(receiver: Option<Builtin>, name: &str, count: usize) -> Option<Gives> {
    if receiver.is_some() {
        return library::find(receiver, false, name)
            .filter(|it| it.arity == count)
            .map(|it| it.gives());
    }
    let members = library::named(name).filter(|member| member.arity == count);
    let results = members.chain(of_primitives(name, count)).map(Member::gives);
    results.reduce(|all, one| if all == one { all } else { Gives::Anything })
}

/// A primitive is the first argument of its wrapper's function.
fn of_primitives(name: &str, count: usize) -> impl Iterator<Item = &'static Member> {
    let wrappers = [Builtin::String, Builtin::Number, Builtin::Boolean].into_iter();
    let members = wrappers.filter_map(move |wrapper| library::find(Some(wrapper), false, name));
    members.filter(move |member| member.arity == count + 1)
}
