//! A script's failure, as its host sees it.

use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use crate::error::Step;
use crate::{Error, SourceMap};

/// The error that a host function gave, on its way up through the script.
#[derive(Clone, Debug)]
pub(super) struct HostError {
    pub error: Arc<dyn StdError + Send + Sync>,
    /// If present, this stands in a chain of sources for the error, whose text has been shown.
    pub function: Option<&'static str>,
}

impl fmt::Display for HostError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "raised by the host's `{}`", self.function.unwrap_or_default())
    }
}

impl StdError for HostError {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.error.source()
    }
}

/// The sort of a [`ScriptError`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The script has failed by its language's rules, or has raised an error.
    #[default]
    Script,
    /// A function or a closure of the host has given an error.
    Host,
    /// A value could not cross, or a call by name or by handle does not fit the script.
    Conversion,
    /// The `Setup` lacks a state, or asks for a limit that cannot be kept.
    Setup,
    /// The script has asked to end the program.
    Exit,
    /// Calls are nested too deeply.
    StackOverflow,
    /// The limit on steps is reached.
    StepLimit,
    /// The limit on memory is reached, or a string or a list is too large for the system.
    Memory,
    /// The limit on time is reached.
    TimeLimit,
    /// A [`Canceller`](super::Canceller) has stopped the script.
    Cancelled,
}

/// Why a script did not give a result.
///
/// It displays as one line with the place and the message. The alternate form, `{:#}`, and `Debug`
/// show the source line and the call stack too.
///
/// ```
/// fn log(error: &ferrify_runtime::ScriptError) {
///     eprintln!("{}", error.message());
///     for frame in error.stack() {
///         eprintln!("  in {} at {}:{}", frame.function, frame.file, frame.line);
///     }
/// }
/// ```
#[derive(Clone)]
pub struct ScriptError(Box<Details>);

#[derive(Clone)]
struct Details {
    message: String,
    report: String,
    stack: Vec<StackFrame>,
    exit_status: Option<u8>,
    kind: ErrorKind,
    host: Option<HostError>,
}

/// One call that was under way when a script failed.
///
/// ```
/// fn place(frame: &ferrify_runtime::StackFrame) -> String {
///     format!("{}:{}:{}", frame.file, frame.line, frame.column)
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StackFrame {
    /// The function's name in the script.
    pub function: &'static str,
    /// The script's path, as it was given when it was compiled.
    pub file: &'static str,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

impl ScriptError {
    #[cold]
    #[inline(never)]
    pub(super) fn new(error: Error, sources: Option<&SourceMap>) -> Self {
        let frame = |step: &Step| match *step {
            Step::At { site, .. } => sources?.place(site).map(|place| StackFrame {
                function: place.function,
                file: place.file,
                line: place.line,
                column: place.column(),
            }),
            Step::Omitted { .. } => None,
        };
        let exit_status = error.exit_status();
        let exit = exit_status.map(|status| format!("the script has exited with status {status}"));
        let report = || match sources {
            Some(sources) => sources.report(&error).to_string(),
            None => format!("error: {}", error.message()),
        };
        Self(Box::new(Details {
            report: exit.clone().unwrap_or_else(report),
            message: exit.unwrap_or_else(|| error.message().to_owned()),
            stack: error.failure().trace.iter().filter_map(frame).collect(),
            exit_status,
            kind: exit_status.map_or(error.failure().kind, |_| ErrorKind::Exit),
            host: error.payload().cloned(),
        }))
    }

    /// What sort of error it is.
    ///
    /// ```
    /// use ferrify_runtime::{ErrorKind, ScriptError};
    ///
    /// let is_late = |error: &ScriptError| error.kind() == ErrorKind::TimeLimit;
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The error that a function or a closure of the host has given, to downcast.
    pub fn host_error(&self) -> Option<&(dyn StdError + Send + Sync + 'static)> {
        self.0.host.as_ref().map(|host| &*host.error)
    }

    /// What went wrong, without the place.
    ///
    /// ```
    /// let is_division = |error: &ferrify_runtime::ScriptError| error.message() == "division by zero";
    /// ```
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The calls that were under way, innermost first: the first is where it went wrong.
    ///
    /// A call that repeats in a row stands once, and a very deep stack loses its middle. It is
    /// empty if an argument or a result could not be converted.
    ///
    /// ```
    /// let line = |error: &ferrify_runtime::ScriptError| error.stack().first().map(|at| at.line);
    /// ```
    pub fn stack(&self) -> &[StackFrame] {
        &self.0.stack
    }

    /// The status, if the script asked to end the program. That never ends the host.
    ///
    /// ```
    /// let is_done = |error: &ferrify_runtime::ScriptError| error.exit_status() == Some(0);
    /// ```
    pub fn exit_status(&self) -> Option<u8> {
        self.0.exit_status
    }
}

impl fmt::Display for ScriptError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.stack().first() {
            _ if out.alternate() => out.write_str(self.0.report.trim_end()),
            Some(at) => write!(out, "{}:{}:{}: {}", at.file, at.line, at.column, self.message()),
            None => out.write_str(self.message()),
        }
    }
}

impl fmt::Debug for ScriptError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let report = self.0.report.trim_end();
        out.write_str(report.strip_prefix("error: ").unwrap_or(report))
    }
}

impl StdError for ScriptError {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        let host = self.0.host.as_ref()?;
        Some(if host.function.is_some() { host } else { &*host.error })
    }
}
