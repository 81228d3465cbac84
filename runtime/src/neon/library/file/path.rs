//! Paths as text: nothing here looks at the file system.

use std::path::{MAIN_SEPARATOR, is_separator};

use crate::neon::Array;
use crate::{Result, Str};

pub fn separator() -> Result<Str> {
    Ok(MAIN_SEPARATOR.into())
}

pub fn path_join(parts: &Array<Str>) -> Result<Str> {
    Ok(join(parts.iter().map(Str::as_str)).into())
}

pub fn path_split(path: &Str, directory: &mut Str, name: &mut Str) -> Result<()> {
    let parts = split(path);
    (*directory, *name) = (parts.0.into(), parts.1.into());
    Ok(())
}

pub fn wildcard_match(pattern: &Str, name: &Str) -> Result<bool> {
    Ok(matches(pattern, name))
}

pub(super) fn join<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let path = std::path::PathBuf::from_iter(parts.into_iter().filter(|part| !part.is_empty()));
    path.to_string_lossy().into()
}

pub(super) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once(is_separator).unwrap_or(("", path))
}

/// Each piece between two stars is taken where it first fits, which never needs undoing.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
    let mut pieces = pattern.split('*');
    let Some(mut rest) = pieces.next().and_then(|first| after(first, name)) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    for piece in pieces {
        match tails(rest).find_map(|tail| after(piece, tail)) {
            Some(left) => rest = left,
            None => return false,
        }
    }
    tails(rest).any(|tail| after(last, tail) == Some(""))
}

/// What is left of `name`, if it starts with this piece of a pattern.
fn after<'a>(piece: &str, name: &'a str) -> Option<&'a str> {
    piece.chars().try_fold(name, |rest, wanted| {
        rest.strip_prefix(|actual| wanted == '?' || wanted == actual)
    })
}

fn tails(name: &str) -> impl Iterator<Item = &str> {
    name.char_indices().map(|(start, _)| &name[start..]).chain([""])
}
