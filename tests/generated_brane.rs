//! Random BraneScript programs give the same results with and without inference.
//!
//! `FERRIFY_SEEDS=100..200` tries the programs with those seeds in place of the usual one.
#![cfg(all(feature = "cli", feature = "brane", unix))]

mod common;
mod generated_brane {
    pub mod expressions;
    pub mod generator;
    pub mod statements;
}

use std::ops::Range;

use common::{FAILS, Outcome, Run, Scratch};
use generated_brane::generator::{Generator, PRELUDE};

const USUAL_SEEDS: Range<u64> = 0..1;
/// They share a build, but each has a run of its own, so that one may fail.
const SNIPPETS_PER_PROGRAM: usize = 6;

/// The language has no input, so a package tells a program which snippet to run.
const CHOOSER: &str = "
name: chooser
version: 1.0.0
kind: ecu
entrypoint: {kind: task, exec: run.sh}
actions: {choice: {output: [{name: number, type: int}]}}
";

#[test]
fn inference_changes_no_result() {
    let (mut runs, mut finished, mut differences) = (0, 0, Vec::new());
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let snippets = Vec::from_iter((0..SNIPPETS_PER_PROGRAM).map(|_| generator.snippet()));
        let scratch = match build(&snippets) {
            Ok(scratch) => scratch,
            Err(failure) => {
                differences.push(format!("seed {seed} does not build:\n{failure}"));
                continue;
            }
        };
        for (number, snippet) in snippets.iter().enumerate() {
            let [typed, dynamic] = ["typed", "dynamic"].map(|binary| run(&scratch, binary, number));
            let is_orderly = matches!(typed.status, Some(0 | FAILS)) && !typed.mentions("internal");
            if typed != dynamic || !is_orderly {
                differences.push(format!(
                    "seed {seed}, snippet {number}:\n{PRELUDE}{snippet}\nwith inference:\n{typed}\nwithout:\n{dynamic}"
                ));
            }
            runs += 1;
            finished += usize::from(typed.status == Some(0));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n\n"));
    println!("{finished} of {runs} snippets ran to their end");
    assert!(finished * 3 >= runs, "too many snippets fail early to test much");
}

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("FERRIFY_SEEDS") else { return USUAL_SEEDS };
    let range =
        text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.expect("FERRIFY_SEEDS is a range such as 100..200")
}

fn build(snippets: &[String]) -> Result<Scratch, String> {
    let branch = |(number, code)| format!("if (wanted == {number}) {{\n{code}}}\n");
    let branches = String::from_iter(snippets.iter().enumerate().map(branch));
    let program = format!("import chooser;\nlet wanted := choice();\n{PRELUDE}{branches}");
    let scratch = Scratch::new();
    scratch.write("main.bs", &program).write("packages/chooser/container.yml", CHOOSER);
    scratch.write("packages/chooser/run.sh", "echo \"number: $SNIPPET\"");
    for options in [&["-o", "typed"][..], &["-o", "dynamic", "--no-infer"]] {
        let outcome = scratch.ferrify(["build", "main.bs"]).args(options).run();
        if outcome.status != Some(0) {
            return Err(format!("{program}\n{}", outcome.stderr));
        }
    }
    Ok(scratch)
}

fn run(scratch: &Scratch, binary: &str, snippet: usize) -> Outcome {
    let mut command = scratch.command(scratch.path(binary));
    command.env("SNIPPET", snippet.to_string()).env("BRANE_SANDBOX", "off").run()
}
