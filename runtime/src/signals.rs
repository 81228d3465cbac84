//! Ctrl-C, and other requests that a built program end.
//!
//! The script never looks for one. A handler wakes the idle main thread, which writes out the
//! buffered output, clears up the [leftovers] and ends the process by that signal. Meanwhile the
//! script runs on, as far as the next place where it would show: see [`stop_if_ending`].
//!
//! Only a script that [traps](trap) Ctrl-C polls for it. An embedded script is never [watched](watch),
//! so for it all of this does nothing.

#[cfg_attr(unix, path = "signals/unix.rs")]
#[cfg_attr(not(unix), path = "signals/windows.rs")]
mod system;

use std::io;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64, Ordering};
use std::sync::{OnceLock, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use crate::streams::rescue_stdout;
use crate::{Error, Result, leftovers};

/// The same signal again within this time is the same request. `timeout` sends each twice.
const ECHO: Duration = Duration::from_millis(50);
/// How often a script that traps Ctrl-C looks for it while it waits.
pub(crate) const POLLING_PERIOD: Duration = Duration::from_millis(10);

/// The signal by which the program is ending, or 0.
static ENDING: AtomicI32 = AtomicI32::new(0);
/// Makes the error that Ctrl-C raises, if the script traps it.
static TRAP: OnceLock<fn() -> Error> = OnceLock::new();
/// Whether that error is due.
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
static WATCHED_SINCE: OnceLock<Instant> = OnceLock::new();

/// The calling thread's duty to end the program, for as long as the script runs on another.
pub(crate) struct Watch {
    watcher: thread::Thread,
    is_over: AtomicBool,
}

/// Installs the handlers. They run on the script's thread, so that it knows of a Ctrl-C before it
/// sees a child die of the same one.
pub(crate) fn watch() -> Watch {
    WATCHED_SINCE.get_or_init(Instant::now);
    system::keep_from_this_thread(true);
    system::set_watcher(Some(thread::current()));
    system::install_handlers();
    Watch { watcher: thread::current(), is_over: false.into() }
}

impl Watch {
    /// For the script's thread.
    pub fn over<R>(&self, script: impl FnOnce() -> R) -> R {
        struct Release<'a>(&'a Watch);

        impl Drop for Release<'_> {
            fn drop(&mut self) {
                self.0.is_over.store(true, Ordering::Release);
                self.0.watcher.unpark();
            }
        }

        let _release = Release(self);
        system::keep_from_this_thread(false);
        script()
    }

    /// For the watcher. Returns only if the script comes to its own end.
    pub fn keep(&self) {
        wait_for_signal(|| self.is_over.load(Ordering::Acquire));
    }
}

/// To be called in a new fork, which has lost the watcher and has no leftovers of its own.
pub(crate) fn watch_fork() {
    if WATCHED_SINCE.get().is_none() {
        return;
    }
    system::set_watcher(None);
    if let Some(signal) = ending() {
        system::die_by(signal);
    }
    leftovers::forget();
    let (started, has_started) = mpsc::channel();
    let _ = spawn_helper(move || {
        system::set_watcher(Some(thread::current()));
        let _ = started.send(());
        wait_for_signal(|| false);
    });
    // A thread that is starting holds locks, which the next fork would inherit.
    let _ = has_started.recv();
}

pub(crate) fn spawn_helper(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    system::keep_from_this_thread(true);
    let spawned = thread::Builder::new().spawn(work);
    system::keep_from_this_thread(false);
    spawned.map(drop)
}

fn wait_for_signal(is_over: impl Fn() -> bool) {
    loop {
        match (is_over(), ending()) {
            (_, Some(signal)) => end_by(signal),
            (true, None) => return,
            (false, None) => thread::park(),
        }
    }
}

fn end_by(signal: i32) -> ! {
    system::keep_from_this_thread(false);
    thread::scope(|scope| {
        // Side by side, as either may be held up.
        let rescuer = thread::Builder::new().spawn_scoped(scope, rescue_stdout);
        leftovers::clear_up();
        if rescuer.is_err() {
            rescue_stdout();
        }
    });
    system::die_by(signal)
}

/// The handler. It may run in the middle of anything, so it neither locks nor allocates.
fn receive(signal: i32) {
    let is_echo = is_echo(signal);
    let is_for_script = signal == system::INTERRUPT && is_trapped() && ending().is_none();
    // A script that has not yet taken the last one is stuck.
    if !(is_for_script && !IS_INTERRUPTED.swap(true, Ordering::Relaxed) || is_echo) {
        request_end(signal);
    }
}

fn request_end(signal: i32) {
    let is_first = ENDING.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst).is_ok();
    match system::watcher() {
        Some(watcher) if is_first => watcher.unpark(),
        _ => system::die_by(signal),
    }
}

fn is_echo(signal: i32) -> bool {
    /// The latest signal in the lowest byte, and above it the milliseconds at which its echo ends.
    static LATEST: AtomicU64 = AtomicU64::new(0);

    let now = WATCHED_SINCE.get().map_or(Duration::ZERO, Instant::elapsed);
    let stamp = |time: Duration| (time.as_millis() as u64) << 8 | signal as u64;
    let renew =
        |latest| (latest as u8 != signal as u8 || latest < stamp(now)).then(|| stamp(now + ECHO));
    LATEST.fetch_update(Ordering::Relaxed, Ordering::Relaxed, renew).is_err()
}

fn ending() -> Option<i32> {
    Some(ENDING.load(Ordering::SeqCst)).filter(|&signal| signal != 0)
}

/// Never returns in a program that is ending. It belongs after each wait, so that the script does
/// not act on a child that has been killed, and before anything is shown.
pub(crate) fn stop_if_ending() {
    while ending().is_some() {
        thread::park();
    }
}

/// From now on Ctrl-C makes [`check`] give this error.
pub(crate) fn trap(error: fn() -> Error) {
    if WATCHED_SINCE.get().is_some() && TRAP.set(error).is_ok() {
        system::let_interrupt_break_calls();
    }
}

pub(crate) fn is_trapped() -> bool {
    TRAP.get().is_some()
}

#[inline]
pub(crate) fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// Raises a Ctrl-C that the script traps, once.
#[inline]
pub(crate) fn check() -> Result<()> {
    #[cold]
    #[inline(never)]
    fn raise() -> Result<()> {
        IS_INTERRUPTED.store(false, Ordering::Relaxed);
        TRAP.get().map_or(Ok(()), |error| Err(error().for_interruption()))
    }
    if is_interrupted() { raise() } else { Ok(()) }
}

/// [`stop_if_ending`] and [`check`], for after a wait.
pub(crate) fn resume() -> Result<()> {
    stop_if_ending();
    check()
}

/// Ends the program as if it had never trapped the Ctrl-C that it has left unhandled.
pub(crate) fn end_by_interruption() {
    if ending().is_none() {
        request_end(system::INTERRUPT);
    }
    stop_if_ending();
}

pub(crate) fn sleep(duration: Duration) -> Result<()> {
    let (start, longest_nap) =
        (Instant::now(), if is_trapped() { POLLING_PERIOD } else { duration });
    loop {
        thread::sleep(duration.saturating_sub(start.elapsed()).min(longest_nap));
        resume()?;
        if start.elapsed() >= duration {
            return Ok(());
        }
    }
}

/// Runs `wait`, which blocks. If the script is interrupted, that goes on in the background.
pub(crate) fn interruptibly<T: Send + 'static>(
    wait: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> Result<io::Result<T>> {
    if !is_trapped() {
        let outcome = wait();
        return resume().map(|()| outcome);
    }
    let (sender, receiver) = mpsc::channel();
    if let Err(error) = spawn_helper(move || drop(sender.send(wait()))) {
        return Ok(Err(error));
    }
    loop {
        let received = receiver.recv_timeout(POLLING_PERIOD);
        resume()?;
        match received {
            Ok(outcome) => return Ok(outcome),
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(gone) => return Ok(Err(io::Error::other(gone))),
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::embed::{Definition, Dialect, Instance};
    use crate::{Setup, SourceMap};

    #[test]
    fn an_embedded_script_installs_no_handler() {
        let handlers = || {
            let status = std::fs::read_to_string("/proc/self/status").unwrap();
            status.lines().find(|line| line.starts_with("SigCgt")).unwrap().to_owned()
        };
        let before = handlers();
        static SOURCES: SourceMap = SourceMap { files: &[], functions: &[], sites: &[] };
        static DEFINITION: Definition = Definition {
            name: "script",
            sources: &SOURCES,
            dialect: &Dialect::PLAIN,
            classes: &[],
            has_limits: false,
            step_limit: None,
            call: |_, given, _| Ok(given),
        };
        let _script = Instance::<(), _>::new(Setup::new(), &DEFINITION).unwrap();
        trap(|| Error::new("interrupted"));
        watch_fork();
        assert!(!is_trapped());
        assert_eq!(handlers(), before);
    }
}
