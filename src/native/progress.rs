//! A line on the terminal that says what a long wait is for.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const ERASE_LINE: &str = "\r\x1b[K";
/// A shorter wait shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);

/// Erases its line when dropped. Silent unless standard error is a terminal.
pub(crate) struct Progress(Option<(Sender<String>, JoinHandle<()>)>);

impl Progress {
    pub fn new(activity: &str) -> Self {
        let can_erase = env::var_os("TERM").is_none_or(|term| term != "dumb");
        if !io::stderr().is_terminal() || !can_erase {
            return Self(None);
        }
        let (activity, (sender, news)) = (activity.to_owned(), mpsc::channel());
        let painter = thread::Builder::new().spawn(move || paint(activity, &news));
        Self(painter.ok().map(|painter| (sender, painter)))
    }

    /// From now on the wait is for this.
    pub(super) fn say(&self, activity: &str) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(activity.to_owned());
        }
    }
}

fn paint(mut activity: String, news: &Receiver<String>) {
    let (start, mut is_shown) = (Instant::now(), false);
    loop {
        let next_second = Duration::from_secs(start.elapsed().as_secs() + 1);
        match news.recv_timeout(next_second.saturating_sub(start.elapsed())) {
            Ok(next) => activity = next,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if start.elapsed() >= PATIENCE {
            is_shown = true;
            let _ =
                write!(io::stderr(), "{ERASE_LINE}{activity}... {} s", start.elapsed().as_secs());
        }
    }
    if is_shown {
        let _ = write!(io::stderr(), "{ERASE_LINE}");
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, painter)) = self.0.take() {
            drop(sender);
            let _ = painter.join();
        }
    }
}
