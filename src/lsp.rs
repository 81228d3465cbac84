//! The language server. It knows a language only by what its front end records: [`Symbols`] and
//! [`Probes`]. It stops at inference, so it runs nothing and needs no rustc.
//!
//! One thread reads messages, one analyses, and the caller's answers.
//!
//! [`Symbols`]: crate::symbols::Symbols
//! [`Probes`]: crate::ir::Probes

mod analysis;
mod completion;
mod diagnostics;
mod document;
mod drift;
mod hover;
mod meaning;
mod navigation;
mod outline;
mod position;
mod server;
mod uri;
mod view;

use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Sender};
use std::thread;

use lsp_server::Message;

use self::analysis::{Analysis, Job};
use self::server::Server;

enum Event {
    Message(Message),
    /// One that is framed as a message, but is none.
    Garbled(String),
    Analysed(Box<Analysis>),
    EndOfInput,
}

/// Serves one client over the standard streams, and tells whether that has said goodbye.
pub(crate) fn serve(stack_sizes: &[usize]) -> io::Result<bool> {
    let (events, inbox) = mpsc::channel();
    let start_analyst = |&size: &usize| {
        let ((jobs, queue), events) = (mpsc::channel::<Job>(), events.clone());
        let work = move || {
            queue.iter().try_for_each(|job| events.send(Event::Analysed(job.run().into())).ok())
        };
        thread::Builder::new().stack_size(size).spawn(work).ok().map(|_| jobs)
    };
    let jobs = stack_sizes.iter().find_map(start_analyst).ok_or(ErrorKind::OutOfMemory)?;
    thread::Builder::new().spawn(move || read_messages(&events))?;
    Server::new(inbox, jobs).run()
}

fn read_messages(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    loop {
        let event = match Message::read(&mut input) {
            Ok(Some(message)) => Event::Message(message),
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                Event::Garbled(error.to_string())
            }
            Ok(None) | Err(_) => Event::EndOfInput,
        };
        let is_last = matches!(event, Event::EndOfInput);
        if events.send(event).is_err() || is_last {
            return;
        }
    }
}
