//! Growth that can fail, so that an absurd allocation is a script's error and not an abort.
//!
//! There are limits as well, since a system promises far more memory than it can give.

use std::cell::Cell;
use std::collections::TryReserveError;

use crate::{Error, Result};

const GIB: usize = 1 << 30;
const MAX_STRING_BYTES: usize = GIB;
const MAX_LIST_BYTES: usize = 4 * GIB;
const MIN_CAPACITY: usize = 4;

thread_local! {
    /// Whether whoever is allocating now can take a refusal.
    pub(crate) static EXPECTS_REFUSAL: Cell<bool> = const { Cell::new(false) };
}

/// Makes room for `length` items in all.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, length: usize) -> Result<()> {
    #[cold]
    #[inline(never)]
    fn grow<T>(items: &mut Vec<T>, length: usize) -> Result<()> {
        let (limit, present) = (MAX_LIST_BYTES / size_of::<T>().max(1), items.len());
        let capacity = next_capacity(items.capacity(), length, limit);
        let has_grown = capacity.is_some_and(|it| tries(|| items.try_reserve_exact(it - present)));
        if has_grown { Ok(()) } else { Err(no_room(length, "elements")) }
    }
    if length > items.capacity() { grow(items, length) } else { Ok(()) }
}

/// Makes room for `length` bytes in all.
#[inline]
pub(crate) fn reserve_text(text: &mut String, length: usize) -> Result<()> {
    #[inline(never)]
    fn grow(text: &mut String, length: usize) -> Result<()> {
        let Some(capacity) = next_capacity(text.capacity(), length, MAX_STRING_BYTES) else {
            return Err(Error::new("out of memory: a string cannot be longer than 1 GiB"));
        };
        let has_grown = tries(|| text.try_reserve_exact(capacity - text.len()));
        if has_grown { Ok(()) } else { Err(no_room(length, "bytes of text")) }
    }
    if length > text.capacity() { grow(text, length) } else { Ok(()) }
}

#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    reserve(items, items.len() + 1)?;
    items.push(item);
    Ok(())
}

#[inline]
pub(crate) fn push_str(text: &mut String, tail: &str) -> Result<()> {
    reserve_text(text, text.len() + tail.len())?;
    text.push_str(tail);
    Ok(())
}

/// All the items, of which there may be absurdly many.
pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    reserve(&mut all, items.len())?;
    all.extend(items);
    Ok(all)
}

#[inline]
fn next_capacity(capacity: usize, length: usize, limit: usize) -> Option<usize> {
    (length <= limit).then(|| length.max(2 * capacity).max(MIN_CAPACITY).min(limit))
}

#[inline]
fn tries(allocate: impl FnOnce() -> Result<(), TryReserveError>) -> bool {
    EXPECTS_REFUSAL.set(true);
    let outcome = allocate();
    EXPECTS_REFUSAL.set(false);
    outcome.is_ok()
}

#[cold]
fn no_room(count: usize, things: &str) -> Error {
    Error::new(format!("out of memory: there is no room for {count} {things}"))
}
