//! Calls that no function of the script answers: the library's, and the faulty ones.
//!
//! `method` is always the [number](library::number_of) of the function's name.

use super::class::{Builtin, ClassNumber};
use super::dictionary::Dictionary;
use super::header::{Label, deleted};
use super::library::{self, Call, Member};
use super::operand::{Operand, Plain, is_null, to_position};
use super::text::{number_text, text};
use super::world::World;
use super::{array, string};
use crate::{Context, Error, List, Result, Runtime, Str, Value};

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

pub(super) fn by_name(
    name: &str,
    receiver: &Value,
    arguments: &[Value],
    cx: &mut Context,
) -> Result<Value> {
    match library::number_of(name) {
        Some(method) => send(method, &[std::slice::from_ref(receiver), arguments].concat(), cx),
        None => Err(refusal(receiver.plain(), name, arguments.len(), &mut cx.rt)),
    }
}

/// The receiver is the first of the operands.
fn send(method: usize, operands: &[Value], cx: &mut Context) -> Result<Value> {
    let (world, receiver) = (World::of(&mut cx.rt), operands[0].plain());
    let member = match receiver {
        Plain::Object(label, _) if label.is_deleted() => None,
        _ => class_of(receiver).and_then(|class| world.member(class, method)),
    };
    let wrapper;
    let (this, arguments) = match receiver {
        Plain::Object(..) => (&operands[0], &operands[1..]),
        _ => {
            wrapper = world.held[class_of(receiver).unwrap_or_default() as usize].clone();
            (&wrapper, operands)
        }
    };
    match member {
        Some(member) if member.arity == arguments.len() => {
            member.run(&mut Call { this, arguments, cx })
        }
        _ => Err(refusal(receiver, library::name_of(method), operands.len() - 1, &mut cx.rt)),
    }
}

/// A call on a primitive goes to its wrapper, with the primitive as its first argument.
fn class_of(receiver: Plain) -> Option<ClassNumber> {
    match receiver {
        Plain::Null => None,
        Plain::Boolean(_) => Some(Builtin::Boolean.number()),
        Plain::Number(_) => Some(Builtin::Number.number()),
        Plain::String(_) => Some(Builtin::String.number()),
        Plain::Object(_, class) => Some(class),
    }
}

#[inline]
fn as_array(value: &Value) -> Option<&List<Value>> {
    value.as_list().filter(|array| !Label(array.label().get()).is_deleted())
}

#[inline]
pub fn get(receiver: &Value, key: &Value, method: i64, cx: &mut Context) -> Result<Value> {
    #[inline(never)]
    fn others(receiver: &Value, key: &Value, method: i64, cx: &mut Context) -> Result<Value> {
        match (Dictionary::of(receiver), receiver.as_str()) {
            (Some(dictionary), _) => with_text(key, cx, |key, _| dictionary.get(key)),
            (None, Some(text)) => Ok(string::get(text, key).into()),
            _ => send1(receiver, key, method, cx),
        }
    }
    match (as_array(receiver), key.as_float()) {
        (Some(array), Some(index)) => Ok(array.get(to_position(index)).unwrap_or_default()),
        _ => others(receiver, key, method, cx),
    }
}

pub fn set(
    receiver: &Value,
    key: &Value,
    item: Value,
    method: i64,
    cx: &mut Context,
) -> Result<Value> {
    if let Some(array) = as_array(receiver) {
        array::set(array, key, item, &mut cx.rt)?;
    } else if let Some(dictionary) = Dictionary::of(receiver) {
        with_text(key, cx, |key, rt| Dictionary::set(dictionary, key, item, rt))?;
    } else {
        return send2(receiver, key, &item, method, cx);
    }
    Ok(Value::NONE)
}

pub fn has(receiver: &Value, key: &Value, method: i64, cx: &mut Context) -> Result<bool> {
    match Dictionary::of(receiver) {
        Some(dictionary) => with_text(key, cx, |key, _| dictionary.has(key)),
        None => Ok(send1(receiver, key, method, cx)?.holds()),
    }
}

/// Gives `use_key` the text of a dictionary's key.
#[inline]
fn with_text<T>(
    key: &Value,
    cx: &mut Context,
    use_key: impl FnOnce(&Str, &mut Runtime) -> T,
) -> Result<T> {
    let converted;
    let key = match (key.as_str(), key.as_float()) {
        (Some(key), _) => key,
        (_, number) => {
            converted = number.map_or_else(|| text(key, cx), |number| Ok(number_text(number)))?;
            &converted
        }
    };
    Ok(use_key(key, &mut cx.rt))
}

pub fn push(receiver: &Value, item: Value, method: i64, cx: &mut Context) -> Result<()> {
    match as_array(receiver) {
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
    match as_array(receiver) {
        Some(array) => Ok(array::length(array)),
        None => others(receiver, method, cx),
    }
}

/// Whether `spawn` on this receiver simply makes a child, if its class has no `spawn` of its own.
#[inline]
pub fn is_ordinary(receiver: impl Operand) -> bool {
    matches!(receiver.plain(), Plain::Object(label, class)
        if !label.is_deleted() && class as usize >= Builtin::ALL.len())
}

/// The slot of a receiver that [is ordinary](is_ordinary).
pub fn slot_for_child(receiver: &Value, rt: &mut Runtime) -> i64 {
    World::of(rt).ensure_slot(receiver).number()
}

/// Why the receiver cannot take a call of `name` with `count` arguments.
#[inline]
pub fn missing(receiver: impl Operand, name: &Str, count: i64, rt: &mut Runtime) -> Error {
    refusal(receiver.plain(), name, count as usize, rt)
}

/// To be called before the getter or setter `name` is used on an instance that may be `null`.
#[inline]
pub fn usable(receiver: impl Operand, name: &Str) -> Result<()> {
    if receiver.is_alive() { Ok(()) } else { Err(unusable(is_null(receiver), name.clone())) }
}

#[cold]
#[inline(never)]
fn unusable(is_null: bool, name: Str) -> Error {
    if is_null { on_null(&name, usize::from(name.starts_with("set_"))) } else { deleted() }
}

#[cold]
pub fn sent_to_null((): (), method: i64) -> Error {
    let name = library::name_of(method as usize);
    on_null(name, usize::from(name.starts_with("set_")))
}

#[cold]
#[inline(never)]
fn on_null(name: &str, count: usize) -> Error {
    Error::new(match (name.split_at_checked(4), name, count) {
        (Some(("get_", property)), _, 0) | (Some(("set_", property)), _, 1) => {
            format!("`null` has no property `{property}`")
        }
        (_, "get" | "set", _) => "`null` cannot be indexed".to_owned(),
        (_, "call", _) => "`null` cannot be called".to_owned(),
        (_, "iterator", _) => "`null` cannot be iterated over".to_owned(),
        _ => format!("cannot call `{name}` on `null`"),
    })
}

#[cold]
#[inline(never)]
fn refusal(receiver: Plain, name: &str, count: usize, rt: &mut Runtime) -> Error {
    let property = name.strip_prefix("get_").filter(|_| count == 0);
    let assigned = name.strip_prefix("set_").filter(|_| count == 1);
    let Some(class) = class_of(receiver) else { return on_null(name, count) };
    let world = World::of(rt);
    let (subject, implicit) = match receiver {
        Plain::Object(label, _) if label.is_deleted() => return deleted(),
        Plain::Object(..) => (format!("object \"{}\"", world.classes[class as usize].name), 0),
        _ => (format!("a {}", world.classes[class as usize].name.to_lowercase()), 1),
    };
    let functions = world.functions(class);
    let arity = |name: &str| functions.iter().find(|it| it.0.as_str() == name).map(|it| it.1);
    if let Some(arity) = arity(name).and_then(|arity| arity.checked_sub(implicit)) {
        let plural = if arity == 1 { "" } else { "s" };
        return Error::new(format!(
            "function `{name}` of {subject} takes {arity} argument{plural}, but is given {count}"
        ));
    }
    if let Some(property) = assigned.filter(|property| arity(&format!("get_{property}")).is_some())
    {
        return Error::new(format!("property `{property}` of {subject} is read-only"));
    }
    let error = Error::new(match property.or(assigned) {
        Some(property) => format!("{subject} has no property `{property}`"),
        None => format!("{subject} has no function `{name}`"),
    });
    let is_script = class as usize >= Builtin::ALL.len();
    let other_case = functions.iter().find(|(other, _)| other.eq_ignore_ascii_case(name));
    let help = match (property, name, other_case) {
        (_, _, Some((other, _))) if other.as_str() != name => {
            format!("did you mean `{}`?", other.strip_prefix("get_").unwrap_or(other))
        }
        (Some(property), ..) if arity(property).is_some() => {
            format!("`{property}` is a function: call it with `()`")
        }
        (Some(_), ..) if class == Builtin::Plugin.number() => {
            "a plugin is marked `@Package`, and exists once its constructor has finished".to_owned()
        }
        (Some(_), ..) if is_script => "only a `public` variable is a property".to_owned(),
        (None, ..) if arity(&format!("get_{name}")).is_some() => {
            format!("`{name}` is a property: leave out the `()`")
        }
        (None, "get" | "set", _) => {
            "`a[k]` calls `a.get(k)`, and `a[k] = v` calls `a.set(k, v)`".into()
        }
        (None, "call", _) => "`f(x)` calls `f.call(x)` if `f` is a variable".to_owned(),
        (None, "iterator", _) => "`foreach` calls `iterator()` on what it goes through".to_owned(),
        _ => return error,
    };
    error.with_help(help)
}

impl World {
    pub(super) fn member(&mut self, class: ClassNumber, method: usize) -> Option<&'static Member> {
        let is_application = self.classes[class as usize].is_application;
        self.members.get(Builtin::ALL.get(class as usize).copied(), is_application, method)
    }
}
