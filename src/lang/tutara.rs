//! Tutara.

use super::FrontEnd;
use crate::source::{Diagnostic, Span};

pub(super) static FRONT_END: FrontEnd = FrontEnd {
    name: "tutara",
    title: "Tutara",
    extension: "ttr",
    joins_files: false,
    lower: |session, files| {
        let error = Diagnostic::error("Tutara is not supported yet", Span::new(files[0], 0..0));
        Err(session.diagnostics.reject(error))
    },
};
