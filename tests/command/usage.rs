//! The commands, their options and their exit statuses.

use std::env;
use std::path::Path;

use serde_json::{Value as Json, json};

use crate::common::{FAILS, FERRIFY, HELLO, REJECTED, Run, Scratch, USAGE};

const BROKEN: &str = "x = 1;\ny = é +;\n";

#[test]
fn help_has_examples_and_statuses() {
    let help = Scratch::new().ferrify(["--help"]).run().ends_with(0).text();
    assert!(help.contains("Examples:") && help.contains("Exit status:"), "{help}");
    Scratch::new().command(FERRIFY).run().ends_with(USAGE).says("Usage:");
}

#[test]
fn wrong_usage_says_what_to_do() {
    let scratch = Scratch::new();
    scratch.write("hello.noja", HELLO).write("notes.txt", "?").write("folder.noja/file", "");
    let mistakes: [(&[&str], &str); 11] = [
        (&["run", "missing.noja"], "no such file"),
        (&["missing.noja"], "no such file"),
        (&["run", "folder.noja"], "it is a folder"),
        (&["run", "notes.txt"], "--lang"),
        (&["run", "-"], "--lang"),
        (&["eval", "1"], "--lang"),
        (&["run", "--lang", "cobol", "hello.noja"], "possible values"),
        (&["run", "hello.noja", "argument"], "go after `--`"),
        (&["run", "-t", "-1", "hello.noja"], "number of seconds"),
        (&["biuld", "hello.noja"], "did you mean `ferrify build`?"),
        (&["--no-infer", "run", "hello.noja"], "before its options"),
    ];
    for (arguments, advice) in mistakes {
        assert_eq!(scratch.ferrify(arguments).run().ends_with(USAGE).says(advice).text(), "");
    }
}

#[test]
fn the_status_tells_a_rejection_from_a_failure() {
    let scratch = Scratch::new();
    scratch.write("broken.noja", BROKEN).write("fails.noja", "print(\"so far\");\nerror(\"no\");");
    for verb in ["run", "build", "emit", "check"] {
        scratch.ferrify([verb, "broken.noja"]).run().ends_with(REJECTED).says("broken.noja:2:5");
    }
    let outcome = scratch.ferrify(["run", "fails.noja"]).run();
    assert_eq!(outcome.ends_with(FAILS).says("fails.noja:2").text(), "so far");
}

#[test]
fn a_script_can_come_from_standard_input() {
    let scratch = Scratch::new();
    scratch.ferrify(["run", "--lang", "Noja", "-"]).run_with_input(HELLO).prints("hello\n");
    let outcome = scratch.ferrify(["check", "--lang", "noja", "-"]).run_with_input(BROKEN);
    outcome.ends_with(REJECTED).says("<stdin>:2:5");
}

#[test]
fn eval_prints_the_last_value() {
    Scratch::new().ferrify(["eval", "--lang", "noja", "-1 + 7 * 2"]).run().prints("13\n");
}

#[test]
fn a_script_with_a_shebang_runs_by_itself() {
    let scratch = Scratch::new();
    scratch.write_program("hello.noja", &format!("#!/usr/bin/env ferrify\n{HELLO}"));
    let folder = Path::new(FERRIFY).parent().expect("a folder").display();
    let path = format!("{folder}:{}", env::var("PATH").unwrap_or_default());
    let mut script = scratch.command(scratch.path("hello.noja"));
    script.env("PATH", path).args(["--help", "run"]).run().prints("hello\n");
}

#[test]
#[cfg(feature = "neon")]
fn a_program_sees_the_script_and_its_arguments() {
    let scratch = Scratch::new();
    scratch.write("args.neon", "IMPORT sys\nFOREACH a IN sys.args DO print(a) END FOREACH");
    scratch.ferrify(["run", "args.neon", "--", "-t", "a b"]).run().prints("args.neon\n-t\na b\n");
    scratch.ferrify(["args.neon", "--lang", "--"]).run().prints("args.neon\n--lang\n--\n");
}

#[test]
#[cfg(feature = "surge")]
fn the_files_of_a_joining_language_are_one_program() {
    let scratch = Scratch::new();
    scratch.write("a.ss", r#"object "Application" { state "main" { spawn("B"); exit(); } }"#);
    scratch.write("b.ss", r#"object "B" { fun constructor() { Console.print("b"); } }"#);
    scratch.ferrify(["run", "a.ss", "b.ss", "./a.ss"]).run().prints("b\n");
    scratch
        .write("hello.noja", HELLO)
        .ferrify(["check", "a.ss", "hello.noja", "b.ss"])
        .run()
        .prints("");
    scratch.ferrify(["run", "a.ss", "hello.noja"]).run().ends_with(USAGE).says("hello.noja");
}

#[test]
fn check_goes_on_to_the_other_files_and_needs_no_rust() {
    let scratch = Scratch::new();
    scratch.write("a.noja", BROKEN).write("b.noja", HELLO).write("d.noja", BROKEN);
    scratch.ferrify(["check", "b.noja"]).env("PATH", "").run().prints("");
    let outcome = scratch.ferrify(["check", "a.noja", "b.noja", "c.noja", "d.noja"]).run();
    outcome.ends_with(REJECTED).says("a.noja:2").says("`c.noja`").says("d.noja:2");
}

#[test]
fn check_speaks_json() {
    let scratch = Scratch::new();
    scratch.write("good.noja", HELLO).write("bad.noja", BROKEN);
    scratch.ferrify(["check", "--format", "json", "good.noja"]).run().prints("[]\n");

    let outcome = scratch.ferrify(["check", "--format", "json", "bad.noja", "gone.noja"]).run();
    assert_eq!(outcome.ends_with(REJECTED).stderr, "");
    let report: Vec<Json> = serde_json::from_slice(&outcome.stdout).expect("an array");
    let fields = ["severity", "file", "line", "column", "end_line", "end_column"];
    let summary: Json = report.iter().map(|it| json!(fields.map(|field| &it[field]))).collect();
    let wanted =
        json!([["error", "bad.noja", 2, 5, 2, 6], ["error", "gone.noja", null, null, null, null]]);
    assert_eq!(summary, wanted);
    let keys = |object: &Json| object.as_object().map(|it| Vec::from_iter(it.keys().cloned()));
    assert_eq!(keys(&report[0]), keys(&report[1]));
}

#[test]
fn emit_shows_rust_or_the_ir_and_needs_no_rust() {
    let scratch = Scratch::new();
    scratch.write("hello.noja", HELLO);
    let rust = scratch.ferrify(["emit", "hello.noja"]).env("PATH", "").run().ends_with(0).text();
    assert!(rust.contains("fn main()"), "{rust}");
    let ir = scratch.ferrify(["emit", "--ir", "hello.noja"]).run().ends_with(0).text();
    assert!(ir.contains("hello") && ir != rust, "{ir}");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Scratch::new().ferrify(["completions", shell]).run().ends_with(0).text();
        assert!(script.contains("no-infer") && script.contains("noja"), "{shell}: {script}");
    }
}
