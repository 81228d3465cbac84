//! `ferrify emit`.

use std::path::Path;

use super::arguments::{Emit, STANDARD_STREAM};
use super::failure::{Failure, Result};
use super::library::{check_is_defined, host_with};
use super::output::Output;
use super::script::Script;
use super::{console, crate_folder, rustfmt};
use crate::ir::Program;
use crate::native::project;
use crate::{emit, pipeline};

/// How many functions a message names.
pub(super) const MOST_NAMED: usize = 12;

pub(super) fn emit(request: &Emit) -> Result<()> {
    let mut script = Script::load(&request.files, &request.options)?;
    let host = request.lib.then(|| host_with(&request.signatures)).transpose()?;
    host.iter().for_each(|host| script.embed_in(host.clone()));
    let program = script.compile()?;
    let (sources, bug) = (script.sources(), |what: String| Failure::bug(&what));
    if let Some(folder) = &request.crate_folder {
        let name = script.stem().unwrap_or_default().to_string_lossy();
        let rust = match &host {
            Some(host) => {
                host.signatures.iter().try_for_each(|it| check_is_defined(it, &program))?;
                emit::library_files(&program, sources, host, &name)
            }
            None => emit::program_files(&program, sources),
        };
        let rust = rust.map_err(bug)?;
        let mut files = project::for_script(&name, &program.runtime_features, rust);
        rustfmt::format(&mut files, folder);
        crate_folder::write(folder, files)?;
    } else {
        let text = match request.ir {
            true => pipeline::ir(&program),
            false => emit::program(&program, sources).map_err(bug)?,
        };
        let path = request.output.as_deref().unwrap_or(Path::new(STANDARD_STREAM));
        Output::new(path, sources)?.write_text(&text)?;
    }
    say_what_is_left_out(&program, &script);
    Ok(())
}

fn say_what_is_left_out(program: &Program, script: &Script) {
    let left_out = emit::left_out(program, script.sources());
    let mut names =
        Vec::from_iter(left_out.iter().take(MOST_NAMED).map(|(name, _)| format!("`{name}`")));
    names.extend(
        left_out
            .get(MOST_NAMED..)
            .filter(|it| !it.is_empty())
            .map(|it| format!("and {} more", it.len())),
    );
    if !names.is_empty() {
        console::say(&format!("note: left out, as nothing calls them: {}", names.join(", ")));
    }
    if !names.is_empty() && program.exports.is_empty() {
        console::say(
            "help: `emit --crate DIR --lib` keeps each function that a Rust program can call",
        );
    }
}
