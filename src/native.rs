//! From Rust source to a native program.
