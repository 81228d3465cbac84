//! `ferrify check`.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::arguments::{Check, Format, STANDARD_STREAM, ScriptOptions};
use super::failure::{Failure, Result, Status};
use super::script::Script;
use super::{console, language};
use crate::project::Embedding;
use crate::source::{Inputs, json, render_unplaced};

/// Checks every program, whatever becomes of the others.
pub(super) fn check(request: &Check) -> Result<Status> {
    let &Check { ref files, ref options, format, porting, speed, ref host } = request;
    let mut worst = Status::Success;
    let mut objects: Vec<Json> = Vec::new();
    for paths in programs(files, options) {
        let outcome = load(&paths, options, host.as_deref()).and_then(|mut script| {
            let chosen = script.options();
            (chosen.notes_porting, chosen.notes_speed) = (porting, speed);
            let (program, diagnostics) = script.check();
            match format {
                Format::Text => console::show(&diagnostics, script.sources()),
                Format::Json => objects
                    .extend(diagnostics.iter().map(|it| json::diagnostic(it, script.sources()))),
            }
            program
        });
        let Err(failure) = outcome else { continue };
        worst = worst.max(failure.status);
        match (format, failure) {
            (Format::Json, Failure { message: Some(message), help, .. }) => {
                let (file, help) = (paths[0].to_string_lossy(), help.as_deref());
                let rendered = render_unplaced(&message, help, false);
                objects.push(json::file_error(&file, &message, help, &rendered));
            }
            (_, failure) => _ = failure.report(),
        }
    }
    if let Format::Json = format {
        console::print(format!("{}\n", Json::Array(objects)).as_bytes())?;
    }
    Ok(worst)
}

/// A script that has a host is checked as that compiles it, with the other files of its program.
fn load(paths: &[PathBuf], options: &ScriptOptions, host: Option<&Path>) -> Result<Script> {
    let embedding = match host {
        None if paths[0] == Path::new(STANDARD_STREAM) => None,
        _ => Embedding::of(&mut Inputs::default(), &paths[0], host).map_err(Failure::usage)?,
    };
    let Some(embedding) = embedding else { return Script::load(paths, options) };
    let mut script = Script::load(&[paths, &embedding.files].concat(), options)?;
    embedding.configure(script.options());
    Ok(script)
}

/// Each file is a program, except that all those of a language that joins files are one.
fn programs(paths: &[PathBuf], options: &ScriptOptions) -> impl Iterator<Item = Vec<PathBuf>> {
    #[derive(PartialEq, Eq, Hash)]
    enum Program {
        Joined(&'static str),
        Single(usize),
    }
    let mut programs = IndexMap::<Program, Vec<PathBuf>>::new();
    for (index, path) in paths.iter().enumerate() {
        let program = match language::of(path, options) {
            Some(front_end) if front_end.joins_files => Program::Joined(front_end.name),
            _ => Program::Single(index),
        };
        programs.entry(program).or_default().push(path.clone());
    }
    programs.into_values()
}
