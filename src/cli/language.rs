//! Decides which language a script is in.

use std::path::Path;

use super::arguments::{STANDARD_STREAM, ScriptOptions};
use super::failure::Failure;
use crate::lang::{FRONT_ENDS, FrontEnd};

/// The language that `--lang` or else the extension names.
pub(super) fn of(path: &Path, options: &ScriptOptions) -> Option<&'static FrontEnd> {
    options.lang.or_else(|| by_extension(path))
}

pub(super) fn by_extension(path: &Path) -> Option<&'static FrontEnd> {
    let extension = path.extension()?;
    FRONT_ENDS.iter().copied().find(|it| extension.eq_ignore_ascii_case(it.extension))
}

pub(super) fn unknown(path: &Path) -> Failure {
    let list = |item: fn(&FrontEnd) -> String| {
        FRONT_ENDS.iter().map(|it| item(it)).collect::<Vec<_>>().join(", ")
    };
    let option = format!("pass `--lang` with one of {}", list(|it| it.name.to_owned()));
    if path == STANDARD_STREAM {
        return Failure::usage("cannot tell the language of this code").help(option);
    }
    let extensions = list(|it| format!(".{}", it.extension));
    Failure::usage(format!("cannot tell the language of `{}`", path.display()))
        .help(format!("{option}, or end its name in one of {extensions}"))
}
