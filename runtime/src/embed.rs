//! Scripts inside Rust programs: what the host sees, and what generated code needs to show it.

mod any_script;
mod bare;
mod closure;
mod collections;
mod data;
mod error;
mod glue;
mod handle;
mod hosted;
mod instance;
mod limits;
mod loan;
mod meter;
mod parts;
mod plain;
mod records;
mod rust_types;
#[cfg(feature = "serde")]
mod serde;
mod setup;
mod threads;
mod views;

pub(crate) use any_script::Embedding;
pub use any_script::{AnyScript, Arguments, Definition};
pub use bare::run_bare;
pub use closure::Closure;
pub use data::{Data, Dialect, Embed, Objects};
pub use error::{ErrorKind, ScriptError, StackFrame};
pub use glue::{
    IsClone, IsNot, IsSend, Probe, Reborrow, Restore, arguments, host_failure, host_result,
    host_state, with_mut, with_ref, with_view,
};
pub use handle::Handle;
pub(crate) use handle::Link;
pub use hosted::{Hosted, Key};
pub use instance::Instance;
pub(crate) use limits::Budget;
pub use limits::{Canceller, take_step};
pub use loan::{Loan, View, lending};
pub use meter::Metered;
pub use parts::{Class, Form, Method, Part};
pub(crate) use plain::HostObject;
pub use rust_types::{FromScript, IntoScript};
#[cfg(feature = "serde")]
pub use serde::Serde;
pub use setup::{CapturedOutput, Setup};
pub use threads::{Admits, Enters, Leaves, Local, Sendable};
pub use views::{Slice, slice_count, slice_item};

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
