//! Maps whose keys are computed. The values of a typed one always admit none, as `T::default()`.

use super::frozen;
use crate::list::Item;
use crate::{List, Map, Result, Runtime, Value, memory};

#[inline]
pub fn look_up<T: Item + Default>(map: &Map<T>, key: &Value) -> T {
    map.get(key).unwrap_or_default()
}

#[inline]
pub fn insert<T: Item>(map: &Map<T>, key: &Value, value: T, rt: &mut Runtime) -> Result<()> {
    match key.container() {
        None => map.insert(key, value, rt),
        Some(_) => map.insert(&frozen(key, rt)?, value, rt),
    }
}

pub fn keys<T: Item>(map: &Map<T>, rt: &mut Runtime) -> Result<Value> {
    let mut keys = memory::collect((0..map.len()).map(|_| Value::NONE))?;
    for (position, key) in (0..).zip(&mut keys) {
        *key = key_in_map(map, position, rt)?;
    }
    Ok(List::new(keys).into())
}

/// The key that was inserted at `position`.
#[inline]
pub fn key_in_map<T: Item>(map: &Map<T>, position: i64, rt: &mut Runtime) -> Result<Value> {
    let key = map.entry(position as usize).map(|(key, _)| key).unwrap_or_default();
    if key.container().is_none() { Ok(key) } else { frozen(&key, rt) }
}

/// The value under the key that was inserted at `position`.
#[inline]
pub fn value_in_map<T: Item + Default>(map: &Map<T>, position: i64, rt: &mut Runtime) -> Result<T> {
    let (key, value) = map.entry(position as usize).unwrap_or_default();
    // A key with NaN in it finds nothing, here as in an iterator's `next`.
    let may_be_lost = key.as_float().is_some() || key.container().is_some();
    Ok(if may_be_lost { look_up(map, &frozen(&key, rt)?) } else { value })
}
