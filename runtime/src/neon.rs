//! Neon: decimal numbers, collections with value semantics, objects, exceptions and the library.

mod array;
mod bytes;
mod dictionary;
mod embed;
mod exception;
#[cfg(feature = "neon-extensions")]
pub mod extension;
pub mod library;
mod number;
mod object;
mod pointer;
mod position;
mod shared;
pub mod text;

pub use array::{Array, range};
pub use bytes::Bytes;
pub use dictionary::Dictionary;
pub use exception::*;
pub use number::{
    Number, add, decimal, div, increment, intdiv, integer, is_plain_exponent, modulo, mul, number,
    pow, sub,
};
pub use object::{Handle, Object};
pub use pointer::*;
pub use shared::{Boxed, Element, take, touch};
