//! Noja.

use super::FrontEnd;
use crate::source::{Diagnostic, Span};

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "noja",
    title: "Noja",
    extension: "noja",
    joins_files: false,
    lower: |session, files| {
        let error = Diagnostic::error("Noja is not supported yet", Span::new(files[0], 0..0));
        Err(session.diagnostics.reject(error))
    },
};
