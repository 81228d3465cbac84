//! Errors that several parts of the language share, and how they speak of values.

use super::modules::Module;
use super::types::Kind;
use crate::{Error, Str, Value, View};

/// How many characters of a string an error quotes.
const QUOTED_CHARACTERS: usize = 40;
/// How many keys of a map it lists.
const QUOTED_KEYS: usize = 12;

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

#[cold]
pub fn description(value: &Value) -> Str {
    describe(value).into()
}

/// A failed type assertion. `found` is a [`description`].
#[cold]
pub fn mismatch(subject: &Str, wanted: &Str, found: &Str) -> Error {
    Error::new(format!("`{subject}` must be `{wanted}`, but it is {found}"))
}

/// A failed type assertion of which it is not known what part has failed.
#[cold]
pub fn mismatch_of_whole(subject: &Str, wanted: &Str, value: &Value) -> Error {
    let error = mismatch(subject, wanted, &description(value));
    if wanted.as_str() == "none" {
        return error.with_help("`none` is a value, and matches nothing; its type is `None`");
    }
    let Some(map) = value.as_map() else { return error };
    let entries = map
        .entries()
        .filter_map(|(key, value)| Some(format!("{}: {}", key.as_str()?, Kind::of(&value).name())));
    let mut entries: Vec<String> = entries.take(QUOTED_KEYS + 1).collect();
    entries.iter_mut().skip(QUOTED_KEYS).for_each(|rest| *rest = "...".to_owned());
    error.with_help(format!("the map has {{{}}}", entries.join(", ")))
}

/// For the side of a test that the compiler's own code has ruled out.
#[cold]
pub fn ruled_out((): ()) -> Error {
    Error::internal("a value is none after it was tested")
}
