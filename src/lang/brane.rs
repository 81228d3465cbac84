//! BraneScript.
//!
//! The language's own static types decide what a script means: `x := 1` stores `"1"` in a string
//! variable. So [`check`] types the script by those rules and spells out every conversion in a
//! [`tree`], and only then does [`lower`] leave it to inference to find out more.

mod ast;
mod check;
mod lower;
mod parse;
mod tree;
mod types;

use super::FrontEnd;
use crate::ir::Program;
use crate::session::{Options, Session};
use crate::source::{CommentSyntax, FileId, Rejected};

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "brane",
    title: "BraneScript",
    extension: "bs",
    comments: CommentSyntax { line: "//", has_blocks: true, quotes: &[("\"", "\"")] },
    joins_files: false,
    starts_program: |_| true,
    lower,
};

fn lower(session: &mut Session, files: &[FileId]) -> Result<Program, Rejected> {
    let file = files[0];
    let text = session.sources[file].text.clone();
    let syntax = parse::parse(file, &text, is_snippet(&session.options))
        .map_err(|error| session.diagnostics.reject(*error))?;
    let script = check::check(session, file, &syntax)?;
    Ok(lower::lower(&script, session.options.host.as_deref()))
}

/// Whether the value of the last expression is wanted.
fn is_snippet(options: &Options) -> bool {
    options.print_last_value || options.host.as_ref().is_some_and(|host| host.inputs.is_some())
}
