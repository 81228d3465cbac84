//! Compiles one generated `main.rs` against the built runtime.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::{env, fs};

use super::error::{Error, InCache, Result};
use super::runtime;
use super::toolchain::{self, Toolchain};

const FLAGS: [&str; 6] = [
    "--edition=2024",
    "--crate-name=script",
    "-Copt-level=3",
    "-Cpanic=abort",
    "-Cstrip=symbols",
    // More units would split off a script's generic code, and then optimise it all a second time.
    "-Ccodegen-units=1",
];

/// rustc recurses over the nesting of a script, and its default stack is 8 MiB.
const STACK_SIZE: usize = 128 << 20;

const SOURCE: &str = "main.rs";

pub(super) fn executable_in(folder: &Path) -> PathBuf {
    folder.join(format!("script{EXE_SUFFIX}"))
}

/// Ours, then the user's.
pub(super) fn flags() -> Vec<String> {
    let extra = env::var("FERRIFY_RUSTFLAGS").unwrap_or_default();
    // A lint from a newer rustc must not stop a script. With flags, the user may want lints.
    let extra = if extra.trim().is_empty() { "--cap-lints=allow" } else { &extra };
    FLAGS.into_iter().chain(extra.split_whitespace()).map(str::to_owned).collect()
}

/// Leaves the program in `folder`.
pub(super) fn compile(
    toolchain: &Toolchain,
    flags: &[String],
    main: &str,
    libraries: &Path,
    folder: &Path,
) -> Result<()> {
    // The rustc of a killed ferrify may still be at work, so each has a folder of its own.
    let scratch = tempfile::tempdir_in(folder).in_cache(folder)?;
    fs::write(scratch.path().join(SOURCE), main).in_cache(folder)?;
    let output = toolchain::command(&toolchain.rustc)
        .current_dir(scratch.path())
        .env("RUST_MIN_STACK", STACK_SIZE.to_string())
        .env("TMPDIR", scratch.path())
        .args(flags)
        .arg(joined("-Ldependency=", libraries))
        .arg(joined("--extern=ferrify_runtime=", &libraries.join(runtime::LIBRARY)))
        .arg(SOURCE)
        .output()
        .map_err(|cause| Error::cannot_start(&toolchain.rustc, cause))?;
    if !output.status.success() {
        return Err(failure(&output, toolchain, main, folder));
    }
    fs::rename(executable_in(scratch.path()), executable_in(folder)).in_cache(folder)
}

fn joined(flag: &str, path: &Path) -> OsString {
    OsString::from_iter([flag.as_ref(), path.as_os_str()])
}

fn failure(rustc: &Output, toolchain: &Toolchain, main: &str, folder: &Path) -> Error {
    let log =
        format!("{}\nrustc ended with {}\n", String::from_utf8_lossy(&rustc.stderr), rustc.status);
    if let Some(error) = Error::of_the_machine(&log) {
        return error;
    }
    let ferrify = env!("CARGO_PKG_VERSION");
    let report = format!("{log}\nferrify {ferrify}\n{}\n---- {SOURCE}\n{main}", toolchain.version);
    let report_file = folder.join("report.txt");
    if let Err(cause) = fs::write(&report_file, report) {
        return Error::cache(folder, cause);
    }
    Error::new(
        "internal error: rustc did not build the code that ferrify generated",
        format!(
            "this is a bug in ferrify, not in your script: please report it with `{}`",
            report_file.display()
        ),
    )
}
