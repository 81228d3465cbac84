//! A compiler from five small scripting languages to Rust: Noja, Tutara, BraneScript, SurgeScript
//! and Neon.
//!
//! As a library it is for build scripts: see [`Build`]. Turn off the default features, which bring
//! the command, and turn on those of the languages that you use.
//!
//! To read the compiler, start at `pipeline.rs`, which is the list of its passes.

// Parts of the core serve only some features. With all of them, nothing may be unused.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports, unused_macros))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod embed;
mod emit;
mod flow;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod host;
mod infer;
mod ir;
mod lang;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "cli")]
mod native;
mod optimise;
mod ownership;
mod pipeline;
mod prepare;
#[cfg(feature = "cli")]
mod project;
mod review;
mod session;
mod source;
mod symbols;
mod tidy;
mod union_find;

#[doc(hidden)]
pub use embed::macro_support;
pub use embed::{Build, BuildError};
pub use host::Capability;
