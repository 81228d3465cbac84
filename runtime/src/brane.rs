//! The library of BraneScript.
