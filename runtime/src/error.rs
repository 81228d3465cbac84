//! Run-time errors. They travel up as `Result` values and collect the call stack on the way.

use std::any::Any;
use std::cell::OnceCell;
use std::fmt;

use crate::embed::ErrorKind;

/// A trace keeps this many calls from each of its ends.
const CALLS_KEPT_PER_END: usize = 512;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a script stopped early. One word wide, so that a `Result` fits in registers.
pub struct Error(Box<Failure>);

#[derive(Default)]
pub(crate) struct Failure {
    pub message: String,
    pub help: Option<String>,
    pub exit_status: Option<u8>,
    pub kind: ErrorKind,
    /// Whether it stands for a Ctrl-C.
    pub is_interruption: bool,
    payload: Option<Box<dyn Any>>,
    /// Innermost first.
    pub trace: Vec<Step>,
}

/// A part of the call stack.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Step {
    /// One or more calls in a row that were all stopped at the same site.
    At {
        site: u32,
        times: usize,
    },
    Omitted {
        calls: usize,
    },
}

impl Step {
    fn calls(self) -> usize {
        match self {
            Self::At { times, .. } => times,
            Self::Omitted { calls } => calls,
        }
    }
}

impl Error {
    #[cold]
    #[inline(never)]
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Failure { message: message.into(), ..Failure::default() }))
    }

    /// Not a fault: the script has asked to end with this status.
    #[cold]
    pub fn exit(status: u8) -> Self {
        Self(Box::new(Failure { exit_status: Some(status), ..Failure::default() }))
    }

    /// Something that the compiler had proved impossible.
    #[cold]
    pub fn internal(what: &str) -> Self {
        Self::new(format!("internal error: {what}"))
            .with_help("this is a bug in ferrify, not in the script; please report it")
    }

    /// For a path that inference has shown is never taken.
    #[cold]
    #[inline(never)]
    pub fn unreachable() -> Self {
        Self::internal("code was reached that should not have been")
    }

    /// The error without its payload, in a form that can go to another thread.
    pub fn detach(self) -> impl FnOnce() -> Self + Send {
        let Failure { message, help, exit_status, kind, trace, .. } = *self.0;
        move || {
            Self(Box::new(Failure {
                message,
                help,
                exit_status,
                kind,
                trace,
                ..Failure::default()
            }))
        }
    }

    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    #[must_use]
    pub(crate) fn reworded(mut self, message: String) -> Self {
        self.0.message = message;
        self
    }

    #[must_use]
    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    #[must_use]
    pub(crate) fn for_interruption(mut self) -> Self {
        self.0.is_interruption = true;
        self
    }

    /// Attaches what a language's handlers need in order to catch this error.
    #[must_use]
    pub fn with_payload(mut self, payload: impl Any) -> Self {
        self.0.payload = Some(Box::new(payload));
        self
    }

    pub fn payload<T: Any>(&self) -> Option<&T> {
        self.0.payload.as_ref()?.downcast_ref()
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn exit_status(&self) -> Option<u8> {
        self.0.exit_status
    }

    pub(crate) fn failure(&self) -> &Failure {
        &self.0
    }

    pub(crate) fn trace_mut(&mut self) -> &mut [Step] {
        &mut self.0.trace
    }

    /// Records that the error has passed through `site`.
    #[cold]
    #[inline(never)]
    #[must_use]
    pub fn at(mut self, site: u32) -> Self {
        let trace = &mut self.0.trace;
        match trace.last_mut() {
            Some(Step::At { site: last, times }) if *last == site => *times += 1,
            _ => trace.push(Step::At { site, times: 1 }),
        }
        if trace.len() > 3 * CALLS_KEPT_PER_END {
            let middle = CALLS_KEPT_PER_END..trace.len() - CALLS_KEPT_PER_END;
            let calls = trace[middle.clone()].iter().map(|step| step.calls()).sum();
            trace.splice(middle, [Step::Omitted { calls }]);
        }
        self
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Error").field(&self.0.message).finish()
    }
}

/// Gives `Result` the method with which generated code says where it is.
pub trait At {
    /// `site` is a position in the program's [`SourceMap`](crate::SourceMap).
    #[must_use]
    fn at(self, site: u32) -> Self;
}

impl<T> At for Result<T> {
    #[inline(always)]
    fn at(self, site: u32) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.at(site)),
        }
    }
}

/// Unwraps what the compiler has proved to be there, without a way to panic.
#[inline(always)]
pub fn present<T>(value: Option<T>) -> Result<T> {
    #[cold]
    #[inline(never)]
    fn absent() -> Error {
        Error::internal("a value was used before it was set")
    }
    // `ok_or_else` would be one more function to compile for each type.
    match value {
        Some(value) => Ok(value),
        None => Err(absent()),
    }
}

/// Keeps `value` in a cell that is empty. Unlike `get_or_init`, this lets the cell stay in a register.
#[inline(always)]
pub fn fill<T>(cell: &OnceCell<T>, value: T) -> Result<&T> {
    drop(cell.set(value));
    present(cell.get())
}

/// As C's `strerror` has it.
pub(crate) fn error_text(error: &std::io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error ").unwrap_or(text.len()));
    text
}
