//! What syntax errors say.

use super::Rule;
use crate::source::syntax::{MAX_NESTING, SyntaxError, Vocabulary, punctuation};
use crate::source::{Diagnostic, Span};

macro_rules! keywords {
    ($($keyword:ident)*) => {
        pub(in crate::lang::neon) const KEYWORDS: &[&str] = &[$(stringify!($keyword)),*];

        fn keyword(rule: Rule) -> Option<&'static str> {
            match rule {
                $(Rule::$keyword => Some(concat!("`", stringify!($keyword), "`")),)*
                _ => None,
            }
        }
    };
}

keywords! {
    ALIAS AND AS ASSERT BEGIN CASE CHECK CHOICE CLASS CONSTANT DEBUG DEC DECLARE DEFAULT DO ELSE
    ELSIF EMBED END ENUM EXCEPTION EXEC EXIT EXPECT EXPORT EXTENSION FAILURE FALSE FIRST FOR
    FOREACH FUNCTION GIVES HEXBYTES IF IMPLEMENTS IMPORT IMPORTED IN INC INDEX INOUT INTDIV
    INTERFACE IS ISA LABEL LAST LET LOOP MAIN MOD NATIVE NEW NEXT NIL NOT NOWHERE OPTIONAL OR
    OTHERS OUT PANIC POINTER PRIVATE PROCESS RAISE RECORD REPEAT RETURN STEP SUCCESS TESTCASE
    THEN TO TRAP TRUE TRY TYPE UNTIL UNUSED VALID VAR WHEN WHILE WITH
}

impl Vocabulary for Rule {
    fn punctuation(self) -> Option<&'static str> {
        match self {
            Self::assign => Some("`:=`"),
            Self::dot => Some("`.`"),
            Self::open_angle => Some("`<`"),
            Self::close_angle => Some("`>`"),
            Self::array_word => Some("`Array`"),
            Self::dictionary_word => Some("`Dictionary`"),
            Self::close_quote | Self::close_raw => Some("`\"`"),
            _ => keyword(self).or(punctuation!(self)),
        }
    }

    fn description(self) -> Option<&'static str> {
        Some(match self {
            Self::statement | Self::block => "a statement",
            Self::type_syntax => "a type",
            Self::name | Self::path | Self::function_name => "a name",
            Self::string | Self::raw_string => "a string",
            Self::field => "a field",
            Self::parameters => "a parameter",
            Self::outcome => "`SUCCESS` or `FAILURE`",
            Self::loop_name => "the kind or the label of a loop",
            Self::expression | Self::condition | Self::argument | Self::pattern => "an expression",
            _ => return None,
        })
    }

    fn nests(self) -> bool {
        matches!(self, Self::block | Self::expression | Self::type_syntax)
    }

    fn explain(error: &SyntaxError<Self>) -> Option<Diagnostic> {
        Some(unclosed_text(error).or_else(|| too_many_brackets(error)).unwrap_or_else(|| {
            let diagnostic = Diagnostic { span: place(error), ..narrowed(error).diagnostic() };
            match advice(error) {
                Some(help) => diagnostic.help(help),
                None => diagnostic,
            }
        }))
    }
}

/// What is missing at the end of a line is marked there, and not at the start of the next.
fn place(error: &SyntaxError<Rule>) -> Span {
    let mut before = error.text[..error.offset].trim_end();
    while let Some((earlier, last_line)) = before.rsplit_once('\n')
        && last_line.trim_start().starts_with("--")
    {
        before = earlier.trim_end();
    }
    let ends_line =
        [Rule::DO, Rule::THEN, Rule::loop_name].iter().any(|it| error.expected.contains(it));
    let is_on_later_line = error.text[before.len()..error.offset].contains('\n');
    if error.found().is_empty() || ends_line && is_on_later_line {
        Span::new(error.file, before.len()..before.len())
    } else {
        error.span()
    }
}

/// Closing them would not help.
fn too_many_brackets(error: &SyntaxError<Rule>) -> Option<Diagnostic> {
    let mut run = 0;
    let (offset, _) = error.text[..error.offset].char_indices().find(|&(_, character)| {
        run = if "([{".contains(character) { run + 1 } else { 0 };
        run > MAX_NESTING
    })?;
    let error =
        Diagnostic::error("this is nested too deeply", Span::new(error.file, offset..offset));
    Some(error.help(format!("the limit is {MAX_NESTING} levels; move a part to a variable")))
}

/// The error without all that could merely have made the last construct longer.
fn narrowed<'a>(error: &SyntaxError<'a, Rule>) -> SyntaxError<'a, Rule> {
    use Rule::*;
    let mut expected = error.expected.clone();
    if expected.contains(&statement) && error.found() != "=" {
        expected.retain(|rule| !matches!(rule, assign | comma | open_paren | EXPECT | ALIAS));
    }
    // After an operator, the grammar names each kind of operand.
    if expected.contains(&number) {
        expected = vec![expression];
    }
    expected.retain(|rule| !matches!(rule, dot | AND | OR | ISA | WITH));
    SyntaxError { expected, ..*error }
}

fn unclosed_text(error: &SyntaxError<Rule>) -> Option<Diagnostic> {
    let (before, rest) = error.text.split_at(error.offset);
    let at = |offset: usize| Span::new(error.file, offset..offset + 1);
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let (message, span, help) = if rest.starts_with("/*") {
        ("this comment is never closed", at(error.offset), "end it with `*/`")
    } else if error.expected.contains(&Rule::close_quote) {
        let start = before.rfind('"').filter(|&quote| quote >= line_start);
        let help = "end it with `\"` on the same line; for several lines, write `@@\"...\"@@`";
        ("this string is not closed", start.map_or(error.span(), at), help)
    } else if error.expected.contains(&Rule::close_raw) {
        let start = before.rfind("@\"").map_or(error.span(), at);
        (
            "this raw string is never closed",
            start,
            "end it with `\"` and the tag that it starts with",
        )
    } else if rest.starts_with('@') {
        let help = "write `@\"text\"`, or `@tag@\"text\"@tag@` for several lines";
        ("this raw string does not start properly", at(error.offset), help)
    } else {
        return None;
    };
    Some(Diagnostic::error(message, span).help(help))
}

/// How to mend the slips that are common, or are habits from other languages.
fn advice(error: &SyntaxError<Rule>) -> Option<String> {
    let (before, rest) = error.text.split_at(error.offset);
    let (found, expects) = (error.found(), |rule| error.expected.contains(&rule));
    let is_capitals = !found.is_empty() && found.bytes().all(|byte| byte.is_ascii_uppercase());

    let fixed = match found {
        "=" if before.ends_with('=') => "Neon compares with a single `=`",
        "=" if expects(Rule::assign) => "`:=` gives a name its value",
        "=" if before.ends_with(['+', '-', '*', '/']) => "write it in full, as in `x := x + 1`",
        "!" if rest.starts_with("!=") => "Neon writes `<>` for \"not equal\"",
        "!" => "Neon writes `NOT`",
        "&" if before.ends_with('&') => "Neon writes `AND`",
        "|" => "Neon writes `OR`",
        "%" => "Neon writes `MOD` for the remainder",
        ";" => "statements need nothing at their end; remove it",
        "'" => "strings take double quotes",
        "#" => "a comment starts with `--`",
        "/" if before.ends_with('/') || rest.starts_with("//") => "a comment starts with `--`",
        "[" if expects(Rule::open_angle) => "write the type of the elements as in `Array<Number>`",
        "," if expects(Rule::END) && expects(Rule::name) => "the members need no commas",
        "IF" | "TRY" if expects(Rule::expression) || expects(Rule::number) => {
            return Some(format!("as an expression, it goes in parentheses: `({found} ...)`"));
        }
        "THEN" | "DO" | "ELSE" if expects(Rule::AS) && !expects(Rule::DO) => {
            "give the pointer a name, with `AS`"
        }
        "" if expects(Rule::END) => "a block is still open; each needs its `END`",
        _ if before.trim_end().ends_with("END") => "`END` names the innermost block that is open",
        _ if is_capitals && !KEYWORDS.contains(&found) => {
            return Some(match crate::source::nearest(found, KEYWORDS.iter().copied()) {
                Some(keyword) if found.len() > 2 => format!("did you mean `{keyword}`?"),
                _ => "words in capitals are reserved; put a small letter or a digit in it".into(),
            });
        }
        _ => {
            let line = before.rsplit('\n').next().unwrap_or_default();
            let suspects = [found].into_iter().chain(line.split_whitespace().next());
            let mut shouted = suspects.filter(|it| !KEYWORDS.contains(it)).map(str::to_uppercase);
            let keyword = shouted.find(|word| KEYWORDS.contains(&word.as_str()))?;
            return Some(format!("keywords are in capitals: `{keyword}`"));
        }
    };
    Some(fixed.to_owned())
}
