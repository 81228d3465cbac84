//! What syntax errors say.

use super::Rule;
use crate::source::syntax::{SyntaxError, Vocabulary, punctuation};
use crate::source::{Diagnostic, Span};

const KEYWORDS: [&str; 13] = [
    "if", "else", "while", "do", "break", "return", "fun", "and", "or", "not", "true", "false",
    "none",
];

const KEYWORD_AS_NAME: &str = "a keyword cannot be a name; as a key, put it in quotes";

/// Operators of other languages, and what to write here.
const FOREIGN_OPERATORS: [(&str, &str); 14] = [
    ("===", "write `==`"),
    ("!==", "write `!=`"),
    ("&&", "write `and`"),
    ("||", "write `or`"),
    ("//", "a comment starts with `#`, and `math.floor(a / b)` divides to an int"),
    ("/*", "a comment starts with `#`, and ends with its line"),
    ("**", "write `math.pow(a, b)`"),
    ("++", "write `x = x + 1`"),
    ("--", "write `x = x - 1`"),
    ("+=", "write `x = x + y`"),
    ("-=", "write `x = x - y`"),
    ("*=", "write `x = x * y`"),
    ("/=", "write `x = x / y`"),
    ("!", "write `not`"),
];

/// Words that start a statement in other languages, and what to write here.
const FOREIGN_KEYWORDS: [(&[&str], &str); 5] = [
    (&["for", "foreach"], "loop with `while`; `makeIterator` walks a list or a map"),
    (&["let", "var", "const", "local"], "assign the variable without declaring it: `x = 1;`"),
    (&["def", "function", "fn", "func"], "a function starts with `fun`"),
    (&["elif", "elseif", "elsif"], "write `else if`"),
    (&["class", "struct"], "an object is a map, which can hold `fun` definitions"),
];

impl Vocabulary for Rule {
    fn punctuation(self) -> Option<&'static str> {
        match self {
            Rule::assign => Some("`=`"),
            Rule::kw_if => Some("`if`"),
            Rule::kw_else => Some("`else`"),
            Rule::kw_while => Some("`while`"),
            Rule::kw_do => Some("`do`"),
            Rule::kw_break => Some("`break`"),
            Rule::kw_return => Some("`return`"),
            Rule::kw_fun => Some("`fun`"),
            _ => punctuation!(self),
        }
    }

    fn description(self) -> Option<&'static str> {
        match self {
            Rule::file | Rule::statement => Some("a statement"),
            Rule::operand => Some("an expression"),
            Rule::name => Some("a name"),
            Rule::times => Some("an operator"),
            // After a prefix, each kind of operand is listed.
            Rule::int => Some("an expression"),
            _ => None,
        }
    }

    fn nests(self) -> bool {
        use Rule::*;
        matches!(self, block | if_statement | while_statement | do_statement | function)
            || matches!(self, group | list | map | arguments | subscript)
    }

    fn explain(error: &SyntaxError<Self>) -> Option<Diagnostic> {
        let slips = [
            unclosed_string,
            foreign_operator,
            foreign_keyword,
            malformed_number,
            misplaced_token,
            unclosed_bracket,
            missing_punctuation,
        ];
        slips.iter().find_map(|slip| slip(error)).or_else(|| Some(general(error)))
    }
}

type Error<'a> = SyntaxError<'a, Rule>;

/// The general error, without the alternatives that an expression or an operator covers.
fn general(error: &Error) -> Diagnostic {
    let is_covered = |rule: &Rule| match rule {
        Rule::assign => expects(error, Rule::times),
        Rule::name | Rule::open_paren | Rule::open_bracket => expects(error, Rule::int),
        Rule::open_brace => expects(error, Rule::int) || expects(error, Rule::statement),
        _ => false,
    };
    let expected = error.expected.iter().copied().filter(|rule| !is_covered(rule)).collect();
    SyntaxError { expected, ..*error }.diagnostic()
}

fn expects(error: &Error, rule: Rule) -> bool {
    error.expected.contains(&rule)
}

/// The code before the error, without comments and with strings blanked. Offsets are unchanged.
fn code_before(error: &Error) -> String {
    let mut code = String::with_capacity(error.offset);
    let (mut closer, mut is_escaped) = (None, false);
    for character in error.text[..error.offset].chars() {
        let was_inside = closer.is_some();
        closer = match closer {
            None if character == '#' => Some('\n'),
            None => Some(character).filter(|quote| matches!(quote, '"' | '\'')),
            Some(end) => Some(end).filter(|&end| character != end || is_escaped),
        };
        is_escaped = character == '\\' && !is_escaped && closer != Some('\n');
        if closer == Some('\n') || was_inside && closer.is_some() {
            code.extend(std::iter::repeat_n(' ', character.len_utf8()));
        } else {
            code.push(character);
        }
    }
    code.truncate(code.trim_end().len());
    code
}

fn unclosed_string(error: &Error) -> Option<Diagnostic> {
    let is_quote = matches!(error.found(), "\"" | "'");
    let wants_value = [Rule::operand, Rule::statement, Rule::file, Rule::int];
    (is_quote && wants_value.iter().any(|&rule| expects(error, rule))).then(|| {
        Diagnostic::error("this string is never closed", error.span())
            .label("it starts here")
            .help(format!("end it with `{}`", error.found()))
    })
}

fn foreign_operator(error: &Error) -> Option<Diagnostic> {
    // The first characters of most are operators of Noja too, and the parser is past them.
    let (start, operator, help) = FOREIGN_OPERATORS.iter().find_map(|&(operator, help)| {
        let starts = error.offset.saturating_sub(2)..=error.offset;
        let is_here = |&start: &usize| {
            error.text.get(start..).is_some_and(|rest| rest.starts_with(operator))
                && (start + operator.len() > error.offset || matches!(operator, "++" | "--"))
        };
        Some((starts.into_iter().find(is_here)?, operator, help))
    })?;
    let is_inequality = operator == "!" && error.text[start..].starts_with("!=");
    let span = Span::new(error.file, start..start + operator.len());
    (!is_inequality)
        .then(|| Diagnostic::error(format!("Noja has no `{operator}`"), span).help(help))
}

fn foreign_keyword(error: &Error) -> Option<Diagnostic> {
    let code = code_before(error);
    let statement = code.rsplit([';', '{', '}', ':']).next()?.trim_start();
    let word = statement.split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
    let (_, help) = FOREIGN_KEYWORDS.iter().find(|(words, _)| words.contains(&word))?;
    let rest = statement[word.len()..].trim_start();
    // Otherwise the word is a variable of the script, and the mistake lies elsewhere.
    let is_keyword = rest.is_empty() || word.starts_with("for") && rest.starts_with('(');
    let start = code.len() - statement.len();
    let span = Span::new(error.file, start..start + word.len());
    is_keyword.then(|| Diagnostic::error(format!("Noja has no `{word}`"), span).help(*help))
}

fn malformed_number(error: &Error) -> Option<Diagnostic> {
    let before = &error.text[..error.offset];
    let is_digit = |character: char| character.is_ascii_digit();
    let starts_with_point =
        error.text[error.offset..].strip_prefix('.').is_some_and(|it| it.starts_with(is_digit));
    let (before, ends_with_point) =
        before.strip_suffix('.').map_or((before, false), |it| (it, true));
    let rest = before.trim_end_matches(is_digit);
    let follows_number =
        rest.len() < before.len() && !rest.ends_with(|c: char| c.is_alphabetic() || c == '_');
    if starts_with_point || follows_number && ends_with_point {
        let message = "a float needs digits on both sides of its point";
        return Some(Diagnostic::error(message, error.span()).help("write `1.0` or `0.5`"));
    }
    let span = Span::new(error.file, rest.len()..error.offset + error.found().len());
    (follows_number && error.found().starts_with(|c: char| c.is_alphabetic() || c == '_')).then(
        || {
            let message = format!("`{}` is neither a number nor a name", &error.text[span.range()]);
            Diagnostic::error(message, span)
                .help("a name cannot start with a digit, and a number is decimal, with no exponent")
        },
    )
}

fn misplaced_token(error: &Error) -> Option<Diagnostic> {
    let code = code_before(error);
    let wants_statement = expects(error, Rule::statement) || expects(error, Rule::file);
    let word_before = code.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next()?;
    let help = match error.found() {
        ")" | "]" | "}" if code.ends_with(',') => "remove the comma before it",
        "," if expects(error, Rule::kw_fun) || code.ends_with(';') => {
            "no comma follows a `fun` in a map"
        }
        ";" if word_before == "return" => "`return` needs a value: write `return none;`",
        ";" if wants_statement => "remove this `;`",
        ":" if word_before == "else" || word_before == "do" => "no colon follows `else` or `do`",
        ":" if wants_statement && code.ends_with(')') => "no colon follows a function's parameters",
        "?" if expects(error, Rule::times) => "Noja has no `? :`; use `if`",
        word if KEYWORDS.contains(&word) && expects(error, Rule::kw_fun) => KEYWORD_AS_NAME,
        ":" if expects(error, Rule::semicolon) && opens_block_with_key(&code) => {
            "a `{` at the start of a statement opens a block; put a map in parentheses"
        }
        "else" if wants_statement => {
            "no `if` ends here; put a branch of several statements in braces"
        }
        "fun" if expects(error, Rule::operand) => {
            "a function is not an expression: define it first, then use its name"
        }
        word if KEYWORDS.contains(&word)
            && expects(error, Rule::name)
            && !expects(error, Rule::int) =>
        {
            KEYWORD_AS_NAME
        }
        _ if error.expected == [Rule::open_paren]
            && code[..code.len() - word_before.len()].trim_end().ends_with("->") =>
        {
            "`->` calls a method; a dot reads a field"
        }
        _ => return None,
    };
    Some(general(error).help(help))
}

fn opens_block_with_key(code: &str) -> bool {
    code.rfind(['{', ';']).is_some_and(|at| code[at..].starts_with('{'))
}

fn unclosed_bracket(error: &Error) -> Option<Diagnostic> {
    let closers = [Rule::close_paren, Rule::close_bracket, Rule::close_brace];
    let is_at_end = error.found().is_empty();
    let wants_closer = closers.iter().any(|&closer| expects(error, closer));
    let is_cut_short = is_at_end || wants_closer && matches!(error.found(), ";" | ")" | "]" | "}");
    if !is_cut_short {
        return None;
    }
    let mut open = Vec::new();
    for (offset, bracket) in code_before(error).char_indices() {
        match bracket {
            '(' | '[' | '{' => open.push((offset, bracket)),
            ')' | ']' | '}' => drop(open.pop()),
            _ => {}
        }
    }
    let (offset, bracket) = open.pop()?;
    let opening = Span::new(error.file, offset..offset + 1);
    Some(general(error).related(opening, format!("this `{bracket}` is not closed")))
}

fn missing_punctuation(error: &Error) -> Option<Diagnostic> {
    let end = code_before(error).len();
    let found = error.found();
    let starts_line = error.text[end..error.offset].contains('\n');
    let starts_code = found.starts_with(|c: char| c.is_ascii_alphanumeric() || "_{}".contains(c));
    let span = Span::new(error.file, end..end);
    if !starts_code && !starts_line || found.is_empty() || !found.is_ascii() {
        None
    } else if expects(error, Rule::semicolon) {
        Some(missing_semicolon(&format!("`{found}`"), span))
    } else if expects(error, Rule::colon) && expects(error, Rule::join) {
        let error = Diagnostic::error(format!("expected `:`, found `{found}`"), span);
        Some(error.label("add `:` here").help("a colon follows the condition of `if` and `while`"))
    } else {
        None
    }
}

pub(super) fn missing_semicolon(found: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("expected `;`, found {found}"), span).label("add `;` here")
}
