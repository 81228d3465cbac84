//! Tests of the command, run as its users run it.

#![cfg(all(unix, feature = "cli"))]

#[path = "../common/mod.rs"]
mod common;

mod any_text;
mod dialect;
#[cfg(feature = "default")]
mod editor;
#[cfg(target_os = "linux")]
mod extensions;
mod limits;
#[cfg(feature = "neon")]
mod module_path;
#[cfg(feature = "neon")]
mod neon_files;
#[cfg(target_os = "linux")]
mod network;
#[cfg(target_os = "linux")]
mod notices;
mod saved_files;
#[cfg(target_os = "linux")]
mod signals;

// What is the same for all languages is tested with one.
#[cfg(feature = "noja")]
mod cache;
#[cfg(feature = "noja")]
mod cached_run;
#[cfg(feature = "noja")]
mod output;
#[cfg(feature = "noja")]
mod quick;
#[cfg(feature = "default")]
mod readable;
#[cfg(feature = "noja")]
mod terminal;
#[cfg(feature = "noja")]
mod toolchain;
#[cfg(feature = "noja")]
mod usage;
#[cfg(feature = "noja")]
mod warnings;
