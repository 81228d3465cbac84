//! A script's standard output and input.

mod buffer;

use std::fmt::{self, Write as _};
use std::io::{self, BufRead, ErrorKind, IsTerminal, Read, StdinLock, Write};
use std::sync::{LazyLock, Mutex};

use self::buffer::Buffer;
pub(crate) use self::buffer::{Backlog, Sequel};
use crate::{Error, Result, signals};

const BUFFER_SIZE: usize = 64 * 1024;

/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE_STATUS: u8 = 141;

/// Of [`Output::of_program`], for [`rescue_stdout`].
static PROGRAM_BACKLOG: Mutex<Option<Backlog>> = Mutex::new(None);

/// Buffered output. A terminal sees each line as it is finished.
pub struct Output {
    buffer: Buffer,
    sink: Box<dyn Write>,
    flushes_lines: bool,
}

impl Output {
    #[inline]
    pub fn new(sink: impl Write + 'static) -> Self {
        Self { buffer: Buffer::default(), sink: Box::new(sink), flushes_lines: false }
    }

    pub fn stdout() -> Self {
        // Inline code comes here each time that it runs.
        static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
        Self { flushes_lines: *IS_TERMINAL, ..Self::new(io::stdout()) }
    }

    /// The standard output of a built program, which is written out however that ends.
    pub(crate) fn of_program() -> Self {
        let output = Self::stdout();
        if let Ok(mut backlog) = PROGRAM_BACKLOG.lock() {
            *backlog = Some(output.backlog());
        }
        output
    }

    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        // In pieces, so that a huge text is not copied whole.
        text.as_ref().chunks(BUFFER_SIZE).try_for_each(|piece| {
            let start = self.buffer.bytes().len();
            self.buffer.push(piece);
            self.added_from(start)
        })
    }

    /// Makes `write!(out, ...)` work.
    pub fn write_fmt(&mut self, text: fmt::Arguments) -> Result<()> {
        let start = self.buffer.bytes().len();
        self.buffer.write_fmt(text).map_err(|_| Error::internal("a value could not be printed"))?;
        self.added_from(start)
    }

    #[inline]
    fn added_from(&mut self, start: usize) -> Result<()> {
        self.buffer.publish();
        let bytes = self.buffer.bytes();
        let is_due =
            bytes.len() >= BUFFER_SIZE || self.flushes_lines && bytes[start..].contains(&b'\n');
        if is_due { self.write_out() } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn is_flushed(&self) -> bool {
        self.buffer.bytes().is_empty()
    }

    #[inline]
    pub fn flush(&mut self) -> Result<()> {
        if self.is_flushed() { Ok(()) } else { self.write_out() }
    }

    fn write_out(&mut self) -> Result<()> {
        signals::stop_if_ending();
        self.buffer.drain(&mut self.sink).map_err(write_failure)
    }

    pub(crate) fn backlog(&self) -> Backlog {
        self.buffer.backlog()
    }

    /// What [`rescue_stdout`] is to write after this output's own backlog.
    pub(crate) fn set_sequel(&mut self, sequel: Sequel) {
        self.buffer.set_sequel(sequel);
    }
}

/// Writes what a built program has yet to flush, from any thread, as it must end where it is.
pub(crate) fn rescue_stdout() {
    if let Some(backlog) = PROGRAM_BACKLOG.lock().ok().and_then(|mut backlog| backlog.take()) {
        // There is nobody left to tell.
        let _ = backlog.rescue(&mut io::stdout());
    }
}

fn write_failure(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::BrokenPipe => Error::exit(CLOSED_PIPE_STATUS),
        _ => Error::new(format!("cannot write the output: {error}")),
    }
}

/// Input, read by lines through [`Runtime::read_line`](crate::Runtime::read_line).
pub struct Input(Option<Box<dyn BufRead>>);

impl Input {
    pub fn new(source: impl BufRead + 'static) -> Self {
        Self(Some(Box::new(source)))
    }

    /// Has no buffer of its own, so that it takes no line that the host means to read.
    #[inline]
    pub fn stdin() -> Self {
        Self(None)
    }

    /// The next `count` bytes, or fewer if the input ends or cannot be read.
    pub(crate) fn read_bytes(&mut self, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let length = match &mut self.0 {
            Some(source) => source.take(count).read_to_end(&mut bytes),
            None => Interruptible::stdin().take(count).read_to_end(&mut bytes),
        };
        after_reading(&length)?;
        Ok(bytes)
    }

    pub(crate) fn read_line(&mut self) -> Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        let length = match &mut self.0 {
            Some(source) => source.read_until(b'\n', &mut line),
            None => Interruptible::stdin().read_until(b'\n', &mut line),
        };
        after_reading(&length)?;
        let length =
            length.map_err(|error| Error::new(format!("cannot read the input: {error}")))?;
        line.pop_if(|last| *last == b'\n');
        Ok((length > 0).then_some(line))
    }
}

/// Standard input, on which a Ctrl-C that the script traps is a failure. The methods that read up to
/// some end would otherwise try again.
struct Interruptible(StdinLock<'static>);

impl Interruptible {
    fn stdin() -> Self {
        Self(io::stdin().lock())
    }

    fn unless_interrupted(&mut self) -> io::Result<&mut StdinLock<'static>> {
        if signals::is_interrupted() { Err(ErrorKind::Other.into()) } else { Ok(&mut self.0) }
    }
}

impl Read for Interruptible {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.unless_interrupted()?.read(bytes)
    }
}

impl BufRead for Interruptible {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.unless_interrupted()?.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

/// A Ctrl-C may also end the input, by ending the program that writes it.
fn after_reading(length: &io::Result<usize>) -> Result<()> {
    if matches!(length, Ok(1..)) { Ok(()) } else { signals::resume() }
}
