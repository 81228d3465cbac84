//! Neon: statically typed, with decimal numbers and value semantics.
//!
//! A file is parsed into [`ast`], all files of a program are checked into one [`tree`], and the
//! functions that can run are lowered from that.

mod ast;
mod check;
mod library;
mod lower;
mod parse;
mod porting;
mod reach;
mod search;
mod tree;
mod types;

use super::FrontEnd;
use crate::source::CommentSyntax;

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "neon",
    title: "Neon",
    extension: "neon",
    comments: CommentSyntax {
        line: "--",
        has_blocks: true,
        quotes: &[("@@\"", "\"@@"), ("@\"", "\""), ("\"", "\"")],
    },
    joins_files: false,
    starts_program: |_| true,
    lower: |session, files| {
        let tree = check::check(session, files[0])?;
        let mut program = lower::lower(&tree, session.options.host.as_deref());
        if session.options.notes_porting {
            program.probes.differences = porting::differences(&tree, &session.sources);
        }
        Ok(program)
    },
};
