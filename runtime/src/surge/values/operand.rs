//! The conversions that run no script code, for operands of every type that inference can find.

use super::builtin::{self, Builtin, ClassNumber};
use super::header::{Header, Label, Slot, deleted};
use crate::list::Item;
use crate::{AnyGc, Gc, List, Map, Object, Result, Str, Value, View, text};

/// As much of a value as converting and comparing it needs.
#[derive(Clone, Copy)]
pub enum Plain<'a> {
    Null,
    Boolean(bool),
    Number(f64),
    String(&'a Str),
    Object(Label, ClassNumber),
}

impl Plain<'_> {
    #[inline]
    fn object(label: Label, class: ClassNumber) -> Self {
        if label.is_forgotten() { Self::Null } else { Self::Object(label, class) }
    }

    /// An instance without a header is the script's, whose generated classes count from 1.
    #[inline]
    fn instance(header: Option<&Header>, address: usize, generated_class: u32) -> Self {
        match header {
            Some(header) => Self::object(Label(header.label.get()), header.class.get()),
            None => {
                let class = builtin::of_script(i64::from(generated_class.saturating_sub(1)));
                Self::object(Label::read(0, address), class)
            }
        }
    }

    #[inline]
    pub(crate) fn number(self) -> f64 {
        match self {
            Self::Null => 0.0,
            Self::Boolean(boolean) => f64::from(u8::from(boolean)),
            Self::Number(number) => number,
            Self::String(text) => parse_number(text),
            Self::Object(..) => f64::NAN,
        }
    }

    #[inline]
    pub(crate) fn is_true(self) -> bool {
        match self {
            Self::Null => false,
            Self::Boolean(boolean) => boolean,
            Self::Number(number) => number.to_bits() != 0,
            Self::String(_) | Self::Object(..) => true,
        }
    }
}

/// A value, typed or not. The provided methods fold to nothing where the type decides them.
pub trait Operand {
    fn plain(&self) -> Plain<'_>;

    #[inline]
    fn as_number(&self) -> Option<f64> {
        if let Plain::Number(number) = self.plain() { Some(number) } else { None }
    }

    #[inline]
    fn to_number(&self) -> f64 {
        self.plain().number()
    }

    /// As an index to look up.
    #[inline]
    fn position(&self) -> usize {
        to_position(self.to_number())
    }

    #[inline]
    fn holds(&self) -> bool {
        self.plain().is_true()
    }

    #[inline]
    fn header(&self) -> Option<&Header> {
        None
    }

    /// Whether it is an object that has not been deleted.
    #[inline]
    fn is_alive(&self) -> bool {
        matches!(self.plain(), Plain::Object(label, _) if !label.is_deleted())
    }
}

impl Operand for () {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        Plain::Null
    }
}

impl Operand for bool {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        Plain::Boolean(*self)
    }
}

impl Operand for f64 {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        Plain::Number(*self)
    }
}

/// A number that the compiler has shown to be whole.
impl Operand for i64 {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        Plain::Number(*self as f64)
    }

    #[inline]
    fn position(&self) -> usize {
        *self as usize
    }
}

impl Operand for Str {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        Plain::String(self)
    }
}

impl<T: Object> Operand for Gc<T> {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        Plain::instance(Header::of(self), self.as_any().address(), T::CLASS)
    }

    #[inline]
    fn header(&self) -> Option<&Header> {
        Header::of(self)
    }

    #[inline]
    fn is_alive(&self) -> bool {
        Header::of(self).is_none_or(|header| !Label(header.label.get()).is_deleted())
    }
}

impl<T: Item> Operand for List<T> {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        Plain::object(Label::read(self.label().get(), self.address()), Builtin::Array.number())
    }
}

impl<T: Item> Operand for Map<T> {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        Plain::object(Label::read(self.label().get(), self.address()), Builtin::Dictionary.number())
    }
}

impl<T: Operand> Operand for Option<T> {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        self.as_ref().map_or(Plain::Null, T::plain)
    }

    #[inline]
    fn position(&self) -> usize {
        self.as_ref().map_or(0, T::position)
    }

    #[inline]
    fn header(&self) -> Option<&Header> {
        self.as_ref()?.header()
    }

    #[inline]
    fn is_alive(&self) -> bool {
        self.as_ref().is_some_and(T::is_alive)
    }
}

impl<T: Operand> Operand for &T {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        T::plain(self)
    }

    #[inline]
    fn header(&self) -> Option<&Header> {
        T::header(self)
    }

    #[inline]
    fn as_number(&self) -> Option<f64> {
        T::as_number(self)
    }

    #[inline]
    fn to_number(&self) -> f64 {
        T::to_number(self)
    }

    #[inline]
    fn position(&self) -> usize {
        T::position(self)
    }

    #[inline]
    fn holds(&self) -> bool {
        T::holds(self)
    }

    #[inline]
    fn is_alive(&self) -> bool {
        T::is_alive(self)
    }
}

impl Operand for Value {
    #[inline]
    fn plain(&self) -> Plain<'_> {
        #[inline(never)]
        fn instance(object: &AnyGc) -> Plain<'static> {
            Plain::instance(object.base(), object.address(), object.class())
        }
        match self.view() {
            View::Bool(boolean) => Plain::Boolean(boolean),
            View::Float(number) => Plain::Number(number),
            View::Str(text) => Plain::String(text),
            View::List(array) => array.plain(),
            View::Map(dictionary) => dictionary.plain(),
            View::Object(object) => instance(object),
            _ => Plain::Null,
        }
    }

    #[inline]
    fn header(&self) -> Option<&Header> {
        Header::of_value(self)
    }

    #[inline]
    fn as_number(&self) -> Option<f64> {
        self.as_float()
    }

    #[inline]
    fn to_number(&self) -> f64 {
        #[cold]
        #[inline(never)]
        fn convert(value: &Value) -> f64 {
            value.plain().number()
        }
        self.as_float().unwrap_or_else(|| convert(self))
    }

    #[inline]
    fn holds(&self) -> bool {
        #[inline(never)]
        fn convert(value: &Value) -> bool {
            value.plain().is_true()
        }
        self.as_bool().unwrap_or_else(|| convert(self))
    }
}

#[inline]
pub fn number(value: impl Operand) -> f64 {
    value.to_number()
}

/// The test of `if`, loops, `?:`, `&&` and `||`, to which `""` and -0 are true.
#[inline]
pub fn is_true(value: impl Operand) -> bool {
    value.holds()
}

/// The test of `!`, `Boolean()` and `assert`.
#[inline]
pub fn to_boolean(value: impl Operand) -> bool {
    match value.plain() {
        Plain::Number(number) => number != 0.0,
        Plain::String(text) => !text.is_empty(),
        other => other.is_true(),
    }
}

#[inline]
pub fn is_null(value: impl Operand) -> bool {
    value.as_number().is_none() && matches!(value.plain(), Plain::Null)
}

#[inline]
pub fn is_boolean(value: impl Operand) -> bool {
    matches!(value.plain(), Plain::Boolean(_))
}

#[inline]
pub fn is_number(value: impl Operand) -> bool {
    value.as_number().is_some()
}

#[inline]
pub fn is_string(value: impl Operand) -> bool {
    matches!(value.plain(), Plain::String(_))
}

#[inline]
pub fn is_object(value: impl Operand) -> bool {
    matches!(value.plain(), Plain::Object(..))
}

/// To be called before a function or a property of `object` is used.
#[inline]
pub fn alive(object: impl Operand) -> Result<()> {
    if object.is_alive() { Ok(()) } else { Err(deleted()) }
}

/// Where in the tree `object` is, as generated code passes a parent to a new child.
#[inline]
pub fn slot(object: impl Operand) -> i64 {
    object.header().and_then(|header| header.slot.get()).map_or(0, Slot::number)
}

#[inline]
pub fn type_name(value: impl Operand) -> Str {
    match value.plain() {
        Plain::Null => text!("null"),
        Plain::Boolean(_) => text!("boolean"),
        Plain::Number(_) => text!("number"),
        Plain::String(_) => text!("string"),
        Plain::Object(..) => text!("object"),
    }
}

/// A number as an index or a count: cut towards zero, and the least of all if it does not fit.
#[inline]
pub(crate) fn to_index(number: f64) -> i32 {
    if number.abs() < -f64::from(i32::MIN) { number as i32 } else { i32::MIN }
}

/// [`to_index`] for looking up: what is negative or does not fit is beyond any length.
#[inline]
#[allow(unsafe_code)]
pub(crate) fn to_position(number: f64) -> usize {
    // One instruction, which gives `i64::MIN` for what does not fit, where `as` takes seven.
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2.
    unsafe {
        use std::arch::x86_64::{_mm_cvttsd_si64, _mm_set_sd};
        _mm_cvttsd_si64(_mm_set_sd(number)) as usize
    }
    #[cfg(not(target_arch = "x86_64"))]
    if number > -1.0 { number as usize } else { usize::MAX }
}

fn parse_number(text: &str) -> f64 {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let has_only_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    match text {
        "" | "+." | "-." => 0.0,
        _ if has_only_digits => text.parse().unwrap_or(f64::NAN),
        _ => f64::NAN,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_is_a_number_only_in_plain_decimal() {
        for (text, number) in [("", 0.0), ("007", 7.0), ("-.5", -0.5), ("+3.", 3.0)] {
            assert_eq!(parse_number(text), number, "{text:?}");
        }
        for text in ["-", ".", "1e3", " 1", "0x1", "inf", "1.2.3", "--1"] {
            assert!(parse_number(text).is_nan(), "{text:?}");
        }
    }

    #[test]
    fn an_index_that_does_not_fit_is_the_least() {
        assert_eq!([-0.9, 2.9, -2.9].map(to_index), [0, 2, -2]);
        assert_eq!([f64::NAN, 2147483648.0, f64::NEG_INFINITY].map(to_index), [i32::MIN; 3]);
        assert_eq!([-0.9, 2.9].map(to_position), [0, 2]);
        assert!([-1.0, f64::NAN, 1e20].map(to_position).iter().all(|&at| at > i32::MAX as usize));
    }
}
