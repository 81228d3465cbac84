//! Random BraneScript programs.

mod expressions;
mod generator;
mod statements;

use crate::common::{Run, Scratch};
use crate::dice::seeds;
use crate::snippets::{Program, assert_inference_changes_nothing};
use generator::{Generator, PRELUDE};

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
    assert_inference_changes_nothing(seeds(0..1).map(program), |program, snippet| {
        program.env("SNIPPET", snippet.to_string()).env("BRANE_SANDBOX", "off").run()
    });
}

fn program(seed: u64) -> Program {
    let mut generator = Generator::new(seed);
    let snippets = Vec::from_iter((0..SNIPPETS_PER_PROGRAM).map(|_| generator.snippet()));
    let branch = |(number, code)| format!("if (wanted == {number}) {{\n{code}}}\n");
    let branches = String::from_iter(snippets.iter().enumerate().map(branch));
    let (scratch, file) = (Scratch::new(), "main.bs");
    scratch.write(file, format!("import chooser;\nlet wanted := choice();\n{PRELUDE}{branches}"));
    scratch.write("packages/chooser/container.yml", CHOOSER);
    scratch.write("packages/chooser/run.sh", "echo \"number: $SNIPPET\"");
    Program { seed, scratch, file, snippets }
}
