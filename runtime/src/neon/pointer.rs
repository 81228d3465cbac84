//! Pointers to classes, which are `Option<Gc<T>>`, and to interfaces, which are `Value`s.

use super::panic;
use crate::{Error, Gc, Result, Str, Value};

#[cold]
#[inline(never)]
pub fn nil_pointer() -> Error {
    panic("the pointer is NIL")
}

#[inline(always)]
pub fn pointee<T>(pointer: &Option<Gc<T>>) -> Result<&Gc<T>> {
    pointer.as_ref().ok_or_else(nil_pointer)
}

#[inline(always)]
pub fn pointee_mut<T>(pointer: &mut Option<Gc<T>>) -> Result<&mut Gc<T>> {
    pointer.as_mut().ok_or_else(nil_pointer)
}

/// Also of a function pointer, which is an integer.
pub fn pointer_text(prefix: &Str, pointer: &Value) -> Str {
    let address = pointer.container().map(|object| object.address() as i64);
    format!("<{prefix}:{}>", address.or(pointer.as_int()).unwrap_or(0)).into()
}
