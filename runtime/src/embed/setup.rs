//! What a host gives a script when it loads it.

use std::any::{Any, TypeId};
use std::io::{self, BufRead, Write};
use std::marker::PhantomData;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::instance::Given;
use super::limits::Limits;
use super::{Admits, Canceller, Local, Sendable};
use crate::{Input, Output, Runtime};

/// A quarter of the 2 MiB that Rust gives a thread, which leaves room for the host's own calls.
pub(super) const DEFAULT_STACK_SIZE: usize = 512 << 10;

/// How a script is loaded: the argument of a generated `Script::load_with`.
///
/// By default a script has the process's standard output and input, no arguments and no limits.
/// Each limit is for one call from the host, and needs a script that is built with limits.
///
/// ```
/// use ferrify_runtime::{CapturedOutput, Setup};
///
/// let output = CapturedOutput::new();
/// let setup = Setup::new().output(output.clone()).input(&b"first line\n"[..]);
/// ```
#[must_use]
pub struct Setup<Mode = Local> {
    output: Option<Output>,
    input: Option<Input>,
    arguments: Vec<String>,
    states: Vec<(TypeId, Box<dyn Any>)>,
    stack_size: usize,
    limits: Limits,
    is_sendable: bool,
    mode: PhantomData<*mut Mode>,
}

impl Setup {
    /// The defaults.
    ///
    /// ```
    /// let setup = ferrify_runtime::Setup::new();
    /// ```
    pub fn new() -> Self {
        Self::blank(false)
    }
}

impl Setup<Sendable> {
    /// The defaults, for a `Script<Sendable>`: one that is `Send`. It takes only states and streams
    /// that are `Send` too.
    ///
    /// ```compile_fail,E0277
    /// ferrify_runtime::Setup::sendable().state(std::rc::Rc::new(0));
    /// ```
    pub fn sendable() -> Self {
        Self::blank(true)
    }
}

impl<Mode> Setup<Mode> {
    fn blank(is_sendable: bool) -> Self {
        let (output, input, arguments, states, limits, mode) = Default::default();
        let stack_size = DEFAULT_STACK_SIZE;
        Self { output, input, arguments, states, stack_size, limits, is_sendable, mode }
    }

    /// Where the script's output goes. It is flushed at the end of every call.
    ///
    /// ```
    /// let silent = ferrify_runtime::Setup::new().output(std::io::sink());
    /// ```
    pub fn output<W: Write + 'static>(self, output: W) -> Self
    where
        Mode: Admits<W>,
    {
        Self { output: Some(Output::new(output)), ..self }
    }

    /// What the script reads as its standard input.
    ///
    /// ```
    /// let setup = ferrify_runtime::Setup::new().input(std::io::Cursor::new("yes\n"));
    /// ```
    pub fn input<R: BufRead + 'static>(self, input: R) -> Self
    where
        Mode: Admits<R>,
    {
        Self { input: Some(Input::new(input)), ..self }
    }

    /// The script's command-line arguments, in the languages that have them.
    ///
    /// ```
    /// let setup = ferrify_runtime::Setup::new().arguments(["--level", "3"]);
    /// ```
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    /// A value for the host functions whose first parameter is a `&mut T`. The script owns it, and
    /// `Script::state` lends it back. There can be one of each type.
    ///
    /// ```
    /// struct Score(u32);
    /// let setup = ferrify_runtime::Setup::new().state(Score(0));
    /// ```
    pub fn state<T: Any>(mut self, state: T) -> Self
    where
        Mode: Admits<T>,
    {
        self.states.insert(0, (TypeId::of::<Given<T>>(), Box::new(Given(state))));
        self
    }

    /// How many bytes of the calling thread's stack the script may use before deeper recursion is
    /// an error. The default is 512 KiB. The thread must have that much left, and 256 KiB more.
    ///
    /// ```
    /// let for_a_main_thread = ferrify_runtime::Setup::new().stack_size(4 << 20);
    /// ```
    pub fn stack_size(self, stack_size: usize) -> Self {
        Self { stack_size, ..self }
    }

    /// How many loop turns and recursive calls one call may take.
    pub fn step_limit(mut self, steps: u64) -> Self {
        self.limits.steps = Some(steps);
        self
    }

    /// By how many bytes one call may grow the heap. The program's global allocator must be a
    /// [`Metered`](super::Metered).
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.limits.memory = Some(bytes);
        self
    }

    /// How long one call may take. A wait, for input or in a host function, is not cut short.
    pub fn time_limit(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Lets another thread stop the script.
    pub fn canceller(mut self, canceller: Canceller) -> Self {
        self.limits.canceller = Some(canceller);
        self
    }

    pub(super) fn into_runtime(self, script_name: &str) -> (Runtime, Limits) {
        let output = self.output.unwrap_or_else(Output::stdout);
        let input = self.input.unwrap_or_else(Input::stdin);
        let arguments = [script_name.to_owned()].into_iter().chain(self.arguments).collect();
        let mut rt = Runtime::new(output, input, arguments, self.stack_size);
        rt.states = self.states;
        (rt.embedding.stack_size, rt.embedding.is_sendable) = (self.stack_size, self.is_sendable);
        (rt, self.limits)
    }
}

impl Default for Setup {
    fn default() -> Self {
        Self::new()
    }
}

/// Collects what a script prints. Clones share one buffer: give one to [`Setup::output`].
///
/// ```
/// use std::io::Write;
///
/// let output = ferrify_runtime::CapturedOutput::new();
/// output.clone().write_all(b"hello")?;
/// assert_eq!(output.take(), "hello");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct CapturedOutput(Arc<Mutex<Vec<u8>>>);

impl CapturedOutput {
    /// An empty buffer.
    ///
    /// ```
    /// let output = ferrify_runtime::CapturedOutput::new();
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// What has been printed since the last call of this.
    ///
    /// ```
    /// assert_eq!(ferrify_runtime::CapturedOutput::new().take(), "");
    /// ```
    pub fn take(&self) -> String {
        let bytes = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

impl Write for CapturedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
