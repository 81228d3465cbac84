//! Optimises a large program while its quick build is in use.
//!
//! `run` starts `ferrify cache optimise KEY`, which starts itself again and ends. So the worker is
//! no child of the script, which might wait for its children. It works in a folder of its own and
//! hands in only the finished program, so no other build ever waits for its low priority.

use std::cell::Cell;
use std::env;
use std::fs;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use super::cache::Kind;
use super::error::{Error, InCache, Result};
use super::rustc::{self, Rustc};
use super::{Builder, Crate, CrateId, Key, Profile, Progress, Record, os, seal};
use crate::source::Inputs;

/// How often a worker asks whether the script has changed.
pub(super) const POLLING_PERIOD: Duration = Duration::from_millis(250);

/// Sees to it that the program of the record under `key` gets optimised. A failure costs only speed.
pub(crate) fn request(builder: &Builder, key: Key, id: &CrateId) {
    let is_off = env::var_os("FERRIFY_BACKGROUND").is_some_and(|it| it == "0" || it == "off");
    if !is_off && builder.cache.is_vacant(Kind::Job, builder.program_key(id, Profile::Optimised)) {
        let _ = worker(key).and_then(|mut worker| worker.status());
    }
}

/// Starts the worker, with none of the user's files open and out of reach of their Ctrl-C.
pub(crate) fn detach(key: Key) -> Result<()> {
    os::step_into_background();
    let started = worker(key).and_then(|mut worker| worker.arg("--detached").spawn());
    started.map(drop).map_err(|cause| Error::new(format!("cannot start ferrify: {cause}"), ""))
}

fn worker(key: Key) -> std::io::Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.args(["cache", "optimise", &key.to_string()]);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    os::set_apart(&mut command);
    Ok(command)
}

/// The worker. It gives up as soon as the record under `key` is stale or gone.
pub(crate) fn work(key: Key) -> Result<()> {
    let builder = Builder::new()?;
    let Some(id) = builder.record(key).map(|record| record.rust) else { return Ok(()) };
    let is_dropped = Cell::new(false);
    let is_wanted = || {
        let is_current = |it: Record| it.rust == id && it.is_fresh(&Inputs::default());
        let is_due = builder.record(key).is_some_and(is_current)
            && builder.built(&id, Profile::Optimised).is_none();
        is_dropped.set(!is_due);
        is_due
    };
    let program = builder.program_key(&id, Profile::Optimised);
    let quick = builder.built(&id, Profile::Quick);
    let source = quick.and_then(|quick| Crate::read(quick.entry.folder(), &id));
    let (Some(source), Some(job)) = (source, builder.cache.claim(Kind::Job, program)) else {
        return Ok(());
    };
    let _turn = loop {
        match builder.cache.claim(Kind::Job, Key::of("one at a time")) {
            Some(turn) => break turn,
            None if is_wanted() => thread::sleep(4 * POLLING_PERIOD),
            None => return Ok(()),
        }
    };

    let libraries = builder.runtime(&id).build(&builder.cache, &Progress::new(""))?;
    let rustc =
        Rustc { toolchain: &builder.toolchain, libraries: libraries.folder(), source: &source };
    if rustc.optimise(job.folder(), &is_wanted).is_ok() {
        builder.cache.get_or_make(Kind::Program, program, |folder| {
            let [made, kept] = [job.folder(), folder].map(rustc::executable_in);
            fs::rename(made, kept).in_cache(folder)
        })?;
        builder.cache.trim();
    } else if !is_dropped.get() {
        // It would only fail again, after each run.
        seal::seal(job.folder()).in_cache(job.folder())?;
    }
    Ok(())
}
