//! Random Noja programs.

mod expressions;
mod kind;
mod statements;

use crate::common::{Run, Scratch};
use crate::dice::seeds;
use crate::snippets::{Program, assert_inference_changes_nothing};
use statements::{Generator, PRELUDE};

const SNIPPETS_PER_PROGRAM: usize = 12;

#[test]
fn inference_changes_no_result() {
    assert_inference_changes_nothing(seeds(0..3).map(program), |program, snippet| {
        program.run_with_input(format!("{snippet}\n"))
    });
}

/// Runs the snippet whose number it reads.
fn program(seed: u64) -> Program {
    let mut generator = Generator::new(seed);
    let snippets = Vec::from_iter((0..SNIPPETS_PER_PROGRAM).map(|_| generator.snippet()));
    let branch = |(number, code)| format!("if wanted == \"{number}\": {{\n{code}}}\n");
    let branches = String::from_iter(snippets.iter().enumerate().map(branch));
    let (scratch, file) = (Scratch::new(), "main.noja");
    scratch.write(file, format!("{PRELUDE}wanted = input();\n{branches}"));
    Program { seed, scratch, file, snippets }
}
