//! What inference shows an author: operations that can only fail, results that differ from the
//! language's own interpreter, and what stays dynamic in loops.
//!
//! The rules come from the front end, in the program's [`Probes`](crate::ir::Probes).

mod certainty;
mod failures;
mod members;
mod porting;
mod speed;
mod wording;
mod zeros;

use crate::infer::Survey;
use crate::ir::{Hazard, Program};
use crate::session::Session;
use crate::source::{Diagnostic, Sources};
use crate::symbols::Symbols;

pub(crate) use members::owners;
pub(crate) use wording::{Wording, cases};

/// `source` is what inference was given, and `typed` and `surveys` are what it gave.
pub(crate) fn review(session: &mut Session, source: &Program, typed: &Program, surveys: &[Survey]) {
    let Session { sources, symbols, options, .. } = &*session;
    let nothing_seen = Survey::default();
    let survey = surveys.last().unwrap_or(&nothing_seen);
    let knows_all_members = options.host.is_none() && !source.probes.is_open;
    let reviewer = Reviewer { program: source, survey, sources, symbols, knows_all_members };
    let mut found = reviewer.failures();
    if options.notes_porting {
        found.extend(reviewer.differences());
    }
    if options.notes_speed {
        found.extend(speed::dynamic_in_loops(source, typed, sources));
    }
    session.diagnostics.merge(found);
}

#[derive(Clone, Copy)]
struct Reviewer<'a> {
    program: &'a Program,
    survey: &'a Survey,
    sources: &'a Sources,
    symbols: &'a Symbols,
    /// Whether a value of unknown type can have no member that the symbols lack.
    knows_all_members: bool,
}

impl Reviewer<'_> {
    fn wording(&self) -> Wording<'_> {
        Wording { program: self.program, survey: self.survey }
    }

    /// `found` is the type at fault, as it stands in a sentence.
    fn warning(&self, hazard: &Hazard, found: &str) -> Diagnostic {
        let code = wording::excerpt(self.sources, hazard.span);
        let message = hazard.message.replace("{type}", found).replace("{code}", &code);
        Diagnostic {
            help: hazard.help.map(str::to_owned),
            ..Diagnostic::warning(message, hazard.span)
        }
    }
}
