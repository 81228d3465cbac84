//! The allocator of a built program: mimalloc, with an orderly end if memory runs out.
//!
//! Strings and lists [grow fallibly](crate::memory). Checking each small object as well would slow
//! every script, so when there is no room for one the program ends here, where Rust would abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::io::{self, Write};

use mimalloc::MiMalloc;

use crate::memory::EXPECTS_REFUSAL;
use crate::start::SCRIPT_FAILED;
use crate::streams::rescue_stdout;

pub struct Allocator;

// SAFETY: each call is passed on to mimalloc as it is, and so is the block that comes back.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller.
        checked(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller.
        checked(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: passed on from the caller.
        checked(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        refused();
    }
    block
}

#[cold]
#[inline(never)]
fn refused() {
    // Should ending the program need memory too, that refusal is left to Rust.
    if EXPECTS_REFUSAL.replace(true) {
        return;
    }
    rescue_stdout();
    let _ = io::stderr().write_all(b"error: out of memory: the script has used all that it may\n");
    std::process::exit(SCRIPT_FAILED.into());
}
