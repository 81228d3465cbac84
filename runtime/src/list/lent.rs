//! The items of a list, borrowed for a loop that does not change it.
//!
//! Invariant: `items` is what a loan of the list's contents has given, which ends with the drop.
//! Without a list, it is empty.
#![allow(unsafe_code)]

use std::ops::Deref;
use std::ptr::NonNull;

use super::{Item, List, out_of_range};
use crate::Result;

/// Its items are read without being counted. Changing the list while this lives is a panic.
pub struct Lent<T: Item> {
    list: Option<List<T>>,
    items: NonNull<[T]>,
}

impl<T: Item> List<T> {
    #[inline]
    pub fn lend(&self) -> Lent<T> {
        Lent { list: Some(self.clone()), items: NonNull::from(&**self.0.items.lend()) }
    }
}

impl<T: Item> Lent<T> {
    /// As [`List::item`].
    #[inline]
    pub fn item(&self, index: i64) -> Result<&T> {
        self.get(index as usize).ok_or_else(|| out_of_range(index, self.len()))
    }
}

impl<T: Item> Deref for Lent<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: by the invariant.
        unsafe { self.items.as_ref() }
    }
}

impl<T: Item> Default for Lent<T> {
    #[inline]
    fn default() -> Self {
        Self { list: None, items: NonNull::from(&[]) }
    }
}

impl<T: Item> Clone for Lent<T> {
    fn clone(&self) -> Self {
        self.list.as_ref().map(List::lend).unwrap_or_default()
    }
}

impl<T: Item> Drop for Lent<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(list) = &self.list {
            // SAFETY: the loan is ours, and so was every reference that came of it.
            unsafe { list.0.items.end_loan() };
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{List, Str};

    #[test]
    fn a_list_can_change_again_when_its_last_loan_has_ended() {
        let list = List::new(["a long first text", "second"].map(Str::from));
        let lent = list.lend();
        let copy = lent.clone();
        drop(lent);
        assert_eq!(copy.item(0).ok(), list.get(0).as_ref());
        drop(copy);
        assert_eq!(list.pop().as_deref(), Some("second"));
    }

    #[test]
    #[should_panic = "changed while its items are borrowed"]
    fn a_list_that_is_lent_refuses_a_change() {
        let list = List::new([1]);
        let _lent = list.lend();
        list.pop();
    }
}
