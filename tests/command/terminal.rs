//! What only a terminal gets to see.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::common::{FERRIFY, HELLO, REJECTED, Run, Scratch};

const ESCAPE: char = '\x1b';

/// Its output is all that the terminal was sent.
fn on_a_terminal(scratch: &Scratch, arguments: &str) -> Command {
    let mut script = scratch.command("script");
    script.env("FERRIFY", FERRIFY).env("TERM", "xterm").env("SHELL", "/bin/sh");
    script.args(["--quiet", "--command", &format!("\"$FERRIFY\" {arguments}"), "/dev/null"]);
    script
}

#[test]
fn colour_is_for_a_terminal_without_no_color() {
    let scratch = Scratch::new();
    let piped = scratch.write("broken.noja", "(").ferrify(["check", "broken.noja"]).run();
    assert!(!piped.ends_with(REJECTED).stderr.contains(ESCAPE));

    let mut check = on_a_terminal(&scratch, "check broken.noja");
    assert!(check.run().text().contains(ESCAPE));
    assert_eq!(check.env("NO_COLOR", "1").run().text().replace('\r', ""), piped.stderr);
}

#[test]
fn a_long_wait_shows_a_line_and_erases_it() {
    let scratch = Scratch::new();
    scratch.write_program("bin/rustc", "#!/bin/sh\nexec rustc \"$@\"\n");
    scratch.write_program("bin/cargo", "#!/bin/sh\nsleep 0.5\nexit 1\n").write("hello.noja", HELLO);
    let mut run = on_a_terminal(&scratch, "run hello.noja");
    let shown = run.env("FERRIFY_CACHE", "cache").env("RUSTC", "bin/rustc").run().text();
    let (before, after) = shown.rsplit_once("\r\x1b[K").expect("an erased line");
    assert!(before.contains("Building the runtime") && after.contains("network"), "{shown:?}");
}
