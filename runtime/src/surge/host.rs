//! What a program needs when a Rust host runs its frames and trades values with it.

use std::time::Duration;

use super::collections::dictionary::{self, Dictionary};
use super::guests::{self, Guest};
use super::library::send::by_name;
use super::objects::frame::{Outcome, frame};
use super::objects::hooks;
use super::objects::tree::Child;
use super::objects::world::World;
use super::values::header::Header;
use super::values::operand::{Operand, Plain};
use super::values::text::plain_text;
use crate::embed::{Data, Dialect, Embed, Objects};
use crate::{Context, Error, Gc, Object, Result, Runtime, Str, Value};

pub static DIALECT: Dialect = Dialect {
    to_value,
    to_data: |value, rt| to_data(value, rt, 0),
    objects: Objects { call, has_method },
};

fn to_value(data: Data, rt: &mut Runtime) -> Result<Value> {
    match data {
        Data::List(items) => {
            let items = items.into_iter().map(|item| Value::from_data(item, rt));
            let items = items.collect::<Result<_>>()?;
            Ok(World::of(rt).new_array(items))
        }
        Data::Map(entries) => {
            let (count, mut parts) = (entries.len(), Vec::new());
            for (key, value) in entries {
                if matches!(key, Data::List(_) | Data::Map(_)) {
                    return Err(key.mismatch("the key of a dictionary"));
                }
                let key = match key {
                    Data::Int(number) => Str::of_integer(number),
                    Data::Decimal(digits) => digits,
                    other => plain_text(Value::from_data(other, rt)?),
                };
                parts.push((key.into(), Value::from_data(value, rt)?));
            }
            let made = World::of(rt).new_dictionary(parts);
            match made.as_dictionary().is_some_and(|made| made.len() == count) {
                true => Ok(made),
                false => Err(Data::refusal("two keys of a map are the same as text")),
            }
        }
        Data::Int(_) | Data::Decimal(_) => data.into_float().map(Value::from),
        Data::Object(hosted) => Ok(guests::adopt(Guest::Object(hosted.admitted(rt.link())?), rt)),
        Data::Closure(closure) => {
            Ok(guests::adopt(Guest::Closure(closure.admitted(rt.link())?), rt))
        }
        Data::Handle(handle) => rt.link().value(&handle),
        scalar => Value::from_data(scalar, rt),
    }
}

fn to_data(value: &Value, rt: &mut Runtime, depth: usize) -> Result<Data> {
    Data::check_depth(depth)?;
    match (value.plain(), value.as_list(), value.as_dictionary()) {
        (Plain::Null, ..) => Ok(Data::None),
        (Plain::Boolean(boolean), ..) => Ok(Data::Bool(boolean)),
        // serde reads a tagged enum before it knows which of its numbers are integers.
        (Plain::Number(number), ..) if let Some(whole) = exact_integer(number) => {
            Ok(Data::Int(whole))
        }
        (Plain::Number(number), ..) => Ok(Data::Float(number)),
        (Plain::String(text), ..) => Ok(Data::Text(text.clone())),
        (Plain::Object(label, _), Some(array), _) if !label.is_deleted() => array
            .iter()
            .map(|item| to_data(&item, rt, depth + 1))
            .collect::<Result<_>>()
            .map(Data::List),
        (_, _, Some(map)) => {
            let entry = |key| Ok((to_data(&dictionary::get(map, &key), rt, depth + 1)?, key));
            let entries = dictionary::keys(map).into_iter().map(entry);
            let entries = entries.map(|entry| entry.map(|(value, key)| (Data::Text(key), value)));
            entries.collect::<Result<_>>().map(Data::Map)
        }
        _ if let Some(guest) = guests::of(value) => Ok(guest.to_data()),
        _ if value.header().is_some() => Ok(Data::Handle(rt.link().keep(value))),
        _ => Err(Data::cannot_cross("an object")),
    }
}

fn exact_integer(number: f64) -> Option<i64> {
    let whole = number as i64;
    let is_exact = (whole as f64).to_bits() == number.to_bits();
    (is_exact && whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS).then_some(whole)
}

fn call(
    object: &Value,
    method: Option<&str>,
    given: Vec<Data>,
    cx: &mut Context,
) -> Result<Vec<Data>> {
    if hooks::get(|hooks| &hooks.invoke, &mut cx.rt).is_none() {
        return Err(Data::refusal("no object of this script can be called from Rust")
            .with_help("that is compiled in if a signature or a field mentions `Handle`"));
    }
    let operands = [method.unwrap_or("call").into(), to_value(Data::List(given), &mut cx.rt)?];
    Ok(vec![by_name("__invoke", object, &operands, cx)?.to_data(&mut cx.rt)?])
}

fn has_method(object: &Value, method: &str, cx: &mut Context) -> bool {
    object.is_alive()
        && by_name("hasFunction", object, &[method.into()], cx).is_ok_and(|it| it.holds())
}

/// From here on, time passes only in [`step`].
pub fn stop_clock(rt: &mut Runtime) {
    World::of(rt).clock.stepped = Some(Duration::ZERO);
}

/// Runs one frame, `seconds` after the last, and tells whether the program goes on.
pub fn step(seconds: f64, cx: &mut Context) -> Result<bool> {
    cx.rt.sweep_handles();
    let clock = &mut World::of(&mut cx.rt).clock;
    let later = Duration::try_from_secs_f64(seconds).ok();
    let Some(now) = later.and_then(|later| clock.elapsed().checked_add(later)) else {
        return Err(Error::new(format!("a frame cannot take {seconds} seconds")));
    };
    clock.stepped = Some(now);
    let update = hooks::get(|hooks| &hooks.update, &mut cx.rt);
    Ok(frame(&update, cx)? != Outcome::Exited)
}

/// The `self` of a host's method: a number that no other object of the script ever has.
#[inline]
pub fn object_number(object: impl Operand) -> i64 {
    if let Plain::Object(label, _) = object.plain() { label.age() as i64 } else { 0 }
}

/// Another argument of such a method, if that takes a `u64`.
pub fn number_if_object(value: &Value) -> Value {
    if value.header().is_some() { (object_number(value) as f64).into() } else { value.clone() }
}

#[cold]
pub fn has_exited() -> Error {
    Error::new("the Application has exited")
}

/// Removes an object whose construction has failed, and all below it. No destructor runs.
#[cold]
pub fn abandon<T: Object>(object: &Gc<T>, error: Error, rt: &mut Runtime) -> Error {
    if let Some(slot) = Header::of(object).and_then(|header| header.slot.get()) {
        let world = World::of(rt);
        world.tree.unlink(slot, Child::Removed);
        world.release_subtree(slot);
    }
    error
}
