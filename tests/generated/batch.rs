//! Gives rustc the Rust of many programs in one call, as the modules of one crate.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::common::{Outcome, Run, Scratch};
use crate::program::Program;

const FLAGS: [&str; 7] = [
    "--edition=2024",
    "-Dwarnings",
    "-Cpanic=abort",
    "-Cstrip=symbols",
    "-Ccodegen-units=1",
    // As in a built program, so that the two cannot behave differently.
    "-Cdebug-assertions=off",
    "-Cembed-bitcode=no",
];

/// The runtime's library in ferrify's cache. Those that it depends on lie beside it.
pub struct Runtime(PathBuf);

impl Runtime {
    /// The one that ferrify links `program` with.
    pub fn of(program: &Program) -> Self {
        let Program { scratch, .. } = program;
        let flags = format!("-Copt-level=0 --print=link-args={}", scratch.path("link").display());
        let mut ferrify = scratch.ferrify(["build", "-o", "program"]);
        ferrify.args(program.scripts()).env("FERRIFY_RUSTFLAGS", flags).run().prints("");
        let linking = scratch.read("link");
        let library = linking.split('"').find(|it| it.ends_with("/libferrify_runtime.rlib"));
        Self(library.expect("the runtime among the linker's arguments").into())
    }
}

pub struct Batch {
    scratch: Scratch,
    modules: BTreeSet<String>,
}

impl Batch {
    pub fn new() -> Self {
        Self { scratch: Scratch::new(), modules: BTreeSet::new() }
    }

    /// `rust` is a whole `main.rs`.
    pub fn add(&mut self, module: String, rust: &str) {
        let rust = rust.replacen("#[global_allocator]", "#[used]", 1);
        let entry = "pub const MAIN: fn() -> std::process::ExitCode = main;";
        self.scratch.write(format!("{module}.rs"), format!("{rust}\n{entry}\n"));
        self.modules.insert(module);
    }

    /// Once it is built, this runs the module that its argument names.
    pub fn executable(&self) -> PathBuf {
        self.scratch.path("main")
    }

    /// Leaves out the modules that rustc refuses, and gives what it said of each. `output` is a kind
    /// that `--emit` takes.
    pub fn compile(&mut self, output: &str, runtime: &Runtime) -> BTreeMap<String, String> {
        let mut refusals = BTreeMap::new();
        while !self.modules.is_empty() {
            let outcome = self.run_rustc(output, runtime);
            if outcome.status == Some(0) {
                break;
            }
            let errors_of = |module: &String| {
                let place = format!(" {module}.rs:");
                let errors = outcome.stderr.split("\n\n").filter(|error| error.contains(&place));
                let errors = Vec::from_iter(errors);
                (!errors.is_empty()).then(|| (module.clone(), errors.join("\n\n")))
            };
            let refused = BTreeMap::from_iter(self.modules.iter().filter_map(errors_of));
            assert!(!refused.is_empty(), "rustc fails, and blames no program:\n{outcome}");
            self.modules.retain(|module| !refused.contains_key(module));
            refusals.extend(refused);
        }
        refusals
    }

    fn run_rustc(&self, output: &str, Runtime(library): &Runtime) -> Outcome {
        let declarations = String::from_iter(self.modules.iter().map(|it| format!("mod {it};\n")));
        let arms =
            String::from_iter(self.modules.iter().map(|it| format!("{it:?} => {it}::MAIN(),")));
        let main = format!(
            "{declarations}fn main() -> std::process::ExitCode {{
                match std::env::args().nth(1).unwrap().as_str() {{ {arms} _ => unreachable!() }}
            }}"
        );
        let compiler = std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
        let mut rustc = self.scratch.write("main.rs", main).command(compiler);
        rustc.args(FLAGS).args(["--emit", output, "main.rs"]);
        rustc.arg("-L").arg(library.parent().expect("the runtime's folder"));
        rustc.arg(format!("--extern=ferrify_runtime={}", library.display())).run()
    }
}
