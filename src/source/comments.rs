//! Finds the comments in a file, which the parsers skip.

use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub(crate) struct CommentSyntax {
    /// What starts a comment that ends with its line.
    pub line: &'static str,
    /// Whether `/* .. */` is one too.
    pub has_blocks: bool,
    /// What opens and closes a string. One that is closed as it is opened can have `\` escapes.
    pub quotes: &'static [(&'static str, &'static str)],
}

impl CommentSyntax {
    /// Those of a text that has parsed, in order and with their marks.
    pub fn find(&self, text: &str) -> Vec<Range<usize>> {
        let (bytes, mut found, mut at) = (text.as_bytes(), Vec::new(), 0);
        while at < bytes.len() && !self.line.is_empty() {
            let (start, rest) = (at, &bytes[at..]);
            let starts =
                |mark: &str| rest[0] == mark.as_bytes()[0] && rest.starts_with(mark.as_bytes());
            if starts(self.line) || at == 0 && starts("#!") {
                at = text[at..].find('\n').map_or(text.len(), |length| at + length);
                found.extend((!starts("#!") || start > 0).then_some(start..at));
            } else if self.has_blocks && starts("/*") {
                at = end_of(bytes, at + 2, "*/", false);
                found.push(start..at);
            } else if let Some((open, close)) = self.quotes.iter().find(|(open, _)| starts(open)) {
                at = end_of(bytes, at + open.len(), close, open == close);
            } else {
                at += 1;
            }
        }
        found
    }
}

/// The offset after the next `close`, or else the end.
fn end_of(bytes: &[u8], mut at: usize, close: &str, has_escapes: bool) -> usize {
    while at < bytes.len() {
        if bytes[at..].starts_with(close.as_bytes()) {
            return at + close.len();
        }
        at += if has_escapes && bytes[at] == b'\\' { 2 } else { 1 };
    }
    bytes.len()
}

#[cfg(test)]
mod tests {
    use super::CommentSyntax;

    #[test]
    fn marks_in_strings_and_quotes_in_comments_are_only_text() {
        let quotes = &[("@\"", "\""), ("\"", "\"")];
        let syntax = CommentSyntax { line: "--", has_blocks: true, quotes };
        let text = "#!/bin/neon \"\nx(\"--\\\"é\") -- a \" b\ny(@\"\\\") /* c\n*/ /* d";
        let found = Vec::from_iter(syntax.find(text).into_iter().map(|range| &text[range]));
        assert_eq!(found, ["-- a \" b", "/* c\n*/", "/* d"]);
    }
}
