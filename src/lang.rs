//! The front ends. Each parses and checks one language, and lowers it to the shared IR.

#[cfg(feature = "brane")]
mod brane;
#[cfg(feature = "neon")]
mod neon;
#[cfg(feature = "noja")]
mod noja;
#[cfg(feature = "surge")]
mod surge;
#[cfg(feature = "tutara")]
mod tutara;

use std::path::Path;

use crate::ir::Program;
use crate::session::Session;
use crate::source::{CommentSyntax, FileId, Rejected};

pub(crate) static FRONT_ENDS: &[&FrontEnd] = &[
    #[cfg(feature = "noja")]
    &noja::FRONT_END,
    #[cfg(feature = "tutara")]
    &tutara::FRONT_END,
    #[cfg(feature = "brane")]
    &brane::FRONT_END,
    #[cfg(feature = "surge")]
    &surge::FRONT_END,
    #[cfg(feature = "neon")]
    &neon::FRONT_END,
];

pub(crate) struct FrontEnd {
    /// What `--lang` takes, and the name of the language's feature in the runtime.
    pub name: &'static str,
    /// What people call the language.
    pub title: &'static str,
    pub extension: &'static str,
    pub comments: CommentSyntax,
    /// Whether `lower` takes more than one file.
    pub joins_files: bool,
    /// Whether a file with this text is where a program starts, so that it can be in no other.
    pub starts_program: fn(&str) -> bool,
    pub lower: fn(&mut Session, &[FileId]) -> Result<Program, Rejected>,
}

pub(crate) fn by_extension(path: &Path) -> Option<&'static FrontEnd> {
    let extension = path.extension()?;
    FRONT_ENDS.iter().copied().find(|it| extension.eq_ignore_ascii_case(it.extension))
}
