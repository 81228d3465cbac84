//! What typed code needs to use the host's data where it lies.

use super::{Data, Embed, HostObject, Hosted, Part, View};
use crate::list::{Item, out_of_range};
use crate::{Comparison, Equal, List, Result, Runtime, Snapshot, Str, Trace, Value};

/// In place of a list that the script only reads, and does not keep.
pub type Slice<'a, T> = &'a [T];

#[inline(always)]
pub fn slice_item<T: Copy>(items: &[T], index: i64) -> Result<T> {
    items.get(index as usize).copied().ok_or_else(|| out_of_range(index, items.len()))
}

#[inline(always)]
pub fn slice_count<T>(items: &[T]) -> i64 {
    items.len() as i64
}

impl<T: Item> List<T> {
    #[inline]
    pub fn from_slice<U: Copy + Into<T>>(items: &[U]) -> Self {
        items.iter().map(|&item| item.into()).collect()
    }
}

impl<T> View<Vec<T>> {
    #[inline(always)]
    pub fn count(self) -> Result<i64> {
        self.read(|items| Ok(items.len() as i64))
    }

    #[inline(always)]
    pub fn item(self, index: i64) -> Result<View<T>> {
        self.part(|items| items.get(index as usize).ok_or_else(|| out_of_range(index, items.len())))
    }

    #[inline(always)]
    pub fn key_at(self, position: i64) -> i64 {
        position
    }
}

impl<T: Part> View<T> {
    /// For a number or a boolean, of which the script gets a copy.
    #[inline(always)]
    pub fn copied<U: super::FromScript>(self) -> Result<U> {
        self.read(|value| U::from_script(value.to_script()?))
    }

    #[inline]
    pub fn text(self) -> Result<Str> {
        match self.read(T::to_script)? {
            Data::Text(text) => Ok(text),
            other => Err(other.mismatch("a string")),
        }
    }
}

impl<T> Trace for View<T> {}

impl<T: Part> From<View<T>> for Value {
    fn from(view: View<T>) -> Self {
        HostObject::unlinked(Hosted::of_view(view.erased()))
    }
}

impl<T: Part> Snapshot for View<T> {
    fn snapshot(&self) -> Value {
        Value::from(*self)
    }
}

impl<T: Part> Equal for View<T> {
    fn equals(&self, other: &Self, _: &mut Comparison) -> bool {
        self == other
    }
}

impl<T: Part> Embed for View<T> {
    fn from_data(data: Data, _: &mut Runtime) -> Result<Self> {
        Err(data.mismatch("a borrow"))
    }

    fn to_data(&self, _: &mut Runtime) -> Result<Data> {
        Ok(Data::Object(Hosted::of_view(self.erased())))
    }
}
