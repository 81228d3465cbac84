//! What syntax errors say.

use pest::Parser;

use super::{Grammar, Rule};
use crate::source::syntax::{SyntaxError, Vocabulary, punctuation};
use crate::source::{Diagnostic, Span};

/// Words that start something in other languages, and what to write here.
const FOREIGN_WORDS: [(&[&str], &str); 7] = [
    (&["var", "let", "const", "final"], "a variable is made by assigning it: `x = 1;`"),
    (&["private", "protected"], "a variable is private unless it is marked `public`"),
    (&["class", "struct", "interface"], "an object is defined as `object \"Name\" { }`"),
    (&["function", "func", "fn", "def"], "a function starts with `fun`, inside an object"),
    (&["new"], "an object is made with `spawn(\"Name\")`"),
    (&["try", "catch", "throw"], "an error cannot be caught; `Application.crash(text)` raises one"),
    (&["elif", "elseif", "elsif"], "write `else if`"),
];

/// Operators of other languages, and what to write here.
const FOREIGN_OPERATORS: [(&str, &str); 8] = [
    ("**", "write `Math.pow(a, b)`"),
    ("=>", "a callback is an object with a function `call`"),
    ("<<", "multiply by a power of two"),
    (">>", "divide by a power of two, and use `Math.floor`"),
    ("&", "write `&&`; there are no operators on bits"),
    ("|", "write `||`; there are no operators on bits"),
    ("^", "write `Math.pow(a, b)`; there are no operators on bits"),
    ("#", "a comment starts with `//`"),
];

impl Vocabulary for Rule {
    fn punctuation(self) -> Option<&'static str> {
        Some(match self {
            Rule::assert_word => "`assert`",
            Rule::case_word => "`case`",
            Rule::do_word => "`do`",
            Rule::else_word => "`else`",
            Rule::for_word => "`for`",
            Rule::foreach_word => "`foreach`",
            Rule::fun_word => "`fun`",
            Rule::if_word => "`if`",
            Rule::in_keyword => "`in`",
            Rule::is_word => "`is`",
            Rule::object_word => "`object`",
            Rule::return_word => "`return`",
            Rule::state_word => "`state`",
            Rule::switch_word => "`switch`",
            Rule::timeout_word => "`timeout`",
            Rule::using_word => "`using`",
            Rule::while_word => "`while`",
            Rule::equals => "`=`",
            _ => return punctuation!(self),
        })
    }

    fn description(self) -> Option<&'static str> {
        Some(match self {
            Rule::file | Rule::snippet | Rule::object => "an object",
            Rule::member => "a variable, state or function",
            Rule::statement | Rule::unbraced => "a statement",
            Rule::operand | Rule::chain => "an expression",
            Rule::label => "a `case`",
            Rule::entry => "a key in quotes",
            Rule::name => "a name",
            Rule::string => "a string",
            Rule::product => "an operator",
            _ => return None,
        })
    }

    fn nests(self) -> bool {
        matches!(self, Rule::block | Rule::unbraced | Rule::switch | Rule::assignment)
    }

    fn explain(error: &SyntaxError<Self>) -> Option<Diagnostic> {
        let before = Before::of(error);
        let slips = [bad_string, bad_comment, foreign, misplaced_word, missing_token];
        slips.iter().find_map(|slip| slip(error, &before)).or_else(|| Some(general(error)))
    }
}

type Error<'a> = SyntaxError<'a, Rule>;

/// What the text holds up to the error.
#[derive(Default)]
struct Before<'a> {
    /// The offsets of the brackets that are still open.
    open: Vec<usize>,
    last_token: &'a str,
    end_of_last_token: usize,
}

impl<'a> Before<'a> {
    fn of(error: &Error<'a>) -> Self {
        let (mut before, mut offset) = (Self::default(), 0);
        while let Some(first) =
            error.text[offset..].chars().next().filter(|_| offset < error.offset)
        {
            let rest = &error.text[offset..];
            let length = match first {
                '/' if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
                '/' if rest.starts_with("/*") => rest.find("*/").map_or(rest.len(), |end| end + 2),
                '"' | '\'' => length_of(Rule::string, rest).unwrap_or(1),
                _ => word_at(rest).len().max(first.len_utf8()),
            };
            match first {
                '(' | '[' | '{' => before.open.push(offset),
                ')' | ']' | '}' => _ = before.open.pop(),
                _ => {}
            }
            offset += length;
            if !first.is_whitespace() && (first != '/' || length == 1) {
                (before.last_token, before.end_of_last_token) = (&rest[..length], offset);
            }
        }
        before
    }

    fn last_span(&self, error: &Error) -> Span {
        Span::new(
            error.file,
            self.end_of_last_token - self.last_token.len()..self.end_of_last_token,
        )
    }
}

fn length_of(rule: Rule, text: &str) -> Option<usize> {
    Some(Grammar::parse(rule, text).ok()?.as_str().len())
}

fn word_at(text: &str) -> &str {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '$');
    &text[..text.find(|c| !is_in_word(c)).unwrap_or(text.len())]
}

fn expects(error: &Error, rule: Rule) -> bool {
    error.expected.contains(&rule)
}

/// Whether the error is at a word that an assignment follows.
fn is_assigned(error: &Error) -> bool {
    let rest = &error.text[error.offset..];
    length_of(Rule::assign, rest[word_at(rest).len()..].trim_start()).is_some()
}

/// The general error, without the alternatives that a wider one covers.
fn general(error: &Error) -> Diagnostic {
    let is_covered = |rule: &Rule| match rule {
        Rule::else_word | Rule::using_word => expects(error, Rule::statement),
        Rule::timeout_word => true,
        _ => false,
    };
    let expected = error.expected.iter().copied().filter(|rule| !is_covered(rule)).collect();
    SyntaxError { expected, ..*error }.diagnostic()
}

fn bad_string(error: &Error, _: &Before) -> Option<Diagnostic> {
    let rest = &error.text[error.offset..];
    let quote = rest.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    if length_of(Rule::string, rest).is_some() {
        return None;
    }
    let mut characters = rest.lines().next()?.char_indices();
    while let Some((at, _)) = characters.find(|&(_, character)| character == '\\') {
        if let Some((_, escaped)) = characters.next().filter(|&(_, it)| !"\\'\"nrtfvb".contains(it))
        {
            let start = error.offset + at;
            let span = Span::new(error.file, start..start + 1 + escaped.len_utf8());
            return Some(
                Diagnostic::error(format!("unknown escape `\\{escaped}`"), span)
                    .help(r#"the escapes are \\ \' \" \n \r \t \f \v and \b"#),
            );
        }
    }
    Some(
        Diagnostic::error("this string is never closed", error.span())
            .label("it starts here")
            .help(format!("end it with `{quote}` on the same line")),
    )
}

fn bad_comment(error: &Error, _: &Before) -> Option<Diagnostic> {
    let span = Span::new(error.file, error.offset..error.offset + 2);
    error.text[error.offset..]
        .starts_with("/*")
        .then(|| Diagnostic::error("this comment is never closed", span).help("end it with `*/`"))
}

fn foreign(error: &Error, before: &Before) -> Option<Diagnostic> {
    let advice = |word| FOREIGN_WORDS.iter().find(|(words, _)| words.contains(&word));
    let is_name = |word| length_of(Rule::name, word).is_some();
    let found = word_at(&error.text[error.offset..]);
    let word = if is_name(before.last_token) && advice(before.last_token).is_some() {
        Some((before.last_token, before.last_span(error)))
    } else {
        (!is_name(found) && !expects(error, Rule::name) && !is_assigned(error))
            .then(|| (found, error.span()))
    };
    if let Some((word, span)) = word
        && let Some((_, help)) = advice(word)
    {
        return Some(Diagnostic::error(format!("SurgeScript has no `{word}`"), span).help(*help));
    }
    let starts_with_digit = before.last_token.starts_with(|c: char| c.is_ascii_digit());
    if starts_with_digit && before.end_of_last_token > error.offset {
        let message = format!("`{}` is not a number", before.last_token);
        let help = "a number is written in decimal digits, with no exponent";
        return Some(Diagnostic::error(message, before.last_span(error)).help(help));
    }
    FOREIGN_OPERATORS.iter().find_map(|&(operator, help)| {
        // The first character of a long one is an operator here too, and the parser is past it.
        let start = (error.offset + 1).checked_sub(operator.len())?;
        let span = Span::new(error.file, start..start + operator.len());
        let is_here = error.text.get(start..)?.starts_with(operator) && error.found() != "";
        let is_doubled = error.text[start..].get(1..)?.starts_with(operator);
        (is_here && (operator == "#" || !is_doubled))
            .then(|| Diagnostic::error(format!("SurgeScript has no `{operator}`"), span).help(help))
    })
}

fn misplaced_word(error: &Error, before: &Before) -> Option<Diagnostic> {
    let rest = &error.text[error.offset..];
    let word = word_at(rest);
    let starts_statement = expects(error, Rule::statement);
    if expects(error, Rule::string) && length_of(Rule::name, word).is_some() {
        let help = format!("write it in quotes: `\"{word}\"`");
        return Some(general(error).help(help));
    }
    if matches!(before.last_token, "state") && rest.starts_with('"')
        || word == "fun" && starts_statement
    {
        let help = match before.open.is_empty() {
            true => "states and functions belong inside `object \"Name\" { }`",
            false => "states and functions cannot be nested; a `}` may be missing above",
        };
        return Some(general(error).help(help));
    }
    if word == "object" && rest[word.len()..].trim_start().starts_with('"') {
        return Some(general(error).help(match before.open.is_empty() {
            true => "a file has either objects or bare statements, and not both",
            false => "objects cannot be nested; a `}` may be missing above",
        }));
    }
    let is_taken = word.starts_with(|c: char| c.is_ascii_alphabetic())
        && length_of(Rule::name, word).is_none();

    (is_taken && (expects(error, Rule::name) || is_assigned(error))).then(|| {
        Diagnostic::error(format!("`{word}` is a reserved word"), error.span())
            .label("it cannot be a name")
            .help("choose another name")
    })
}

fn missing_token(error: &Error, before: &Before) -> Option<Diagnostic> {
    let end = before.end_of_last_token;
    let here = Span::new(error.file, end..end);
    let is_line_over = error.text.get(end..error.offset).is_some_and(|gap| gap.contains('\n'));
    let is_at_closer = matches!(error.found(), "" | "}");
    if expects(error, Rule::semicolon) && (is_line_over || is_at_closer) {
        return Some(Diagnostic::error("expected `;`", here).label("add `;` here"));
    }
    let &open = before.open.last()?;
    let opener = &error.text[open..=open];
    let (closer, rule) = match opener {
        "(" => (")", Rule::close_paren),
        "[" => ("]", Rule::close_bracket),
        _ => ("}", Rule::close_brace),
    };
    let is_left_open = matches!(error.found(), ";" | ")" | "]" | "}") && expects(error, rule);
    (error.found().is_empty() || is_left_open).then(|| {
        Diagnostic::error(
            format!("this `{opener}` is never closed"),
            Span::new(error.file, open..open + 1),
        )
        .related(here, format!("`{closer}` may be missing here"))
    })
}
