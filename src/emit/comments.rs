//! The script's comments, each given to the statement or definition that it is about.
//!
//! That is the one on its line or straight below it. If that has left no trace in the program, it is
//! the next in the same block, or else the last one before the comment.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;

use super::format::line;
use crate::ir::{ExprKind, Note, Program};
use crate::source::{CommentSyntax, FileId, Sources, Span};

/// How many lines from a comment its owner is sought.
const MAX_DISTANCE: usize = 400;

#[derive(Default)]
pub(super) struct Comments {
    files: HashMap<FileId, File>,
}

#[derive(Default)]
struct File {
    line_starts: Vec<usize>,
    /// By the index of their line.
    owners: BTreeMap<usize, Owner>,
    /// What the file says of itself.
    heading: Vec<String>,
}

/// A line on which something of the program was written, and the lines of its comments.
#[derive(Default)]
pub(super) struct Owner {
    /// Tells it from all others.
    pub key: Option<Span>,
    kind: Kind,
    /// Whether the script leaves a line empty before it and its comments.
    pub starts_paragraph: bool,
    /// Those that something else stands between.
    earlier: Vec<String>,
    /// Those that touch it.
    own: Vec<String>,
    /// Those inside a definition that belong to no statement, or at the end of a statement's block.
    later: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Statement,
    Definition,
}

impl Comments {
    pub fn new(program: &Program, sources: &Sources) -> Self {
        let (mut places, mut constants) = (Vec::new(), HashSet::new());
        for function in &program.functions {
            function.body.for_each(&mut |expr| {
                if let Note::Constant(position) = expr.note {
                    constants.insert(position);
                } else if let ExprKind::Block { .. } = expr.kind {
                    expr.for_each_part(|it| {
                        places.extend(it.origin().map(|it| (it, Kind::Statement)))
                    });
                }
            });
        }
        let classes = program.classes.iter().map(|it| (it.span, &it.fields));
        let types = classes.chain(program.structs.iter().map(|it| (it.span, &it.fields)));
        let definitions = (types
            .flat_map(|(span, fields)| fields.iter().map(|it| it.span).chain([span])))
        .chain(program.numberings.iter().map(|it| it.span))
        .chain(constants.into_iter().map(|it| program.outline.constants[it as usize].1))
        .flatten()
        .chain(program.outline.functions.iter().map(|(_, span)| *span));
        places.extend(definitions.map(|span| (span, Kind::Definition)));

        let mut files: HashMap<FileId, File> =
            HashMap::from([(MAIN_FILE, File::new(sources, MAIN_FILE))]);
        for (span, kind) in
            places.into_iter().filter(|(span, _)| span.end > 0 && is_written(sources, span.file))
        {
            let file = files.entry(span.file).or_insert_with(|| File::new(sources, span.file));
            let line = file.line_of(span.start as usize);
            file.owners.insert(line, Owner { key: Some(span), kind, ..Owner::default() });
        }
        for (&id, file) in &mut files {
            file.share_out(&sources[id].text, program.outline.comment_syntax);
        }
        Self { files }
    }

    fn owner(&self, span: Option<Span>, kind: Kind) -> Option<&Owner> {
        let span = span.filter(|span| span.end > 0)?;
        let file = self.files.get(&span.file)?;
        file.owners.get(&file.line_of(span.start as usize)).filter(|owner| owner.kind == kind)
    }

    pub fn of_statement(&self, span: Option<Span>) -> Option<&Owner> {
        self.owner(span, Kind::Statement)
    }

    pub fn of_definition(&self, span: Option<Span>) -> Option<&Owner> {
        self.owner(span, Kind::Definition)
    }

    /// What goes before a function or a type.
    pub fn documentation(&self, span: Option<Span>) -> TokenStream {
        let Some(Owner { earlier, own, .. }) = self.of_definition(span) else { return quote!() };
        let gap = (!earlier.is_empty()).then(|| line(""));
        let (earlier, own) =
            (remarks("//", earlier), remarks(if is_prose(own) { "///" } else { "//" }, own));
        quote!(#earlier #gap #own)
    }

    /// The lines of a definition's doc comment, if it has one.
    pub fn prose(&self, span: Option<Span>) -> Vec<String> {
        let own = self.of_definition(span).map(|owner| &owner.own);
        own.filter(|lines| is_prose(lines)).cloned().unwrap_or_default()
    }

    /// The documentation of a field of the type at `whole`, where no plain comment can stand.
    pub fn of_field(&self, span: Option<Span>, whole: Option<Span>) -> TokenStream {
        let is_apart =
            |owner: &&Owner| self.of_definition(whole).is_none_or(|it| it.key != owner.key);
        let owner = self.of_definition(span).filter(is_apart);
        let lines =
            owner.into_iter().flat_map(|it| it.earlier.iter().chain(&it.own).chain(&it.later));
        let lines = lines.filter(|text| !text.trim().is_empty()).map(|text| {
            let escape = if is_markup(text.trim_start()) { "\\" } else { "" };
            format!(" {escape}{}", text.trim_start())
        });
        quote!(#(#[doc = #lines])*)
    }

    /// The first lines of the file's module.
    pub fn heading(&self, file: FileId) -> String {
        let lines = self.files.get(&file).map_or(&[][..], |file| &file.heading);
        let mark = if is_prose(lines) { "//!" } else { "//" };
        lines.iter().map(|text| format!("{mark}{text}\n")).collect()
    }
}

pub(super) const MAIN_FILE: FileId = FileId::from_raw_unchecked(0);

/// Otherwise it is a part of the language's library, or stands for a host.
pub(super) fn is_written(sources: &Sources, file: FileId) -> bool {
    file == MAIN_FILE || sources[file].path.is_some()
}

impl Owner {
    pub fn before(&self) -> TokenStream {
        remarks("//", self.earlier.iter().chain(&self.own))
    }

    pub fn after(&self) -> TokenStream {
        remarks("//", &self.later)
    }
}

fn remarks<'a>(mark: &str, lines: impl IntoIterator<Item = &'a String>) -> TokenStream {
    lines.into_iter().map(|text| line(&format!("{mark}{text}"))).collect()
}

/// Whether the lines can be a doc comment. As Markdown, others could be run as tests, or upset a lint.
fn is_prose(lines: &[String]) -> bool {
    lines.iter().all(|text| !text.starts_with("  ") && !is_markup(text.trim_start()))
        && lines.iter().any(|text| !text.is_empty())
}

fn is_markup(text: &str) -> bool {
    let is_numbered = text.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(['.', ')']);
    is_numbered || text.starts_with(['-', '*', '+', '>', '[', '~', '<']) || text.starts_with("```")
}

/// How far a line is indented, if there is code on it.
type Indents = Vec<Option<usize>>;

impl File {
    fn new(sources: &Sources, id: FileId) -> Self {
        let later = sources[id].text.match_indices('\n').map(|(newline, _)| newline + 1);
        Self { line_starts: [0].into_iter().chain(later).collect(), ..Self::default() }
    }

    fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    fn share_out(&mut self, text: &str, syntax: CommentSyntax) {
        let comments = syntax.find(text);
        let is_blank = Vec::from_iter(text.split('\n').map(|line| line.trim().is_empty()));
        let indents = indents(text, &comments);
        for (&line, owner) in &mut self.owners {
            let above = (0..line).rev().find(|&it| is_blank[it] || indents[it].is_some());
            owner.starts_paragraph = above.is_some_and(|it| is_blank[it]);
        }
        let code_lines = Vec::from_iter((0..indents.len()).filter(|&it| indents[it].is_some()));
        let blank_lines = Vec::from_iter((0..indents.len()).filter(|&it| is_blank[it]));
        let first_from =
            |lines: &[usize], at: usize| lines.get(lines.partition_point(|&it| it < at)).copied();
        for range in comments {
            let (first, last) = (self.line_of(range.start), self.line_of(range.end - 1));
            let next =
                if indents[first].is_some() { Some(first) } else { first_from(&code_lines, last) };
            let touches =
                next.is_some_and(|next| first_from(&blank_lines, last).is_none_or(|it| it > next));
            let indent = indents[first].unwrap_or(range.start - self.line_starts[first]);
            let lines = lines_of(&text[range], syntax);
            let is_first = code_lines.first().is_none_or(|&it| it > last);
            let is_documentation = touches
                && next
                    .and_then(|it| self.owners.get(&it))
                    .is_some_and(|it| it.kind == Kind::Definition);
            match self.home(&indents, first, next, indent, touches) {
                Some(home) if !is_first || is_documentation => home.extend(lines),
                _ => self.heading.extend(lines),
            }
        }
    }

    /// For a comment on line `at`. `next` is the line of code that it is on, or else the next one.
    fn home(
        &mut self,
        indents: &Indents,
        at: usize,
        next: Option<usize>,
        indent: usize,
        touches: bool,
    ) -> Option<&mut Vec<String>> {
        let in_block = |line: &usize| indents[*line].is_none_or(|it| it >= indent);
        let mut following =
            (next.unwrap_or(indents.len())..indents.len()).take(MAX_DISTANCE).take_while(in_block);
        let is_owner = |line: &usize| {
            self.owners.contains_key(line)
                && (Some(*line) == next || indents[*line] == Some(indent))
        };
        if let Some(line) = following.find(is_owner) {
            let owner = self.owners.get_mut(&line)?;
            return Some(if touches && Some(line) == next {
                &mut owner.own
            } else {
                &mut owner.earlier
            });
        }
        let mut earlier = self.owners.range_mut(..at).rev().take(MAX_DISTANCE);
        let (&line, owner) = earlier.find(|(line, _)| indents[**line] <= Some(indent))?;
        let is_inside = indents[line] < Some(indent) && owner.kind == Kind::Statement;
        Some(if is_inside { &mut owner.own } else { &mut owner.later })
    }
}

fn indents(text: &str, comments: &[Range<usize>]) -> Indents {
    let mut code = text.as_bytes().to_vec();
    for range in comments {
        code[range.clone()].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    }
    let indent = |line: &[u8]| line.iter().position(|byte| !byte.is_ascii_whitespace());
    code.split(|&byte| byte == b'\n')
        .map(|line| indent(line).filter(|_| !line.starts_with(b"#!")))
        .collect()
}

/// Without their marks. Each is empty or starts with a space, and has nothing that rustc refuses.
fn lines_of(comment: &str, syntax: CommentSyntax) -> Vec<String> {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let clean = |text: &str| {
        let text = text.replace('\t', "    ").replace(is_hidden, " ");
        let text = text.trim_end();
        if text.is_empty() || text.starts_with(' ') { text.to_owned() } else { format!(" {text}") }
    };
    let Some(block) = comment.strip_prefix("/*") else {
        return vec![clean(comment.trim_start_matches(|c| syntax.line.contains(c)))];
    };
    let block = block
        .strip_suffix("*/")
        .unwrap_or(block)
        .trim_matches(|c: char| c == '*' || c.is_whitespace());
    block.lines().map(|text| clean(text.trim_start().trim_start_matches('*'))).collect()
}
