//! Scripts inside Rust programs: what the host sees, and what generated code needs to show it.

mod data;
mod error;
mod instance;
mod rust_types;
#[cfg(feature = "serde")]
mod serde;
mod setup;

pub use data::{Data, Dialect, Embed};
pub use error::{ScriptError, StackFrame};
pub use instance::{Instance, host_failure, host_state};
pub use rust_types::{FromScript, IntoScript};
#[cfg(feature = "serde")]
pub use serde::Serde;
pub use setup::{CapturedOutput, Setup};

/// Declares the module that `ferrify::Build` has generated for a script.
///
/// `name` is the script's file name without its extension, in snake case. The module holds one
/// type, `Script`. Types in the signatures that `build.rs` gave are looked up where this stands.
///
/// ```ignore
/// ferrify_runtime::include_script!(pricing);
///
/// let mut script = pricing::Script::load()?;
/// let total: f64 = script.total(19.99, 3)?;
/// ```
#[macro_export]
macro_rules! include_script {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        #[doc = concat!("The script `", stringify!($name), "`, compiled by ferrify.")]
        $(#[$attribute])*
        $visibility mod $name {
            include!(concat!(env!("OUT_DIR"), "/ferrify/", stringify!($name), ".rs"));
        }
    };
}
