//! Calls that no function of the script answers: the library's, unless they are faulty.
//!
//! `method` is always the [number](lookup::number_of) of the function's name.

use super::lookup::{self, Resolved};
use super::member::{Call, Library};
use super::refusal::{class_of, missing, refusal};
use super::system;
use crate::list::Item;
use crate::surge::collections::array::{self, Array};
use crate::surge::collections::dictionary::{self, Dictionary};
use crate::surge::objects::spawn::plugin_by_getter;
use crate::surge::objects::text::text;
use crate::surge::objects::world::World;
use crate::surge::values::builtin::Builtin;
use crate::surge::values::operand::{Operand, Plain, to_position};
use crate::surge::values::string;
use crate::surge::values::text::plain_text;
use crate::{Context, Map, Result, Runtime, Str, Value};

static LIBRARY: Library =
    Library { find: lookup::find, functions: World::functions, send: by_name, refusal };

macro_rules! sends {
    ($($name:ident($($argument:ident),*))*) => {$(
        pub fn $name(
            receiver: &Value,
            $($argument: &Value,)*
            method: i64,
            cx: &mut Context,
        ) -> Result<Value> {
            send(method as usize, &[receiver.clone(), $($argument.clone()),*], cx)
        }
    )*};
}

pub fn send0(receiver: &Value, method: i64, cx: &mut Context) -> Result<Value> {
    send(method as usize, std::slice::from_ref(receiver), cx)
}

sends! {
    send1(first)
    send2(first, second)
    send3(first, second, third)
    send4(first, second, third, fourth)
}

pub(crate) fn by_name(
    name: &str,
    receiver: &Value,
    arguments: &[Value],
    cx: &mut Context,
) -> Result<Value> {
    match lookup::number_of(name) {
        Some(method) => send(method, &[std::slice::from_ref(receiver), arguments].concat(), cx),
        None => Err(refusal(receiver.plain(), name, arguments.len(), &mut cx.rt)),
    }
}

/// The receiver is the first of the operands.
fn send(method: usize, operands: &[Value], cx: &mut Context) -> Result<Value> {
    let receiver = operands[0].plain();
    let member = match (receiver, class_of(receiver)) {
        (Plain::Object(label, _), _) if label.is_deleted() => None,
        (_, None) => None,
        (_, Some(class)) => {
            let is_application = World::of(&mut cx.rt).classes[class as usize].is_application;
            let builtin = Builtin::ALL.get(class as usize).copied();
            cx.rt.state::<Resolved>().get(builtin, is_application, method)
        }
    };
    let wrapper;
    let (this, arguments) = match receiver {
        Plain::Object(..) => (&operands[0], &operands[1..]),
        _ => {
            wrapper =
                World::of(&mut cx.rt).held[class_of(receiver).unwrap_or_default() as usize].clone();
            (&wrapper, operands)
        }
    };
    match member {
        Some(member) if member.arity == arguments.len() => {
            member.run(&mut Call { this, arguments, library: &LIBRARY, cx })
        }
        _ => Err(refusal(receiver, lookup::name_of(method), operands.len() - 1, &mut cx.rt)),
    }
}

#[inline]
pub fn get(receiver: &Value, key: &Value, cx: &mut Context) -> Result<Value> {
    #[inline(never)]
    fn others(receiver: &Value, key: &Value, cx: &mut Context) -> Result<Value> {
        match (receiver.as_dictionary(), receiver.as_array(), receiver.as_str()) {
            (Some(dictionary), ..) => get_entry(dictionary, key, cx),
            (_, Some(array), _) => Ok(array::get(array, key)),
            (.., Some(text)) => Ok(string::get(text, key).into()),
            _ => by_name("get", receiver, std::slice::from_ref(key), cx),
        }
    }
    match (receiver.as_array(), key.as_float()) {
        (Some(array), Some(index)) => Ok(array.get(to_position(index)).unwrap_or_default()),
        _ => others(receiver, key, cx),
    }
}

pub fn set(receiver: &Value, key: &Value, item: Value, cx: &mut Context) -> Result<Value> {
    if let Some(array) = receiver.as_array() {
        array::set(array, key, item, &mut cx.rt)?;
    } else if let Some(dictionary) = receiver.as_dictionary() {
        set_entry(dictionary, key, item, cx)?;
    } else {
        return by_name("set", receiver, &[key.clone(), item], cx);
    }
    Ok(Value::NONE)
}

#[inline]
pub fn get_at(receiver: &Value, index: f64, cx: &mut Context) -> Result<Value> {
    get(receiver, &index.into(), cx)
}

pub fn set_at(receiver: &Value, index: f64, item: Value, cx: &mut Context) -> Result<Value> {
    set(receiver, &index.into(), item, cx)
}

pub fn has(receiver: &Value, key: &Value, method: i64, cx: &mut Context) -> Result<bool> {
    match receiver.as_dictionary() {
        Some(dictionary) => has_entry(dictionary, key, cx),
        None => Ok(send1(receiver, key, method, cx)?.holds()),
    }
}

/// This and the next three take a key that may be an object.
pub fn get_entry<T: Item + Default>(map: &Map<T>, key: &Value, cx: &mut Context) -> Result<T> {
    Ok(dictionary::get(map, text(key, cx)?))
}

pub fn set_entry<T: Item>(map: &Map<T>, key: &Value, item: T, cx: &mut Context) -> Result<()> {
    dictionary::set(map, text(key, cx)?, item, &mut cx.rt)
}

pub fn has_entry<T: Item>(map: &Map<T>, key: &Value, cx: &mut Context) -> Result<bool> {
    Ok(dictionary::has(map, text(key, cx)?))
}

pub fn delete_entry<T: Item>(map: &Map<T>, key: &Value, cx: &mut Context) -> Result<()> {
    text(key, cx).map(|key| dictionary::delete(map, key))
}

#[inline]
pub fn name(receiver: &Value, method: i64, cx: &mut Context) -> Result<Str> {
    match (receiver.as_array(), receiver.as_dictionary()) {
        (Some(_), _) => Ok(crate::text!("Array")),
        (_, Some(_)) => Ok(crate::text!("Dictionary")),
        _ => send0(receiver, method, cx).map(plain_text),
    }
}

pub fn push(receiver: &Value, item: Value, method: i64, cx: &mut Context) -> Result<()> {
    match receiver.as_array() {
        Some(array) => array.push(item, &mut cx.rt)?,
        None => _ = send1(receiver, &item, method, cx)?,
    }
    Ok(())
}

#[inline]
pub fn length(receiver: &Value, method: i64, cx: &mut Context) -> Result<f64> {
    #[inline(never)]
    fn others(receiver: &Value, method: i64, cx: &mut Context) -> Result<f64> {
        match receiver.as_str() {
            Some(text) => Ok(string::length(text)),
            None => Ok(send0(receiver, method, cx)?.to_number()),
        }
    }
    match receiver.as_array() {
        Some(array) => Ok(array::length(array)),
        None => others(receiver, method, cx),
    }
}

/// Makes the one instance of a plugin, unless it is there.
pub fn install_plugin(name: &Str, cx: &mut Context) -> Result<Value> {
    system::install_plugin(name, &LIBRARY, cx)
}

/// Calls a getter that only `Plugin` can have.
pub fn plugin_property(receiver: impl Operand, getter: &Str, rt: &mut Runtime) -> Result<Value> {
    match receiver.plain() {
        Plain::Object(_, class) if class == Builtin::Plugin.number() => {
            plugin_by_getter(getter, World::of(rt))
        }
        _ => None,
    }
    .ok_or_else(|| missing(receiver, getter, 0, rt))
}
