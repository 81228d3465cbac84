//! Errors that several parts of the language share, and how they speak of values.

use super::modules::Module;
use super::types::Kind;
use crate::{Error, Str, Value, View};

/// How many characters of a string an error quotes.
const QUOTED_CHARACTERS: usize = 40;

/// A value as the subject of a sentence.
pub(super) fn describe(value: &Value) -> String {
    match value.view() {
        View::Bool(truth) => format!("the bool {truth}"),
        View::Int(number) => format!("the int {number}"),
        View::Float(number) => format!("the float {number:?}"),
        View::Str(text) => match text.char_indices().nth(QUOTED_CHARACTERS) {
            Some((cut, _)) => format!("the string {:?}...", &text[..cut]),
            None => format!("the string {text:?}"),
        },
        _ => match (value.symbol::<Kind>(), value.symbol::<Module>()) {
            (Some(kind), _) => format!("the type {}", kind.name()),
            (_, Some(module)) => format!("the module `{}`", module.name),
            _ => Kind::of(value).noun().to_owned(),
        },
    }
}

/// An error that the compiler has worded. An empty `help` is none.
#[cold]
pub fn failure(message: &Str, help: &Str) -> Error {
    let error = Error::new(message.as_str());
    if help.is_empty() { error } else { error.with_help(help.as_str()) }
}

#[cold]
pub fn unassigned(name: &Str) -> Error {
    Error::new(format!("`{name}` is not defined yet"))
        .with_help("a variable or a function exists once its assignment or its `fun` has run")
}

/// `annotation` is the script's own text.
#[cold]
pub fn mismatch(parameter: &Str, annotation: &Str, value: &Value) -> Error {
    let found = describe(value);
    let error = Error::new(format!("`{parameter}` must be `{annotation}`, but it is {found}"));
    match value.view() {
        View::None => error.with_help("an argument that is left out is none"),
        View::Map(map) if !map.is_empty() => {
            let keys = map.entries().filter_map(|(key, value)| {
                Some(format!("{}: {}", key.as_str()?, Kind::of(&value).name()))
            });
            let mut keys: Vec<String> = keys.take(13).collect();
            keys.iter_mut().skip(12).for_each(|rest| *rest = "...".to_owned());
            error.with_help(format!("the map has {{{}}}", keys.join(", ")))
        }
        _ => error,
    }
}

/// For the side of a test that the compiler's own code has ruled out.
#[cold]
pub fn ruled_out((): ()) -> Error {
    Error::internal("a value is none after it was tested")
}
