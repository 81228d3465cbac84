//! The quick build of a large script, and the optimised one that follows it.

use std::fs;
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use crate::common::{FAILS, FERRIFY, Run, Scratch, languages, repository};

/// Only a quick build says this, when it runs out of stack.
const QUICK: &str = "this is a quick build";

/// A rustc that notes each optimised build, with its priority, and holds it until there is a file `go`.
const RUSTC: &str = r#"#!/bin/sh
case "$*" in *crate-name=script*opt-level=3*)
    echo "$$ $(nice)" > "$SCRATCH/starting" && mv "$SCRATCH/starting" "$SCRATCH/started"
    until [ -e "$SCRATCH/go" ]; do sleep 0.05; done;;
esac
exec rustc "$@"
"#;

/// It is new to the shared cache, and ends by running out of stack.
fn with_large_script() -> Scratch {
    let scratch = Scratch::new();
    let sums = "x = x * 0.5 + y;\n".repeat(2500);
    let script = format!(
        "# {}\nx = 1.5;\ny = count(input()) * 0.5;\n{sums}print(x);\n\
         fun down(n) return 1 + down(n + 1);\ndown(0);\n",
        scratch.path("").display()
    );
    scratch.write("large.noja", script).write_program("rustc", RUSTC);
    scratch
}

/// Its output goes through a pipe, also as a further file, and the command ends when that is closed.
fn run(scratch: &Scratch, flags: &str) -> Command {
    let mut shell = scratch.command("sh");
    shell.args(["-c", &format!("\"$0\" run {flags} large.noja 3>&1 2>&1 | cat"), FERRIFY]);
    shell.env("RUSTC", scratch.path("rustc")).env("SCRATCH", scratch.path(""));
    shell.env("FERRIFY_RUSTFLAGS", "-Dwarnings -Copt-level=0").env_remove("FERRIFY_BACKGROUND");
    shell
}

fn is_quick(mut command: Command) -> bool {
    let output = command.run_with_input("\n").text();
    assert!(output.contains("stack overflow") && output.contains("large.noja:2505"), "{output}");
    output.contains(QUICK)
}

fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(600);
    while !holds() {
        assert!(Instant::now() < deadline, "never: {what}");
        thread::sleep(Duration::from_millis(100));
    }
}

/// The process and the priority of the next optimised build.
fn next_started(scratch: &Scratch) -> (String, String) {
    wait_until("a build starts", || scratch.path("started").exists());
    let note = scratch.read("started");
    fs::remove_file(scratch.path("started")).expect("a note to remove");
    let (process, priority) = note.trim().split_once(' ').expect("two numbers");
    (process.to_owned(), priority.to_owned())
}

#[test]
fn a_large_script_is_optimised_in_the_background_unless_it_changes() {
    let scratch = with_large_script();
    assert!(is_quick(run(&scratch, "")));
    let (first, priority) = next_started(&scratch);
    assert_eq!(priority, "19");

    scratch.write("large.noja", scratch.read("large.noja").replace("1.5", "2.5"));
    let is_running =
        || scratch.command("sh").args(["-c", "kill -0 $0", &first]).run().status == Some(0);
    wait_until("the build is dropped", || !is_running());

    assert!(is_quick(run(&scratch, "")));
    next_started(&scratch);
    scratch.write("go", "");
    wait_until("the optimised build takes over", || !is_quick(run(&scratch, "")));
    assert!(!scratch.path("started").exists());
    assert!(is_quick(run(&scratch, "--quick")));
}

#[test]
fn the_background_can_be_turned_off_and_the_build_chosen() {
    let scratch = with_large_script();
    let mut quiet = run(scratch.write("go", ""), "");
    quiet.env("FERRIFY_BACKGROUND", "0");
    assert!(is_quick(quiet) && is_quick(run(&scratch, "--quick")));
    assert!(!scratch.path("started").exists());

    scratch.unoptimised(["build", "large.noja"]).run().prints("");
    assert!(
        !scratch
            .command(scratch.path("large"))
            .run_with_input("\n")
            .ends_with(FAILS)
            .mentions(QUICK)
    );
    assert!(!is_quick(run(&scratch, "--optimised")));
}

#[test]
fn a_quick_build_gives_the_same_results_in_every_language() {
    let scratch = Scratch::copy_of(&repository().join("examples/scripts"));
    for language in languages() {
        let files = fs::read_dir(scratch.path("")).unwrap().map(|entry| entry.unwrap().path());
        let mut scripts =
            files.filter(|it| it.extension().is_some_and(|it| it == language.extension));
        let script = scripts.find(|it| it.with_extension("out").exists()).unwrap();
        let input = fs::read(script.with_extension("in")).unwrap_or_default();
        let outcome = scratch.ferrify(["run", "--quick"]).arg(&script).run_with_input(input);
        outcome.prints(&scratch.read(script.with_extension("out")));
    }
}

#[cfg(feature = "brane")]
#[test]
fn a_quick_build_reaches_the_documented_depth_on_every_thread() {
    let script = "func down(n) { if (n == 0) { return 0; } return 1 + down(n - 1); }\n\
                  let both := parallel [sum] [{ return down(100000); }, { return down(100000); }];\n\
                  println(both);";
    let scratch = Scratch::new();
    scratch
        .write("deep.bs", script)
        .ferrify(["run", "--quick", "deep.bs"])
        .run()
        .prints("200000\n");
}

#[test]
fn an_edit_leaves_the_other_functions_as_they_were() {
    let scratch = Scratch::new();
    scratch.write_program(
        "rustc",
        "#!/bin/sh\ncat unit_*.rs > \"$UNITS\" 2>/dev/null\nexec rustc \"$@\"\n",
    );
    let units = |first: &str| {
        let script = format!(
            "fun first(n) {{ {first} return n * 3; }}\nfun second(n) {{ return n * 5; }}\n\
             n = count(input());\nprint(first(n) + second(n)); # {}",
            scratch.path("").display()
        );
        let mut run = scratch.write("a.noja", script).ferrify(["run", "--quick", "a.noja"]);
        run.env("RUSTC", scratch.path("rustc"))
            .env("UNITS", scratch.path("units"))
            .run_with_input("\n")
            .prints("0");
        scratch.read("units")
    };
    let (before, after) = (units(""), units("n = n * n - n;"));
    let changed = Vec::from_iter(after.split("pub (crate )").filter(|it| !before.contains(it)));
    assert!(matches!(changed[..], [function] if function.starts_with("fn first")), "{changed:#?}");
}

#[cfg(feature = "neon")]
#[test]
fn an_object_of_many_fields_has_its_defaults_and_the_values_that_it_is_given() {
    let fields = String::from_iter((0..20).map(|n| format!("part{n}: Array<Number>\n")));
    let script = format!(
        "TYPE Node IS CLASS\n{fields}name: String\nEND CLASS\n\
         LET node := NEW Node(name WITH \"a\", part3 WITH [1])\nnode->part4.append(2)\n\
         print(\"\\(node->name) \\(node->part3) \\(node->part4) \\(node->part5)\")"
    );
    let scratch = Scratch::new();
    scratch
        .write("a.neon", script)
        .ferrify(["run", "--quick", "a.neon"])
        .run()
        .prints("a [1] [2] []\n");
}
