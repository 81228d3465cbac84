//! A Cargo project with its own copy of the runtime.

use std::borrow::Cow;
use std::collections::BTreeSet;

use ferrify_runtime::source;

pub(crate) const LOCK_FILE: &str = "Cargo.lock";
pub(crate) const FORMAT_SETTINGS: &str = "rustfmt.toml";
pub(super) const MANIFEST: &str = "Cargo.toml";
pub(super) const RUNTIME: &str = "ferrify-runtime";

/// The settings of the release profile. Scripts are compiled to match.
pub(super) const PROFILE: [&str; 5] = [
    "opt-level = 3",
    "panic = \"abort\"",
    "codegen-units = 1",
    "debug = false",
    "strip = \"symbols\"",
];

/// Features of the runtime, each with a package whose C takes minutes to optimise fully.
const SLOW_TO_OPTIMISE: [(&str, &str); 1] = [("neon-sqlite", "libsqlite3-sys")];

/// A line of the runtime's manifest. Rust programs count on it, but here a script says what it needs.
const WHOLE_NEON: &str = r#"neon = ["neon-core", "neon-math"]"#;

/// Names that cargo or rustc keep for themselves, and the runtime's.
const RESERVED_NAMES: [&str; 5] = ["build", "deps", "examples", "incremental", RUNTIME];

pub(crate) struct File {
    /// From the top of the project, with `/` between folders.
    pub path: String,
    pub content: Cow<'static, [u8]>,
}

impl File {
    fn new(path: &str, text: impl Into<String>) -> Self {
        Self { path: path.to_owned(), content: text.into().into_bytes().into() }
    }
}

/// A project with these files in `src`, under a name as close to `name` as cargo allows.
pub(crate) fn for_script(
    name: &str,
    features: &BTreeSet<&str>,
    rust: Vec<(String, String)>,
) -> Vec<File> {
    let mut files = with_runtime(&package_name(name), features);
    files.push(File::new(FORMAT_SETTINGS, "use_small_heuristics = \"Max\"\n"));
    files.extend(rust.into_iter().map(|(name, text)| File::new(&format!("src/{name}"), text)));
    files
}

/// A project that builds nothing but the runtime.
pub(super) fn for_runtime(features: &BTreeSet<&str>) -> Vec<File> {
    let mut files = with_runtime("runtime-only", features);
    let manifest = format!("{RUNTIME}/{MANIFEST}");
    for file in files.iter_mut().filter(|file| file.path == manifest) {
        let text = String::from_utf8_lossy(&file.content);
        *file = File::new(&manifest, text.replace(WHOLE_NEON, "neon = [\"neon-core\"]"));
    }
    files.push(File::new("src/lib.rs", ""));
    files
}

fn with_runtime(name: &str, features: &BTreeSet<&str>) -> Vec<File> {
    let mut profile = PROFILE.join("\n");
    for (_, package) in SLOW_TO_OPTIMISE.iter().filter(|(feature, _)| features.contains(feature)) {
        profile += &format!("\n\n[profile.release.package.{package}]\nopt-level = 1");
    }
    let features = Vec::from_iter(features);
    let manifest = format!(
        r#"[package]
name = "{name}"
version = "0.1.0"
edition = "2024"
publish = false

[dependencies]
{RUNTIME} = {{ path = "{RUNTIME}", features = {features:?} }}

[profile.release]
{profile}

# A workspace of its own, wherever it is put.
[workspace]
exclude = ["{RUNTIME}"]
"#
    );
    let runtime = source::FILES.iter().map(|&(path, content)| File {
        path: format!("{RUNTIME}/{path}"),
        content: content.into(),
    });
    let own = [File::new(MANIFEST, manifest), File::new(LOCK_FILE, source::LOCK_FILE)];
    own.into_iter().chain(runtime).collect()
}

/// Lower-case words, as rustc warns of a crate whose name is not in snake case.
fn package_name(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let words = name.split(|c: char| !c.is_ascii_alphanumeric());
    let mut words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let starts_well = words.first().is_some_and(|word| word.starts_with(char::is_alphabetic));
    if !starts_well || RESERVED_NAMES.contains(&words.join("-").as_str()) {
        words.insert(0, "script");
    }
    words.join("-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neon_alone_does_not_bring_intels_library() {
        let has_line = |files: Vec<File>| {
            files.iter().any(|file| String::from_utf8_lossy(&file.content).contains(WHOLE_NEON))
        };
        let features = ["neon"].into();
        assert!(has_line(with_runtime("a", &features)) && !has_line(for_runtime(&features)));
    }

    #[test]
    fn any_file_name_gives_a_name_that_cargo_takes() {
        let names = ["fib", "My Game.v2", "2048", "Build", "\"\n[é]", "", "a__b"];
        let wanted =
            ["fib", "my-game-v2", "script-2048", "script-build", "script", "script", "a-b"];
        assert_eq!(names.map(package_name), wanted);
    }
}
