//! SurgeScript: dynamic, with coercions, and built as a tree of objects that are state machines.

mod ast;
mod flow;
mod host;
mod lives;
mod lower;
mod operations;
mod parse;
mod resolve;
mod usage;

use super::FrontEnd;
use crate::ir::Program;
use crate::session::Session;
use crate::source::{CommentSyntax, FileId, Rejected};

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "surge",
    title: "SurgeScript",
    extension: "ss",
    comments: CommentSyntax { line: "//", has_blocks: true, quotes: &[("\"", "\""), ("'", "'")] },
    joins_files: true,
    lower,
};

fn lower(session: &mut Session, files: &[FileId]) -> Result<Program, Rejected> {
    let host = session.options.host.clone();
    let offered = host.as_ref().map(|host| session.sources.add("the host", &host::objects(host)));
    // The host's plugins come first, so that those of the script can use them.
    let all = offered.iter().chain(files);
    let parsed =
        Vec::from_iter(all.map(|&file| parse::parse(session, file, Some(file) != offered)));
    let parsed = parsed.into_iter().collect::<Result<_, _>>()?;
    let objects = resolve::resolve(parsed, host.as_deref(), &mut session.diagnostics);
    session.diagnostics.stop_on_errors()?;
    Ok(lower::lower(&objects, files[0], offered, session))
}
