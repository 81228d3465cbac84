//! A script as the command line names it, on its way through the pipeline.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::arguments::{STANDARD_STREAM, ScriptOptions};
use super::failure::{Failure, Result, Status};
use super::{console, language};
use crate::host::Host;
use crate::ir::Program;
use crate::lang::FrontEnd;
use crate::native::{Crate, Profile, Progress, RustProgram, os, units};
use crate::session::{Options, Session};
use crate::source::{Diagnostic, FileId, Sources};
use crate::{emit, pipeline};

pub(super) struct Script {
    session: Session,
    front_end: &'static FrontEnd,
    /// Whether only the extension speaks for that language.
    is_language_guessed: bool,
    files: Vec<FileId>,
    /// What has been shown.
    diagnostics: Vec<Diagnostic>,
}

impl Script {
    /// Reads the files of one program. There is at least one.
    pub fn load(paths: &[PathBuf], options: &ScriptOptions) -> Result<Self> {
        let mut session = Session { options: options.for_session(), ..Session::default() };
        let mut files = vec![read(&mut session.sources, &paths[0])?];
        let front_end =
            language::of(&paths[0], options).ok_or_else(|| language::unknown(&paths[0]))?;
        let mut seen = HashSet::from([os::identity(&paths[0])]);
        for path in &paths[1..] {
            check_joins(front_end, path, options)?;
            // `main.ss *.ss` names the first file twice.
            if os::identity(path).is_none_or(|file| seen.insert(Some(file))) {
                files.push(read(&mut session.sources, path)?);
            }
        }
        Ok(Self {
            session,
            front_end,
            is_language_guessed: options.lang.is_none(),
            files,
            diagnostics: Vec::new(),
        })
    }

    /// Code whose last value is to be printed.
    pub fn expression(code: &str, options: &ScriptOptions) -> Result<Self> {
        let front_end = options.lang.ok_or_else(|| language::unknown(STANDARD_STREAM.as_ref()))?;
        let mut session = Session { options: options.for_session(), ..Session::default() };
        session.options.print_last_value = true;
        let file = match code {
            STANDARD_STREAM => read(&mut session.sources, code.as_ref())?,
            _ => session.sources.add("<eval>", code),
        };
        Ok(Self {
            session,
            front_end,
            is_language_guessed: false,
            files: vec![file],
            diagnostics: Vec::new(),
        })
    }

    /// Has it compiled as a part of a Rust program.
    pub fn embed_in(&mut self, host: Arc<Host>) {
        self.session.options.host = Some(host);
    }

    /// Once it is compiled, these include its imports.
    pub fn sources(&self) -> &Sources {
        &self.session.sources
    }

    pub fn options(&mut self) -> &mut Options {
        &mut self.session.options
    }

    /// The name of its first file, without folder and extension.
    pub fn stem(&self) -> Option<&OsStr> {
        self.sources()[self.files[0]].path.as_deref()?.file_stem()
    }

    /// The typed IR, and all that there is to say about the script.
    pub fn check(&mut self) -> (Result<Program>, Vec<Diagnostic>) {
        let program = pipeline::compile(&mut self.session, self.front_end, &self.files);
        let mut diagnostics = self.sources().encoding_warnings(&self.session.diagnostics);
        diagnostics.extend(self.session.diagnostics.iter().cloned());
        let is_syntax_error =
            |it: &&mut Diagnostic| it.is_syntax_error && it.span.file == self.files[0];
        if self.is_language_guessed
            && let Some(error) = diagnostics.iter_mut().find(is_syntax_error)
        {
            language::add_hint(error, &self.session, self.front_end);
        }
        if program.is_ok() && self.session.options.denies_warnings && !diagnostics.is_empty() {
            let message = "there are warnings, and `--deny-warnings` is given";
            return (Err(Failure::new(Status::Rejected, message)), diagnostics);
        }
        (program.map_err(Failure::from), diagnostics)
    }

    /// As `emit` prints it, unless the script is large or a quick build is `wanted`.
    pub fn for_rustc(&mut self, wanted: Option<Profile>) -> Result<Crate> {
        let program = self.compile()?;
        if !units::is_large(&program) && wanted != Some(Profile::Quick) {
            let main = pipeline::rust(&program, &self.session)?;
            return Ok(RustProgram { main, runtime_features: program.runtime_features }.into());
        }
        let _progress = Progress::new("Writing Rust");
        Ok(units::arrange(emit::flat(&program, self.sources()), &program.runtime_features))
    }

    /// Its warnings, without colour and with it.
    pub fn said(&self) -> [String; 2] {
        [false, true].map(|in_colour| console::worded(&self.diagnostics, self.sources(), in_colour))
    }

    /// What stays the same while the script is edited: where its first file is.
    pub fn identity(&self) -> PathBuf {
        let path = self.sources()[self.files[0]].path.as_deref();
        path.and_then(|path| path.canonicalize().ok()).unwrap_or_default()
    }

    /// The typed IR, once its diagnostics have been shown.
    pub fn compile(&mut self) -> Result<Program> {
        let progress = Progress::new("Translating");
        let (program, diagnostics) = self.check();
        drop(progress);
        console::show(&diagnostics, self.sources());
        self.diagnostics = diagnostics;
        program
    }
}

impl From<pipeline::Failure> for Failure {
    fn from(failure: pipeline::Failure) -> Self {
        match failure {
            pipeline::Failure::Rejected => Self::silent(Status::Rejected),
            pipeline::Failure::Internal(what) => Self::bug(&what),
        }
    }
}

fn read(sources: &mut Sources, path: &Path) -> Result<FileId> {
    let loaded = if path == STANDARD_STREAM {
        sources.load_from("<stdin>", io::stdin())
    } else {
        sources.load(path)
    };
    loaded.map_err(|cause| {
        let (status, cause) = match cause.kind() {
            ErrorKind::InvalidData | ErrorKind::FileTooLarge => {
                (Status::Rejected, cause.to_string())
            }
            ErrorKind::NotFound => (Status::Usage, "there is no such file".to_owned()),
            ErrorKind::IsADirectory => (Status::Usage, "it is a folder".to_owned()),
            _ => (Status::Usage, cause.to_string()),
        };
        Failure::new(status, format!("cannot read `{}`: {cause}", path.display()))
    })
}

/// Whether `path` can be a further file of a program in the language of `front_end`.
fn check_joins(front_end: &FrontEnd, path: &Path, options: &ScriptOptions) -> Result<()> {
    let (title, name) = (front_end.title, path.display());
    let message = if !front_end.joins_files {
        format!("a {title} program is one file, so `{name}` cannot be a part of it")
    } else if language::of(path, options).is_none_or(|other| other.name != front_end.name) {
        format!("`{name}` is not a {title} file, as the first one is")
    } else {
        return Ok(());
    };
    Err(Failure::usage(message).help("arguments for the script go after `--`"))
}
