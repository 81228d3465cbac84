//! The cache, from empty. Each first run builds the runtime, so these tests are few and long.

use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{io, thread};

use crate::common::{HELLO, OWN_FAILURE, Run, Scratch};

fn ferrify(scratch: &Scratch, arguments: &[&str]) -> Command {
    let mut command = scratch.ferrify(arguments);
    command.env("FERRIFY_CACHE", "cache");
    command
}

fn entries(scratch: &Scratch, kind: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(scratch.path("cache/builds")).into_iter().flatten().flatten();
    let entries = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(kind));
    entries.map(|entry| entry.path()).collect()
}

fn cut_off_every_file(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        fs::read_dir(path)?.try_for_each(|entry| cut_off_every_file(&entry?.path()))?;
    } else if !path.ends_with("seal") {
        let file = File::options().write(true).open(path)?;
        file.set_len(file.metadata()?.len() / 2)?;
    }
    Ok(())
}

#[test]
fn eight_first_runs_at_once_succeed_whatever_project_they_are_in() {
    let scratch = Scratch::new();
    scratch.write("a.noja", HELLO).write("b.noja", HELLO).write("cache/mine.txt", "mine");
    scratch.write("Cargo.toml", "[workspace]\n");
    scratch.write("rust-toolchain.toml", "[toolchain]\npath = \"/no/such/toolchain\"\n");
    scratch.write(".cargo/config.toml", "[build]\nrustc-wrapper = \"false\"\ntarget = \"none\"\n");
    let start = |index: usize| {
        let mut run = ferrify(&scratch, &["run", ["a.noja", "b.noja"][index % 2]]);
        run.env_remove("RUSTUP_TOOLCHAIN").env("RUSTFLAGS", "--no-such-flag");
        run.env("CARGO_TARGET_DIR", scratch.path("target")).env("CARGO_BUILD_TARGET", "none");
        run.start_with_input(b"")
    };
    for run in Vec::from_iter((0..8).map(start)) {
        run.finish().prints("hello\n");
    }
    assert!(!scratch.path("target").exists());
    assert_eq!((entries(&scratch, "runtime").len(), entries(&scratch, "program").len()), (1, 2));
    let mode = scratch.path("cache/builds").metadata().unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o700);

    scratch.write("c.noja", HELLO);
    ferrify(&scratch, &["run", "c.noja"]).env("FERRIFY_CACHE_LIMIT", "0").run().prints("hello\n");
    assert_eq!((entries(&scratch, "cargo").len(), entries(&scratch, "program").len()), (0, 1));

    ferrify(&scratch, &["cache", "clean"]).run().prints("");
    assert_eq!(entries(&scratch, ""), [] as [PathBuf; 0]);
    assert_eq!(scratch.read("cache/mine.txt"), "mine");
}

#[test]
fn neither_a_killed_build_nor_cut_off_files_harm_the_next_run() {
    let scratch = Scratch::new();
    let mut run = ferrify(scratch.write("hello.noja", HELLO), &["run", "hello.noja"]);

    let mut first = run.start_with_input(b"");
    let cargo_is_at_work =
        || entries(&scratch, "cargo").iter().any(|it| it.join("target").exists());
    while !cargo_is_at_work() && first.child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(5));
    }
    first.child.kill().unwrap();
    assert_eq!(first.finish().status, None);
    run.run().prints("hello\n");

    cut_off_every_file(&scratch.path("cache")).unwrap();
    run.run().prints("hello\n");
}

#[test]
fn without_a_writable_cache_the_message_says_what_to_do() {
    let scratch = Scratch::new();
    scratch.write("hello.noja", HELLO).write("cache", "a file");
    ferrify(&scratch, &["run", "hello.noja"]).run().ends_with(OWN_FAILURE).says("FERRIFY_CACHE");
    ferrify(&scratch, &["check", "hello.noja"]).run().prints("");
}

#[test]
fn the_cache_is_in_the_users_cache_folder_unless_one_is_chosen() {
    let scratch = Scratch::new();
    let mut command = scratch.ferrify(["cache", "dir"]);
    command.env("FERRIFY_CACHE", "/chosen").run().prints("/chosen\n");
    command.env_remove("FERRIFY_CACHE").env_remove("XDG_CACHE_HOME").env("HOME", "/user");
    command.run().prints("/user/.cache/ferrify\n");
    command.env("XDG_CACHE_HOME", "/caches").run().prints("/caches/ferrify\n");
}
