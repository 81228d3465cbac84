//! An output buffer that another thread can write out, though its owner takes no lock to add to it.
//!
//! Invariant: whoever holds the lock may read `length` bytes from `start`. The owner only adds bytes
//! beyond those, and moves, clears or frees its own only while it holds the lock.
#![allow(unsafe_code)]

use std::cell::OnceCell;
use std::io::{self, Write};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, mem, slice};

#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    /// Made on first use, so that a script that prints nothing allocates nothing.
    backlog: OnceCell<Backlog>,
}

/// What an [`Output`](super::Output) has yet to flush, as another thread sees it.
#[derive(Clone, Default)]
pub(crate) struct Backlog(Arc<Shared>);

#[derive(Default)]
struct Shared {
    length: AtomicUsize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    start: AtomicPtr<u8>,
    /// How many bytes have left the buffer so far.
    drained: usize,
    sequel: Option<Sequel>,
}

/// Another buffer, whose output is being passed on through this one.
#[derive(Clone)]
pub(crate) struct Sequel {
    pub backlog: Backlog,
    /// How many of its bytes have arrived.
    pub relayed: usize,
}

impl Buffer {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn backlog(&self) -> Backlog {
        self.backlog.get_or_init(Backlog::default).clone()
    }

    #[inline]
    pub fn push(&mut self, piece: &[u8]) {
        if piece.len() > self.bytes.capacity() - self.bytes.len() {
            self.grow(piece.len());
        }
        self.bytes.extend_from_slice(piece);
    }

    /// Allocates outside the lock, which a program that runs out of memory needs.
    #[cold]
    fn grow(&mut self, more: usize) {
        let mut larger = Vec::with_capacity(self.bytes.len() + more.max(self.bytes.capacity()));
        larger.extend_from_slice(&self.bytes);
        let mut state = self.backlog.get_or_init(Backlog::default).lock();
        self.bytes = larger;
        state.start = self.bytes.as_mut_ptr().into();
    }

    /// Adds what has been pushed to the backlog, which so never ends in half a number.
    #[inline]
    pub fn publish(&mut self) {
        if let Some(backlog) = self.backlog.get() {
            backlog.0.length.store(self.bytes.len(), Ordering::Release);
        }
    }

    /// Leaves the buffer empty, even if `sink` fails.
    pub fn drain(&mut self, sink: &mut dyn Write) -> io::Result<()> {
        let backlog = self.backlog.get_or_init(Backlog::default);
        let mut state = backlog.lock();
        let written = sink.write_all(&self.bytes).and_then(|()| sink.flush());
        state.drained += self.bytes.len();
        backlog.0.length.store(0, Ordering::Relaxed);
        self.bytes.clear();
        written
    }

    pub fn set_sequel(&mut self, sequel: Sequel) {
        self.backlog().lock().sequel = Some(sequel);
    }
}

impl fmt::Write for Buffer {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if let Some(backlog) = self.backlog.get() {
            let _state = backlog.lock();
            backlog.0.length.store(0, Ordering::Relaxed);
        }
    }
}

impl Backlog {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes it out for a program that is ending. The owner's next flush never returns.
    pub(super) fn rescue(&self, sink: &mut dyn Write) -> io::Result<()> {
        self.rescue_locked(self.lock(), sink).and_then(|()| sink.flush())
    }

    fn rescue_locked(&self, state: MutexGuard<State>, sink: &mut dyn Write) -> io::Result<()> {
        let state = mem::ManuallyDrop::new(state);
        // While some of the sequel is still on its way here, the rest would follow a gap.
        let sequel = state.sequel.as_ref().and_then(|Sequel { backlog, relayed }| {
            let state = backlog.0.state.try_lock().ok()?;
            (state.drained == *relayed).then_some((backlog, state))
        });
        let length = self.0.length.load(Ordering::Acquire);
        if length > 0 {
            // SAFETY: we hold the lock.
            sink.write_all(unsafe {
                slice::from_raw_parts(state.start.load(Ordering::Relaxed), length)
            })?;
        }
        sequel.map_or(Ok(()), |(backlog, state)| backlog.rescue_locked(state, sink))
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    fn holding(text: &str) -> Buffer {
        let mut buffer = Buffer::default();
        buffer.push(text.as_bytes());
        buffer.publish();
        buffer
    }

    /// The buffers are leaked, as they cannot be dropped afterwards.
    fn rescued<const N: usize>(buffers: [Buffer; N]) -> String {
        let (buffers, mut text) = (mem::ManuallyDrop::new(buffers), Vec::new());
        buffers[0].backlog().rescue(&mut text).unwrap();
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn only_what_is_published_is_rescued() {
        let mut buffer = holding("whole\n");
        buffer.push(b"a piece that makes the buffer grow");
        assert_eq!(rescued([buffer]), "whole\n");
    }

    #[test]
    fn a_sequel_is_rescued_unless_there_would_be_a_gap() {
        for (relayed, wanted) in [(3, "outer inner"), (0, "outer ")] {
            let (mut outer, mut inner) = (holding("outer "), holding("one"));
            inner.drain(&mut io::sink()).unwrap();
            inner.push(b"inner");
            inner.publish();
            outer.set_sequel(Sequel { backlog: inner.backlog(), relayed });
            assert_eq!(rescued([outer, inner]), wanted);
        }
    }

    #[test]
    fn a_buffer_that_is_gone_has_no_backlog() {
        let (backlog, mut text) = (holding("lost").backlog(), Vec::new());
        thread::scope(|scope| scope.spawn(|| backlog.rescue(&mut text)).join()).unwrap().unwrap();
        assert_eq!(text, b"");
    }
}
