//! The command.

mod arguments;
mod check;
mod console;
mod crate_folder;
mod emit;
mod failure;
mod language;
mod library;
mod output;
mod run;
mod rustfmt;
mod script;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, panic, thread};

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, CacheCommand, Command};
use self::failure::{Failure, Result, Status};
use self::output::Output;
use self::run::run;
use self::script::Script;
use crate::native::{Builder, Cache, Profile, background};
use crate::{lsp, pipeline};

/// Tried in turn where the address space is limited.
const STACK_SIZES: [usize; 3] =
    [pipeline::STACK_SIZE, pipeline::STACK_SIZE / 4, pipeline::STACK_SIZE / 32];

/// Does what the process's arguments say.
pub fn main() -> ExitCode {
    panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(|place| format!(", at {place}")).unwrap_or_default();
        Failure::bug(&format!("{}{place}", panic.payload_as_str().unwrap_or("a panic"))).report();
    }));
    let work = || execute(Arguments::parse()).unwrap_or_else(Failure::report);
    let spawn = |size| thread::Builder::new().stack_size(size).spawn(work).ok();
    let status = match STACK_SIZES.into_iter().find_map(spawn) {
        Some(thread) => thread.join().unwrap_or(Status::OwnFailure),
        None => Failure::new(Status::OwnFailure, "there is no memory for a stack").report(),
    };
    ExitCode::from(status as u8)
}

fn execute(arguments: Arguments) -> Result<Status> {
    match arguments.command {
        None => run_without_command(&arguments),
        Some(Command::Run { files, options, choice, arguments }) => {
            run(Script::load(&files, &options)?, choice.profile(), files[0].as_os_str(), &arguments)
        }
        Some(Command::Eval { code, options, arguments }) => {
            run(Script::expression(&code, &options)?, None, "ferrify".as_ref(), &arguments)
        }
        Some(Command::Build { files, options, output }) => {
            build(Script::load(&files, &options)?, output)
        }
        Some(Command::Emit(request)) => emit::emit(&request),
        Some(Command::Check(request)) => return check::check(&request),
        Some(Command::Lsp { .. }) => match lsp::serve(&STACK_SIZES) {
            Ok(true) => Ok(()),
            Ok(false) => Err(Failure::silent(Status::Abandoned)),
            Err(cause) => {
                Err(Failure::new(Status::OwnFailure, format!("cannot serve the editor: {cause}")))
            }
        },
        Some(Command::Cache(CacheCommand::Dir)) => {
            console::print(&[Cache::location()?.as_os_str().as_encoded_bytes(), b"\n"].concat())
        }
        Some(Command::Cache(CacheCommand::Clean)) => Ok(Cache::clean()?),
        Some(Command::Cache(CacheCommand::Optimise { key, detached: true })) => {
            Ok(background::work(key)?)
        }
        Some(Command::Cache(CacheCommand::Optimise { key, .. })) => Ok(background::detach(key)?),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ferrify", &mut script);
            console::print(&script)
        }
    }?;
    Ok(Status::Success)
}

/// `ferrify FILE ARGS`, as a `#!` line has it.
fn run_without_command(call: &Arguments) -> Result<()> {
    let [file, arguments @ ..] = &call.script_and_arguments[..] else {
        return Err(Failure::usage("no script was given").help("see `ferrify --help`"));
    };
    if !Path::new(file).exists()
        && let Some(failure) = arguments::mistaken_command(&file.to_string_lossy())
    {
        return Err(failure);
    }
    run(Script::load(&[file.into()], &call.options)?, call.choice.profile(), file, arguments)
}

fn build(mut script: Script, path: Option<PathBuf>) -> Result<()> {
    let source = script.for_rustc(Some(Profile::Optimised))?;
    let output = match path {
        Some(path) => Output::new(&path, script.sources())?,
        None => Output::named_after(&script)?,
    };
    let executable = Builder::new()?.build(&source, Profile::Optimised, &script.identity())?;
    let program = fs::read(executable.path()).map_err(|cause| {
        Failure::new(Status::OwnFailure, format!("cannot read the built program: {cause}"))
    })?;
    output.write_program(&program)
}
