//! Lays out the Rust of a crate as `cargo fmt` would.

use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::native::project::{self, File};

/// For all files together. rustfmt's time can grow steeply with nesting.
const PATIENCE: Duration = Duration::from_secs(30);

/// Leaves a file as it is if rustfmt is not installed, or cannot do it. The settings are those that
/// `folder` has already, if any.
pub(super) fn format(files: &mut [File], folder: &Path) {
    let Ok(scratch) = tempfile::tempdir() else { return };
    let settings = fs::read(folder.join(project::FORMAT_SETTINGS));
    let ours = files.iter().find(|file| file.path == project::FORMAT_SETTINGS);
    let settings = settings.ok().or(ours.map(|file| file.content.to_vec())).unwrap_or_default();
    if fs::write(scratch.path().join(project::FORMAT_SETTINGS), settings).is_err() {
        return;
    }
    let deadline = Instant::now() + PATIENCE;
    for file in files.iter_mut().filter(|it| it.path.starts_with("src/")) {
        if let Some(text) = formatted(&file.content, scratch.path(), deadline) {
            file.content = text.into();
        }
    }
}

fn formatted(rust: &[u8], scratch: &Path, deadline: Instant) -> Option<Vec<u8>> {
    let (mut input, mut output) = (tempfile::tempfile().ok()?, tempfile::tempfile().ok()?);
    input.write_all(rust).and_then(|()| input.rewind()).ok()?;
    let mut command = Command::new(std::env::var_os("RUSTFMT").unwrap_or("rustfmt".into()));
    command.args(["--edition", "2024", "--config-path"]).arg(scratch);
    command.stdin(input).stdout(output.try_clone().ok()?).stderr(Stdio::null());
    let mut rustfmt = command.spawn().ok()?;
    while rustfmt.try_wait().ok()?.is_none() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(5));
    }
    // It has ended already, unless it has run out of time.
    _ = rustfmt.kill();
    rustfmt.wait().ok().filter(|status| status.success())?;
    let mut text = Vec::new();
    output.rewind().and_then(|()| output.read_to_end(&mut text)).ok()?;
    (!text.is_empty()).then_some(text)
}
