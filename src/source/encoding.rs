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
