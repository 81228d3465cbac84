//! Writes the two parts of this crate that depend on how it is built.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
    let features = env::var("CARGO_CFG_FEATURE").unwrap_or_default();
    let features: Vec<&str> = features.split_terminator(',').collect();

    fs::write(out.join("require_feature.rs"), require_feature_macro(&features))?;
    if features.contains(&"source") {
        fs::write(out.join("files.rs"), list_of_files()?)?;
    }
    Ok(())
}

/// A `cfg!` in generated code would ask about the features of the user's crate, not of this one.
fn require_feature_macro(features: &[&str]) -> String {
    let arms: String = features.iter().map(|name| format!("({name:?}) => {{}};\n")).collect();
    format!(
        r#"#[doc(hidden)]
        #[macro_export]
        macro_rules! require_feature {{
            {arms}
            ($name:literal) => {{
                ::core::compile_error!(::core::concat!(
                    "this script needs the feature `", $name, "` of ferrify-runtime"
                ));
            }};
        }}"#
    )
}

/// The body of `src/source.rs`.
fn list_of_files() -> Result<String> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=Cargo.toml");
    let mut names = vec!["Cargo.toml".to_owned(), "build.rs".to_owned()];
    find_files("src", &mut names)?;
    names.sort();

    let package = env::current_dir()?;
    let mut digest = DefaultHasher::new();
    let mut code = "pub static FILES: &[(&str, &[u8])] = &[\n".to_owned();
    for name in &names {
        (name, fs::read(name)?).hash(&mut digest);
        writeln!(code, "    ({name:?}, include_bytes!({:?})),", package.join(name))?;
    }
    let lock_file = read_lock_file()?;
    lock_file.hash(&mut digest);
    writeln!(code, "];\npub static LOCK_FILE: &str = {lock_file:?};")?;
    writeln!(code, "pub const DIGEST: u64 = {};", digest.finish())?;
    Ok(code)
}

fn find_files(folder: &str, names: &mut Vec<String>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            find_files(&name, names)?;
        } else if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            names.push(name);
        }
    }
    Ok(())
}

/// A published package has a lock file of its own. In a checkout it is the workspace's.
fn read_lock_file() -> Result<String> {
    let places = ["Cargo.lock", "../Cargo.lock"];
    let Some(path) = places.into_iter().find(|path| Path::new(path).exists()) else {
        return Ok(String::new());
    };
    println!("cargo::rerun-if-changed={path}");
    Ok(fs::read_to_string(path)?)
}
