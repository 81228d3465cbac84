//! The ways in which the command can end.

use super::console;
use crate::native;
use crate::source::render_unplaced;

pub(super) type Result<T> = std::result::Result<T, Failure>;

/// Where several things go wrong, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Success = 0,
    /// What the protocol asks of a language server whose editor has left without `shutdown`.
    Abandoned = 1,
    Usage = 2,
    Rejected = 65,
    OwnFailure = 70,
    /// What a shell reports for a program that a closed pipe has ended.
    ClosedPipe = 141,
}

pub(super) struct Failure {
    pub status: Status,
    /// Absent if there is nothing more to say.
    pub message: Option<String>,
    pub help: Option<String>,
}

impl Failure {
    pub fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: Some(message.into()), help: None }
    }

    pub fn silent(status: Status) -> Self {
        Self { status, message: None, help: None }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(Status::Usage, message)
    }

    pub fn bug(what: &str) -> Self {
        Self::new(Status::OwnFailure, format!("internal error: {what}"))
            .help("this is a bug in ferrify, not in your script: please report it, with the script")
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn report(self) -> Status {
        if let Some(message) = &self.message {
            console::say(&render_unplaced(message, self.help.as_deref(), console::has_colour()));
        }
        self.status
    }
}

impl From<native::Error> for Failure {
    fn from(error: native::Error) -> Self {
        Self::new(Status::OwnFailure, error.message).help(error.help)
    }
}
