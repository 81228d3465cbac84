//! Between byte offsets and the protocol's lines and columns.

use std::ops::Range;

use serde_json::{Value as Json, json};

/// What a column counts.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client lists those that it can do, its favourite first. Every client can do UTF-16.
    pub fn chosen_from(offered: &Json) -> Self {
        let known = |name: &Json| {
            [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| name == it.name())
        };
        offered.as_array().into_iter().flatten().find_map(known).unwrap_or(Self::Utf16)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

pub(super) struct Lines<'a> {
    pub text: &'a str,
    starts: Vec<usize>,
    encoding: Encoding,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, encoding: Encoding) -> Self {
        let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
        let later = ends.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1);
        Self { text, starts: [0].into_iter().chain(later).collect(), encoding }
    }

    /// A position beyond its line, or beyond the text, is at the end of that.
    pub fn offset(&self, position: &Json) -> Option<usize> {
        let number = |name| usize::try_from(position[name].as_u64()?).ok();
        let (line, mut columns_left) = (number("line")?, number("character")?);
        let Some(&start) = self.starts.get(line) else { return Some(self.text.len()) };
        let is_before = |&character: &char| {
            let left = columns_left.checked_sub(self.encoding.width(character));
            columns_left = left.unwrap_or_default();
            left.is_some() && !matches!(character, '\n' | '\r')
        };
        Some(
            start
                + self.text[start..]
                    .chars()
                    .take_while(is_before)
                    .map(char::len_utf8)
                    .sum::<usize>(),
        )
    }

    pub fn offsets(&self, range: &Json) -> Option<Range<usize>> {
        let (start, end) = (self.offset(&range["start"])?, self.offset(&range["end"])?);
        Some(start.min(end)..start.max(end))
    }

    pub fn position(&self, offset: usize) -> Json {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let before = self.text[self.starts[line]..offset].chars();
        json!({"line": line, "character": before.map(|it| self.encoding.width(it)).sum::<usize>()})
    }

    pub fn range(&self, offsets: Range<usize>) -> Json {
        json!({"start": self.position(offsets.start), "end": self.position(offsets.end)})
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_in_the_encoding_and_stop_at_the_end_of_the_line() {
        let text = "a\r\né😀b\rc";
        for (encoding, column) in [(Encoding::Utf8, 6), (Encoding::Utf16, 3), (Encoding::Utf32, 2)]
        {
            let (lines, position) =
                (Lines::new(text, encoding), json!({"line": 1, "character": column}));
            assert_eq!(lines.offset(&position), text.find('b'));
            assert_eq!(lines.position(9), position);
            assert_eq!(lines.offset(&json!({"line": 0, "character": 7})), Some(1));
            assert_eq!(lines.offset(&json!({"line": 2, "character": 0})), text.find('c'));
            assert_eq!(lines.offset(&json!({"line": 9, "character": 0})), Some(text.len()));
        }
    }
}
