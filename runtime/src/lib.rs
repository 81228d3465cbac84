//! The runtime of the Rust code that ferrify generates.
//!
//! A program that embeds scripts uses [`include_script!`], [`Setup`] and [`ScriptError`], and turns
//! on the feature of each of its languages.
//!
//! Generated code imports this crate with a glob, so the paths in the compiler's operation tables
//! start at this root. It is released in step with the compiler, and whatever is hidden from these
//! docs is for generated code alone: it may change in any release.

// Parts of the core serve only some features. With all of them, nothing may be unused.
#![cfg_attr(
    not(all(feature = "source", feature = "noja-net", feature = "neon-library")),
    allow(dead_code, unused_imports)
)]

#[cfg(not(all(target_pointer_width = "64", target_endian = "little")))]
compile_error!("ferrify's runtime needs a 64-bit little-endian target");

#[cfg(feature = "allocator")]
mod allocator;
mod cold;
mod context;
mod equal;
mod error;
mod function;
mod heap;
mod leftovers;
mod memory;
mod report;
mod shorthand;
mod signals;
#[cfg(any(feature = "noja-net", feature = "neon-net"))]
mod socket;
mod start;
mod streams;
mod value;
mod word;

#[doc(hidden)]
pub mod embed;
#[doc(hidden)]
pub mod float;
#[doc(hidden)]
pub mod int;
#[doc(hidden)]
pub mod large;
#[doc(hidden)]
pub mod list;
#[doc(hidden)]
pub mod map;
#[doc(hidden)]
pub mod stand_in;
#[doc(hidden)]
pub mod string;

#[cfg(feature = "source")]
#[doc(hidden)]
pub mod source;

#[cfg(feature = "brane")]
#[doc(hidden)]
pub mod brane;
#[cfg(feature = "neon-core")]
#[doc(hidden)]
pub mod neon;
#[cfg(feature = "noja")]
#[doc(hidden)]
pub mod noja;
#[cfg(feature = "surge")]
#[doc(hidden)]
pub mod surge;
#[cfg(feature = "tutara")]
#[doc(hidden)]
pub mod tutara;

#[cfg(feature = "allocator")]
#[doc(hidden)]
pub use allocator::Allocator;

#[cfg(feature = "serde")]
pub use embed::Serde;
pub use embed::{
    AnyScript, Arguments, Canceller, CapturedOutput, Closure, ErrorKind, FromScript, Handle,
    IntoScript, Local, Metered, ScriptError, Sendable, Setup, StackFrame,
};

#[doc(hidden)]
pub use {
    cold::Cold,
    context::{Context, Runtime},
    embed::{Data, Embed},
    equal::{Comparison, Equal, equal_contents},
    error::{At, Error, Result, fill, present},
    function::{Code, Function, argument, call, call_for},
    heap::{
        AnyGc, EditCell, Field, Gc, Heap, Object, PlainClone, Trace, Tracer, clone_plainly,
        stored_in,
    },
    list::{Lent, List},
    map::Map,
    report::{Site, SourceFile, SourceMap},
    shorthand::{Numbered, Refusal},
    start::start,
    std::cell::{Cell, OnceCell},
    streams::{Input, Output},
    string::Str,
    value::{Datum, FromValue, Reflection, Snapshot, Symbol, Value, View},
    word::Word,
};

include!(concat!(env!("OUT_DIR"), "/require_feature.rs"));
