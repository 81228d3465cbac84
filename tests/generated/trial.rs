//! Translates, builds and runs random programs, and judges what they do.

use std::collections::BTreeMap;
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use crate::batch::{Batch, Runtime};
use crate::common::{FAILS, Language, Outcome, Run};
use crate::grammar::Grammar;
use crate::program::{Program, Seed};
use crate::tally::{Event, Tally};

/// ferrify's error where the interpreters of Noja and BraneScript wrap around. No grammar can rule
/// it out, so a program that ends in it is not compared with them.
const OVERFLOW: &str = "integer overflow";

pub struct Trial {
    language: &'static Language,
    grammar: Grammar,
    runtime: Runtime,
    reference: Option<PathBuf>,
    /// Where each program with a fault is kept.
    faults: PathBuf,
}

struct Fault {
    summary: &'static str,
    evidence: String,
}

/// The names of a program's modules in its batch.
struct Modules {
    typed: String,
    /// Absent if the program is not run, or inference makes no difference to its Rust.
    dynamic: Option<String>,
}

impl Trial {
    pub fn new(language: &'static Language) -> Self {
        let grammar = Grammar::of(language.name);
        let runtime = Runtime::of(&Program::of_sort("probe", language, &grammar, Seed(0)));
        let reference = env::var_os("FERRIFY_REFERENCES").map(|folder| {
            path::absolute(folder).expect("a folder of interpreters").join(language.name)
        });
        let faults = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated").join(language.name);
        if faults.exists() {
            fs::remove_dir_all(&faults).expect("earlier faults that can be removed");
        }
        Self { language, grammar, runtime, reference: reference.filter(|it| it.exists()), faults }
    }

    pub fn try_seeds(&self, seeds: &[u64], tally: &Tally) {
        let (mut built, mut checked, mut translated) = (Batch::new(), Batch::new(), Vec::new());
        for &seed in seeds {
            let program = Program::random(self.language, &self.grammar, Seed(seed));
            tally.count(Event::Generated);
            tally.count_if(program.seed.is_long(), Event::IsLong);
            tally.count_if(program.has_imports(), Event::HasImports);
            let batch = if program.seed.is_run() { &mut built } else { &mut checked };
            match translate(&program, batch) {
                Ok(modules) => translated.push((program, modules)),
                Err(fault) => self.keep(&program, fault, tally),
            }
        }
        let mut refusals = built.compile("link", &self.runtime);
        refusals.extend(checked.compile("metadata", &self.runtime));
        for (program, modules) in translated {
            let verdict = modules.check_accepted(&refusals).and_then(|()| {
                if !program.seed.is_run() {
                    tally.count(Event::OnlyTypeChecked);
                    return Ok(());
                }
                let outcome = run_both_ways(&program, &modules, &built, tally)?;
                self.compare_with_reference(&program, &outcome, tally)
            });
            verdict.unwrap_or_else(|fault| self.keep(&program, fault, tally));
        }
    }

    fn compare_with_reference(
        &self,
        program: &Program,
        ours: &Outcome,
        tally: &Tally,
    ) -> Result<(), Fault> {
        let is_comparable = !program.seed.may_depart() && !ours.mentions(OVERFLOW);
        let Some(reference) = self.reference.as_ref().filter(|_| is_comparable) else {
            return Ok(());
        };
        let theirs = program.confined(reference).args(program.scripts()).run();
        tally.count(Event::ComparedWithReference);
        // Each words its errors, and numbers them, in its own way.
        let observable = |it: &Outcome| (output(it), it.status == Some(0));
        if observable(ours) == observable(&theirs) {
            return Ok(());
        }
        let evidence = format!("ferrify:\n{ours}\nthe reference:\n{theirs}");
        Err(Fault { summary: "the reference disagrees", evidence })
    }

    fn keep(&self, program: &Program, Fault { summary, evidence }: Fault, tally: &Tally) {
        let folder = self.faults.join(program.seed.0.to_string());
        program.write_to(&folder);
        let report = format!("{summary}\n\n{evidence}\n");
        fs::write(folder.join("fault.txt"), report).expect("a writable file");
        tally.add_fault(folder, summary);
    }
}

impl Modules {
    fn check_accepted(&self, refusals: &BTreeMap<String, String>) -> Result<(), Fault> {
        match [&self.typed].into_iter().chain(&self.dynamic).find_map(|it| refusals.get(it)) {
            Some(errors) => Err(Fault { summary: "rustc objects", evidence: errors.clone() }),
            None => Ok(()),
        }
    }
}

fn translate(program: &Program, batch: &mut Batch) -> Result<Modules, Fault> {
    let typed = emit(program, &[])?;
    let dynamic = program.seed.is_run().then(|| emit(program, &["--no-infer"])).transpose()?;
    let mut add = |way: &str, rust: &str| {
        let module = format!("{way}_{}", program.seed.0);
        batch.add(module.clone(), rust);
        module
    };
    let dynamic = dynamic.filter(|rust| *rust != typed).map(|rust| add("dynamic", &rust));
    Ok(Modules { typed: add("typed", &typed), dynamic })
}

fn emit(program: &Program, options: &[&str]) -> Result<String, Fault> {
    let outcome = program.scratch.ferrify(["emit"]).args(program.scripts()).args(options).run();
    // Many programs have an operation that can only fail, on purpose or where it is never reached.
    let count = |text| outcome.stderr.matches(text).count();
    let failures = count("fails if it is reached") + count("fails in that call");
    if outcome.status == Some(0) && count("warning: ") == failures {
        return Ok(outcome.text());
    }
    let evidence = format!("with the options {options:?}:\n{}", outcome.stderr);
    Err(Fault { summary: "ferrify objects", evidence })
}

fn run_both_ways(
    program: &Program,
    modules: &Modules,
    batch: &Batch,
    tally: &Tally,
) -> Result<Outcome, Fault> {
    let run = |module: &String| program.confined(batch.executable()).arg(module).run();
    let (typed, dynamic) = (run(&modules.typed), modules.dynamic.as_ref().map(run));
    tally.count(Event::RanBothWays);
    tally.count_if(dynamic.is_none(), Event::HasOneTranslation);
    tally.count_if(typed.status == Some(FAILS), Event::EndedInError);
    let is_orderly = matches!(typed.status, Some(0 | FAILS))
        && !["panicked", "internal error"].iter().any(|it| typed.mentions(it));
    if !is_orderly {
        return Err(Fault { summary: "it crashes or does not end", evidence: typed.to_string() });
    }
    let observable = |it: &Outcome| (output(it), it.stderr.clone(), it.status);
    match dynamic.filter(|dynamic| observable(dynamic) != observable(&typed)) {
        Some(dynamic) => Err(Fault {
            summary: "inference changes the result",
            evidence: format!("with inference:\n{typed}\nwithout:\n{dynamic}"),
        }),
        None => Ok(typed),
    }
}

/// Neither Rust nor C fixes the sign of a NaN.
fn output(outcome: &Outcome) -> String {
    outcome.text().replace("-nan", "nan")
}
