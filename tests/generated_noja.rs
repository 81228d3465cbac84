//! Random Noja programs give the same results with and without inference.
//!
//! `FERRIFY_SEEDS=100..200` tries the programs with those seeds in place of the usual few.
#![cfg(all(feature = "cli", feature = "noja"))]

mod common;
mod generated_noja {
    pub mod dice;
    pub mod expressions;
    pub mod kind;
    pub mod statements;
}

use std::ops::Range;

use common::{FAILS, Outcome, Run, Scratch};
use generated_noja::statements::{Generator, PRELUDE};

const USUAL_SEEDS: Range<u64> = 0..3;
/// They share a build, but each has a run of its own, so that one may fail.
const SNIPPETS_PER_PROGRAM: usize = 12;

#[test]
fn inference_changes_no_result() {
    let (mut runs, mut finished, mut differences) = (0, 0, Vec::new());
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let snippets: Vec<String> =
            (0..SNIPPETS_PER_PROGRAM).map(|_| generator.snippet()).collect();
        let scratch = Scratch::new();
        scratch.write("main.noja", program(&snippets));
        if let Err(failure) = build(&scratch) {
            differences.push(format!("seed {seed} does not build:\n{failure}"));
            continue;
        }
        for (number, snippet) in snippets.iter().enumerate() {
            let [typed, dynamic] = ["typed", "dynamic"].map(|binary| run(&scratch, binary, number));
            let is_orderly = matches!(typed.status, Some(0 | FAILS)) && !typed.mentions("internal");
            if comparable(&typed) != comparable(&dynamic) || !is_orderly {
                differences.push(format!(
                    "seed {seed}, snippet {number}:\n{PRELUDE}{snippet}\nwith inference:\n{}\nwithout:\n{}",
                    comparable(&typed),
                    comparable(&dynamic),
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

/// Runs the snippet whose number it reads.
fn program(snippets: &[String]) -> String {
    let branch = |(number, code)| format!("if wanted == \"{number}\": {{\n{code}}}\n");
    let branches: String = snippets.iter().enumerate().map(branch).collect();
    format!("{PRELUDE}wanted = input();\n{branches}")
}

fn build(scratch: &Scratch) -> Result<(), String> {
    for options in [&["-o", "typed"][..], &["-o", "dynamic", "--no-infer"]] {
        // The code is safe Rust, so rustc's optimiser would add only time.
        let mut command = scratch.ferrify(["build", "main.noja"]);
        let outcome =
            command.args(options).env("FERRIFY_RUSTFLAGS", "-Dwarnings -Copt-level=0").run();
        if outcome.status != Some(0) {
            return Err(format!("{}\n{}", scratch.read("main.noja"), outcome.stderr));
        }
    }
    Ok(())
}

fn run(scratch: &Scratch, binary: &str, snippet: usize) -> Outcome {
    scratch.command(scratch.path(binary)).run_with_input(format!("{snippet}\n"))
}

/// Rust does not fix the sign of a NaN.
fn comparable(outcome: &Outcome) -> String {
    format!(
        "{}\n{}status {:?}",
        outcome.text().replace("-nan", "nan"),
        outcome.stderr,
        outcome.status
    )
}
