//! The library of Neon.
