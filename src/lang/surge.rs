//! SurgeScript.

use super::FrontEnd;
use crate::source::{Diagnostic, Span};

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "surge",
    title: "SurgeScript",
    extension: "ss",
    joins_files: true,
    lower: |session, files| {
        let error =
            Diagnostic::error("SurgeScript is not supported yet", Span::new(files[0], 0..0));
        Err(session.diagnostics.reject(error))
    },
};
