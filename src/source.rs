//! Script files, places in them, and what is said about those places.

mod comments;
mod diagnostic;
mod encoding;
mod files;
pub(crate) mod inputs;
#[cfg(feature = "cli")]
pub(crate) mod json;
mod render;
mod span;
mod suggest;
pub(crate) mod syntax;

pub(crate) use comments::CommentSyntax;
pub(crate) use diagnostic::{Diagnostic, Diagnostics, Rejected, Severity};
pub(crate) use files::{FileId, Sources};
pub(crate) use inputs::Inputs;
pub(crate) use render::render;
#[cfg(feature = "cli")]
pub(crate) use render::render_unplaced;
pub(crate) use span::Span;
pub(crate) use suggest::nearest;
