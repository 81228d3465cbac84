//! Syntax errors that have a likely cause: something left open, or a habit from another language.

use super::grammar::Rule;
use crate::source::syntax::SyntaxError;
use crate::source::{Diagnostic, Span};

type Error<'a> = SyntaxError<'a, Rule>;

pub(super) fn explain(error: &Error) -> Diagnostic {
    if let Some(import) = http_import(error) {
        return http_is_unsupported(import);
    }
    let open = open_delimiters(&error.text[..error.offset]);
    let mark = |offset: usize| Span::new(error.file, offset..offset + 1);
    let rest_of_file = &error.text[error.offset..];
    let string = open.iter().rfind(|&&(_, delimiter)| delimiter == b'\'');
    if let Some(&(quote, _)) = string
        && (error.text[quote..error.offset].contains('\n')
            || rest_of_file.is_empty()
            || rest_of_file.starts_with('\n'))
    {
        return unclosed_string(mark(quote));
    }

    let mut diagnostic = general(error);
    if let Some(&(offset, delimiter)) = open.last() {
        let lacks_bracket = [Rule::close_paren, Rule::close_bracket]
            .iter()
            .any(|bracket| error.expected.contains(bracket));
        let is_on_another_line = error.text[offset..error.offset].contains('\n');
        if rest_of_file.is_empty() || lacks_bracket && is_on_another_line {
            let label = format!("this `{}` is still open", char::from(delimiter));
            diagnostic = diagnostic.related(mark(offset), label);
        }
    }
    Diagnostic { help: advice(error).map(str::to_owned), ..diagnostic }
}

pub(super) fn unclosed_string(quote: Span) -> Diagnostic {
    Diagnostic::error("this string is not closed on its line", quote)
        .label("it starts here")
        .help("end it with `'`; inside a string, write a quote as `\\'` and a line break as `\\n`")
}

pub(in crate::lang::tutara) fn http_is_unsupported(import: Span) -> Diagnostic {
    Diagnostic::error("the HTTP context is not supported", import)
        .help("a script runs by itself, and gives its results with `print` and `return`")
}

/// A script for the HTTP context fails to parse at its first `request.path`, but that is no slip.
fn http_import(error: &Error) -> Option<Span> {
    const IMPORT: &str = "use tutara.http";
    let before = &error.text[..error.offset];
    let starts_line = |&start: &usize| start == 0 || before[..start].ends_with('\n');
    let start = before.match_indices(IMPORT).map(|(start, _)| start).find(starts_line)?;
    Some(Span::new(error.file, start..start + IMPORT.len()))
}

/// Between statements so much can follow that it is not worth listing.
fn general(error: &Error) -> Diagnostic {
    let expects = |rule| error.expected.contains(&rule);
    let expected = if error.found().is_empty() && expects(Rule::close_brace) {
        vec![Rule::close_brace]
    } else if expects(Rule::EOI) || expects(Rule::statement) && expects(Rule::close_brace) {
        Vec::new()
    } else {
        error.expected.clone()
    };
    SyntaxError { expected, ..*error }.diagnostic()
}

fn advice(error: &Error) -> Option<&'static str> {
    let (before, rest) = error.text.split_at(error.offset);
    let expects = |rule| error.expected.contains(&rule);
    let follows = |text| before.trim_end().ends_with(text);
    let is_word = rest.starts_with(char::is_alphabetic);
    Some(match error.found() {
        ";" => "statements need no `;` between them: remove it",
        "\"" | "`" | "‘" | "’" | "“" | "”" => {
            "a string stands in straight single quotes: 'text'"
        }
        "#" => "a comment starts with `//`",
        "*" if before.ends_with('/') => "a comment starts with `//` and ends with its line",
        "/" if rest.starts_with("/*") => "a comment starts with `//` and ends with its line",
        "*" if follows(".") => "name each function: `use shapes.{square, cube}`",
        "^" => "a power is written `**`",
        "&" | "and" => "the logical operator is `&&`",
        "|" | "or" => "the logical operator is `||`",
        "?" => "choose between two values with `if (condition) one else other`",
        "=" if before.ends_with("==") || before.ends_with("!=") => "compare with `==` or `!=`",
        ">" if before.ends_with('=') => "an arm of a `match` is written `value -> result`",
        ">" if before.ends_with('<') => "compare with `!=`",
        "." if before.ends_with("..") => "a range is written with two dots: `1..10`",
        "." if rest.starts_with("..") => "a range stands only in a loop: `for (i in 1..10) { }`",
        "." if before.ends_with(|last: char| last.is_ascii_digit())
            && rest[1..].starts_with(|next: char| next.is_ascii_digit()) =>
        {
            "a number is written without a fraction; divide instead, as in `5 / 2`"
        }
        "." => "values have no members; to call a module's function, write `use module.name` first",
        "[" if !expects(Rule::name) => "a list cannot be indexed; loop over it with `for`",
        ":" if !expects(Rule::arrow) => {
            "a type follows the keyword: `var: Int count`, `fun: Int twice(n: Int)`"
        }
        "-" if rest.starts_with("->") && expects(Rule::open_brace) => {
            "a result type follows the keyword: `fun: Int twice(n: Int)`"
        }
        "else" if !expects(Rule::name) => "an `else` comes straight after a branch of an `if`",
        _ if follows("++") || follows("--") => {
            "`++` and `--` are statements that end their line; elsewhere write `+= 1` or `-= 1`"
        }
        found if found.starts_with('_') && before.ends_with(|c: char| c.is_ascii_digit()) => {
            "a number is written with digits alone"
        }
        _ if before.ends_with('\'') && is_word => "inside a string, write a quote as `\\'`",
        _ if follows("(not") => "the logical operator is `!`",
        _ if expects(Rule::name) && is_word => "a keyword cannot be a name",
        _ if rest.starts_with('_') || expects(Rule::name) && rest.starts_with(char::is_numeric) => {
            "a name starts with a letter"
        }
        _ if expects(Rule::in_keyword) => {
            "write `for (i in 1..10) { }` or `for (item in list) { }`"
        }
        _ if expects(Rule::arrow) => "an arm of a `match` is written `value -> result`",
        "," if expects(Rule::match_arm) => "arms need no `,` between them: remove it",
        _ if error.expected == [Rule::colon] => "each parameter needs a type: `count: Int`",
        _ if error.expected == [Rule::open_paren] => {
            "`if`, `while` and `for` are followed by parentheses"
        }
        _ if error.expected == [Rule::open_brace] => "this body needs braces",
        _ => return None,
    })
}

/// The brackets and strings that are open at the end of `text`, with their offsets.
fn open_delimiters(text: &str) -> Vec<(usize, u8)> {
    let mut open = Vec::new();
    let mut offset = 0;
    while let Some(rest) = text.as_bytes().get(offset..).filter(|rest| !rest.is_empty()) {
        let is_in_string = matches!(open.last(), Some((_, b'\'')));
        match (is_in_string, rest) {
            (true, [b'\\', ..]) => offset += 1,
            (true, [b'$', b'{', ..]) => {
                offset += 1;
                open.push((offset, b'{'));
            }
            (true, [b'\'', ..]) | (false, [b')' | b']' | b'}', ..]) => drop(open.pop()),
            (false, [opener @ (b'(' | b'[' | b'{' | b'\''), ..]) => open.push((offset, *opener)),
            (false, [b'/', b'/', ..]) => {
                offset += rest.iter().take_while(|&&byte| byte != b'\n').count();
            }
            _ => {}
        }
        offset += 1;
    }
    open
}
