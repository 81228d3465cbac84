//! What every script has without an import.

use crate::neon::{Bytes, Number, Object};
use crate::{Result, Runtime, Str};

pub fn print(value: &Object, rt: &mut Runtime) -> Result<()> {
    match value {
        Object::Nil => rt.out.write("NIL\n"),
        Object::String(text) => writeln!(rt.out, "{text}"),
        Object::Number(number) => writeln!(rt.out, "{number}"),
        other => writeln!(rt.out, "{other}"),
    }
}

#[inline]
pub fn str(value: Number) -> Result<Str> {
    Ok(value.text())
}

/// NIL if the text is not a number.
pub fn read_number(text: &Str) -> Result<Object> {
    Number::parse(text).map_or(Ok(Object::Nil), |parsed| parsed.map(Object::Number))
}

pub fn bytes_decode_utf8(bytes: &Bytes) -> Result<Object> {
    Ok(match std::str::from_utf8(bytes) {
        Ok(text) => Object::choice("string", text),
        Err(error) => {
            let offset = Number::from(error.valid_up_to());
            Object::choice("error", Object::record([("offset", offset.into())]))
        }
    })
}
