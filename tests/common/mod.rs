//! What the tests of the command share.

// Each test program uses a part of this.
#![allow(dead_code, unused_imports)]

mod case;
mod process;
mod scratch;

use std::path::Path;

pub use case::Case;
pub use process::{Outcome, Run, Running};
pub use scratch::Scratch;

pub const FERRIFY: &str = env!("CARGO_BIN_EXE_ferrify");

/// A Noja script.
pub const HELLO: &str = "print(\"hello\\n\");\n";

pub const FAILS: i32 = 1;
pub const USAGE: i32 = 2;
pub const REJECTED: i32 = 65;
pub const OWN_FAILURE: i32 = 70;

pub struct Language {
    pub name: &'static str,
    pub extension: &'static str,
    is_built: bool,
}

static LANGUAGES: [Language; 5] = [
    Language { name: "noja", extension: "noja", is_built: cfg!(feature = "noja") },
    Language { name: "tutara", extension: "ttr", is_built: cfg!(feature = "tutara") },
    Language { name: "brane", extension: "bs", is_built: cfg!(feature = "brane") },
    Language { name: "surge", extension: "ss", is_built: cfg!(feature = "surge") },
    Language { name: "neon", extension: "neon", is_built: cfg!(feature = "neon") },
];

/// Those that this build of ferrify has.
pub fn languages() -> impl Iterator<Item = &'static Language> {
    LANGUAGES.iter().filter(|language| language.is_built)
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}
