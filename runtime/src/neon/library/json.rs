//! The module `json`.
//!
//! Not serde_json: a number keeps 34 decimal digits, a script can see the words and the position
//! of an error, and nesting has no limit.

mod reader;

use std::fmt::{self, Write};

use crate::neon::{Number, Object};
use crate::{Result, Str};

pub fn decode(json: &Str) -> Result<Object> {
    Ok(match reader::read(json) {
        Ok(data) => Object::choice("data", data),
        Err(reader::Fault { message, rest }) => {
            let index = Number::from(json.count() - rest.chars().count());
            let error = Object::record([("message", message.into()), ("index", index.into())]);
            Object::choice("error", error)
        }
    })
}

pub fn encode(data: &Object) -> Result<Str> {
    Ok(Str::of(Json(data)))
}

struct Json<'a>(&'a Object);

impl fmt::Display for Json<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        type Members<'a> = Box<dyn Iterator<Item = (Option<&'a Str>, &'a Object)> + 'a>;
        // Each collection that has been begun: its members to come, and its closing bracket.
        let mut open: Vec<(Members, &str)> = vec![(Box::new([(None, self.0)].into_iter()), "")];
        let mut is_first = true;
        while let Some((members, closer)) = open.last_mut() {
            let separator = if std::mem::take(&mut is_first) { "" } else { "," };
            let Some((key, value)) = members.next() else {
                out.write_str(closer)?;
                open.pop();
                continue;
            };
            out.write_str(separator)?;
            if let Some(key) = key {
                write_string(key, out)?;
                out.write_char(':')?;
            }
            is_first = matches!(value, Object::Array(_) | Object::Dictionary(_));
            match value {
                Object::Nil => out.write_str("null"),
                Object::Boolean(value) => write!(out, "{value}"),
                Object::Number(value) => write!(out, "{value}"),
                Object::String(text) => write_string(text, out),
                Object::Bytes(_) | Object::Handle(_) => out.write_str("?unknown"),
                Object::Array(items) => {
                    open.push((Box::new(items.iter().map(|item| (None, item))), "]"));
                    out.write_char('[')
                }
                Object::Dictionary(entries) => {
                    let entries = entries.entries().into_iter();
                    open.push((Box::new(entries.map(|(key, value)| (Some(key), value))), "}"));
                    out.write_char('{')
                }
            }?;
        }
        Ok(())
    }
}

/// Each letter that can follow a backslash, and what the two stand for.
const ESCAPES: [(char, char); 8] = [
    ('"', '"'),
    ('\\', '\\'),
    ('/', '/'),
    ('b', '\x08'),
    ('f', '\x0c'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
];

fn needs_escape(character: char) -> bool {
    matches!(character, '"' | '\\' | ..' ')
}

fn write_string(mut text: &str, out: &mut fmt::Formatter) -> fmt::Result {
    out.write_char('"')?;
    while let Some(end) = text.find(needs_escape) {
        out.write_str(&text[..end])?;
        let byte = text.as_bytes()[end];
        match ESCAPES.iter().find(|(_, meaning)| *meaning == char::from(byte)) {
            Some((letter, _)) => write!(out, "\\{letter}"),
            None => write!(out, "\\u{byte:04x}"),
        }?;
        text = &text[end + 1..];
    }
    write!(out, "{text}\"")
}
