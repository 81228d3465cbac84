//! A value in code that runs only a few times.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::ops::Deref;

/// Is dropped by a call. Inlined drops would be half of what rustc compiles for such code.
pub struct Cold<T>(ManuallyDrop<T>);

impl<T> Cold<T> {
    #[inline]
    pub fn new(value: T) -> Self {
        Self(ManuallyDrop::new(value))
    }

    #[inline]
    pub fn into_inner(self) -> T {
        // SAFETY: the wrapper is never dropped, so the value is taken only here.
        unsafe { ManuallyDrop::take(&mut ManuallyDrop::new(self).0) }
    }
}

impl<T> Deref for Cold<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> Drop for Cold<T> {
    #[inline(never)]
    fn drop(&mut self) {
        // SAFETY: the value is still there, and is not used again.
        unsafe { ManuallyDrop::drop(&mut self.0) }
    }
}
