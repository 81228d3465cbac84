//! What all passes of one compilation share.

use std::path::PathBuf;
use std::sync::Arc;

use crate::host::Host;
use crate::source::{Diagnostics, Sources};
use crate::symbols::Symbols;

#[derive(Default)]
pub(crate) struct Session {
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    pub symbols: Symbols,
    pub options: Options,
    /// Whether the script might compile to something else for another target.
    pub depends_on_target: bool,
}

impl Session {
    pub fn target(&mut self) -> Target {
        self.depends_on_target = true;
        self.options.target
    }
}

/// The kind of system that a program is to run on.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// One for which `cfg(unix)` holds.
    Unix,
    /// Any other.
    Other,
}

/// That of the compiler itself.
impl Default for Target {
    fn default() -> Self {
        if cfg!(unix) { Self::Unix } else { Self::Other }
    }
}

/// The choices that change what a script compiles to.
#[derive(Clone, Default)]
pub(crate) struct Options {
    /// Leave dynamic whatever has no declared type.
    pub no_infer: bool,
    /// Reject a script that has a warning.
    pub denies_warnings: bool,
    /// Warn of what may give another result than in the language's interpreter.
    pub notes_porting: bool,
    /// Warn of what stays dynamic in loops.
    pub notes_speed: bool,
    /// Print the value of the script's last expression.
    pub print_last_value: bool,
    /// The folder of the packages that a script can import.
    pub packages: Option<PathBuf>,
    /// The folder of the datasets that a script can name.
    pub data: Option<PathBuf>,
    /// How many seconds a script that runs in frames may go on for. 0 is no limit.
    pub time_limit: Option<f64>,
    /// To be read through [`Session::target`].
    pub target: Target,
    /// Present if the script is to be part of a Rust program.
    pub host: Option<Arc<Host>>,
}
