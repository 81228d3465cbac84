//! A compiler from five small scripting languages to Rust.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod ir;
mod lang;
#[cfg(feature = "cli")]
mod native;
mod pipeline;
mod session;
mod source;
