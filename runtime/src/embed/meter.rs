//! Counts what each thread allocates, for the limit on a script's memory.
//!
//! Invariant: every request goes to the inner allocator unchanged, or is refused with a null pointer.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use crate::memory::EXPECTS_REFUSAL;

thread_local! {
    /// How many more bytes the running script may take. Outside one it is never used up.
    static ROOM: Cell<isize> = const { Cell::new(isize::MAX / 2) };
    static HAS_REFUSED: Cell<bool> = const { Cell::new(false) };
}

/// The allocator that [`Setup::memory_limit`](super::Setup::memory_limit) needs. It wraps any other,
/// and adds one subtraction to each request.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: ferrify_runtime::Metered = ferrify_runtime::Metered(std::alloc::System);
/// # fn main() {}
/// ```
#[derive(Debug, Default)]
pub struct Metered<A = System>(pub A);

/// Only a request whose maker can take a refusal gets one. Any other would end the process.
#[inline]
fn charged(bytes: isize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    if bytes > ROOM.get().max(0) && EXPECTS_REFUSAL.get() {
        HAS_REFUSED.set(true);
        return std::ptr::null_mut();
    }
    let block = allocate();
    if !block.is_null() {
        ROOM.set(ROOM.get().wrapping_sub(bytes));
    }
    block
}

// SAFETY: see the invariant. Each method passes on what its caller has promised.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Metered<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on.
        charged(layout.size() as isize, || unsafe { self.0.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on.
        charged(layout.size() as isize, || unsafe { self.0.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let growth = size as isize - layout.size() as isize;
        // SAFETY: passed on.
        charged(growth, || unsafe { self.0.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        ROOM.set(ROOM.get().wrapping_add(layout.size() as isize));
        // SAFETY: passed on.
        unsafe { self.0.dealloc(block, layout) }
    }
}

pub(super) fn is_installed() -> bool {
    let before = room();
    let _probe = black_box(Box::new(0_u8));
    room() != before
}

/// Whether a request has been refused since this was last asked.
pub(super) fn take_refusal() -> bool {
    HAS_REFUSED.with(|it| black_box(it).take())
}

/// The optimiser takes it that allocating changes no variable.
#[inline(never)]
pub(super) fn room() -> isize {
    ROOM.with(|room| black_box(room).get())
}

/// Limits this thread until it is dropped. What was taken meanwhile counts against an outer limit.
pub(crate) struct Allowance {
    withheld: isize,
}

impl Allowance {
    pub(super) fn of(bytes: usize) -> Self {
        let withheld = room().saturating_sub_unsigned(bytes).max(0);
        ROOM.set(room() - withheld);
        Self { withheld }
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        ROOM.set(room().wrapping_add(self.withheld));
    }
}
