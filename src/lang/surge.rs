//! SurgeScript: dynamic, with coercions, and built as a tree of objects that are state machines.

mod ast;
mod flow;
mod host;
mod lives;
mod lower;
mod operations;
mod parse;
mod porting;
mod resolve;
mod symbols;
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
    starts_program,
    lower,
};

fn lower(session: &mut Session, files: &[FileId]) -> Result<Program, Rejected> {
    let host = session.options.host.clone();
    let offered = host.as_ref().map(|host| session.sources.add("the host", &host::objects(host)));
    // The host's plugins come first, so that those of the script can use them.
    let all = offered.iter().chain(files);
    let parsed =
        Vec::from_iter(all.map(|&file| parse::parse(session, file, Some(file) != offered)));
    let parsed: Vec<ast::File> = parsed.into_iter().collect::<Result<_, _>>()?;
    let imports = parsed.iter().flat_map(|file| &file.imports).filter_map(|path| path.last());
    let imports =
        Vec::from_iter(imports.map(|it| (it.clone(), session.sources.whole(it.span.file))));
    let objects = resolve::resolve(parsed, host.as_deref(), &mut session.diagnostics);
    symbols::record(&mut session.symbols, &objects, &imports);
    session.diagnostics.stop_on_errors()?;
    let mut program = lower::lower(&objects, files[0], offered, session);
    if session.options.notes_porting {
        program.probes.differences.extend(porting::differences(&objects));
    }
    Ok(program)
}

/// Whether it defines the Application, or is bare statements. The text need not parse.
fn starts_program(text: &str) -> bool {
    let code = || {
        text.lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with(['/', '*', '#']))
    };
    let after_keyword = code().flat_map(|line| line.split("object").skip(1)).map(str::trim_start);
    let mut names = after_keyword
        .filter_map(|rest| rest.strip_prefix(['"', '\''])?.split(['"', '\'']).next())
        .peekable();
    match names.peek() {
        Some(_) => names.any(|name| name == ferrify_runtime::surge::library::APPLICATION),
        None => code().any(|line| line.ends_with(';') && !line.starts_with("using")),
    }
}
