//! A line on the terminal that says what a long wait is for.

use std::env;
use std::io::{self, IsTerminal, Write};

const ERASE_LINE: &str = "\r\x1b[K";

/// Erases its line when dropped. Silent unless standard error is a terminal.
pub(super) struct Progress {
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Self {
        let can_erase = env::var_os("TERM").is_none_or(|term| term != "dumb");
        Self { is_shown: io::stderr().is_terminal() && can_erase }
    }

    pub fn show(&self, text: &str) {
        if self.is_shown {
            let _ = write!(io::stderr(), "{ERASE_LINE}{text}");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.show("");
    }
}
