//! The library of Noja.
