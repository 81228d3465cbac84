//! Random programs give the same results with and without inference, and as their interpreters do.
//!
//! `FERRIFY_SEEDS=100..200` tries the programs with those seeds in place of the usual few.
#![cfg(all(unix, feature = "cli"))]

#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "brane")]
mod brane;
mod dice;
#[cfg(feature = "noja")]
mod noja;
mod references;
#[cfg(any(feature = "brane", feature = "noja"))]
mod snippets;
#[cfg(feature = "surge")]
mod surge;
mod template;
