//! Reading and storing by index, and counting.

use super::arguments::{Parameter, first, native, scripted};
use super::buffer::Buffer;
use super::modules::Module;
use super::{describe, insert, look_up};
use crate::embed::{Form, HostObject};
use crate::list::Item;
use crate::{Code, Error, List, Map, Result, Runtime, Str, Value, View, argument};

pub static COUNT: Code =
    native("count", |_, arguments, _| count(argument(arguments, 0)).map(Value::from));

pub static APPEND: Code = scripted("append", |_, arguments, cx| {
    let [list, item] = first(arguments);
    append(list, item.clone(), &mut cx.rt).map(Value::from)
});

/// `collection[key]`.
pub fn get(collection: &Value, key: &Value) -> Result<Value> {
    if let Some(map) = collection.as_map() {
        return Ok(look_up(map, key));
    }
    match collection.view() {
        View::List(list) => item(list, key),
        View::Str(text) => Ok(character_by(text, key).into()),
        View::Object(_) if let Some(object) = HostObject::of(collection) => {
            object.get(collection, key)
        }
        View::Object(_) => {
            let buffer = collection.downcast::<Buffer>().zip(key.as_int());
            Ok(buffer.and_then(|(buffer, index)| buffer.get(index)).into())
        }
        View::Symbol(_) => {
            let module = collection.symbol::<Module>().zip(key.as_str());
            Ok(module.and_then(|(module, name)| (module.member)(name)).into())
        }
        _ => Ok(Value::NONE),
    }
}

/// [`get`] for a view of the host's data.
pub fn get_lent(view: impl Into<Value>, key: &Value) -> Result<Value> {
    get(&view.into(), key)
}

#[inline]
pub fn get_at(collection: &Value, index: i64) -> Result<Value> {
    match collection.as_list() {
        Some(list) => list.item(index),
        None => get(collection, &index.into()),
    }
}

#[inline]
pub fn item<T: Item>(list: &List<T>, index: &Value) -> Result<T> {
    list.item(list_index(index)?)
}

#[inline]
pub fn character(text: &Str, index: i64) -> Option<Str> {
    // A negative index becomes one that is too large.
    text.character(index as usize)
}

#[inline]
pub fn character_by(text: &Str, index: &Value) -> Option<Str> {
    character(text, index.as_int()?)
}

/// Whether `map` is a map that has `key`.
pub fn has_key(map: &Value, key: &Value) -> bool {
    map.as_map().is_some_and(|map| map.has(key))
}

/// `collection[key] = value`.
pub fn set(collection: &Value, key: &Value, value: Value, rt: &mut Runtime) -> Result<()> {
    if let Some(map) = collection.as_map() {
        insert(map, key, value, rt)
    } else if let Some(list) = collection.as_list() {
        put(list, key, value, rt)
    } else if let Some(buffer) = collection.downcast::<Buffer>() {
        buffer.set(key, &value)
    } else if let Some(object) = HostObject::of(collection) {
        object.set(key, &value)
    } else {
        Err(unchangeable(collection))
    }
}

#[inline]
pub fn set_at(collection: &Value, index: i64, value: Value, rt: &mut Runtime) -> Result<()> {
    match collection.as_list() {
        Some(list) => list.put(index, value, rt),
        None => set(collection, &index.into(), value, rt),
    }
}

#[inline]
pub fn put<T: Item>(list: &List<T>, index: &Value, item: T, rt: &mut Runtime) -> Result<()> {
    list.put(list_index(index)?, item, rt)
}

#[inline]
pub fn append(list: &Value, item: Value, rt: &mut Runtime) -> Result<()> {
    match list.as_list() {
        Some(list) => list.push(item, rt),
        None => append_other(list, &item),
    }
}

#[cold]
fn append_other(list: &Value, item: &Value) -> Result<()> {
    match HostObject::of(list) {
        Some(object) if let Form::List(length) = object.hosted.form()? => {
            object.set(&(length as i64).into(), item)
        }
        _ => Err(Parameter("append", 1).refuse("a list", list)),
    }
}

#[inline]
pub fn count(collection: &Value) -> Result<i64> {
    collection.as_list().map_or_else(|| count_other(collection), |list| Ok(list.count()))
}

#[inline]
pub fn count_characters(text: &Str) -> i64 {
    text.count() as i64
}

fn count_other(collection: &Value) -> Result<i64> {
    if let Some(object) = HostObject::of(collection) {
        return object.hosted.count().map(|count| count as i64);
    }
    let length = (collection.as_str().map(Str::count))
        .or_else(|| collection.as_map().map(Map::len))
        .or_else(|| collection.downcast::<Buffer>().map(|buffer| buffer.len()));
    let refuse = || Parameter("count", 1).refuse("a list, a map, a string or a buffer", collection);
    length.map(|length| length as i64).ok_or_else(refuse)
}

#[inline]
fn list_index(index: &Value) -> Result<i64> {
    index.as_int().ok_or_else(|| not_an_index(index))
}

#[cold]
#[inline(never)]
fn not_an_index(index: &Value) -> Error {
    let error = Error::new(format!("a list's index must be an int, but it is {}", describe(index)));
    match index.view() {
        View::Float(_) => error.with_help("`/` always gives a float; `math.floor` makes an int"),
        View::Str(_) => error.with_help("a list has no fields; `count(list)` is its length"),
        _ => error,
    }
}

#[cold]
fn unchangeable(collection: &Value) -> Error {
    let help = match collection.view() {
        View::Str(_) => "strings never change: build a new one with `string.cat`",
        _ => "only a list, a map or a buffer can be changed",
    };
    Error::new(format!("cannot store into {}", describe(collection))).with_help(help)
}
