//! Borrows that a script can hold in any variable, but use only during the call that lent them.
//!
//! Invariant: a pointer is valid for as long as its loan's number is in this thread's table. No number
//! is used twice, on any thread. The pointer is followed only for the length of a closure, which
//! cannot outlast the [`lending`] further up the stack.
//!
//! The low byte of a number is its place in the table: how many loans were on when it began. So the
//! check is one comparison, which the optimiser can take out of a loop. Calls that nest 256 deep
//! hide the outermost loans until they return.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::marker::PhantomData;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Part;
use crate::{Error, PlainClone, Result};

/// How many numbers a thread takes at a time.
const BLOCK: u64 = 1 << 16;
const NEVER_LENT: u64 = u64::MAX;

thread_local! {
    static TABLE: [Cell<u64>; 1 << u8::BITS] = const { [const { Cell::new(0) }; _] };
    static DEPTH: Cell<u8> = const { Cell::new(0) };
    static NEXT: Cell<u64> = const { Cell::new(0) };
}

/// Lends what lives for `'a`, which is invariant and outlasts the loan:
///
/// ```compile_fail,E0597
/// ferrify_runtime::embed::lending(|loan| {
///     let short = 1.5;
///     loan.view(&short);
/// });
/// ```
pub struct Loan<'a> {
    number: u64,
    hidden: u64,
    lifetime: PhantomData<*mut &'a ()>,
}

#[inline(always)]
pub fn lending<'a, R>(call: impl FnOnce(&Loan<'a>) -> R) -> R {
    let count = if NEXT.get().is_multiple_of(BLOCK) { new_block() } else { NEXT.get() };
    NEXT.set(count + 1);
    let depth = DEPTH.replace(DEPTH.get().wrapping_add(1));
    let number = count << u8::BITS | u64::from(depth);
    let hidden = TABLE.with(|table| table[usize::from(depth)].replace(number));
    call(&Loan { number, hidden, lifetime: PhantomData })
}

#[cold]
fn new_block() -> u64 {
    static TAKEN: AtomicU64 = AtomicU64::new(BLOCK);
    TAKEN.fetch_add(BLOCK, Ordering::Relaxed)
}

impl Drop for Loan<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        let depth = self.number as u8;
        TABLE.with(|table| table[usize::from(depth)].set(self.hidden));
        DEPTH.set(depth);
    }
}

impl<'a> Loan<'a> {
    #[inline(always)]
    pub fn view<T: ?Sized>(&self, value: &'a T) -> View<T> {
        View { target: value.into(), loan: self.number, invariance: PhantomData }
    }

    pub(super) fn exclusive(&self, value: &'a mut dyn Part) -> Exclusive {
        Exclusive(View { target: value.into(), loan: self.number, invariance: PhantomData })
    }
}

#[inline(always)]
fn check(loan: u64) -> Result<()> {
    #[cold]
    #[inline(never)]
    fn ended() -> Error {
        Error::new("the host lent this for one call, which has ended")
            .with_help("keep a copy of what is needed, or have the host pass it by value")
    }
    let is_on = TABLE.with(|table| table[usize::from(loan as u8)].get()) == loan;
    if is_on { Ok(()) } else { Err(ended()) }
}

/// A `&T` that the host has lent.
pub struct View<T: ?Sized> {
    target: NonNull<T>,
    loan: u64,
    invariance: PhantomData<*mut T>,
}

impl<T: ?Sized> View<T> {
    #[inline(always)]
    pub fn read<R>(self, look: impl FnOnce(&T) -> Result<R>) -> Result<R> {
        check(self.loan)?;
        // SAFETY: the loan is still on, and nothing else is made of a shared borrow.
        look(unsafe { self.target.as_ref() })
    }

    #[inline(always)]
    pub fn part<U: ?Sized>(self, find: impl FnOnce(&T) -> Result<&U>) -> Result<View<U>> {
        let target = self.read(|whole| find(whole).map(NonNull::from))?;
        Ok(View { target, loan: self.loan, invariance: PhantomData })
    }
}

impl<T: Part> View<T> {
    pub(super) fn erased(self) -> View<dyn Part> {
        View { target: self.target, loan: self.loan, invariance: PhantomData }
    }
}

impl<T: ?Sized> Clone for View<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for View<T> {}

// SAFETY: it is `Copy`.
unsafe impl<T> PlainClone for View<T> {}

impl<T> Default for View<T> {
    fn default() -> Self {
        Self { target: NonNull::dangling(), loan: NEVER_LENT, invariance: PhantomData }
    }
}

impl<T> PartialEq for View<T> {
    fn eq(&self, other: &Self) -> bool {
        self.target == other.target
    }
}

/// A `&mut` that the host has lent. Its view is never copied out.
pub(super) struct Exclusive(View<dyn Part>);

impl Exclusive {
    pub fn is_of(&self, value: &dyn Part) -> bool {
        std::ptr::addr_eq(self.0.target.as_ptr(), value)
    }

    pub fn read<R>(&self, look: impl FnOnce(&dyn Part) -> Result<R>) -> Result<R> {
        self.0.read(|target| look(target))
    }

    pub fn change<R>(&mut self, change: impl FnOnce(&mut dyn Part) -> Result<R>) -> Result<R> {
        check(self.0.loan)?;
        // SAFETY: the loan is still on, and this is the only way to its target.
        change(unsafe { self.0.target.as_mut() })
    }
}
