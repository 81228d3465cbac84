//! What all passes of one compilation share.

use std::path::PathBuf;
use std::sync::Arc;

use crate::host::Host;
use crate::source::{Diagnostics, Sources};

#[derive(Default)]
pub(crate) struct Session {
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    pub options: Options,
}

/// The choices that change what a script compiles to.
#[derive(Clone, Default)]
pub(crate) struct Options {
    /// Leave dynamic whatever has no declared type.
    pub no_infer: bool,
    /// Print the value of the script's last expression.
    pub print_last_value: bool,
    /// The folder of the packages that a script can import.
    pub packages: Option<PathBuf>,
    /// The folder of the datasets that a script can name.
    pub data: Option<PathBuf>,
    /// How many seconds a script that runs in frames may go on for. 0 is no limit.
    pub time_limit: Option<f64>,
    /// Present if the script is to be part of a Rust program.
    pub host: Option<Arc<Host>>,
}
