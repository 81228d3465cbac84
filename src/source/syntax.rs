//! Runs a pest parser, and words its errors in the language's own terms.

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::{Pair, Pairs};
use pest::{Parser, RuleType, Token};

use super::{Diagnostic, FileId, Span};

/// Every later pass recurses over the tree, and so does rustc.
pub(crate) const MAX_NESTING: usize = 256;
/// Ample for that. pest gives up when its stack is full, and a larger one takes longer to fill.
const PARSER_STACK_SIZE: usize = 32 << 20;

/// How a language speaks of the rules of its grammar.
pub(crate) trait Vocabulary: RuleType {
    /// The rule's text in backquotes, if it is a token that the syntax tree has no use for.
    /// Start from [`punctuation!`].
    fn punctuation(self) -> Option<&'static str>;

    /// What to call any other rule after "expected", such as "an expression".
    fn description(self) -> Option<&'static str>;

    /// Whether a match of this rule inside another counts as one more level of nesting.
    fn nests(self) -> bool;

    /// A better error than the general one, for a mistake that the language knows well.
    fn explain(_error: &SyntaxError<Self>) -> Option<Diagnostic> {
        None
    }
}

/// The wording of the punctuation in `grammar.pest`, for the `Rule` that is in scope.
macro_rules! punctuation {
    ($rule:expr) => {
        match $rule {
            Rule::open_paren => Some("`(`"),
            Rule::close_paren => Some("`)`"),
            Rule::open_bracket => Some("`[`"),
            Rule::close_bracket => Some("`]`"),
            Rule::open_brace => Some("`{`"),
            Rule::close_brace => Some("`}`"),
            Rule::comma => Some("`,`"),
            Rule::colon => Some("`:`"),
            Rule::semicolon => Some("`;`"),
            _ => None,
        }
    };
}
pub(crate) use punctuation;

/// Parses all of `text`, which is that of `file`.
pub(crate) fn parse<P: Parser<R>, R: Vocabulary>(
    rule: R,
    file: FileId,
    text: &str,
) -> Result<Pairs<'_, R>, Box<Diagnostic>> {
    let error = match stacker::grow(PARSER_STACK_SIZE, || P::parse(rule, text)) {
        Ok(pairs) => return check_nesting(&pairs, file).map(|()| pairs),
        Err(error) => error,
    };
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    Err(Box::new(match error.variant {
        ErrorVariant::ParsingError { positives: expected, .. } => {
            let error = SyntaxError { file, text, offset, expected };
            let diagnostic = R::explain(&error).unwrap_or_else(|| error.diagnostic());
            Diagnostic { is_syntax_error: true, ..diagnostic }
        }
        // The only error of pest's own making is that it has run out of stack.
        ErrorVariant::CustomError { .. } => too_deep(Span::new(file, offset..offset)),
    }))
}

/// The parts of `pair`, without punctuation.
pub(crate) fn parts<R: Vocabulary>(pair: Pair<'_, R>) -> impl Iterator<Item = Pair<'_, R>> {
    pair.into_inner().filter(|part| part.as_rule().punctuation().is_none())
}

pub(crate) fn span_of<R: RuleType>(pair: &Pair<R>, file: FileId) -> Span {
    Span::new(file, pair.as_span().start()..pair.as_span().end())
}

fn check_nesting<R: Vocabulary>(pairs: &Pairs<R>, file: FileId) -> Result<(), Box<Diagnostic>> {
    let mut depth = 0;
    for token in pairs.clone().tokens() {
        match token {
            Token::Start { rule, pos } if rule.nests() && depth == MAX_NESTING => {
                return Err(Box::new(too_deep(Span::new(file, pos.pos()..pos.pos()))));
            }
            Token::Start { rule, .. } if rule.nests() => depth += 1,
            Token::End { rule, .. } if rule.nests() => depth -= 1,
            _ => {}
        }
    }
    Ok(())
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error("this is nested too deeply", span)
        .help(format!("the limit is {MAX_NESTING} levels; move a part to a variable or a function"))
}

/// The furthest point that the parser reached, and what it would have taken there.
pub(crate) struct SyntaxError<'a, R> {
    pub file: FileId,
    pub text: &'a str,
    pub offset: usize,
    pub expected: Vec<R>,
}

impl<R: Vocabulary> SyntaxError<'_, R> {
    /// The word or the one character that the parser stopped at. Empty at the end of the file.
    pub fn found(&self) -> &str {
        let rest = &self.text[self.offset..];
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        &rest[..word.max(rest.chars().next().map_or(0, char::len_utf8))]
    }

    pub fn span(&self) -> Span {
        match self.found() {
            "" => self.after_last_token(),
            found => Span::new(self.file, self.offset..self.offset + found.len()),
        }
    }

    /// Where something that was left out belongs.
    pub fn after_last_token(&self) -> Span {
        let end = self.text[..self.offset].trim_end().len();
        Span::new(self.file, end..end)
    }

    /// "expected this or that, found the other".
    pub fn diagnostic(&self) -> Diagnostic {
        let found = name_of_found(self.found());
        let mut expected = indexmap::IndexSet::new();
        expected.extend(self.expected.iter().filter_map(|rule| rule.punctuation()));
        expected.extend(self.expected.iter().filter_map(|rule| rule.description()));
        let wanted = match Vec::from_iter(expected).as_slice() {
            [] => return Diagnostic::error(format!("unexpected {found}"), self.span()),
            [only] => (*only).to_owned(),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        };
        Diagnostic::error(format!("expected {wanted}, found {found}"), self.span())
            .label(format!("expected {wanted}"))
    }
}

fn name_of_found(found: &str) -> String {
    match found.chars().next() {
        None => "the end of the file".to_owned(),
        Some('\n' | '\r') => "the end of the line".to_owned(),
        Some(' ' | '\t') => "a space".to_owned(),
        Some('\u{a0}' | '\u{202f}') => "a non-breaking space".to_owned(),
        Some(quote @ ('‘' | '’' | '“' | '”' | '„')) => {
            format!("the curly quote `{quote}`")
        }
        Some(hidden) if hidden.is_control() || hidden.is_whitespace() => {
            format!("the invisible character U+{:04X}", u32::from(hidden))
        }
        Some(_) => format!("`{found}`"),
    }
}
