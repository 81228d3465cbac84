//! A script, and what running it must give.
//!
//! | file beside `NAME.EXT` | meaning | when absent |
//! | --- | --- | --- |
//! | `NAME.out` | standard output, byte for byte | empty |
//! | `NAME.in` | standard input | empty |
//! | `NAME.meta` | `key: value` lines, below | `status: 0` |
//!
//! | key | meaning |
//! | --- | --- |
//! | `status` | the exit status: a number, `fails` (1) or `rejected` (65) |
//! | `line` | standard error names `NAME.EXT:LINE` |
//! | `stderr` | standard error has this text |
//! | `args` | the script's arguments, split as a shell does |
//! | `memory` | the program has this many MiB of address space |
//! | `options` | more for ferrify's command line: options, or the program's other files |

use std::fs;
use std::path::{Path, PathBuf};

use super::{FAILS, Outcome, REJECTED, Run, Scratch};

pub struct Case {
    folder: PathBuf,
    pub name: String,
    /// Not compared if absent.
    pub output: Option<Vec<u8>>,
    input: Vec<u8>,
    status: i32,
    stderr: Vec<String>,
    arguments: Vec<String>,
    options: Vec<String>,
    memory_in_mib: Option<u64>,
}

impl Case {
    pub fn load(script: &Path) -> Result<Self, String> {
        let beside = |extension| fs::read(script.with_extension(extension)).unwrap_or_default();
        let mut case = Self {
            folder: script.parent().ok_or("a script has a folder")?.to_owned(),
            name: script.file_name().ok_or("a script has a name")?.display().to_string(),
            output: Some(beside("out")),
            input: beside("in"),
            status: 0,
            stderr: Vec::new(),
            arguments: Vec::new(),
            options: Vec::new(),
            memory_in_mib: None,
        };
        for line in String::from_utf8_lossy(&beside("meta")).lines().filter(|it| !it.is_empty()) {
            case.apply(line).ok_or_else(|| format!("cannot read `{line}` in the .meta file"))?;
        }
        Ok(case)
    }

    fn apply(&mut self, line: &str) -> Option<()> {
        let (key, value) = line.split_once(':')?;
        match (key.trim(), value.trim()) {
            ("status", "fails") => self.status = FAILS,
            ("status", "rejected") => self.status = REJECTED,
            ("status", number) => self.status = number.parse().ok()?,
            ("line", line) => self.stderr.push(format!("{}:{line}", self.name)),
            ("stderr", text) => self.stderr.push(text.to_owned()),
            ("args", words) => self.arguments = shlex::split(words)?,
            ("options", words) => self.options = shlex::split(words)?,
            ("memory", mib) => self.memory_in_mib = Some(mib.parse().ok()?),
            _ => return None,
        }
        Some(())
    }

    /// Runs in a copy of the script's folder, which the script is free to change.
    pub fn run(&self, flags: &[&str]) -> Outcome {
        let scratch = Scratch::copy_of(&self.folder);
        let ferrify = |verb: &str| {
            let mut command = scratch.ferrify([verb, &self.name]);
            command.args(&self.options).args(flags);
            command
        };
        let Some(mib) = self.memory_in_mib else {
            return ferrify("run").arg("--").args(&self.arguments).run_with_input(&self.input);
        };
        ferrify("build").args(["-o", "program"]).run().prints("");
        let mut shell = scratch.within_memory(mib, "./program");
        shell.args(&self.arguments).run_with_input(&self.input)
    }

    pub fn emit(&self, flags: &[&str]) -> Outcome {
        let mut command = Scratch::new().ferrify(["emit", &self.name]);
        command.current_dir(&self.folder).args(&self.options).args(flags).run()
    }

    pub fn judge(&self, outcome: &Outcome) -> Result<(), String> {
        if outcome.status != Some(self.status) {
            return Err(format!("wanted status {}, got\n{outcome}", self.status));
        }
        if let Some(wanted) = self.output.as_ref().filter(|&wanted| *wanted != outcome.stdout) {
            return Err(first_difference(wanted, &outcome.stdout));
        }
        match self.stderr.iter().find(|text| !outcome.mentions(text)) {
            Some(text) => Err(format!("wanted {text:?} on standard error, got\n{outcome}")),
            None => Ok(()),
        }
    }
}

fn first_difference(wanted: &[u8], got: &[u8]) -> String {
    let alike = wanted.iter().zip(got).take_while(|(a, b)| a == b).count();
    let index = wanted[..alike].iter().filter(|&&byte| byte == b'\n').count();
    let line = |text: &[u8]| {
        let line = text.split_inclusive(|&byte| byte == b'\n').nth(index);
        line.map_or("nothing".to_owned(), |line| format!("{:?}", String::from_utf8_lossy(line)))
    };
    format!("output line {}: wanted {}, got {}", index + 1, line(wanted), line(got))
}
