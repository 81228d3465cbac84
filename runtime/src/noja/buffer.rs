//! The module `buffer`: bytes of a fixed length, which slices share.

use std::cell::{Ref, RefCell, RefMut};
use std::ops::Range;
use std::rc::Rc;

use super::arguments::{Parameter, answer, answering, first, native};
use super::describe;
use super::modules::module;
use crate::{Code, Error, Gc, Object, Result, Str, Trace, Value, argument, memory};

module!("buffer" {
    "new" => &NEW,
    "fromString" => &FROM_STRING,
    "toString" => &TO_STRING,
    "sliceUp" => &SLICE_UP,
});

pub static NEW: Code = native("new", |_, arguments, _| {
    let size = Parameter("buffer.new", 1).int(argument(arguments, 0))?;
    let mut bytes = Vec::new();
    let length = usize::try_from(size).ok().filter(|&it| memory::reserve(&mut bytes, it).is_ok());
    let refuse = || Error::new(format!("cannot make a buffer of {size} bytes"));
    bytes.resize(length.ok_or_else(refuse)?, 0);
    Ok(Buffer::holding(bytes))
});

pub static FROM_STRING: Code = native("fromString", |_, arguments, _| {
    let text = Parameter("buffer.fromString", 1).str(argument(arguments, 0))?;
    Ok(Buffer::holding(text.as_bytes().to_vec()))
});

pub static TO_STRING: Code = answering("toString", |_, arguments, cx| {
    let buffer = Buffer::of(Parameter("buffer.toString", 1), argument(arguments, 0))?;
    let text = str::from_utf8(&buffer.bytes()).map(Value::from);
    answer(text.or(Err("Buffer doesn't contain valid UTF-8")), cx)
});

/// The start counts from that of the original buffer, even in a slice of a slice.
pub static SLICE_UP: Code = native("sliceUp", |_, arguments, _| {
    let [buffer, start, length] = first(arguments);
    let whole = Buffer::of(Parameter("buffer.sliceUp", 1), buffer)?.whole.clone();
    let start = Parameter("buffer.sliceUp", 2).int(start)?;
    let length = Parameter("buffer.sliceUp", 3).int(length)?;
    let size = whole.borrow().len() as i64;
    if !(0..size).contains(&start) || !(0..=size - start).contains(&length) {
        let message = format!("cannot take {length} bytes from byte {start} of a buffer of {size}");
        return Err(Error::new(message));
    }
    Ok(Gc::new(Buffer { whole, window: start as usize..(start + length) as usize }).into())
});

pub(super) struct Buffer {
    whole: Rc<RefCell<Vec<u8>>>,
    window: Range<usize>,
}

impl Buffer {
    fn holding(bytes: Vec<u8>) -> Value {
        Gc::new(Self { window: 0..bytes.len(), whole: Rc::new(RefCell::new(bytes)) }).into()
    }

    pub fn of(parameter: Parameter, value: &Value) -> Result<&Self> {
        Ok(parameter.object::<Self>("a buffer", value)?)
    }

    pub fn copy(&self) -> Value {
        Self::holding(self.bytes().to_vec())
    }

    pub fn len(&self) -> usize {
        self.window.len()
    }

    pub fn bytes(&self) -> Ref<'_, [u8]> {
        Ref::map(self.whole.borrow(), |whole| &whole[self.window.clone()])
    }

    pub fn bytes_mut(&self) -> RefMut<'_, [u8]> {
        RefMut::map(self.whole.borrow_mut(), |whole| &mut whole[self.window.clone()])
    }

    pub fn get(&self, index: i64) -> Option<i64> {
        self.bytes().get(index as usize).map(|&byte| byte.into())
    }

    pub fn set(&self, index: &Value, value: &Value) -> Result<()> {
        let mut bytes = self.bytes_mut();
        let slot = index.as_int().and_then(|index| bytes.get_mut(index as usize));
        let slot = slot.ok_or_else(|| {
            Error::new(format!(
                "{} is no index of a buffer of {} bytes",
                describe(index),
                self.len()
            ))
        })?;
        *slot = value.as_int().and_then(|byte| byte.try_into().ok()).ok_or_else(|| {
            Error::new(format!("a buffer holds ints from 0 to 255, not {}", describe(value)))
        })?;
        Ok(())
    }
}

impl Trace for Buffer {}

impl Object for Buffer {
    fn parts(&self) -> Option<Vec<Value>> {
        // As one string, since a value for each byte would take sixteen times the room.
        let text = String::from_iter(self.bytes().iter().copied().map(char::from));
        Some(vec![Str::from(text).into()])
    }
}
