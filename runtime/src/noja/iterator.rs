//! `makeIterator`. An iterator is a plain map, which a script may read and change.

use super::arguments::{Parameter, first, scripted};
use super::to_string::call_method;
use super::{get, get_at, item, key_in_map, keysof, value_in_map};
use crate::embed::HostObject;
use crate::list::Item;
use crate::{Code, Context, List, Map, Result, Runtime, Value, argument, int, text};

pub static MAKE_ITERATOR: Code = scripted("makeIterator", |_, arguments, cx| {
    let [collection, use_method] = first(arguments);
    length(collection)?;
    if Parameter("makeIterator", 2).switch(use_method)?
        && let Some(own) = call_method(collection, "iter", cx)
    {
        return own;
    }
    let fields = [
        (text!("set"), collection.clone()),
        (text!("keys"), keysof(collection, &mut cx.rt)?),
        (text!("index"), Value::NONE),
        (text!("next"), Value::from(&NEXT)),
    ];
    Ok(Map::new(fields.map(|(name, value)| (name.into(), value))).into())
});

static NEXT: Code = Code {
    has_extra_results: true,
    ..scripted("next", |_, arguments, cx| next(argument(arguments, 0), cx))
};

/// Gives the next value, and leaves its key and its position as extra results.
fn next(iterator: &Value, cx: &mut Context) -> Result<Value> {
    let refuse = || {
        Parameter("next", 1).refuse("an iterator", iterator).with_help("write `iterator->next()`")
    };
    let map = iterator.as_map().ok_or_else(refuse)?;
    let [set, keys, index] = [text!("set"), text!("keys"), text!("index")].map(Value::from);
    let field = |name| map.get(name).ok_or_else(refuse);
    let (collection, keys, last) = (field(&set)?, field(&keys)?, field(&index)?);
    let is_collection = collection.as_list().is_some()
        || collection.as_map().is_some()
        || HostObject::of(&collection).is_some();
    let count = keys.as_list().filter(|_| is_collection).map(List::count).ok_or_else(refuse)?;
    let position = if last.is_none() { 0 } else { int::add(last.as_int().ok_or_else(refuse)?, 1)? };
    if position >= count {
        cx.rt.set_extra_results([]);
        return Ok(Value::NONE);
    }
    map.insert(&index, position.into(), &mut cx.rt)?;
    let key = get_at(&keys, position)?;
    let value = get(&collection, &key)?;
    cx.rt.set_extra_results([key, position.into()]);
    Ok(value)
}

/// How many items an iterator over `collection` gives.
pub fn length(collection: &Value) -> Result<i64> {
    if HostObject::of(collection).is_some() {
        return super::count(collection);
    }
    let length = collection.as_list().map(List::len).or(collection.as_map().map(Map::len));
    let refuse = || Parameter("makeIterator", 1).refuse("a list or a map", collection);
    Ok(length.ok_or_else(refuse)? as i64)
}

#[inline]
pub fn item_at(collection: &Value, position: &Value, rt: &mut Runtime) -> Result<Value> {
    match collection.as_list() {
        Some(list) => item(list, position),
        None => map_item_at(collection, position, rt),
    }
}

fn map_item_at(map: &Value, position: &Value, rt: &mut Runtime) -> Result<Value> {
    if HostObject::of(map).is_some() {
        return get(map, &key_at(map, position, rt)?);
    }
    let entry = map.as_map().zip(position.as_int());
    entry.map_or(Ok(Value::NONE), |(map, position)| value_in_map(map, position, rt))
}

pub fn key_at(collection: &Value, position: &Value, rt: &mut Runtime) -> Result<Value> {
    if let Some((object, position)) = HostObject::of(collection).zip(position.as_int()) {
        return object.key_at(position);
    }
    let entry = collection.as_map().zip(position.as_int());
    entry.map_or(Ok(position.clone()), |(map, position)| key_in_map(map, position, rt))
}

#[inline]
pub fn list_key_at<T: Item>(_: &List<T>, position: i64) -> i64 {
    position
}
