//! The Rust that `emit` gives to people.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::{REJECTED, Run, Scratch, USAGE, repository};

fn emit(scratch: &Scratch, file: &str) -> String {
    scratch.ferrify(["emit", file]).run().ends_with(0).text()
}

fn cargo(scratch: &Scratch, folder: &str, arguments: &[&str]) -> Command {
    let mut cargo = scratch.command(env!("CARGO"));
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("emitted-crate");
    cargo.current_dir(scratch.path(folder)).env("CARGO_TARGET_DIR", target);
    cargo.env("CARGO_NET_OFFLINE", "true").args(arguments);
    cargo
}

#[test]
fn the_readme_shows_what_the_command_gives() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let block = |language: &str| {
        let (_, rest) = readme.split_once(&format!("```{language}\n")).expect("such a block");
        rest.split("```").next().unwrap().to_owned()
    };
    let (script, rust, error) = (block("python"), block("rust"), block("text"));
    let scratch = Scratch::new();
    let emitted = emit(scratch.write("order.noja", &script), "order.noja");
    assert!(emitted.contains(&rust), "{emitted}");

    scratch.write("order.noja", script.replace("100;", "100"));
    scratch.ferrify(["check", "order.noja"]).run().ends_with(REJECTED).says(&error);
}

#[test]
fn a_comment_is_documentation_only_if_rustdoc_would_take_it_for_prose() {
    let script = "# Doubles.\nfun twice(n) return n * 2;\n\
        # Try:\n# ```\n# std::process::exit(1);\n# ```\nfun thrice(n) return n * 3;\n\
        print(twice(1), thrice(1), \"# no comment\"); #! */ \u{202e} \\\n";
    let rust = emit(Scratch::new().write("main.noja", script), "main.noja");
    assert!(rust.contains("/// Doubles.\nfn twice("), "{rust}");
    assert!(rust.contains("\n// Try:\n// ```\n// std::process::exit(1);\n// ```\nfn thrice("));
    assert!(rust.contains("    // ! */   \\\n") && !rust.contains("// no comment"), "{rust}");
}

#[test]
fn functions_that_nothing_calls_are_named() {
    let scratch = Scratch::new();
    scratch.write("main.noja", "fun spare() return 1;\nfun used() return 2;\nprint(used());");
    scratch.write("main.neon", "EXPORT FUNCTION spare()\nEND FUNCTION\n");
    for file in ["main.noja", "main.neon"] {
        let outcome = scratch.ferrify(["emit", file]).run();
        outcome.says("nothing calls them: `spare`\n").says("--lib");
    }
}

#[test]
fn a_crate_has_a_file_for_each_of_the_scripts_and_satisfies_clippy_and_rustfmt() {
    let scratch = Scratch::new();
    let shapes = "# Shapes in the plane.\n\nfun newSquare(side) return {side: side,\n\
        fun area(self) return self.side * self.side;\n};\nfun double(n) return n * 2;\n";
    let main = "shapes = import(\"shapes.noja\");\nfun double(n) return shapes.double(n);\n\
        print(double(shapes.newSquare(count(input()) + 3)->area()));\n";
    scratch.write("shapes.noja", shapes).write("main.noja", main);
    scratch.ferrify(["emit", "main.noja", "--crate", "made"]).run().prints("");

    let module = scratch.read("made/src/shapes.rs");
    assert!(module.starts_with("//! Shapes in the plane.\n"), "{module}");
    assert!(module.contains("impl Square {") && module.contains("pub fn area(&self)"), "{module}");
    assert!(scratch.read("made/src/machinery.rs").contains("static SOURCES"));
    cargo(&scratch, "made", &["run", "--quiet"]).run_with_input("\n").prints("18");
    cargo(&scratch, "made", &["clippy", "--quiet", "--", "-Dwarnings"]).run().prints("");
    cargo(&scratch, "made", &["fmt", "--check"]).run().prints("");
}

#[test]
fn a_crate_needs_no_rustfmt_and_keeps_the_users_settings_for_it() {
    let scratch = Scratch::new();
    scratch.write("main.noja", "print(1);").write("made/rustfmt.toml", "hard_tabs = true\n");
    let mut emit = scratch.ferrify(["emit", "main.noja", "--crate", "made"]);
    emit.run().prints("");
    assert!(scratch.read("made/src/main.rs").contains("\n\tstart("));
    emit.env("PATH", "").env_remove("RUSTFMT").run().prints("");
    assert!(scratch.read("made/src/main.rs").contains("\n    start("));
    assert_eq!(scratch.read("made/rustfmt.toml"), "hard_tabs = true\n");
}

#[test]
fn a_library_offers_the_functions_that_nothing_calls() {
    let scratch = Scratch::new();
    let script = "rate = 2;\n# Scales a price.\nfun scale(price) return price * rate;\n\
        fun greet(name) return string.cat(\"hi \", name);\n";
    let user = "fn main() -> Result<(), prices::ScriptError> {\n\
        let mut script = prices::Script::load()?;\n\
        let greeting: String = script.greet(\"Ada\")?;\n\
        print!(\"{} {greeting}\", script.scale(1.25)?);\nOk(())\n}\n";
    scratch.write("prices.noja", script).write("made/examples/user.rs", user);
    let emit = |signature| {
        let arguments =
            ["emit", "prices.noja", "--crate", "made", "--lib", "--signature", signature];
        scratch.ferrify(arguments).run()
    };
    emit("scale(price: f64) -> f64").prints("");
    assert!(scratch.read("made/src/lib.rs").contains("fn scale(price: f64) -> f64 {"));
    assert!(scratch.read("made/src/interface.rs").contains("/// Scales a price."));
    cargo(&scratch, "made", &["run", "--quiet", "--example", "user"]).run().prints("2.5 hi Ada");
    cargo(&scratch, "made", &["clippy", "--quiet", "--", "-Dwarnings"]).run().prints("");

    emit("scale(price: f64, count: i64)").ends_with(USAGE).says("it offers `scale` with 1");
    emit("scale(price: Money)").ends_with(USAGE).says("cannot have the signature");
    emit("scale(").ends_with(USAGE).says("cannot read the signature");
}
