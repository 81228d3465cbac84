//! Exceptions, which `TRAP` catches, and panics, which only `TESTCASE` does.

use super::{Number, Object, number};
use crate::{Error, Result, Str, signals};

/// The exception that Ctrl-C raises.
pub const INTERRUPTED: &str = "InterruptedException";

struct Exception {
    name: Str,
    info: Object,
    /// The line of the `RAISE`; 0 if the library raised it.
    line: i64,
}

struct Panic;

/// The text is the error's whole message, which `TESTCASE` compares.
#[cold]
pub fn panic(text: &str) -> Error {
    Error::new(text).with_payload(Panic)
}

/// An exception of the library. A child's name follows its parent's and a dot.
#[cold]
pub fn exception(name: &str, info: impl Into<Object>) -> Error {
    raise(&name.into(), &info.into(), 0)
}

#[cold]
pub fn raise(name: &Str, info: &Object, line: i64) -> Error {
    let message = match info.text() {
        text if text.is_empty() => format!("unhandled exception {name}"),
        text => format!("unhandled exception {name} ({text})"),
    };
    Error::new(message).with_payload(Exception { name: name.clone(), info: info.clone(), line })
}

pub fn trap_interruption() {
    signals::trap(|| exception(INTERRUPTED, "Ctrl+C Pressed"));
}

#[inline]
pub fn check_interruption() -> Result<()> {
    signals::check()
}

/// Passes on an error that no clause has taken.
#[inline]
pub fn reraise(error: Error) -> Error {
    error
}

/// Whether `error` is the exception `name` or one below it.
pub fn is_exception(error: &Error, name: &Str) -> bool {
    let rest = error.payload::<Exception>().and_then(|raised| raised.name.strip_prefix(&**name));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub fn is_panic(error: &Error, text: &Str) -> bool {
    error.payload::<Panic>().is_some() && error.message() == text.as_str()
}

/// Whether `error` is the script's doing, unlike an exit or a lack of memory.
pub fn is_catchable(error: &Error) -> bool {
    error.payload::<Panic>().is_some() || error.payload::<Exception>().is_some()
}

pub fn exception_name(error: &Error) -> Str {
    error.payload::<Exception>().map(|raised| raised.name.clone()).unwrap_or_default()
}

pub fn exception_info(error: &Error) -> Object {
    error.payload::<Exception>().map(|raised| raised.info.clone()).unwrap_or_default()
}

pub fn exception_line(error: &Error) -> Number {
    number(error.payload::<Exception>().map_or(0, |raised| raised.line))
}

/// `values` says what the parts of the condition were, if any can be shown.
#[cold]
pub fn failed_assertion(source: &Str, values: &Str) -> Error {
    panic(source).with_help(format!("this assertion does not hold{values}"))
}

#[cold]
pub fn failed_test(why: &Str) -> Error {
    Error::new(format!("test case failed: {why}"))
}

#[cold]
pub fn exit(status: i64) -> Error {
    Error::exit(status as u8)
}

/// The depth of a call that is made from one at `depth`.
#[inline(always)]
pub fn deeper(depth: i64, limit: i64) -> Result<i64> {
    #[cold]
    #[inline(never)]
    fn too_deep(limit: i64) -> Error {
        panic(&format!("StackOverflow: Stack depth exceeds recursion limit of {limit}"))
            .of_kind(crate::ErrorKind::StackOverflow)
            .with_help("check that the recursion has a case that ends it")
    }
    if depth < limit { Ok(depth + 1) } else { Err(too_deep(limit)) }
}

/// Guards the reading of a choice's data, as a call may have changed the choice since its test.
#[inline]
pub fn expect_option(actual: i64, expected: i64) -> Result<()> {
    #[cold]
    fn changed() -> Error {
        panic("this choice has changed to another option since it was tested")
    }
    if actual == expected { Ok(()) } else { Err(changed()) }
}

#[cold]
pub fn missing_return() -> Error {
    Error::internal("a function ended without RETURN")
}
