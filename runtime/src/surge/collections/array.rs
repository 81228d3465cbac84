//! The functions of an array.

use crate::list::Item;
use crate::surge::values::compare::equal;
use crate::surge::values::header::Label;
use crate::surge::values::operand::{Operand, to_index};
use crate::surge::values::text::number_text;
use crate::{Error, Lent, List, Result, Runtime, Value};

/// How far beyond its end an array can be written.
const MAX_GROWTH: usize = 1024;

/// An array, typed or not.
pub trait Array {
    type Item: Item + Operand;

    /// `None` for a value that is no array, or one that has been deleted.
    fn as_array(&self) -> Option<&List<Self::Item>>;
}

impl<T: Item + Operand> Array for List<T> {
    type Item = T;

    #[inline]
    fn as_array(&self) -> Option<&Self> {
        Some(self)
    }
}

impl Array for Value {
    type Item = Self;

    #[inline]
    fn as_array(&self) -> Option<&List<Self>> {
        self.as_list().filter(|array| !Label(array.label().get()).is_deleted())
    }
}

#[inline]
pub fn length<T: Item>(array: &List<T>) -> f64 {
    array.count() as f64
}

#[inline]
pub fn get<T: Item + Default>(array: &List<T>, index: impl Operand) -> T {
    array.get(index.position()).unwrap_or_default()
}

#[inline]
pub fn get_lent<T: Item>(array: &Lent<Option<T>>, index: impl Operand) -> &Option<T> {
    array.get(index.position()).unwrap_or(&None)
}

#[inline]
pub fn set<T: Item + Default>(
    array: &List<T>,
    index: impl Operand,
    item: T,
    rt: &mut Runtime,
) -> Result<()> {
    let position = index.position();
    if position >= array.len() {
        return set_beyond_end(array, index.to_number(), item, rt);
    }
    array.overwrite(position, item, rt);
    Ok(())
}

#[inline(never)]
fn set_beyond_end<T: Item + Default>(
    array: &List<T>,
    index: f64,
    item: T,
    rt: &mut Runtime,
) -> Result<()> {
    let position = position_beyond_end(index, array.len())?;
    while array.len() < position {
        array.push(T::default(), rt)?;
    }
    array.push(item, rt)
}

fn position_beyond_end(index: f64, length: usize) -> Result<usize> {
    let position = usize::try_from(to_index(index)).ok().filter(|&at| at < length + MAX_GROWTH);
    position.ok_or_else(|| {
        let (index, last) = (number_text(index), length + MAX_GROWTH - 1);
        Error::new(format!("cannot write at index {index} of an array of length {length}"))
            .with_help(format!("the index must be between 0 and {last}"))
    })
}

#[inline]
pub fn pop<T: Item + Default>(array: &List<T>) -> T {
    array.pop().unwrap_or_default()
}

#[inline]
pub fn shift<T: Item + Default>(array: &List<T>) -> T {
    array.pop_front().unwrap_or_default()
}

pub fn clear<T: Item>(array: &List<T>) {
    array.edit(Vec::clear);
}

pub fn reverse<T: Item>(array: List<T>) -> List<T> {
    array.reorder(<[T]>::reverse);
    array
}

pub fn index_of<T: Item + Operand>(array: &List<T>, sought: impl Operand) -> f64 {
    let position = array.with_items(|items| items.iter().position(|item| equal(item, &sought)));
    position.map_or(-1.0, |position| position as f64)
}

/// Whether `foreach` can go through the value by its positions.
#[inline]
pub fn is_array(value: &Value) -> bool {
    value.as_array().is_some()
}

/// The length of a value that [is an array](is_array).
#[inline]
pub fn count(array: &Value) -> i64 {
    array.as_list().map_or(0, List::count)
}

/// The item that an iteration has come to.
#[inline]
pub fn reach<T: Item>(array: &List<T>, position: i64) -> Result<T> {
    array.get(position as usize).ok_or_else(shrunk)
}

#[inline]
pub fn reach_lent<T: Item>(array: &Lent<T>, position: i64) -> Result<&T> {
    array.get(position as usize).ok_or_else(shrunk)
}

#[inline]
pub fn reach_in_value(array: &Value, position: i64) -> Result<Value> {
    array.as_list().and_then(|array| array.get(position as usize)).ok_or_else(shrunk)
}

#[cold]
#[inline(never)]
pub(crate) fn shrunk() -> Error {
    Error::new("the array has become shorter while it was being gone through")
        .with_help("go through a copy, or by index from the end")
}
