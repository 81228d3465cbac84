//! Tutara: statically typed, with every number a double.

mod ast;
mod check;
mod lower;
mod operations;
mod parse;
mod typed;

use super::FrontEnd;
use crate::source::CommentSyntax;

const EXTENSION: &str = "ttr";

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "tutara",
    title: "Tutara",
    extension: EXTENSION,
    comments: CommentSyntax { line: "//", has_blocks: false, quotes: &[("'", "'")] },
    joins_files: false,
    starts_program: |_| true,
    lower: |session, files| check::check(session, files[0]).map(lower::lower),
};
