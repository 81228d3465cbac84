//! The keys of collections. A map copies those that could change, on the way in and out.

use std::collections::HashMap;

use super::arguments::native;
use super::buffer::Buffer;
use super::types::{self, Nullable, Sum};
use crate::embed::HostObject;
use crate::list::Item;
use crate::{Code, Error, List, Map, Result, Runtime, Value, argument, memory};

/// Comparing two maps looks up their keys, and so recurses once for each such level.
const MAX_KEYS_WITHIN_KEYS: usize = 200;

pub static KEYSOF: Code =
    native("keysof", |_, arguments, cx| keysof(argument(arguments, 0), &mut cx.rt));

pub fn keysof(collection: &Value, rt: &mut Runtime) -> Result<Value> {
    match collection.as_map() {
        Some(map) => super::keys(map, rt),
        None if let Some(object) = HostObject::of(collection) => {
            Ok(List::new(object.keys()?).into())
        }
        None => super::count(collection).map_or(Ok(Value::NONE), |it| indices(it as usize)),
    }
}

#[inline]
pub fn keysof_list<T: Item>(list: &List<T>) -> Result<Value> {
    indices(list.len())
}

fn indices(count: usize) -> Result<Value> {
    Ok(List::new(memory::collect((0..count).map(|index| Value::from(index as i64)))?).into())
}

/// A value that is equal to `key` and that nothing else can change.
pub fn frozen(key: &Value, rt: &mut Runtime) -> Result<Value> {
    match key.as_list() {
        Some(list) if list.iter().all(|item| item.container().is_none()) => {
            Ok(List::new(list.to_vec()).into())
        }
        _ if key.container().is_none() => Ok(key.clone()),
        _ => Copies::default().of(key, rt),
    }
}

/// The copy of each container met so far, by its address, so that cycles are copied as cycles.
#[derive(Default)]
struct Copies {
    made: HashMap<usize, Value>,
    /// How many keys lie around the value that is being copied.
    keys_within_keys: usize,
}

impl Copies {
    fn of_key(&mut self, key: &Value, rt: &mut Runtime) -> Result<Value> {
        if self.keys_within_keys == MAX_KEYS_WITHIN_KEYS {
            let message = format!("keys cannot lie more than {MAX_KEYS_WITHIN_KEYS} deep in keys");
            return Err(Error::new(message));
        }
        self.keys_within_keys += 1;
        let copy = self.of(key, rt);
        self.keys_within_keys -= 1;
        copy
    }

    fn of(&mut self, value: &Value, rt: &mut Runtime) -> Result<Value> {
        let Some(container) = value.container() else { return Ok(value.clone()) };
        if let Some(copy) = self.made.get(&container.address()) {
            return Ok(copy.clone());
        }
        rt.check_stack()?;
        Ok(if let Some(list) = value.as_list() {
            let copy = List::default();
            self.made.insert(container.address(), copy.clone().into());
            for item in list.iter() {
                copy.push(self.of(&item, rt)?, rt)?;
            }
            copy.into()
        } else if let Some(map) = value.as_map() {
            let copy = Map::default();
            self.made.insert(container.address(), copy.clone().into());
            for (key, item) in map.entries() {
                copy.insert(&self.of_key(&key, rt)?, self.of(&item, rt)?, rt)?;
            }
            copy.into()
        } else if let Some(buffer) = value.downcast::<Buffer>() {
            buffer.copy()
        } else if let Some(nullable) = value.downcast::<Nullable>() {
            types::nullable(self.of(&nullable.0, rt)?)
        } else if let Some(sum) = value.downcast::<Sum>() {
            types::sum(self.of(&sum.0, rt)?, self.of(&sum.1, rt)?)
        } else {
            value.clone()
        })
    }
}
