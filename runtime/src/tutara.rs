//! The library of Tutara.
