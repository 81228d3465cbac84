//! The native functions of Neon's library, a file for each module.
//!
//! Each is declared in the compiler's `src/lang/neon/library/MODULE.neon`, and the comment at the
//! top of `src/lang/neon/library.rs` says how a declaration turns into a Rust signature.

pub mod global;
pub mod math;
pub mod string;
pub mod sys;
pub mod textio;
