//! Words a run-time error in the style of the compiler's diagnostics.

use std::fmt::{self, Display, Formatter};

use crate::Error;
use crate::error::Step;

/// Recursion through up to this many calls is shown once.
const LONGEST_FOLDED_CYCLE: usize = 8;
/// A call stack longer than twice this loses its middle.
const LINES_SHOWN_PER_END: usize = 12;
/// How much of a long source line is shown on each side of the mark.
const CHARACTERS_AROUND_MARK: usize = 80;

/// A script's text, compiled in so that an error can quote it when the file is gone.
pub struct SourceFile {
    pub name: &'static str,
    pub text: &'static str,
}

/// A place that can fail: its file and function, as positions in the [`SourceMap`], and the byte
/// offsets of its start and end.
pub type Site = [u32; 4];

/// What turns the site numbers in an [`Error`] into places.
pub struct SourceMap {
    pub files: &'static [SourceFile],
    pub functions: &'static [&'static str],
    pub sites: &'static [Site],
}

impl SourceMap {
    /// The message, the marked source line and the call stack of `error`.
    pub fn report<'a>(&'a self, error: &'a Error) -> impl Display + 'a {
        Report { map: self, error }
    }

    /// Not inlined, so that no script compiles it.
    #[inline(never)]
    pub(crate) fn report_text(&self, error: Error) -> String {
        self.report(&error).to_string()
    }

    pub(crate) fn place(&self, site: u32) -> Option<Place> {
        let &[file, function, start, end] = self.sites.get(site as usize)?;
        let SourceFile { name, text } = self.files.get(file as usize)?;
        let (earlier, rest) = text.split_at_checked(start as usize)?;
        let rest_of_line = rest.lines().next().unwrap_or_default();
        let length = rest_of_line.len().min(end.saturating_sub(start) as usize);
        let (marked, after) = rest_of_line.split_at_checked(length)?;
        Some(Place {
            file: name,
            function: self.functions.get(function as usize)?,
            line: earlier.matches('\n').count() + 1,
            before: earlier.rsplit('\n').next().unwrap_or_default(),
            marked,
            after,
        })
    }
}

pub(crate) struct Place {
    pub file: &'static str,
    pub function: &'static str,
    pub line: usize,
    before: &'static str,
    marked: &'static str,
    after: &'static str,
}

impl Place {
    pub fn column(&self) -> usize {
        self.before.chars().count() + 1
    }
}

impl Display for Place {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column())
    }
}

struct Report<'a> {
    map: &'a SourceMap,
    error: &'a Error,
}

impl Display for Report<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let failure = self.error.failure();
        writeln!(out, "error: {}", failure.message)?;
        let place = failure.trace.first().and_then(|&step| self.place(step));
        let margin = " ".repeat(place.as_ref().map_or(0, |place| place.line.to_string().len()));
        if let Some(place) = &place {
            let (before, marked, after) = excerpt(place);
            let indent = " ".repeat(width(&before));
            let mark = "^".repeat(width(&marked).max(1));
            writeln!(out, "{margin}--> {place}\n{margin} |")?;
            writeln!(out, "{} | {before}{marked}{after}\n{margin} | {indent}{mark}", place.line)?;
        }
        if let Some(help) = &failure.help {
            writeln!(out, "{margin} = help: {help}")?;
        }
        let stack = self.call_stack(&failure.trace);
        if stack.len() > 1 {
            writeln!(out, "call stack, innermost first:")?;
            stack.iter().try_for_each(|line| writeln!(out, "    {line}"))?;
        }
        Ok(())
    }
}

impl Report<'_> {
    fn place(&self, step: Step) -> Option<Place> {
        match step {
            Step::At { site, .. } => self.map.place(site),
            Step::Omitted { .. } => None,
        }
    }

    fn call_stack(&self, mut trace: &[Step]) -> Vec<String> {
        let mut lines = Vec::new();
        while !trace.is_empty() {
            let (length, rounds) = leading_cycle(trace);
            trace[..length].iter().for_each(|&step| self.describe(step, &mut lines));
            if rounds > 1 {
                lines.push(format!("... the {length} calls above, {} more times", rounds - 1));
            }
            trace = &trace[length * rounds..];
        }
        if lines.len() > 2 * LINES_SHOWN_PER_END + 1 {
            let middle = LINES_SHOWN_PER_END..lines.len() - LINES_SHOWN_PER_END;
            lines.splice(middle, ["... more calls".to_owned()]);
        }
        lines
    }

    fn describe(&self, step: Step, lines: &mut Vec<String>) {
        lines.extend(self.place(step).map(|place| format!("in {}, at {place}", place.function)));
        match step {
            Step::At { times: 1, .. } => {}
            Step::At { times: 2, .. } => lines.push("... the same call once more".to_owned()),
            Step::At { times, .. } => {
                lines.push(format!("... the same call {} more times", times - 1));
            }
            Step::Omitted { calls } => lines.push(format!("... {calls} more calls")),
        }
    }
}

/// The length of the cycle that `trace` starts with, and how often it stands there.
fn leading_cycle(trace: &[Step]) -> (usize, usize) {
    let rounds = |length| trace.chunks(length).take_while(|&run| run == &trace[..length]).count();
    (2..=LONGEST_FOLDED_CYCLE.min(trace.len()))
        .map(|length| (length, rounds(length)))
        .find(|&(_, rounds)| rounds > 2)
        .unwrap_or((1, 1))
}

/// The three parts of a source line, cut to a readable length, with tabs as spaces.
fn excerpt(place: &Place) -> (String, String, String) {
    let head = |text: &str| match text.char_indices().nth(CHARACTERS_AROUND_MARK) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    };
    let before = match place.before.char_indices().nth_back(CHARACTERS_AROUND_MARK) {
        Some((cut, _)) => format!("...{}", &place.before[cut..]),
        None => place.before.to_owned(),
    };
    let spaced = |text: String| text.replace('\t', "    ");
    (spaced(before), spaced(head(place.marked)), spaced(head(place.after)))
}

fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}
