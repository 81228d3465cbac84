//! Turns a file's bytes, as editors save them, into the text that the front ends parse.

use std::borrow::Cow;
use std::io::{self, ErrorKind};

/// What Windows-1252 has at 0x80 to 0x9F. Its other bytes are those of Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// How much of a file is looked at to tell what kind it is.
const SAMPLE_SIZE: usize = 8 << 10;

#[derive(Debug, PartialEq)]
pub(super) struct Decoded {
    pub text: String,
    /// The offset in `text` of the first character that was read as Windows-1252.
    pub first_guess: Option<usize>,
}

pub(super) fn decode(bytes: &[u8]) -> io::Result<Decoded> {
    let bytes = match WideEncoding::of(bytes) {
        Some(encoding) => Cow::Owned(encoding.decode(bytes)?.into_bytes()),
        None => Cow::Borrowed(bytes),
    };
    if is_binary(&bytes) {
        return Err(io::Error::new(ErrorKind::InvalidData, "it is a binary file, not a script"));
    }
    let mut decoded = Decoded { text: String::with_capacity(bytes.len()), first_guess: None };
    for chunk in normalise(&bytes).utf8_chunks() {
        decoded.text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            decoded.first_guess.get_or_insert(decoded.text.len());
            let special = WINDOWS_1252.get(usize::from(byte - 0x80));
            decoded.text.push(special.copied().unwrap_or(char::from(byte)));
        }
    }
    Ok(decoded)
}

/// The text without a byte-order mark, with a `#!` line left empty and each line ended by `\n`.
pub(super) fn normalise(mut text: &[u8]) -> Vec<u8> {
    while let Some(rest) = text.strip_prefix("\u{feff}".as_bytes()) {
        text = rest;
    }
    // Only where there is no other line end is a lone CR taken for one.
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut normal = Vec::with_capacity(text.len() + 1);
    for (index, line) in text.split_inclusive(|&byte| byte == line_end).enumerate() {
        let mut line = line.strip_suffix(b"\n").unwrap_or(line);
        while let Some(shorter) = line.strip_suffix(b"\r") {
            line = shorter;
        }
        if index > 0 || !is_shebang(line) {
            normal.extend_from_slice(line);
        }
        normal.push(b'\n');
    }
    normal
}

/// As in Rust, `#![` starts an attribute.
fn is_shebang(line: &[u8]) -> bool {
    line.strip_prefix(b"#!").is_some_and(|rest| !rest.trim_ascii_start().starts_with(b"["))
}

/// A few control characters do not make a file binary: a string may hold any.
fn is_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE_SIZE)];
    let is_odd = |byte: u8| byte.is_ascii_control() && !byte.is_ascii_whitespace() && byte != 0x1b;
    let odd_bytes = sample.iter().filter(|&&byte| is_odd(byte)).count();
    match str::from_utf8(bytes) {
        Ok(_) => odd_bytes > 8 && odd_bytes * 4 > sample.len(),
        Err(_) => sample.contains(&0) || odd_bytes > 2 && odd_bytes * 20 > sample.len(),
    }
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct WideEncoding {
    unit_size: usize,
    is_big_endian: bool,
}

impl WideEncoding {
    /// Known by its byte-order mark, or else by the zeros in its ASCII characters.
    fn of(bytes: &[u8]) -> Option<Self> {
        let mut encodings = [(4, false), (4, true), (2, false), (2, true)]
            .map(|(unit_size, is_big_endian)| Self { unit_size, is_big_endian })
            .into_iter();
        let is_marked = |encoding: &Self| encoding.units(bytes).next() == Some(0xfeff);
        let is_mostly_ascii = |encoding: &Self| {
            let sample = || encoding.units(bytes).take(SAMPLE_SIZE);
            let ascii = sample().filter(|unit| (0x09..0x7f).contains(unit)).count();
            bytes.len().is_multiple_of(encoding.unit_size) && ascii * 2 > sample().count()
        };
        encodings.clone().find(is_marked).or_else(|| encodings.find(is_mostly_ascii))
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let append = |unit, &byte| unit << 8 | u32::from(byte);
        bytes.chunks_exact(self.unit_size).map(move |bytes| match self.is_big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rfold(0, append),
        })
    }

    fn decode(self, bytes: &[u8]) -> io::Result<String> {
        let units = self.units(bytes);
        let text: Option<String> = match self.unit_size {
            2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
            _ => units.map(char::from_u32).collect(),
        };
        text.filter(|_| bytes.len().is_multiple_of(self.unit_size)).ok_or_else(|| {
            let bits = self.unit_size * 8;
            let message = format!("it starts as UTF-{bits} text, but is damaged or binary");
            io::Error::new(ErrorKind::InvalidData, message)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(bytes: impl AsRef<[u8]>) -> String {
        let decoded = decode(bytes.as_ref()).unwrap();
        assert_eq!(decoded.first_guess, None);
        decoded.text
    }

    #[test]
    fn every_line_ends_in_a_line_feed() {
        for saved in ["a\n\nb\n", "a\r\n\r\nb", "a\r\rb\r", "a\r\r\n\nb\r\n"] {
            assert_eq!(text(saved), "a\n\nb\n");
        }
        assert_eq!(text("'a\rb'\n"), "'a\rb'\n");
        assert_eq!(text(""), "");
    }

    #[test]
    fn only_a_first_line_is_a_shebang_and_an_attribute_is_none() {
        assert_eq!(text("\u{feff}#!/bin/ferrify\r\n#!a"), "\n#!a\n");
        assert_eq!(text("#![on(\"a\")]"), "#![on(\"a\")]\n");
    }

    #[test]
    fn wide_encodings_are_known_with_or_without_a_mark() {
        for saved in ["\u{feff}x = '🦀'\r\n", "x = '🦀'"] {
            let (utf16, utf32) = (saved.encode_utf16(), saved.chars().map(u32::from));
            let encodings: [Vec<u8>; 4] = [
                utf16.clone().flat_map(u16::to_le_bytes).collect(),
                utf16.flat_map(u16::to_be_bytes).collect(),
                utf32.clone().flat_map(u32::to_le_bytes).collect(),
                utf32.flat_map(u32::to_be_bytes).collect(),
            ];
            assert_eq!(encodings.map(text), ["x = '🦀'\n"; 4]);
        }
    }

    #[test]
    fn damaged_utf16_is_refused() {
        for bytes in [&b"\xff\xfea\0b"[..], b"\xff\xfea\0\x00\xd8b\0"] {
            assert!(decode(bytes).unwrap_err().to_string().contains("UTF-16"));
        }
    }

    #[test]
    fn only_the_bytes_that_are_not_utf8_are_windows_1252() {
        let decoded = decode(b"\xc3\xa9\r\n\xe9 \x80\x9f").unwrap();
        assert_eq!(decoded, Decoded { text: "é\né €Ÿ\n".to_owned(), first_guess: Some(3) });
    }

    #[test]
    fn a_zero_in_a_string_does_not_make_a_file_binary() {
        assert_eq!(text("print('a\0b')"), "print('a\0b')\n");
        for bytes in [&[0; 100][..], b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"] {
            assert!(decode(bytes).unwrap_err().to_string().contains("binary"));
        }
    }
}
