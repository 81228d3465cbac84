//! Borrows of a `RefCell` that are too brief to be recorded.
//!
//! Setting and resetting the flag is two stores that the optimiser must keep, which doubles the
//! cost of reading a list's item.
//!
//! Invariant: the closures given here run no script code and drop no value, so that nothing can
//! borrow the cell while they do.
#![allow(unsafe_code)]

use std::cell::RefCell;

pub(crate) trait Brief<T> {
    fn glance<R>(&self, look: impl FnOnce(&T) -> R) -> R;

    fn touch<R>(&self, change: impl FnOnce(&mut T) -> R) -> R;
}

impl<T> Brief<T> for RefCell<T> {
    #[inline(always)]
    fn glance<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        // Checks for a recorded borrow. The two stores are side by side, and cancel out.
        drop(self.borrow());
        // SAFETY: there is no mutable borrow, and none starts during `look`.
        look(unsafe { &*self.as_ptr() })
    }

    #[inline(always)]
    fn touch<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        drop(self.borrow_mut());
        // SAFETY: there is no other borrow, and none starts during `change`.
        change(unsafe { &mut *self.as_ptr() })
    }
}
