//! Runs the branches of `parallel` at the same time, with the outcome of running them in order.
//!
//! Each branch has a context of its own, so nothing that it assigns outlives it. The first runs on
//! the calling thread. Each other gets a thread, and its output waits until its turn has come; if
//! there are no threads to spare, the branch itself waits. When a branch fails, later ones are
//! abandoned and not waited for, as they might never end.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::{mem, thread};

use super::mirror::Mirror;
use super::parts;
use crate::list::Item;
use crate::start::{STACK_RESERVE, STACK_SIZE};
use crate::{Code, Context, Error, FromValue, Input, List, Output, Result, Runtime, Value, View};

/// For the whole script, however its `parallel` statements nest.
const MAX_THREADS: usize = 256;
/// A branch that has this many buffers of output waiting is held up until its turn.
const WAITING_BUFFERS: usize = 256;

/// What all threads of one script have in common.
#[derive(Clone, Default)]
pub(super) struct Shared {
    threads: Arc<AtomicUsize>,
    #[cfg(feature = "brane-packages")]
    pub workspace: Option<Arc<super::packages::Workspace>>,
}

/// Calls each function in `branches` with copies of `variables`, and joins the lists they give.
pub fn run(branches: &Value, variables: &[Value], cx: &mut Context) -> Result<Value> {
    cx.rt.check_stack()?;
    let branches = parts(branches).unwrap_or_default();
    let branches = Vec::from_iter(branches.iter().filter_map(|branch| match branch.view() {
        View::Function(function) => Some(function.code),
        _ => None,
    }));
    let start = Start { blank: cx.blank(), shared: cx.rt.state::<Shared>().clone() };
    let mut mirror = None;
    let mut spawn = |code| {
        let place = Place::take(&start.shared)?;
        let mirror =
            mirror.get_or_insert_with(|| Arc::new(Mirror::of(&List::new(variables).into())));
        start.clone().spawn(code, mirror.clone(), place)
    };
    let numbered = branches.iter().enumerate();
    let threads =
        Vec::from_iter(numbered.map(|(number, code)| if number > 0 { spawn(code) } else { None }));

    let mut results = Vec::new();
    for (code, thread) in branches.into_iter().zip(threads) {
        let given = match thread {
            Some(messages) => follow(&messages, &mut cx.rt.out)?,
            None => start.run_here(code, variables, &mut cx.rt)?,
        };
        results.extend(parts(&given).into_iter().flatten());
    }
    Ok(List::new(results).into())
}

/// The list in `packed`, with the same item type as `_like`.
pub fn open<T: Item + FromValue>(_like: List<T>, packed: &Value) -> Result<List<T>> {
    List::from_value(packed)
        .ok_or_else(|| Error::internal("a value changed its type between threads"))
}

/// What it takes to start a branch.
#[derive(Clone)]
struct Start {
    blank: fn(Runtime) -> Box<Context>,
    shared: Shared,
}

enum Message {
    Output(Vec<u8>),
    Finished(Mirror),
    Failed(Box<dyn FnOnce() -> Error + Send>),
}

impl Start {
    fn context(&self, out: Output, stack_size: usize) -> Box<Context> {
        let mut rt = Runtime::new(out, Input::new(io::empty()), Vec::new(), stack_size);
        *rt.state() = self.shared.clone();
        (self.blank)(rt)
    }

    /// Values never change, so on one thread they need no copying.
    fn run_here(&self, code: &Code, variables: &[Value], rt: &mut Runtime) -> Result<Value> {
        let mut cx = self.context(Output::new(io::sink()), rt.stack_left());
        mem::swap(&mut cx.rt.out, &mut rt.out);
        let outcome = (code.entry)(&Value::NONE, variables, &mut cx);
        mem::swap(&mut cx.rt.out, &mut rt.out);
        outcome
    }

    fn spawn(
        self,
        code: &'static Code,
        variables: Arc<Mirror>,
        place: Place,
    ) -> Option<Receiver<Message>> {
        let (sender, receiver) = sync_channel(WAITING_BUFFERS);
        let work = move || {
            let mut cx =
                self.context(Output::new(Relay(sender.clone())), STACK_SIZE - STACK_RESERVE);
            let outcome = variables.to_value().and_then(|variables| {
                (code.entry)(&Value::NONE, &parts(&variables).unwrap_or_default(), &mut cx)
            });
            let flushed = cx.rt.out.flush();
            let last = match outcome.and_then(|given| flushed.map(|()| given)) {
                Ok(given) => Message::Finished(Mirror::of(&given)),
                Err(error) => Message::Failed(Box::new(error.detach())),
            };
            drop(place);
            // Nobody listens to a branch that has been abandoned.
            let _ = sender.send(last);
        };
        thread::Builder::new().stack_size(STACK_SIZE).spawn(work).ok().map(|_| receiver)
    }
}

/// Passes on a branch's output until it ends, and gives what it gave.
fn follow(messages: &Receiver<Message>, out: &mut Output) -> Result<Value> {
    loop {
        match messages.recv().map_err(|_| Error::internal("the thread of a branch has died"))? {
            Message::Output(text) => out.write(text)?,
            Message::Finished(given) => return given.to_value(),
            Message::Failed(error) => return Err(error()),
        }
    }
}

/// The output of a branch on a thread of its own.
struct Relay(SyncSender<Message>);

impl Write for Relay {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let sent = self.0.send(Message::Output(text.to_vec()));
        sent.map(|()| text.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One of the [`MAX_THREADS`], until it is dropped.
struct Place(Arc<AtomicUsize>);

impl Place {
    fn take(shared: &Shared) -> Option<Self> {
        let place = Self(shared.threads.clone());
        (place.0.fetch_add(1, Ordering::Relaxed) < MAX_THREADS).then_some(place)
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}
