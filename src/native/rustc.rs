//! Compiles one generated crate against the built runtime.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::{env, io, thread};

use super::background::POLLING_PERIOD;
use super::cache::Entry;
use super::error::{Error, InCache, Result};
use super::runtime;
use super::source::{Crate, ROOT};
use super::toolchain::{self, Toolchain};

const FLAGS: &[&str] =
    &["--edition=2024", "--crate-name=script", "-Cpanic=abort", "-Cstrip=symbols"];

/// More units would split off a script's generic code, and then optimise it all a second time.
const OPTIMISED: &[&str] = &["-Copt-level=3", "-Ccodegen-units=1"];

/// A second round of optimisation across the units would cost more than the other cores save.
const OPTIMISED_IN_UNITS: &[&str] = &["-Copt-level=3", "-Clto=off"];

/// Without debug assertions, arithmetic wraps just where it does when optimised.
const QUICK: &[&str] =
    &["-Copt-level=0", "-Cdebug-assertions=off", "-Cincremental=incremental", "--cfg=quick"];
const INCREMENTAL: &str = "incremental";

/// rustc recurses over the nesting of a script, and its default stack is 8 MiB.
const STACK_SIZE: usize = 128 << 20;

pub(super) fn executable_in(folder: &Path) -> PathBuf {
    folder.join(format!("script{EXE_SUFFIX}"))
}

/// They follow ours.
pub(super) fn user_flags() -> Vec<String> {
    let flags = env::var("FERRIFY_RUSTFLAGS").unwrap_or_default();
    // A lint from a newer rustc must not stop a script. With flags, the user may want lints.
    let flags = if flags.trim().is_empty() { "--cap-lints=allow" } else { &flags };
    flags.split_whitespace().map(str::to_owned).collect()
}

pub(super) struct Rustc<'a> {
    pub toolchain: &'a Toolchain,
    pub libraries: &'a Path,
    pub source: &'a Crate,
}

/// How rustc ended, and what it said.
struct Outcome(ExitStatus, String);

impl Rustc<'_> {
    /// Leaves the program in `folder`. rustc is stopped once the program is no longer wanted.
    pub fn optimise(&self, folder: &Path, is_wanted: &dyn Fn() -> bool) -> Result<()> {
        // The rustc of a killed ferrify may still be at work, so each has a folder of its own.
        let scratch = tempfile::tempdir_in(folder).in_cache(folder)?;
        let mut flags = Vec::from_iter(OPTIMISED.iter().map(|&flag| flag.to_owned()));
        if self.source.has_units() {
            flags = Vec::from_iter(OPTIMISED_IN_UNITS.iter().map(|&flag| flag.to_owned()));
            // Each unit has its own copy of what it inlines, so there are few to a core.
            let cores = thread::available_parallelism().map_or(1, usize::from);
            flags.push(format!("-Ccodegen-units={}", (2 * cores).min(16)));
        }
        let outcome = self.run(self.command(scratch.path(), &flags)?, is_wanted)?;
        self.deliver(outcome, scratch.path(), folder)
    }

    /// Leaves the program in `folder`, and in `workshop` what the next build can use again.
    pub fn build_quickly(&self, workshop: &Entry, folder: &Path) -> Result<()> {
        let place = workshop.folder();
        let run = || {
            let mut command = self.command(place, QUICK)?;
            // Should ferrify be killed, the next one waits for this rustc to end.
            command.stdin(workshop.share_lock().in_cache(place)?);
            self.run(command, &|| true)
        };
        let had_history = place.join(INCREMENTAL).exists();
        let mut outcome = run()?;
        if had_history && !outcome.0.success() {
            fs::remove_dir_all(place.join(INCREMENTAL)).in_cache(place)?;
            outcome = run()?;
        }
        self.deliver(outcome, place, folder)
    }

    /// Writes the source to `place`, where rustc is to work.
    fn command(&self, place: &Path, flags: &[impl AsRef<str>]) -> Result<Command> {
        self.source.write(place).in_cache(place)?;
        let mut command = toolchain::command(&self.toolchain.rustc);
        command
            .current_dir(place)
            .env("RUST_MIN_STACK", STACK_SIZE.to_string())
            .env("TMPDIR", place)
            .args(FLAGS)
            .args(flags.iter().map(AsRef::as_ref))
            .args(user_flags())
            .arg(joined("-Ldependency=", self.libraries))
            .arg(joined("--extern=ferrify_runtime=", &self.libraries.join(runtime::LIBRARY)))
            .arg(ROOT);
        Ok(command)
    }

    fn run(&self, mut command: Command, is_wanted: &dyn Fn() -> bool) -> Result<Outcome> {
        let run = || {
            let (log, writer) = io::pipe()?;
            let mut rustc = command.stdout(writer.try_clone()?).stderr(writer).spawn()?;
            // It holds our ends of the pipe.
            drop(command);
            let (sender, ended) = mpsc::channel();
            thread::Builder::new().spawn(move || sender.send(io::read_to_string(log)))?;
            loop {
                match ended.recv_timeout(POLLING_PERIOD) {
                    Err(RecvTimeoutError::Timeout) if is_wanted() => {}
                    Ok(log) => return Ok(Outcome(rustc.wait()?, log.unwrap_or_default())),
                    Err(_) => {
                        rustc.kill()?;
                        return Ok(Outcome(rustc.wait()?, String::new()));
                    }
                }
            }
        };
        run().map_err(|cause| Error::cannot_start(&self.toolchain.rustc, cause))
    }

    fn deliver(&self, Outcome(status, log): Outcome, place: &Path, folder: &Path) -> Result<()> {
        if status.success() {
            return fs::rename(executable_in(place), executable_in(folder)).in_cache(folder);
        }
        let log = format!("{log}\nrustc ended with {status}\n");
        if let Some(error) = Error::of_the_machine(&log) {
            return Err(error);
        }
        let ferrify = env!("CARGO_PKG_VERSION");
        let mut report = format!("{log}\nferrify {ferrify}\n{}", self.toolchain.version);
        report
            .extend(self.source.files.iter().map(|(name, text)| format!("\n---- {name}\n{text}")));
        let report_file = folder.join("report.txt");
        fs::write(&report_file, report).in_cache(folder)?;
        Err(Error::new(
            "internal error: rustc did not build the code that ferrify generated",
            format!(
                "this is a bug in ferrify, not in your script: please report it with `{}`",
                report_file.display()
            ),
        ))
    }
}

fn joined(flag: &str, path: &Path) -> OsString {
    OsString::from_iter([flag.as_ref(), path.as_os_str()])
}
