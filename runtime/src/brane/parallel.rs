//! Runs the branches of `parallel` at the same time, with the outcome of running them in order.
//!
//! Each branch has a context of its own, so nothing that it assigns outlives it. The first runs on
//! the calling thread. Each other gets a thread, and its output waits until its turn has come; if
//! there are no threads to spare, the branch itself waits. When a branch fails, later ones are
//! abandoned and not waited for, as they might never end. They start no more branches or actions.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::{iter, mem, thread};

use super::mirror::Mirror;
use super::parts;
use crate::embed::{Budget, Dialect};
use crate::list::Item;
use crate::start::{STACK_RESERVE, StackSize};
use crate::streams::{Backlog, Sequel};
use crate::{Code, Context, Error, FromValue, Input, List, Output, Result, Runtime, Value, View};

/// For the whole script, however its `parallel` statements nest.
const MAX_THREADS: usize = 256;
/// Runaway recursion through `parallel` would otherwise fill the stack of every thread.
const MAX_NESTING: usize = 4096;
/// A branch that has this many buffers of output waiting is held up until its turn.
const WAITING_BUFFERS: usize = 256;

/// What a branch takes over from the code that starts it.
#[derive(Clone, Default)]
pub(super) struct Inherited {
    nesting: usize,
    /// The innermost `parallel` that has started a thread on the way here.
    team: Option<Arc<Team>>,
    threads: Arc<AtomicUsize>,
    budget: Option<Budget>,
    #[cfg(feature = "brane-packages")]
    pub workspace: Option<Arc<super::packages::Workspace>>,
}

impl Inherited {
    /// Ends a branch whose outcome nobody is waiting for, before it starts anything new.
    pub fn check_wanted(&self) -> Result<()> {
        let mut teams = iter::successors(self.team.as_deref(), |team| team.outer.as_deref());
        if teams.any(|team| team.has_failed.load(Ordering::Relaxed)) {
            return Err(Error::new("an earlier branch has failed"));
        }
        Ok(())
    }
}

/// The threads of one `parallel`.
struct Team {
    has_failed: AtomicBool,
    outer: Option<Arc<Team>>,
}

/// Calls each function in `branches` with copies of `variables`, and joins the lists they give.
pub fn run(branches: &Value, variables: &[Value], cx: &mut Context) -> Result<Value> {
    let start = Start::within(cx)?;
    let branches = parts(branches).unwrap_or_default();
    let branches = Vec::from_iter(branches.iter().filter_map(|branch| match branch.view() {
        View::Function(function) => Some(function.code),
        _ => None,
    }));
    let team = Arc::new(Team { has_failed: false.into(), outer: start.inherited.team.clone() });
    let mut mirror = None;
    let mut spawn = |code| {
        let place = Place::take(&start.inherited.threads)?;
        let mirror =
            mirror.get_or_insert_with(|| Arc::new(Mirror::of(&List::new(variables).into())));
        let inherited = Inherited { team: Some(team.clone()), ..start.inherited.clone() };
        Start { inherited, ..start }.spawn(code, mirror.clone(), place)
    };
    let later = branches.iter().skip(1).map(|code| spawn(code));
    let threads = Vec::from_iter(iter::once(None).chain(later));

    let mut results = Vec::new();
    for (code, thread) in branches.into_iter().zip(threads) {
        let outcome = match thread {
            Some(messages) => follow(&messages, &mut cx.rt.out),
            None => start.run_here(code, variables, &mut cx.rt),
        };
        let given = outcome.inspect_err(|_| team.has_failed.store(true, Ordering::Relaxed))?;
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
struct Start {
    blank: fn(Runtime) -> Box<Context>,
    dialect: &'static Dialect,
    stack_size: StackSize,
    inherited: Inherited,
}

enum Message {
    Started(Backlog),
    Output(Vec<u8>),
    Finished(Mirror),
    Failed(Box<dyn FnOnce() -> Error + Send>),
}

impl Start {
    fn within(cx: &mut Context) -> Result<Self> {
        cx.rt.check_stack()?;
        let mut inherited = cx.rt.state::<Inherited>().clone();
        inherited.check_wanted()?;
        inherited.budget = cx.rt.embedding.budget.as_deref().map(Budget::for_branch);
        inherited.nesting += 1;
        if inherited.nesting > MAX_NESTING {
            return Err(Error::new(format!("`parallel` is nested more than {MAX_NESTING} deep"))
                .with_help("check that the recursion has a case that ends it"));
        }
        Ok(Self {
            blank: cx.blank(),
            dialect: cx.rt.dialect,
            stack_size: *cx.rt.state(),
            inherited,
        })
    }

    fn context(&self, out: Output, stack_size: usize) -> Box<Context> {
        let mut rt = Runtime::new(out, Input::new(io::empty()), Vec::new(), stack_size);
        rt.dialect = self.dialect;
        rt.embedding.budget = self.inherited.budget.clone().map(Box::new);
        *rt.state() = self.inherited.clone();
        *rt.state() = self.stack_size;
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
        let StackSize(stack_size) = self.stack_size;
        let work = move || {
            let mut cx =
                self.context(Output::new(Relay(sender.clone())), stack_size - STACK_RESERVE);
            let _allowance = self.inherited.budget.as_ref().and_then(Budget::limit_memory);
            let _ = sender.send(Message::Started(cx.rt.out.backlog()));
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
        thread::Builder::new().stack_size(stack_size).spawn(work).ok().map(|_| receiver)
    }
}

/// Passes on a branch's output until it ends, and gives what it gave.
fn follow(messages: &Receiver<Message>, out: &mut Output) -> Result<Value> {
    let (mut backlog, mut relayed) = (None, 0);
    loop {
        match messages.recv().map_err(|_| Error::internal("the thread of a branch has died"))? {
            Message::Started(its_own) => backlog = Some(its_own),
            Message::Output(text) => {
                out.write(&text)?;
                relayed += text.len();
            }
            Message::Finished(given) => return given.to_value(),
            Message::Failed(error) => return Err(error()),
        }
        // Should a signal end the program, what the branch has yet to flush is due too.
        if let Some(backlog) = backlog.clone() {
            out.set_sequel(Sequel { backlog, relayed });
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
    fn take(threads: &Arc<AtomicUsize>) -> Option<Self> {
        let place = Self(threads.clone());
        (place.0.fetch_add(1, Ordering::Relaxed) < MAX_THREADS).then_some(place)
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}
