//! What becomes of warnings. Their texts are among the snapshots in `tests/warnings`.

use crate::common::{REJECTED, Run, Scratch, USAGE, repository};

#[test]
fn a_run_warns_of_failures_but_not_of_porting() {
    let scratch = Scratch::new();
    scratch.write("a.noja", "print(7 / 2);\nif count(input()) > 9: print(\"x\" + 1);\n");
    let outcome = scratch.unoptimised(["run", "a.noja"]).run_with_input("\n");
    assert_eq!(outcome.ends_with(0).says("`+` needs numbers").text(), "3.50");
    assert!(!outcome.mentions("interpreter"));
}

#[test]
fn warnings_can_be_denied() {
    let scratch = Scratch::new();
    scratch
        .write("bad.noja", "fun unused() { return 1 + none; }")
        .write("old.noja", "print(7 / 2);");
    scratch.ferrify(["check", "bad.noja"]).run().ends_with(0).says("bad.noja:1:25");
    for command in ["check", "run", "build", "emit"] {
        let outcome = scratch.ferrify([command, "--deny-warnings", "bad.noja"]).run();
        outcome.ends_with(REJECTED).says("bad.noja:1:25").says("`--deny-warnings`");
    }
    scratch.ferrify(["check", "--deny-warnings", "old.noja"]).run().prints("");
    scratch
        .ferrify(["check", "--deny-warnings", "--porting", "old.noja"])
        .run()
        .ends_with(REJECTED);
}

#[test]
fn a_script_is_checked_with_the_functions_of_its_host() {
    let scratch = Scratch::new();
    let build = "const OFFERED: [&str; 1] = [\"rate(of: &str) -> f64\"];
        fn main() { ferrify::Build::new().file(\"a.noja\").host_fn(OFFERED[0], \"rate\").compile(); }";
    scratch.write("host/Cargo.toml", "").write("host/build.rs", build);
    scratch
        .write("host/a.noja", "fun price() { return rate(\"x\") * 2; }")
        .write("b.noja", "rate(\"x\")();");
    scratch.ferrify(["check", "--deny-warnings", "host/a.noja"]).run().prints("");
    let inline =
        "script_module!(mod c = \"c.ttr\", fn rate(of: &str) -> f64, fn tax() -> f64 = a::b);";
    scratch.write("host/src/lib.rs", inline).write("host/c.ttr", "print(rate('x') + tax())");
    if cfg!(feature = "tutara") {
        scratch.ferrify(["check", "host/c.ttr"]).run().prints("");
    }
    scratch.ferrify(["check", "b.noja"]).run().says("`rate` is not defined");
    scratch
        .ferrify(["check", "--host", "host/build.rs", "b.noja"])
        .run()
        .says("a `float` cannot be called");
    scratch
        .ferrify(["check", "--host", "host/Cargo.toml", "b.noja"])
        .run()
        .ends_with(USAGE)
        .says("declares no host");
}

#[cfg(feature = "default")]
#[test]
fn the_embedded_scripts_of_this_repository_are_clean() {
    let mut check = Scratch::new().ferrify(["check", "--deny-warnings"]);
    check.current_dir(repository()).args([
        "examples/build-script/scripts/pricing.noja",
        "examples/pricing-service/scripts/pricing.noja",
        "examples/game-loop/game/application.ss",
        "tests/embedding/bridged/ledger.neon",
        "tests/embedding/bridged/shop.bs",
        "tests/embedding/declared/tariff.ttr",
    ]);
    check.run().prints("");
}
