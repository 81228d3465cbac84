//! From Rust source to a native program.
//!
//! cargo builds the runtime once for each toolchain and set of features. After that a script costs
//! one call of rustc, and a script that was built before costs no process at all.

pub(crate) mod background;
mod cache;
mod error;
mod key;
pub(crate) mod os;
mod progress;
pub(crate) mod project;
mod record;
mod runtime;
mod rustc;
mod seal;
mod source;
mod toolchain;
pub(crate) mod units;

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};

pub(crate) use cache::Cache;
use cache::{Entry, Kind};
pub(crate) use error::Error;
use error::{InCache, Result};
pub(crate) use key::Key;
pub(crate) use progress::Progress;
pub(crate) use record::Record;
use runtime::Runtime;
use rustc::Rustc;
pub(crate) use source::{Crate, CrateId};
use toolchain::Toolchain;

/// What the back end makes of a script.
pub(crate) struct RustProgram {
    /// The text of `main.rs`.
    pub main: String,
    pub runtime_features: BTreeSet<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Hash)]
pub(crate) enum Profile {
    /// Not optimised, and incremental.
    Quick,
    Optimised,
}

/// A program in the cache. It stays there for at least as long as this value lives.
pub(crate) struct Executable {
    entry: Entry,
    pub profile: Profile,
}

impl Executable {
    pub fn path(&self) -> PathBuf {
        rustc::executable_in(self.entry.folder())
    }
}

/// The cache, and the tools that fill it.
pub(crate) struct Builder {
    cache: Cache,
    toolchain: Toolchain,
    /// Changes with this ferrify's own file.
    ferrify: Key,
}

impl Builder {
    pub fn new() -> Result<Self> {
        let cache = Cache::open()?;
        let toolchain = Toolchain::find(&cache)?;
        let stamp = env::current_exe().ok().and_then(|path| os::stamp(&path));
        // One that cannot tell which it is shares nothing with any other.
        let ferrify = Key::of(stamp.unwrap_or((0, std::time::SystemTime::now())));
        Ok(Self { cache, toolchain, ferrify })
    }

    /// The program, if the cache has it. This never waits.
    pub fn built(&self, id: &CrateId, profile: Profile) -> Option<Executable> {
        let entry = self.cache.get(Kind::Program, self.program_key(id, profile))?;
        Some(Executable { entry, profile })
    }

    /// Builds the program, unless the cache has it. A quick build starts from what the last one for
    /// the same `script` has left.
    pub fn build(&self, source: &Crate, profile: Profile, script: &Path) -> Result<Executable> {
        let (id, progress) = (source.id(), Progress::new("Waiting for another ferrify"));
        let entry =
            self.cache.get_or_make(Kind::Program, self.program_key(&id, profile), |folder| {
                let libraries = self.runtime(&id).build(&self.cache, &progress)?;
                let rustc =
                    Rustc { toolchain: &self.toolchain, libraries: libraries.folder(), source };
                match profile {
                    Profile::Optimised => {
                        progress.say("Compiling and optimising");
                        rustc.optimise(folder, &|| true)?;
                    }
                    Profile::Quick => {
                        progress.say("Compiling a quick build");
                        let key = Key::of((script, &self.toolchain.version, rustc::user_flags()));
                        let build = |workshop: &Entry| rustc.build_quickly(workshop, folder);
                        self.cache.update(Kind::Incremental, key, build)?;
                        // For the optimised build that is to follow.
                        source.write(folder).in_cache(folder)?;
                    }
                }
                self.cache.trim();
                Ok(())
            })?;
        Ok(Executable { entry, profile })
    }

    fn runtime<'a>(&'a self, id: &'a CrateId) -> Runtime<'a> {
        Runtime { toolchain: &self.toolchain, features: &id.runtime_features }
    }

    /// The Rust stands for the script, its imports and the options.
    fn program_key(&self, id: &CrateId, profile: Profile) -> Key {
        Key::of((id.text, self.runtime(id).key(), profile, rustc::user_flags(), self.ferrify))
    }
}
