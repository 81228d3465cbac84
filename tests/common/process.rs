//! Runs a command and judges what came of it.

use std::fmt::{self, Display, Formatter};
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{Child, Command};
use std::thread;
use std::time::{Duration, Instant};

/// Only there to end a program that hangs. A first run may have to wait for several runtimes.
const PATIENCE: Duration = Duration::from_secs(900);

pub trait Run {
    fn start_with_input(&mut self, input: &[u8]) -> Running;

    fn run_with_input(&mut self, input: impl AsRef<[u8]>) -> Outcome {
        self.start_with_input(input.as_ref()).finish()
    }

    fn run(&mut self) -> Outcome {
        self.run_with_input("")
    }
}

impl Run for Command {
    fn start_with_input(&mut self, input: &[u8]) -> Running {
        // Files, as pipes would each need a thread to keep them from filling up.
        let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().expect("a file"));
        stdin.write_all(input).and_then(|()| stdin.rewind()).expect("room for the input");
        let share = |file: &File| file.try_clone().expect("a second handle");
        let child = self.stdin(stdin).stdout(share(&stdout)).stderr(share(&stderr)).spawn();
        Running { child: child.expect("a program that starts"), stdout, stderr }
    }
}

pub struct Running {
    pub child: Child,
    stdout: File,
    stderr: File,
}

impl Running {
    pub fn finish(mut self) -> Outcome {
        let deadline = Instant::now() + PATIENCE;
        let status = loop {
            match self.child.try_wait().expect("a child to wait for") {
                Some(status) => break status,
                None if Instant::now() > deadline => self.child.kill().expect("a child to kill"),
                None => thread::sleep(Duration::from_millis(2)),
            }
        };
        let content = |mut file: File| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("readable output");
            bytes
        };
        let stderr = String::from_utf8_lossy(&content(self.stderr)).into_owned();
        Outcome { status: status.code(), stdout: content(self.stdout), stderr }
    }
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    /// Absent if a signal ended the program.
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    /// Whether standard error has `text`. `a.ss:1` is not found in `a.ss:12`.
    pub fn mentions(&self, text: &str) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let mut followers = self.stderr.split(text).skip(1);
        followers.any(|rest| !(text.ends_with(is_digit) && rest.starts_with(is_digit)))
    }

    /// Asserts a success with this output and nothing on standard error.
    #[track_caller]
    pub fn prints(&self, output: &str) {
        let is_right = self.status == Some(0) && self.text() == output && self.stderr.is_empty();
        assert!(is_right, "wanted the output {output:?}, got\n{self}");
    }

    #[track_caller]
    pub fn ends_with(&self, status: i32) -> &Self {
        assert!(self.status == Some(status), "wanted status {status}, got\n{self}");
        self
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(self.mentions(text), "wanted {text:?} on standard error, got\n{self}");
        self
    }
}

impl Display for Outcome {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.status {
            Some(status) => writeln!(out, "--- status {status}")?,
            None => writeln!(out, "--- ended by a signal")?,
        }
        for (name, text) in [("output", &self.text()), ("error", &self.stderr)] {
            if !text.is_empty() {
                writeln!(out, "--- standard {name}\n{}", text.trim_end())?;
            }
        }
        Ok(())
    }
}
