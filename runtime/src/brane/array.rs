//! Arrays.

use super::shape::{Shape, Shaped};
use super::text::describe;
use crate::list::Item;
use crate::{Error, List, Result, Runtime, Value};

#[inline]
pub fn element<T: Item>(array: &List<T>, index: i64) -> Result<T> {
    array.get(index as usize).ok_or_else(|| out_of_range(index, array.len()))
}

#[inline]
pub fn index(array: &Value, index: i64) -> Result<Value> {
    element(array.as_list().ok_or_else(|| no_array("index", array))?, index)
}

#[inline]
pub fn len(array: &Value) -> Result<i64> {
    array.as_list().map(List::count).ok_or_else(|| no_array("take the length of", array))
}

/// For an array that a conversion is still filling.
pub fn push(array: &Value, element: &Value, rt: &mut Runtime) -> Result<()> {
    array.as_list().map_or(Ok(()), |array| array.push(element.clone(), rt))
}

/// The array, if all its elements have one type.
#[inline]
pub fn uniform<T: Item + Shaped>(array: List<T>) -> Result<List<T>> {
    array.with_items(|elements| {
        let mut shapes = elements.iter().map(Shaped::shape);
        let Some(first) = shapes.next() else { return Ok(()) };
        let common = |known: Shape, next| known.common(next).ok_or_else(|| mixed(known, next));
        shapes.try_fold(first, common).map(drop)
    })?;
    Ok(array)
}

#[cold]
#[inline(never)]
fn mixed(first: Shape, later: Shape) -> Error {
    Error::new(format!("an array cannot hold both {first} and {later}"))
        .with_help("all elements must have the same type")
}

#[cold]
#[inline(never)]
fn out_of_range(index: i64, length: usize) -> Error {
    let error = |array: &str| Error::new(format!("index {index} is out of range for {array}"));
    match length {
        0 => error("an empty array"),
        1 => error("an array of 1 element").with_help("its only index is 0"),
        _ => error(&format!("an array of {length} elements"))
            .with_help(format!("its indexes go from 0 to {}", length - 1)),
    }
}

#[cold]
#[inline(never)]
fn no_array(action: &str, value: &Value) -> Error {
    Error::new(format!("cannot {action} {}", describe(value)))
        .with_help("only an array has elements")
}
