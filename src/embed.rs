//! The two ways into the compiler from a Rust project: a build script and a macro.

mod bridge;
mod build;
mod folder;
pub mod macro_support;
mod out_folder;
mod signatures;
mod watch;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::host::Host;
use crate::ir::Program;
use crate::lang::{self, FRONT_ENDS, FrontEnd};
use crate::pipeline::{self, Failure};
use crate::session::{Options, Session};
use crate::source::{Diagnostic, FileId, Inputs, Severity, render};

pub use build::{Build, BuildError};

/// One script on its way into a Rust program.
struct Compilation {
    session: Session,
    host: Arc<Host>,
}

impl Compilation {
    fn new(host: Arc<Host>, options: Options) -> Self {
        let options = Options { host: Some(host.clone()), ..options };
        Self { session: Session { options, ..Session::default() }, host }
    }

    /// Compiles files to the text of a module. The error is for a person to read.
    fn module(&mut self, paths: &[PathBuf]) -> Result<(String, Program), String> {
        let front_end = front_end_of(&paths[0])?;
        if paths.len() > 1 && !front_end.joins_files {
            return Err("a program in this language is one file".to_owned());
        }
        let mut files = Vec::new();
        for path in paths {
            let file = self.session.sources.load(path);
            files.push(file.map_err(|cause| format!("cannot read `{}`: {cause}", path.display()))?);
        }
        let name = paths[0].display().to_string();
        self.run(front_end, &files, |program, this| {
            let text = crate::emit::module(&program, &this.session.sources, &this.host, &name);
            Ok((text.map_err(Failure::Internal)?, program))
        })
        .map_err(|failure| self.describe(failure))
    }

    /// Runs the passes, and then `emit`, on a stack that is large enough for them. It is not a
    /// thread's, because a macro's tokens can be used only on the thread that expands it.
    fn run<T>(
        &mut self,
        front_end: &FrontEnd,
        files: &[FileId],
        emit: impl FnOnce(Program, &Self) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        stacker::grow(pipeline::STACK_SIZE, || {
            let program = pipeline::compile(&mut self.session, front_end, files)?;
            emit(program, self)
        })
    }

    fn describe(&self, failure: Failure) -> String {
        match failure {
            Failure::Rejected => {
                format!(
                    "the script was rejected\n\n{}",
                    self.rendered(Severity::Error).join("\n\n")
                )
            }
            Failure::Internal(what) => {
                format!("internal error: {what}\nThis is a bug in ferrify, not in the script.")
            }
        }
    }

    fn diagnostics(&self, severity: Severity) -> Vec<Diagnostic> {
        let Session { sources, diagnostics, .. } = &self.session;
        let all =
            sources.encoding_warnings(diagnostics).into_iter().chain(diagnostics.iter().cloned());
        all.filter(|diagnostic| diagnostic.severity == severity).collect()
    }

    fn rendered(&self, severity: Severity) -> Vec<String> {
        let render = |diagnostic| render(diagnostic, &self.session.sources, false);
        self.diagnostics(severity).iter().map(render).collect()
    }

    fn inputs(&self) -> &Inputs {
        &self.session.sources.inputs
    }
}

fn front_end_of(path: &Path) -> Result<&'static FrontEnd, String> {
    lang::by_extension(path).ok_or_else(|| {
        let known = Vec::from_iter(FRONT_ENDS.iter().map(|it| format!("`.{}`", it.extension)));
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        format!(
            "cannot tell the language of `{}`: each needs its Cargo feature, and the extensions \
             of those that are on are: {known}",
            path.display()
        )
    })
}
