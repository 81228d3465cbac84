//! How ferrify gets on with the Rust that it finds, or without one.

use std::process::Command;

use crate::common::{HELLO, OWN_FAILURE, Run, Scratch, repository};

/// A script that no test has built before, so that it is not in the shared cache.
fn with_new_script() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("hello.noja", format!("{HELLO} # {}", scratch.path("").display()));
    scratch
}

/// Runs the script with a rustc that first does `prelude`, in the shell.
fn with_rustc(scratch: &Scratch, prelude: &str) -> Command {
    scratch.write_program("wrapper", &format!("#!/bin/sh\n{prelude}\nexec rustc \"$@\"\n"));
    let mut command = scratch.ferrify(["run", "hello.noja"]);
    command.env("RUSTC", scratch.path("wrapper"));
    command
}

/// Shell code that makes the compilation of a script fail.
fn failing_with(message: &str) -> String {
    format!("case \"$*\" in *crate-name=script*) echo '{message}' >&2; exit 1;; esac")
}

#[test]
fn without_rustc_the_message_says_where_to_get_it() {
    let scratch = with_new_script();
    let outcome = scratch.ferrify(["run", "hello.noja"]).env("PATH", "").env_remove("RUSTC").run();
    outcome.ends_with(OWN_FAILURE).says("cannot find `rustc`").says("rustup.rs");
    with_rustc(&scratch, "echo broken >&2; exit 1").run().ends_with(OWN_FAILURE).says("broken");
}

#[test]
fn a_cached_run_starts_no_rustc_yet_notices_another() {
    let scratch = with_new_script();
    let mut run = with_rustc(&scratch, &format!("echo >> '{}'", scratch.path("calls").display()));
    run.run().prints("hello\n");
    let calls = scratch.read("calls");
    run.run().prints("hello\n");
    assert_eq!(scratch.read("calls"), calls);

    let old = "[ \"$1\" = -vV ] && printf 'host: any\\nrelease: 1.70.0\\n' && exit";
    with_rustc(&scratch, old).run().ends_with(OWN_FAILURE).says("1.70.0").says("rustup update");
}

#[test]
fn an_error_from_rustc_is_our_bug_and_leaves_a_report() {
    let scratch = with_new_script();
    let outcome = with_rustc(&scratch, &failing_with("error[E0308]: mismatched types")).run();
    outcome.ends_with(OWN_FAILURE).says("a bug in ferrify");
    assert!(!outcome.mentions("E0308"), "{outcome}");
    let report = scratch.read(outcome.stderr.rsplit('`').nth(1).expect("a path"));
    assert!(report.contains("E0308") && report.contains("fn main()"), "{report}");

    scratch.ferrify(["run", "hello.noja"]).run().prints("hello\n");
}

#[test]
fn a_missing_linker_is_not_called_a_bug() {
    let scratch = with_new_script();
    let outcome = with_rustc(&scratch, &failing_with("error: linker `cc` not found")).run();
    outcome.ends_with(OWN_FAILURE).says("install a C toolchain");
}

#[test]
fn installing_downloads_all_that_a_runtime_can_need() {
    let crates = |arguments: &[&str]| {
        let mut cargo = Scratch::new().command(env!("CARGO"));
        cargo.current_dir(repository()).args(["tree", "--locked", "--quiet", "--prefix=none"]);
        let tree = cargo.args(["--edges=normal,build", "--no-dedupe"]).args(arguments).run();
        Vec::from_iter(tree.ends_with(0).text().lines().map(str::to_owned))
    };
    let downloaded = crates(&["--package=ferrify"]);
    let features = "--features=allocator,brane-packages,neon-library,noja-net,surge-date";
    let mut missing = crates(&["--package=ferrify-runtime", features]);
    missing.retain(|name| !downloaded.contains(name));
    assert!(missing.is_empty(), "Cargo.toml lacks build dependencies: {missing:?}");
}
