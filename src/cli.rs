//! The command.

mod arguments;
mod check;
mod console;
mod crate_folder;
mod failure;
mod language;
mod output;
mod script;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};
use std::{fs, panic, thread};

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, CacheCommand, Command, Emit, ScriptOptions};
use self::failure::{Failure, Result, Status};
use self::output::Output;
use self::script::Script;
use crate::native::{self, Cache, os, project};
use crate::pipeline;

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
        None => run_without_command(&arguments.script_and_arguments, &arguments.options),
        Some(Command::Run { files, options, arguments }) => {
            run(Script::load(&files, &options)?, files[0].as_os_str(), &arguments)
        }
        Some(Command::Eval { code, options, arguments }) => {
            run(Script::expression(&code, &options)?, "ferrify".as_ref(), &arguments)
        }
        Some(Command::Build { files, options, output }) => {
            build(Script::load(&files, &options)?, output)
        }
        Some(Command::Emit(request)) => emit(&request),
        Some(Command::Check { files, options, format }) => {
            return check::check(&files, &options, format);
        }
        Some(Command::Cache(CacheCommand::Dir)) => {
            console::print(&[Cache::location()?.as_os_str().as_encoded_bytes(), b"\n"].concat())
        }
        Some(Command::Cache(CacheCommand::Clean)) => Ok(Cache::clean()?),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ferrify", &mut script);
            console::print(&script)
        }
    }?;
    Ok(Status::Success)
}

/// `ferrify FILE ARGS`, as a `#!` line has it.
fn run_without_command(words: &[OsString], options: &ScriptOptions) -> Result<()> {
    let [file, arguments @ ..] = words else {
        return Err(Failure::usage("no script was given").help("see `ferrify --help`"));
    };
    if !Path::new(file).exists()
        && let Some(failure) = arguments::mistaken_command(&file.to_string_lossy())
    {
        return Err(failure);
    }
    run(Script::load(&[file.into()], options)?, file, arguments)
}

/// Returns only if the program cannot be started.
fn run(mut script: Script, name: &OsStr, arguments: &[OsString]) -> Result<()> {
    let executable = native::build(&script.rust()?)?;
    let path = executable.path();
    let cause = os::become_program(process::Command::new(&path).args(arguments), name);
    Err(Failure::new(Status::OwnFailure, format!("cannot start `{}`: {cause}", path.display()))
        .help("run `ferrify cache clean`, or set FERRIFY_CACHE to where programs may be run"))
}

fn build(mut script: Script, path: Option<PathBuf>) -> Result<()> {
    let rust = script.rust()?;
    let output = match path {
        Some(path) => Output::new(&path, script.sources())?,
        None => Output::named_after(&script)?,
    };
    let executable = native::build(&rust)?;
    let program = fs::read(executable.path()).map_err(|cause| {
        Failure::new(Status::OwnFailure, format!("cannot read the built program: {cause}"))
    })?;
    output.write_program(&program)
}

fn emit(request: &Emit) -> Result<()> {
    let mut script = Script::load(&request.files, &request.options)?;
    if let Some(folder) = &request.crate_folder {
        let rust = script.rust()?;
        let name = script.stem().unwrap_or_default().to_string_lossy();
        return crate_folder::write(folder, project::for_program(&name, rust));
    }
    let text = if request.ir { script.ir()? } else { script.rust()?.main };
    let path = request.output.as_deref().unwrap_or(Path::new(arguments::STANDARD_STREAM));
    Output::new(path, script.sources())?.write_text(&text)
}
