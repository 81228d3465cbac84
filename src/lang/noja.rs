//! Noja: a dynamic language with closures, shared lists and maps, and run-time type assertions.

mod ast;
mod files;
mod library;
mod lower;
mod operations;
mod parse;
mod pattern;
mod symbols;
mod usage;

use super::FrontEnd;
use crate::source::CommentSyntax;

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "noja",
    title: "Noja",
    extension: "noja",
    comments: CommentSyntax { line: "#", has_blocks: false, quotes: &[("\"", "\""), ("'", "'")] },
    joins_files: false,
    starts_program: |_| true,
    lower: |session, files| lower::program(session, files[0]),
};
