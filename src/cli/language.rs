//! Decides which language a script is in.

use std::path::Path;

use super::arguments::{STANDARD_STREAM, ScriptOptions};
use super::failure::Failure;
use crate::lang::{FRONT_ENDS, FrontEnd, by_extension};
use crate::session::Session;
use crate::source::{Diagnostic, FileId};

/// A refusal must come quickly, so a larger file is not tried in the other languages.
const MOST_BYTES_TO_TRY: usize = 128 << 10;

/// The language that `--lang` or else the extension names.
pub(super) fn of(path: &Path, options: &ScriptOptions) -> Option<&'static FrontEnd> {
    options.lang.or_else(|| by_extension(path))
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

/// Points to `--lang` if a syntax `error` is about a file that is sound in another language.
pub(super) fn add_hint(error: &mut Diagnostic, session: &Session, language: &FrontEnd) {
    let text = &session.sources[error.span.file].text;
    // A file that parses up to its very end is only unfinished.
    let is_at_end = text[error.span.start as usize..].trim().is_empty();
    if is_at_end || text.len() > MOST_BYTES_TO_TRY {
        return;
    }
    let others = FRONT_ENDS.iter().filter(|other| other.name != language.name);
    let hints = others.filter(|other| accepts(other, session, error.span.file)).map(|other| {
        format!("this file is valid {}: if it is that, pass `--lang {}`", other.title, other.name)
    });
    error.help = error.help.take().into_iter().chain(hints).reduce(|all, next| all + "\n" + &next);
}

/// Without so much as a warning.
fn accepts(language: &FrontEnd, session: &Session, file: FileId) -> bool {
    let (sources, options) = (session.sources.clone(), session.options.clone());
    let mut trial = Session { sources, options, ..Session::default() };
    (language.lower)(&mut trial, &[file]).is_ok() && trial.diagnostics.iter().next().is_none()
}
