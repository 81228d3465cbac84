//! A compiler from five small scripting languages to Rust.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod emit;
mod host;
mod infer;
mod ir;
mod lang;
#[cfg(feature = "cli")]
mod native;
mod optimise;
mod pipeline;
mod prepare;
mod session;
mod source;
mod union_find;
