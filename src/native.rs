//! From Rust source to a native program.
//!
//! cargo builds the runtime once for each toolchain and set of features. After that a script costs
//! one call of rustc, and a script that was built before costs no process at all.

mod cache;
mod error;
mod key;
pub(crate) mod os;
mod progress;
pub(crate) mod project;
mod runtime;
mod rustc;
mod seal;
mod toolchain;

use std::collections::BTreeSet;
use std::env;
use std::path::PathBuf;

pub(crate) use cache::Cache;
use cache::{Entry, Kind};
pub(crate) use error::Error;
use error::Result;
pub(crate) use key::Key;
use runtime::Runtime;
use toolchain::Toolchain;

/// What the back end makes of a script.
pub(crate) struct RustProgram {
    /// The text of `main.rs`.
    pub main: String,
    pub runtime_features: BTreeSet<&'static str>,
}

/// A program in the cache. It stays there for at least as long as this value lives.
pub(crate) struct Executable(Entry);

impl Executable {
    pub fn path(&self) -> PathBuf {
        rustc::executable_in(self.0.folder())
    }
}

/// Builds a program, unless the cache has it.
pub(crate) fn build(program: &RustProgram) -> Result<Executable> {
    let cache = Cache::open()?;
    let toolchain = Toolchain::find(&cache)?;
    let runtime = Runtime { toolchain: &toolchain, features: &program.runtime_features };
    let flags = rustc::flags();
    // The Rust stands for the script, its imports and the options.
    let ferrify = env::current_exe().ok().and_then(|path| os::stamp(&path));
    let key = Key::of((&program.main, runtime.key(), &flags, ferrify));

    let entry = cache.get_or_make(Kind::Program, key, |folder| {
        let libraries = runtime.build(&cache)?;
        rustc::compile(&toolchain, &flags, &program.main, libraries.folder(), folder)?;
        cache.trim();
        Ok(())
    })?;
    Ok(Executable(entry))
}
