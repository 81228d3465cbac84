//! Growth that can fail, so that an absurd allocation is a script's error and not an abort.
//!
//! There are limits as well, since a system promises far more memory than it can give.

use std::cell::Cell;

use crate::{Error, ErrorKind, Result};

const GIB: usize = 1 << 30;
const MAX_STRING_BYTES: usize = GIB;
const MAX_LIST_BYTES: usize = 4 * GIB;
const MIN_CAPACITY: usize = 4;
/// A list that is smaller grows fourfold, as moving it takes longer than filling it.
const SMALL_LIST_BYTES: usize = 512;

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
        let present = items.len();
        grow_list::<T, _, _>(items.capacity(), length, |it| items.try_reserve_exact(it - present))
    }
    if length > items.capacity() { grow(items, length) } else { Ok(()) }
}

/// Makes room for `length` bytes in all.
#[inline]
pub(crate) fn reserve_text(text: &mut String, length: usize) -> Result<()> {
    #[inline(never)]
    fn grow(text: &mut String, length: usize) -> Result<()> {
        grow_text(text.capacity(), length, |capacity| text.try_reserve_exact(capacity - text.len()))
    }
    if length > text.capacity() { grow(text, length) } else { Ok(()) }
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

/// Has `allocate` make room for at least `length` items, where room for `outgrown` was too little.
#[inline]
pub(crate) fn grow_list<T, Room, E>(
    outgrown: usize,
    length: usize,
    allocate: impl FnOnce(usize) -> Result<Room, E>,
) -> Result<Room> {
    let outgrown =
        if outgrown * size_of::<T>() < SMALL_LIST_BYTES { 2 * outgrown } else { outgrown };
    let capacity = next_capacity(outgrown, length, MAX_LIST_BYTES / size_of::<T>().max(1));
    capacity.and_then(|it| tries(|| allocate(it))).ok_or_else(|| no_room(length, "elements"))
}

/// [`grow_list`] for the bytes of a string.
#[inline]
pub(crate) fn grow_text<Room, E>(
    outgrown: usize,
    length: usize,
    allocate: impl FnOnce(usize) -> Result<Room, E>,
) -> Result<Room> {
    let Some(capacity) = next_capacity(outgrown, length, MAX_STRING_BYTES) else {
        return Err(Error::new("out of memory: a string cannot be longer than 1 GiB")
            .of_kind(ErrorKind::Memory));
    };
    tries(|| allocate(capacity)).ok_or_else(|| no_room(length, "bytes of text"))
}

#[inline]
fn next_capacity(outgrown: usize, length: usize, limit: usize) -> Option<usize> {
    (length <= limit).then(|| length.max(2 * outgrown).max(MIN_CAPACITY).min(limit))
}

#[inline]
fn tries<Room, E>(allocate: impl FnOnce() -> Result<Room, E>) -> Option<Room> {
    EXPECTS_REFUSAL.set(true);
    let outcome = allocate();
    EXPECTS_REFUSAL.set(false);
    outcome.ok()
}

#[cold]
fn no_room(count: usize, things: &str) -> Error {
    Error::new(format!("out of memory: there is no room for {count} {things}"))
        .of_kind(ErrorKind::Memory)
}
