//! `run`: the shortest way from a command line to its program.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::{env, process};

use super::console;
use super::failure::{Failure, Result, Status};
use super::script::Script;
use crate::native::{Builder, CrateId, Executable, Key, Profile, Record, background, os};
use crate::source::Sources;

/// Returns only if the program cannot be started. `wanted` is the build that the user has chosen.
pub(super) fn run(
    mut script: Script,
    wanted: Option<Profile>,
    name: &OsStr,
    arguments: &[OsString],
) -> Result<()> {
    let key = record_key(script.sources(), arguments);
    // A mistake in the script is reported before a missing rustc.
    let builder = Builder::new();
    let cached = builder.as_ref().ok().and_then(|builder| {
        let record = builder.record(key).filter(|it| it.is_fresh(&script.sources().inputs))?;
        let executable = best_built(builder, &record.rust, wanted)?;
        console::replay(&record.warnings);
        Some((executable, record.rust))
    });
    let (builder, (executable, id)) = match cached {
        Some(found) => (builder?, found),
        None => {
            let streams = Vec::from_iter(streams(script.sources()).map(Path::to_owned));
            let source = script.for_rustc(wanted)?;
            let (builder, id) = (builder?, source.id());
            let (inputs, warnings) = (&script.sources().inputs, script.said());
            builder.keep(key, &Record::new(inputs, &streams, warnings, id.clone()))?;
            let by_size = if source.has_units() { Profile::Quick } else { Profile::Optimised };
            let executable = match best_built(&builder, &id, wanted) {
                Some(executable) => executable,
                None => builder.build(&source, wanted.unwrap_or(by_size), &script.identity())?,
            };
            (builder, (executable, id))
        }
    };
    if wanted.is_none() && executable.profile == Profile::Quick {
        background::request(&builder, key, &id);
    }

    let path = executable.path();
    let cause = os::become_program(process::Command::new(&path).args(arguments), name);
    Err(Failure::new(Status::OwnFailure, format!("cannot start `{}`: {cause}", path.display()))
        .help("run `ferrify cache clean`, or set FERRIFY_CACHE to where programs may be run"))
}

fn best_built(builder: &Builder, id: &CrateId, wanted: Option<Profile>) -> Option<Executable> {
    let profiles = [Profile::Optimised, Profile::Quick].into_iter();
    profiles
        .filter(|&it| wanted.is_none_or(|wanted| wanted == it))
        .find_map(|it| builder.built(id, it))
}

/// All that decides the Rust and cannot be asked for again: the command line up to the script's own
/// `arguments`, where it was given, and the code that came from a stream.
fn record_key(loaded: &Sources, arguments: &[OsString]) -> Key {
    let mut words = Vec::from_iter(env::args_os().skip(1));
    words.truncate(words.len().saturating_sub(arguments.len()));
    words.pop_if(|word| word == "--");
    let unrepeatable = loaded.iter().filter(|it| it.path.as_deref().is_none_or(os::is_stream));
    let code =
        Vec::from_iter(unrepeatable.map(|file| (&file.text, file.not_utf8.map(|it| it.start))));
    Key::of((words, env::current_dir().ok(), code))
}

fn streams(loaded: &Sources) -> impl Iterator<Item = &Path> {
    loaded.iter().filter_map(|file| file.path.as_deref()).filter(|path| os::is_stream(path))
}
