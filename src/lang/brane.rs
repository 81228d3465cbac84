//! BraneScript.

use super::FrontEnd;
use crate::source::{Diagnostic, Span};

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "brane",
    title: "BraneScript",
    extension: "bs",
    joins_files: false,
    lower: |session, files| {
        let error =
            Diagnostic::error("BraneScript is not supported yet", Span::new(files[0], 0..0));
        Err(session.diagnostics.reject(error))
    },
};
