//! BraneScript's operators and library.
//!
//! No value of the language can be changed. Arrays are lists that nothing stores into, and
//! instances are seen through [`Reflection`]. None is never a value: it is an unset variable or a
//! missing result.

pub mod arithmetic;
pub mod array;
pub mod convert;
mod equality;
pub mod files;
pub mod host;
pub mod merge;
mod mirror;
#[cfg(feature = "brane-packages")]
pub mod packages;
pub mod parallel;
pub mod shape;
pub mod text;

pub use arithmetic::{floor_div, floor_mod};
pub use equality::{equal, unequal};
pub use shape::Kind;

use self::shape::Shaped;
use crate::{Error, Reflection, Result, Runtime, Str, Value, View};

pub fn print(text: &Str, rt: &mut Runtime) -> Result<()> {
    rt.out.write(text.as_bytes())
}

pub fn println(text: &Str, rt: &mut Runtime) -> Result<()> {
    print(text, rt)?;
    rt.out.write("\n")
}

/// `value`, unless it is none.
#[inline]
pub fn present<T: Shaped>(value: T, message: &Str) -> Result<T> {
    if value.is_nothing() { Err(fail(message)) } else { Ok(value) }
}

#[cold]
pub fn absent((): (), message: &Str) -> Error {
    fail(message)
}

#[cold]
pub fn fail(message: &Str) -> Error {
    Error::new(message.as_str())
}

/// An error that names `value` between `start` and `rest`. An empty `help` is none.
#[cold]
pub fn refuse(start: &Str, value: &Value, rest: &Str, help: &Str) -> Error {
    let error = Error::new(format!("{start}{}{rest}", text::describe(value)));
    if help.is_empty() { error } else { error.with_help(help.as_str()) }
}

/// The class and the properties of an instance.
fn instance(value: &Value) -> Option<(&'static Reflection, Vec<Value>)> {
    match value.view() {
        View::Object(object) => object.reflection().zip(object.parts()),
        _ => None,
    }
}

/// The elements of an array, or the properties of an instance.
fn parts(value: &Value) -> Option<Vec<Value>> {
    value.as_list().map(|array| array.to_vec()).or_else(|| Some(instance(value)?.1))
}

#[cfg(test)]
fn array_of<const N: usize>(elements: [Value; N]) -> Value {
    crate::List::new(elements).into()
}
