//! Memory: reference counting, with a collector for the cycles that counting misses.

mod cycles;
mod field;
mod gc;
mod guarded;
mod plain;
mod trace;

pub use cycles::{Heap, stored_in};
pub use field::{EditCell, Field};
pub(crate) use gc::Tailed;
pub use gc::{AnyGc, Gc};
pub(crate) use guarded::Guarded;
pub use plain::{PlainClone, clone_plainly};
pub use trace::{Object, Trace, Tracer};
