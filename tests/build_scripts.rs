//! When cargo runs a build script again, and what that leaves in `OUT_DIR`.
//!
//! The build script of each crate here starts this program, which then calls [`ferrify::Build`].
//! To depend on ferrify would be to build it once more.

use std::path::PathBuf;
use std::process::{Command, ExitCode, Output};
use std::{env, fs};

use ferrify::Build;
use ferrify::Capability::{Files, Network, Processes};
use libtest_mimic::{Arguments, Trial};
use tempfile::TempDir;

/// The scripts and folders to compile, with spaces between. Each gets a call of its own.
const SCRIPTS: &str = "FERRIFY_TEST_SCRIPTS";

const BUILD_SCRIPT: &str = r#"fn main() {
    let status = std::process::Command::new(env!("FERRIFY_TEST_PROGRAM")).status();
    std::process::exit(status.unwrap().code().unwrap());
}"#;

fn main() -> ExitCode {
    if let Ok(scripts) = env::var(SCRIPTS) {
        return compile(&scripts);
    }
    macro_rules! trials {
        ($($test:ident),*) => {
            vec![$(Trial::test(stringify!($test), || { $test(); Ok(()) })),*]
        };
    }
    let trials = trials![
        missing_and_computed_imports_are_watched,
        all_that_neon_reads_or_seeks_is_watched,
        packages_and_datasets_are_watched,
        a_deleted_script_leaves_no_module,
        a_search_of_the_whole_package_is_pointed_out,
        a_certain_failure_is_a_warning_of_cargo,
        posix_goes_by_the_target,
        what_is_forbidden_fails_the_build,
        hidden_functions_and_renamed_methods_are_warned_of,
        a_signature_may_fit_one_script_of_two
    ];
    let trials = trials.into_iter().map(|trial| trial.with_ignored_flag(!cfg!(unix))).collect();
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn compile(scripts: &str) -> ExitCode {
    // A line of this file is a host function, `signature` and a signature, or `forbid`.
    let host = fs::read_to_string("host.txt").unwrap_or_default();
    let base =
        host.lines().fold(Build::new(), |build, line| match line.strip_prefix("signature ") {
            Some(signature) => build.signature(signature),
            None if line == "forbid" => {
                [Files, Processes, Network].into_iter().fold(build, Build::forbid)
            }
            None => build.host_fn(line, "crate::function"),
        });
    let build = |path: &str| match fs::metadata(path) {
        Ok(found) if found.is_dir() => base.clone().folder(path).compile(),
        _ => base.clone().file(path).compile(),
    };
    let built = scripts.split(' ').try_for_each(build).inspect_err(|error| eprintln!("{error}"));
    if built.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// A package with its `target` folder in it.
struct Package {
    root: TempDir,
    scripts: &'static str,
    neon_path: &'static str,
}

impl Package {
    fn new(scripts: &'static str) -> Self {
        let this = Self { root: TempDir::new().expect("a folder"), scripts, neon_path: "" };
        this.write("Cargo.toml", "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n");
        this.write("build.rs", BUILD_SCRIPT).write("src/lib.rs", "");
        this
    }

    fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> &Self {
        let path = self.path(name);
        let folder = fs::create_dir_all(path.with_file_name(""));
        folder.and_then(|()| fs::write(path, text)).expect("a writable file");
        self
    }

    fn run(&self, command: &mut Command) -> (bool, String) {
        command.current_dir(self.path("")).env(SCRIPTS, self.scripts);
        let Output { status, stderr, .. } =
            command.env("NEONPATH", self.neon_path).output().expect("a program that starts");
        (status.success(), String::from_utf8_lossy(&stderr).into_owned())
    }

    /// Whether the build succeeds, and what cargo says.
    fn build(&self) -> (bool, String) {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["check", "--offline", "--verbose", "--color=never", "--target-dir=target"]);
        self.run(cargo.env("FERRIFY_TEST_PROGRAM", env::current_exe().expect("a path")))
    }

    #[track_caller]
    fn is_fresh(&self) {
        let (_, said) = self.build();
        assert!(said.contains("Fresh user"), "{said}");
    }

    /// Asserts that the build script runs on the next build, and not on the one after.
    #[track_caller]
    fn rebuilds(&self) {
        let (is_built, said) = self.build();
        assert!(is_built && !said.contains("Fresh user"), "{said}");
        self.is_fresh();
    }

    #[track_caller]
    fn fails(&self, message: &str) {
        let (is_built, said) = self.build();
        assert!(!is_built && said.contains(message), "{said}");
    }

    fn module(&self, name: &str) -> Option<PathBuf> {
        let builds = fs::read_dir(self.path("target/debug/build")).expect("a build").flatten();
        builds.map(|it| it.path().join(format!("out/ferrify/{name}.rs"))).find(|it| it.exists())
    }

    fn has_in(&self, module: &str, text: &str) -> bool {
        self.module(module)
            .and_then(|it| fs::read_to_string(it).ok())
            .is_some_and(|it| it.contains(text))
    }
}

fn missing_and_computed_imports_are_watched() {
    let package = Package::new("scripts/flow.noja");
    let script = r#"fun later() return import("../later.noja");
        fun plugin(name) return import(string.cat("plugins/", name, ".noja"));"#;
    package.write("scripts/flow.noja", script).write("old.noja", "return 1001;").rebuilds();
    package.write("notes.txt", "").write("scripts/other.noja", "").is_fresh();

    // It is older than the last build.
    fs::rename(package.path("old.noja"), package.path("later.noja")).expect("a file that moves");
    package.rebuilds();
    package.write("scripts/plugins/a.noja", "return 1002;").rebuilds();
    package.write("scripts/plugins/more/b.noja", "return 1003;").rebuilds();
    assert!(["1001", "1002", "1003"].iter().all(|number| package.has_in("flow", number)));

    fs::remove_file(package.path("later.noja")).expect("a file to remove");
    package.rebuilds();
    assert!(!package.has_in("flow", "1001"));
}

fn all_that_neon_reads_or_seeks_is_watched() {
    let mut package = Package::new("scripts/flow.neon");
    let script = "IMPORT OPTIONAL extra\nprint(EMBED \"logo\")\n\
                  IF IMPORTED extra THEN\n print(extra.Name)\nEND IF\n";
    package.write("scripts/flow.neon", script).write("scripts/logo", "a").rebuilds();
    package.write("scripts/logo", "b").rebuilds();

    let extra = |name| format!("EXPORT CONSTANT Name: String := \"from {name}\"\n");
    package.write("listed/extra.neon", &extra("the list"));
    package.write("named/extra.neon", &extra("the variable")).is_fresh();
    package.write(".neonpath", "listed\n").rebuilds();
    assert!(package.has_in("flow", "from the list"));
    package.neon_path = "named";
    package.rebuilds();
    assert!(package.has_in("flow", "from the variable"));
    package.write("extra.neon", &extra("the package")).rebuilds();
    assert!(package.has_in("flow", "from the package"));
}

fn packages_and_datasets_are_watched() {
    let package = Package::new("flow.bs");
    let manifest = |version| {
        format!(
            "name: tool\nversion: {version}\nkind: ecu\nentrypoint: {{exec: x}}\nactions:\n  go:\n"
        )
    };
    package.write("flow.bs", "import tool; go(); new Data { name := \"rows\" };");
    package.write("data/rows/data.yml", "name: rows\naccess: !file {path: rows.csv}\n");
    package.write("packages/old/container.yml", &manifest("1.0.0")).rebuilds();
    package.write("packages/new/container.yml", &manifest("1.1.0")).rebuilds();
    assert!(package.has_in("flow", "1.1.0"));

    package.write("data/rows/rows.csv", "").write("data/other/data.yml", "").is_fresh();
    fs::remove_dir_all(package.path("data/rows")).expect("a folder to remove");
    package.fails("there is no dataset `rows`");
}

fn a_deleted_script_leaves_no_module() {
    let package = Package::new("first second");
    for script in ["first/kept.noja", "first/gone.noja", "second/other.noja"] {
        package.write(script, "print(1);");
    }
    package.rebuilds();
    let written =
        || ["kept", "other"].map(|it| package.module(it)?.metadata().ok()?.modified().ok());
    let before = written();
    assert!(package.module("gone").is_some() && before.iter().all(Option::is_some));

    fs::remove_file(package.path("first/gone.noja")).expect("a file to remove");
    package.rebuilds();
    assert_eq!((package.module("gone"), written()), (None, before));
}

fn a_search_of_the_whole_package_is_pointed_out() {
    let package = Package::new("flow.noja");
    let (_, said) = package.write("flow.noja", "fun load(path) return import(path);").build();
    assert_eq!(said.matches("compiled on every build").count(), 1, "{said}");
    package.write("new.noja", "return 1004;").build();
    assert!(package.has_in("flow", "1004"));
}

fn a_certain_failure_is_a_warning_of_cargo() {
    let package = Package::new("flow.noja");
    let (is_built, said) = package.write("flow.noja", "fun total(n) return n + \"x\";").build();
    assert!(is_built && said.contains("`+` needs numbers, not a `String`"), "{said}");
}

fn posix_goes_by_the_target() {
    let package = Package::new("flow.neon");
    let build_for = |system| {
        let mut script = Command::new(env::current_exe().expect("a path"));
        script.env("OUT_DIR", package.path("target/debug/build/user/out"));
        script.env("CARGO_CFG_TARGET_OS", system);
        package.run(script.envs((system == "linux").then_some(("CARGO_CFG_UNIX", ""))))
    };
    package.write("flow.neon", "IMPORT posix\nprint(posix.getpid())\n");
    assert!(build_for("linux").0);
    assert!(build_for("windows").1.contains("the module `posix` needs Unix"));

    let optional =
        "IMPORT OPTIONAL posix\nIF IMPORTED posix THEN\n print(posix.getpid())\nEND IF\n";
    package.write("flow.neon", optional);
    assert!(build_for("linux").0 && package.has_in("flow", "posix::getpid"));
    assert!(build_for("windows").0 && !package.has_in("flow", "posix::getpid"));
}

/// Whether the scripts compile for this host, and all that is said. cargo is left out.
fn compile_for(host: &str, files: &[(&str, &str)]) -> (bool, String) {
    let package = Package::new("scripts");
    package.write("host.txt", host);
    files.iter().for_each(|(name, text)| _ = package.write(&format!("scripts/{name}"), text));
    let mut command = Command::new(env::current_exe().expect("a path"));
    command
        .current_dir(package.path(""))
        .env(SCRIPTS, "scripts")
        .env("OUT_DIR", package.path("out"));
    let Output { status, stdout, stderr } = command.output().expect("a program that starts");
    (status.success(), String::from_utf8_lossy(&[stdout, stderr].concat()).into_owned())
}

fn what_is_forbidden_fails_the_build() {
    let refused = [
        ("a.noja", "\nfun f() return files.openDir(\".\");", "use files"),
        ("a.noja", "\nfun f(name) return net[name];", "use the network"),
        (
            "a.neon",
            "IMPORT textio\nLET opened := textio.open(\"a\", textio.Mode.read)",
            "use files",
        ),
        ("a.neon", "IMPORT os\nprint(os.getenv(\"HOME\"))", "use processes"),
        ("a.neon", "IMPORT net\nLET socket := net.tcpSocket()", "use the network"),
    ];
    for (name, script, reason) in refused {
        let (is_built, said) = compile_for("forbid", &[(name, script)]);
        assert!(
            !is_built && said.contains(reason) && said.contains(&format!("{name}:2:")),
            "{said}"
        );
    }
    let harmless = [
        ("a.noja", "files = [1]; net = 2; fun f() return files[0] + net;"),
        (
            "b.neon",
            "IMPORT file\nIMPORT textio\ntextio.writeLine(textio.stdout, file.pathJoin(\"a\", \"b\"))",
        ),
    ];
    let (is_built, said) = compile_for("forbid", &harmless);
    assert!(is_built, "{said}");
}

fn hidden_functions_and_renamed_methods_are_warned_of() {
    let scripts = [
        ("a.noja", "fun load() print(1);"),
        ("b.ttr", "print('b')"),
        ("c.bs", "print(1);"),
        ("d.neon", "print(\"d\")"),
        ("e.ss", "object \"Application\" { state \"main\" { destroy(); } fun step() {} }"),
    ];
    let (is_built, said) = compile_for("print(text: &str)\ndestroy()", &scripts);
    assert!(is_built && said.matches("which hides the host's").count() == 5, "{said}");
    assert!(
        said.contains("is the method `load_2`") && said.contains("is the method `step_2`"),
        "{said}"
    );
}

fn a_signature_may_fit_one_script_of_two() {
    let scripts = [("a.noja", "fun price(x) return x;"), ("b.noja", "fun price(x, y) return x;")];
    let (is_built, said) = compile_for("signature price(x: f64) -> f64", &scripts);
    assert!(is_built && said.contains("b.noja` takes 2 arguments"), "{said}");
    let (is_built, said) = compile_for("signature a::price(x: f64) -> f64", &scripts);
    assert!(is_built && !said.contains("takes 2"), "{said}");
    let (is_built, said) = compile_for("signature b::price(x: f64) -> f64", &scripts);
    assert!(!is_built && said.contains("b.noja` takes 2 arguments"), "{said}");
}
