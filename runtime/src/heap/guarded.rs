//! A cell whose contents can be read at any time, without a look at a flag as in a `RefCell`.
//!
//! Invariant: a `&mut` to the contents exists only within [`Guarded::touch`], where nothing else can
//! run. Any longer change takes them out, and leaves the default in their place meanwhile.
#![allow(unsafe_code)]

use std::cell::{Cell, UnsafeCell};
use std::mem;

use super::{Trace, Tracer};

pub(crate) struct Guarded<T> {
    contents: UnsafeCell<T>,
    /// How many references to the contents are out.
    loans: Cell<usize>,
}

/// Safety, for `glance` and `touch`: nothing may use the cell while the closure runs. So the closure
/// must not reach code from outside the runtime, which a drop, an allocation and a panic all can, and
/// so can a `clone` that is not [plain](super::PlainClone).
impl<T> Guarded<T> {
    #[inline]
    pub fn new(contents: T) -> Self {
        Self { contents: UnsafeCell::new(contents), loans: Cell::new(0) }
    }

    #[inline(always)]
    pub unsafe fn glance<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        // SAFETY: by the invariant, and the caller sees that no change starts during `look`.
        look(unsafe { &*self.contents.get() })
    }

    #[inline(always)]
    pub unsafe fn touch<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        if self.loans.get() != 0 {
            refuse_change();
        }
        // SAFETY: there is no other reference, and the caller sees that none is made during `change`.
        change(unsafe { &mut *self.contents.get() })
    }

    /// The contents cannot be changed until the loan is [ended](Self::end_loan), if it ever is.
    #[inline]
    pub fn lend(&self) -> &T {
        self.loans.set(self.loans.get().strict_add(1));
        // SAFETY: by the invariant, and `touch` now refuses.
        unsafe { &*self.contents.get() }
    }

    /// Safety: once for a loan, whose reference is not used again.
    #[inline]
    pub unsafe fn end_loan(&self) {
        self.loans.set(self.loans.get() - 1);
    }

    #[inline]
    pub fn read<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        let result = look(self.lend());
        // SAFETY: the result cannot borrow from the contents.
        unsafe { self.end_loan() };
        result
    }

    /// Meanwhile the cell seems empty.
    #[inline]
    pub fn edit<R>(&self, change: impl FnOnce(&mut T) -> R) -> R
    where
        T: Default,
    {
        let mut contents = self.replace(T::default());
        let result = change(&mut contents);
        self.replace(contents);
        result
    }

    #[inline]
    fn replace(&self, new: T) -> T {
        // SAFETY: it only moves values.
        unsafe { self.touch(|contents| mem::replace(contents, new)) }
    }
}

#[cold]
#[inline(never)]
fn refuse_change() -> ! {
    panic!("a collection is changed while its items are borrowed")
}

impl<T: Trace + Default> Trace for Guarded<T> {
    fn trace(&self, tracer: &mut Tracer) {
        self.read(|contents| contents.trace(tracer));
    }

    fn let_go(&self) {
        if self.loans.get() == 0 {
            self.replace(T::default());
        }
    }
}
