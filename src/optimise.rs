//! The passes over a typed program that decide the shape of the Rust. rustc does the rest.

mod flatten;
mod in_place;
mod peel;
mod recursion;
mod sequence;

pub(crate) use flatten::flatten;
pub(crate) use in_place::update_in_place;
pub(crate) use peel::peel_base_cases;
pub(crate) use recursion::mark_recursion;
pub(crate) use sequence::sequence_mutations;
