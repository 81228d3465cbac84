//! The command's standard output and standard error.

use std::io::{self, ErrorKind, Write};

use anstream::{AutoStream, ColorChoice};

use super::failure::{Failure, Result, Status};
use crate::source::{Diagnostic, Severity, Sources, render};

/// After this many, more diagnostics only hide the first.
const MOST_SHOWN: usize = 100;

pub(super) fn print(output: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(output).and_then(|()| stdout.flush()).map_err(|cause| match cause.kind() {
        ErrorKind::BrokenPipe => Failure::silent(Status::ClosedPipe),
        _ => Failure::new(Status::OwnFailure, format!("cannot write the output: {cause}")),
    })
}

/// Writes a line to standard error.
pub(super) fn say(text: &str) {
    // If that fails, there is nowhere left to say so.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Only on a terminal, and not with `NO_COLOR`.
pub(super) fn has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

pub(super) fn show(diagnostics: &[Diagnostic], sources: &Sources) {
    let _ = io::stderr().write_all(worded(diagnostics, sources, has_colour()).as_bytes());
}

/// Shows what was [worded] earlier, without colour and with it.
pub(super) fn replay(texts: &[String; 2]) {
    let _ = io::stderr().write_all(texts[usize::from(has_colour())].as_bytes());
}

pub(super) fn worded(diagnostics: &[Diagnostic], sources: &Sources, in_colour: bool) -> String {
    let mut text = String::new();
    let (mut errors, mut warnings) = (0, 0);
    for diagnostic in diagnostics {
        // Counted apart, so that warnings cannot crowd out an error.
        let count = match diagnostic.severity {
            Severity::Error => &mut errors,
            Severity::Warning => &mut warnings,
        };
        *count += 1;
        if *count <= MOST_SHOWN {
            text += &format!("{}\n\n", render(diagnostic, sources, in_colour));
        }
    }
    for (count, kind) in [(errors, "errors"), (warnings, "warnings")] {
        if count > MOST_SHOWN {
            text += &format!("note: only the first {MOST_SHOWN} of {count} {kind} are shown\n");
        }
    }
    text
}
