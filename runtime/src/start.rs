//! The `main` of a built program.

use std::any::Any;
use std::io::{self, Write};
use std::process::{self, ExitCode};
use std::thread;

use crate::{Context, Error, Input, Output, Result, Runtime, SourceMap, signals};

/// Address space only: a page costs memory once a call reaches it.
pub(crate) const STACK_SIZE: usize = 256 << 20;
/// Room for one more frame of the script, and for the library, after the last check has passed.
pub(crate) const STACK_RESERVE: usize = 2 << 20;

pub(crate) const SCRIPT_FAILED: u8 = 1;

pub(crate) type Entry<Globals> = fn(&mut Context<Globals>) -> Result<()>;

/// Runs a script on the process's own streams and arguments, and reports its error.
#[inline]
pub fn start<Globals: Any + Default>(entry: Entry<Globals>, sources: &SourceMap) -> ExitCode {
    Launch { stack_size: STACK_SIZE, report: &|error| sources.report_text(error) }.run(entry)
}

pub(crate) struct Launch<'a> {
    pub stack_size: usize,
    pub report: &'a (dyn Fn(Error) -> String + Sync),
}

/// The size of the stack that the program has asked for, as a state of its [`Runtime`].
#[derive(Clone, Copy)]
pub(crate) struct StackSize(pub usize);

impl Default for StackSize {
    fn default() -> Self {
        Self(STACK_SIZE)
    }
}

impl Launch<'_> {
    #[inline]
    pub fn run<Globals: Any + Default>(&self, entry: Entry<Globals>) -> ExitCode {
        run_on_large_stack(self, &|rt, finish| {
            let mut cx = Context::new(rt);
            let outcome = entry(&mut cx);
            let status = finish(outcome, &mut cx.rt);
            // The process is about to end, and the system frees its memory faster.
            std::mem::forget(cx);
            status
        })
    }
}

type Finish<'a> = &'a dyn Fn(Result<()>, &mut Runtime) -> u8;

/// Not generic, so that it is compiled once with the runtime and not with every script.
fn run_on_large_stack(
    launch: &Launch,
    script: &(dyn Fn(Runtime, Finish) -> u8 + Sync),
) -> ExitCode {
    let (original_process, watch) = (process::id(), &signals::watch());
    let run = |stack_size: usize| {
        #[cfg(feature = "allocator")]
        crate::allocator::open_shelves();
        let arguments = std::env::args_os().map(|text| text.to_string_lossy().into()).collect();
        let usable = stack_size - STACK_RESERVE;
        let mut rt = Runtime::new(Output::of_program(), Input::stdin(), arguments, usable);
        // The states are searched in order, so none is added that need not be.
        if stack_size > STACK_SIZE {
            *rt.state() = StackSize(stack_size);
        }
        let status = script(rt, &|outcome, rt| finish(outcome, rt, launch));
        // A process that the script has forked has no main thread to give the status to.
        if process::id() != original_process {
            process::exit(status.into());
        }
        status
    };
    let status = thread::scope(|scope| {
        let spawn = |size| {
            let work = move || watch.over(|| run(size));
            thread::Builder::new().stack_size(size).spawn_scoped(scope, work)
        };
        // The smaller ones are for where the address space is limited.
        match [launch.stack_size, STACK_SIZE, STACK_SIZE / 4, STACK_SIZE / 32]
            .into_iter()
            .find_map(|size| spawn(size).ok())
        {
            Some(thread) => {
                watch.keep();
                thread.join().unwrap_or(SCRIPT_FAILED)
            }
            None => report(Error::new("there is no memory for the script's stack"), launch),
        }
    });
    ExitCode::from(status)
}

fn finish(outcome: Result<()>, rt: &mut Runtime, launch: &Launch) -> u8 {
    let flushed = rt.out.flush();
    rt.drop_state();
    let is_unhandled = outcome.as_ref().is_err_and(|error| error.failure().is_interruption);
    if signals::resume().is_err() || is_unhandled {
        signals::end_by_interruption();
    }
    let outcome = match outcome {
        // Lost output outweighs the status that the script asked for.
        Err(error) if error.exit_status().is_some() => flushed.and(Err(error)),
        outcome => outcome.and(flushed),
    };
    outcome.err().map_or(0, |error| error.exit_status().unwrap_or_else(|| report(error, launch)))
}

fn report(error: Error, launch: &Launch) -> u8 {
    // If standard error cannot be written either, the status is all that is left to say it.
    let _ = io::stderr().write_all((launch.report)(error).as_bytes());
    SCRIPT_FAILED
}
