//! The values that stand for files. They are only names: the packages know where the files are.

use crate::{Gc, Object, Str, Trace, Value};

#[derive(Clone, PartialEq)]
pub(super) enum Files {
    Dataset(String),
    /// What an action has written, which lasts until the script ends.
    Result(String),
}

impl Trace for Files {}
impl Object for Files {}

impl Files {
    pub fn of(value: &Value) -> Option<&Self> {
        value.downcast::<Self>().map(|files| &**files)
    }

    pub fn name(&self) -> &str {
        let (Self::Dataset(name) | Self::Result(name)) = self;
        name
    }

    pub fn into_value(self) -> Value {
        Gc::new(self).into()
    }
}

pub fn dataset(name: &Str) -> Value {
    Files::Dataset(name.to_string()).into_value()
}
