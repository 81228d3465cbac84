//! With the feature `source`, lists this package's files for `src/source.rs` to include.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_SOURCE").is_none() {
        return Ok(());
    }
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=Cargo.toml");

    let mut names = vec!["Cargo.toml".to_owned(), "build.rs".to_owned()];
    list_files("src", &mut names)?;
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
    Ok(fs::write(
        PathBuf::from(env::var_os("OUT_DIR").ok_or("no OUT_DIR")?).join("files.rs"),
        code,
    )?)
}

fn list_files(folder: &str, names: &mut Vec<String>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            list_files(&name, names)?;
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
