//! This package's own files, for ferrify to build it from.
//!
//! `FILES` has the path and content of each, `LOCK_FILE` pins the dependencies, and `DIGEST`
//! changes when either does.

include!(concat!(env!("OUT_DIR"), "/files.rs"));
