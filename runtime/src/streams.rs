//! A script's standard output and input.

use std::cell::RefCell;
use std::fmt;
use std::io::{self, BufRead, ErrorKind, IsTerminal, Read, Write};
use std::rc::{Rc, Weak};

use crate::{Error, Result};

const BUFFER_SIZE: usize = 64 * 1024;

/// What a shell reports for a program that a closed pipe has ended.
const CLOSED_PIPE_STATUS: u8 = 141;

thread_local! {
    /// The buffer of [`Output::stdout`], for [`rescue_stdout`].
    static STDOUT_BUFFER: RefCell<Weak<RefCell<Vec<u8>>>> = const { RefCell::new(Weak::new()) };
}

/// Buffered output. A terminal sees each line as it is finished.
pub struct Output {
    buffer: Rc<RefCell<Vec<u8>>>,
    sink: Box<dyn Write>,
    flushes_lines: bool,
}

impl Output {
    pub fn new(sink: impl Write + 'static) -> Self {
        Self { buffer: Rc::default(), sink: Box::new(sink), flushes_lines: false }
    }

    pub fn stdout() -> Self {
        let output = Self { flushes_lines: io::stdout().is_terminal(), ..Self::new(io::stdout()) };
        STDOUT_BUFFER.set(Rc::downgrade(&output.buffer));
        output
    }

    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        // In pieces, so that a huge text is not copied whole.
        text.as_ref().chunks(BUFFER_SIZE).try_for_each(|piece| self.add(|it| it.write_all(piece)))
    }

    /// Makes `write!(out, ...)` work.
    pub fn write_fmt(&mut self, text: fmt::Arguments) -> Result<()> {
        self.add(|buffer| buffer.write_fmt(text))
    }

    fn add(&mut self, write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<()> {
        let is_due = {
            let buffer = &mut *self.buffer.borrow_mut();
            let start = buffer.len();
            write(buffer).map_err(write_failure)?;
            buffer.len() >= BUFFER_SIZE || self.flushes_lines && buffer[start..].contains(&b'\n')
        };
        if is_due { self.flush() } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn is_flushed(&self) -> bool {
        self.buffer.borrow().is_empty()
    }

    #[inline]
    pub fn flush(&mut self) -> Result<()> {
        if self.is_flushed() { Ok(()) } else { self.write_out() }
    }

    fn write_out(&mut self) -> Result<()> {
        let buffer = &mut *self.buffer.borrow_mut();
        let written = self.sink.write_all(buffer).and_then(|()| self.sink.flush());
        buffer.clear();
        written.map_err(write_failure)
    }
}

/// Writes what this thread has yet to flush, for a program that must end where it is.
pub(crate) fn rescue_stdout() {
    if let Ok(Some(buffer)) = STDOUT_BUFFER.try_with(|buffer| buffer.borrow().upgrade())
        && let Ok(buffer) = buffer.try_borrow()
    {
        let _ = io::stdout().write_all(&buffer).and_then(|()| io::stdout().flush());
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
    pub fn stdin() -> Self {
        Self(None)
    }

    /// The next `count` bytes, or fewer if the input ends.
    pub fn read_bytes(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match &mut self.0 {
            Some(source) => source.take(count).read_to_end(&mut bytes),
            None => io::stdin().take(count).read_to_end(&mut bytes),
        }?;
        Ok(bytes)
    }

    pub(crate) fn read_line(&mut self) -> Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        let length = match &mut self.0 {
            Some(source) => source.read_until(b'\n', &mut line),
            None => io::stdin().lock().read_until(b'\n', &mut line),
        };
        let length =
            length.map_err(|error| Error::new(format!("cannot read the input: {error}")))?;
        line.pop_if(|last| *last == b'\n');
        Ok((length > 0).then_some(line))
    }
}
