//! Compares programs that are made of snippets. These share a build, but each has a run of its own,
//! so that one may fail.

use std::process::Command;

use crate::common::{FAILS, Outcome, Run, Scratch};

pub struct Program {
    pub seed: u64,
    /// Has the script, and whatever else it needs.
    pub scratch: Scratch,
    pub file: &'static str,
    pub snippets: Vec<String>,
}

/// `run` runs a built program so that it chooses the snippet with a number.
pub fn assert_inference_changes_nothing(
    programs: impl Iterator<Item = Program>,
    run: impl Fn(&mut Command, usize) -> Outcome,
) {
    let (mut runs, mut finished, mut differences) = (0, 0, Vec::new());
    for program in programs {
        let Program { seed, scratch, snippets, .. } = &program;
        if let Err(failure) = build(&program) {
            differences.push(format!("seed {seed} does not build:\n{failure}"));
            continue;
        }
        for (number, snippet) in snippets.iter().enumerate() {
            let [typed, dynamic] =
                ["typed", "dynamic"].map(|it| run(&mut scratch.command(scratch.path(it)), number));
            let is_orderly = matches!(typed.status, Some(0 | FAILS)) && !typed.mentions("internal");
            if comparable(&typed) != comparable(&dynamic) || !is_orderly {
                differences.push(format!(
                    "seed {seed}, snippet {number}:\n{snippet}\nwith inference:\n{typed}\nwithout:\n{dynamic}"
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

fn build(Program { scratch, file, .. }: &Program) -> Result<(), String> {
    for options in [&["-o", "typed"][..], &["-o", "dynamic", "--no-infer"]] {
        let outcome = scratch.unoptimised(["build", file]).args(options).run();
        if outcome.status != Some(0) {
            return Err(format!("{}\n{}", scratch.read(file), outcome.stderr));
        }
    }
    Ok(())
}

/// Rust does not fix the sign of a NaN.
fn comparable(outcome: &Outcome) -> (String, &str, Option<i32>) {
    (outcome.text().replace("-nan", "nan"), &outcome.stderr, outcome.status)
}
