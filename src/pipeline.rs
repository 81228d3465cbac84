//! The way from a script to Rust.

use crate::ir::Program;
use crate::lang::FrontEnd;
use crate::session::Session;
use crate::source::{FileId, Rejected};

/// The stack that the passes need for the deepest script that is accepted.
pub(crate) const STACK_SIZE: usize = 512 << 20;

/// Why there is no Rust.
pub(crate) enum Failure {
    /// The session's diagnostics say why.
    Rejected,
    /// A bug in ferrify.
    Internal(String),
}

impl From<Rejected> for Failure {
    fn from(_: Rejected) -> Self {
        Self::Rejected
    }
}

/// Checks a script and gives its typed IR.
pub(crate) fn compile(
    session: &mut Session,
    front_end: &FrontEnd,
    files: &[FileId],
) -> Result<Program, Failure> {
    let mut program = (front_end.lower)(session, files)?;
    program.runtime_features.insert(front_end.name);
    Ok(program)
}

/// The text of a typed program's `main.rs`. It depends on the crate `ferrify_runtime` alone.
pub(crate) fn rust(_program: &Program, _session: &Session) -> Result<String, Failure> {
    Err(Failure::Internal("there is no back end yet".to_owned()))
}

/// A typed program's IR, for reading.
pub(crate) fn ir(_program: &Program) -> String {
    String::new()
}
