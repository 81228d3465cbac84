//! What `build` and `emit` write, and what they leave alone.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{FileTypeExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::common::{FAILS, HELLO, OWN_FAILURE, Outcome, REJECTED, Run, Scratch, USAGE};

const CLOSED_PIPE: i32 = 141;

fn with_hello() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("hello.noja", HELLO);
    scratch
}

fn run_into(command: &mut Command, stdout: impl Into<Stdio>) -> Outcome {
    let output = command.stdout(stdout).output().expect("a program that starts");
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    Outcome { status: output.status.code(), stdout: Vec::new(), stderr }
}

#[test]
fn a_built_program_needs_neither_the_script_nor_rust() {
    let scratch = Scratch::new();
    scratch.write("src/fails.noja", "print(\"so far\");\nerror(\"no further\");");
    for _ in 0..2 {
        scratch.ferrify(["build", "src/fails.noja"]).run().prints("");
    }
    fs::remove_dir_all(scratch.path("src")).unwrap();
    let outcome = scratch.command(scratch.path("fails")).env_clear().run();
    outcome.ends_with(FAILS).says("src/fails.noja:2").says("error(\"no further\");");
    assert_eq!(outcome.text(), "so far");
}

#[test]
fn nothing_is_written_over_a_script() {
    let scratch = with_hello();
    scratch.write("main.noja", "import(\"part.txt\");").write("part.txt", HELLO);
    symlink("main.noja", scratch.path("link")).unwrap();
    fs::hard_link(scratch.path("main.noja"), scratch.path("twin")).unwrap();
    for verb in ["build", "emit"] {
        for output in ["main.noja", "./main.noja", "link", "twin", "part.txt", "hello.noja", "."] {
            let outcome = scratch.ferrify([verb, "main.noja", "-o", output]).run();
            outcome.ends_with(USAGE).says("will not write over");
        }
    }
    scratch
        .write("bare", HELLO)
        .ferrify(["build", "--lang", "noja", "bare"])
        .run()
        .ends_with(USAGE);
    assert_eq!(scratch.read("main.noja"), "import(\"part.txt\");");
    assert_eq!(["part.txt", "hello.noja", "bare"].map(|name| scratch.read(name)), [HELLO; 3]);
}

#[test]
fn the_default_name_replaces_only_a_program() {
    let scratch = with_hello();
    scratch.write("hello", "my notes");
    scratch.ferrify(["build", "hello.noja"]).run().ends_with(USAGE).says("-o");
    assert_eq!(scratch.read("hello"), "my notes");
}

#[test]
fn an_output_is_replaced_whole_or_not_at_all() {
    let scratch = with_hello();
    scratch.write("broken.noja", "(").write("out/main.rs", "old");
    fs::hard_link(scratch.path("out/main.rs"), scratch.path("still-open")).unwrap();
    symlink("out/main.rs", scratch.path("link")).unwrap();

    scratch.ferrify(["emit", "broken.noja", "-o", "link"]).run().ends_with(REJECTED);
    assert_eq!(scratch.read("out/main.rs"), "old");

    scratch.ferrify(["emit", "hello.noja", "-o", "link"]).run().prints("");
    scratch.ferrify(["emit", "hello.noja"]).run().prints(&scratch.read("out/main.rs"));
    assert_eq!(scratch.read("still-open"), "old");
    assert_eq!(fs::read_dir(scratch.path("out")).unwrap().count(), 1);

    scratch
        .ferrify(["emit", "hello.noja", "-o", "no/main.rs"])
        .run()
        .ends_with(USAGE)
        .says("folder");
}

#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let scratch = with_hello();
    scratch.command("mkfifo").arg("pipe").run().prints("");
    let reader = scratch.command("cat").arg("pipe").start_with_input(b"");
    scratch.ferrify(["emit", "hello.noja", "-o", "pipe"]).run().prints("");
    assert!(reader.finish().text().contains("fn main()"));
    assert!(scratch.path("pipe").metadata().unwrap().file_type().is_fifo());
}

#[test]
fn a_closed_pipe_ends_things_quietly() {
    let scratch = with_hello();
    scratch.write("endless.noja", "while true: print(\"y\");");
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let outcome = run_into(&mut scratch.ferrify(["run", "endless.noja"]), writer);
    assert_eq!(outcome.ends_with(CLOSED_PIPE).stderr, "");

    // More than a pipe holds, in case a process that another test is starting has its other end.
    scratch.write("long.noja", format!("print(\"{}\");", "y".repeat(1 << 17)));
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let outcome = run_into(&mut scratch.ferrify(["emit", "long.noja"]), writer);
    assert_eq!(outcome.ends_with(CLOSED_PIPE).stderr, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let scratch = with_hello();
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for (verb, status) in [("run", FAILS), ("emit", OWN_FAILURE)] {
        let outcome = run_into(&mut scratch.ferrify([verb, "hello.noja"]), full());
        outcome.ends_with(status).says("No space left");
    }
}

fn cargo(scratch: &Scratch, folder: &str, verb: &str) -> Command {
    let mut cargo = scratch.command(env!("CARGO"));
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("emitted-crate");
    cargo.current_dir(scratch.path(folder)).env("CARGO_TARGET_DIR", target);
    cargo.args([verb, "--offline", "--quiet"]);
    cargo
}

#[test]
fn a_crate_builds_without_warnings_after_a_move_into_a_workspace() {
    let scratch = Scratch::new();
    let file = "2 \"Odd\"\n[name] \\ é.noja";
    scratch.write(file, HELLO).write("other/Cargo.toml", "[workspace]\nresolver = \"3\"\n");
    scratch.ferrify(["emit", file, "--crate", "made/here"]).run().prints("");
    fs::rename(scratch.path("made/here"), scratch.path("other/moved")).unwrap();
    cargo(&scratch, "other/moved", "run").run().prints("hello\n");

    scratch.write(file, "print(\"changed\");");
    scratch.ferrify(["emit", file, "--crate", "other/moved"]).run().prints("");
    cargo(&scratch, "other/moved", "run").run().prints("changed");
}

#[test]
fn a_crate_spares_the_files_of_the_user() {
    let scratch = with_hello();
    let emit = |folder| scratch.ferrify(["emit", "hello.noja", "--crate", folder]).run();

    scratch.write("mine/src/main.rs", "mine");
    emit("mine").ends_with(USAGE).says("ferrify did not write it");
    assert_eq!(scratch.read("mine/src/main.rs"), "mine");
    assert!(!scratch.path("mine/Cargo.toml").exists());

    scratch.write("shared/notes.txt", "mine");
    emit("shared").prints("");
    scratch.write("shared/src/main.rs", "edited");
    emit("shared").ends_with(USAGE).says("has been changed");
    assert_eq!(scratch.read("shared/notes.txt"), "mine");
    assert_eq!(scratch.read("shared/src/main.rs"), "edited");

    emit("hello.noja").ends_with(USAGE);
    assert_eq!(scratch.read("hello.noja"), HELLO);
}
