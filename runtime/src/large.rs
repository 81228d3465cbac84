//! The `main` of a large program, which may have been built without optimisation to save time.

use std::any::Any;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::Duration;

use crate::error::Step;
use crate::start::{Entry, Launch, STACK_SIZE};
use crate::{Error, SourceFile, SourceMap, context, signals};

/// Unoptimised code keeps every temporary in its frame, and is to reach the same depth of calls.
const QUICK_STACK_SIZE: usize = 4 * STACK_SIZE;
/// The processor time after which a quick build says that there is a faster one.
const PATIENCE: Duration = Duration::from_secs(3);

/// A [`SourceMap`] whose site numbers need not be consecutive, so that an edit can leave them be.
pub struct Sources {
    pub files: &'static [SourceFile],
    pub functions: &'static [&'static str],
    /// For each site its number and the [`Site`](crate::Site), as five little-endian `u32`s. In the
    /// order of the numbers.
    pub sites: &'static [u8],
}

/// As [`start`](crate::start), for a program that may be a quick build.
#[inline]
pub fn start<Globals: Any + Default>(
    entry: Entry<Globals>,
    sources: &Sources,
    is_quick: bool,
) -> ExitCode {
    if is_quick && io::stderr().is_terminal() {
        mention_if_slow();
    }
    let stack_size = if is_quick { QUICK_STACK_SIZE } else { STACK_SIZE };
    Launch { stack_size, report: &|error| sources.report(error, is_quick) }.run(entry)
}

impl Sources {
    fn report(&self, mut error: Error, is_quick: bool) -> String {
        let rows = self.sites.as_chunks::<4>().0.as_chunks::<5>().0;
        let rows = Vec::from_iter(rows.iter().map(|row| row.map(u32::from_le_bytes)));
        for step in error.trace_mut() {
            if let Step::At { site, .. } = step {
                let position = rows.binary_search_by_key(site, |[number, ..]| *number);
                *site = position.unwrap_or(rows.len()) as u32;
            }
        }
        // A program reports one error, and then ends.
        let sites = Vec::from_iter(rows.iter().map(|&[_, site @ ..]| site)).leak();
        let map = SourceMap { files: self.files, functions: self.functions, sites };
        let mut report = map.report(&error).to_string();
        if is_quick && error.message() == context::STACK_OVERFLOW {
            report += "note: this is a quick build; with `--optimised`, calls take less stack\n";
        }
        report
    }
}

/// By the processor's time, so that a script which only waits is left in peace.
fn mention_if_slow() {
    let _ = signals::spawn_helper(|| {
        let start = std::time::Instant::now();
        while processor_time().unwrap_or_else(|| start.elapsed()) < PATIENCE {
            std::thread::sleep(PATIENCE / 6);
        }
        let note =
            "note: this is a quick build, which runs slowly; `--optimised` gives a fast one\n";
        let _ = io::stderr().write_all(note.as_bytes());
    });
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn processor_time() -> Option<Duration> {
    // SAFETY: a `timespec` is plain numbers, and the call only writes to it.
    let (status, time) = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        (libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time), time)
    };
    (status == 0).then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

#[cfg(not(unix))]
fn processor_time() -> Option<Duration> {
    None
}
