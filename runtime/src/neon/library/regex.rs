//! The module `regex`. [`pattern`] puts Neon's syntax into that of the regex crate.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use regex::{Regex, RegexBuilder};

use super::pattern::{self, Fault};
use crate::neon::{Array, Handle, Number, Object, number, panic};
use crate::{Result, Str};

const MOST_PATTERNS_KEPT: usize = 256;

struct Matcher(Arc<Regex>);

impl Handle for Matcher {
    fn kind(&self) -> &'static str {
        "REGEX"
    }
}

// `search` takes its pattern as text on each call. No script can tell that this is here, which
// leaves the module without effects. The count is atomic, as a script may take its share to another thread.
thread_local! {
    static MATCHERS: RefCell<HashMap<Pattern, Arc<Regex>>> = RefCell::default();
}

/// Its text, and whether it ignores case.
type Pattern = (Box<str>, bool);

fn build(text: &str, ignores_case: bool) -> Result<Arc<Regex>, Fault> {
    let translated = pattern::translate(text, ignores_case)?;
    match RegexBuilder::new(&translated).dot_matches_new_line(true).build() {
        Ok(regex) => Ok(Arc::new(regex)),
        Err(_) => Err(Fault { index: 0, message: "the pattern is too large".into() }),
    }
}

/// NIL if the pattern is faulty.
pub fn compile(
    text: &Str,
    ignores_case: bool,
    index: &mut Number,
    message: &mut Str,
) -> Result<Object> {
    let key = (text.as_str().into(), ignores_case);
    let built = MATCHERS.with_borrow_mut(|matchers| {
        if let Some(matcher) = matchers.get(&key) {
            return Ok(matcher.clone());
        } else if matchers.len() == MOST_PATTERNS_KEPT {
            matchers.clear();
        }
        build(text, ignores_case).inspect(|matcher| drop(matchers.insert(key, matcher.clone())))
    });
    Ok(built.map(|regex| Object::handle(Matcher(regex))).unwrap_or_else(|fault| {
        (*index, *message) = (fault.index.into(), fault.message.into());
        Object::Nil
    }))
}

/// The first and the last character of each group, or -1 twice for one that took no part.
pub fn positions(matcher: &Object, target: &Str) -> Result<Array<Number>> {
    let Some(Matcher(regex)) = matcher.as_handle() else {
        return Err(panic("this Regex is not one that regex.prepare has made"));
    };
    // Most searches fail, and this tells so without an allocation.
    let Some(groups) = regex.is_match(target).then(|| regex.captures(target)).flatten() else {
        return Ok(Array::default());
    };
    let is_ascii = target.count() == target.len();
    let position = |offset| if is_ascii { offset } else { target[..offset].chars().count() } as i64;
    let ends = groups.iter().flat_map(|group| {
        group.map_or([-1, -1], |group| [position(group.start()), position(group.end()) - 1])
    });
    Ok(ends.map(number).collect())
}
