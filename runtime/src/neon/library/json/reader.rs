//! Reads JSON without recursion. The messages are those that Neon's interpreter gives.

use super::{ESCAPES, needs_escape};
use crate::Str;
use crate::neon::{Array, Dictionary, Number, Object};

pub(super) struct Fault<'a> {
    pub message: &'static str,
    /// The text from the fault on.
    pub rest: &'a str,
}

type Reading<'a, T> = Result<T, Fault<'a>>;

/// A collection whose next member is being read.
enum Open {
    Array(Vec<Object>),
    Dictionary(Vec<(Str, Object)>, Str),
}

pub(super) fn read(text: &str) -> Reading<'_, Object> {
    let (mut reader, mut open) = (Reader { rest: text }, Vec::new());
    let mut value = reader.descend(&mut open)?;
    while let Some(mut innermost) = open.pop() {
        match &mut innermost {
            Open::Array(items) => items.push(value),
            Open::Dictionary(entries, key) => entries.push((std::mem::take(key), value)),
        }
        value = if reader.takes(',') {
            if let Open::Dictionary(_, key) = &mut innermost {
                *key = reader.key()?;
            }
            open.push(innermost);
            reader.descend(&mut open)?
        } else {
            reader.close(innermost)?
        };
    }
    reader.skip_space();
    if reader.rest.is_empty() { Ok(value) } else { reader.fail("unexpected input after value") }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn fail<T>(self, message: &'static str) -> Reading<'a, T> {
        Err(Fault { message, rest: self.rest })
    }

    fn span(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|character| !belongs(character)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn skip_space(&mut self) {
        self.span(|character| matches!(character, ' ' | '\t' | '\r' | '\n'));
    }

    fn skips(&mut self, one_of: &[char]) -> bool {
        self.rest.strip_prefix(one_of).inspect(|rest| self.rest = rest).is_some()
    }

    fn takes(&mut self, mark: char) -> bool {
        self.skip_space();
        self.skips(&[mark])
    }

    /// Opens collections until it comes to a value that is complete.
    fn descend(&mut self, open: &mut Vec<Open>) -> Reading<'a, Object> {
        loop {
            if self.takes('[') {
                if self.takes(']') {
                    return Ok(Array::default().into());
                }
                open.push(Open::Array(Vec::new()));
            } else if self.takes('{') {
                if self.takes('}') {
                    return Ok(Dictionary::default().into());
                }
                open.push(Open::Dictionary(Vec::new(), self.key()?));
            } else {
                return self.scalar();
            }
        }
    }

    fn close(&mut self, collection: Open) -> Reading<'a, Object> {
        match collection {
            Open::Array(items) if self.takes(']') => Ok(Object::Array(items.into())),
            Open::Array(_) => self.fail(", or ] expected"),
            Open::Dictionary(entries, _) if self.takes('}') => {
                Ok(Object::Dictionary(entries.into_iter().collect()))
            }
            Open::Dictionary(..) => self.fail(", or } expected"),
        }
    }

    fn key(&mut self) -> Reading<'a, Str> {
        if !self.takes('"') {
            if !self.rest.starts_with(['[', '{']) {
                self.scalar()?;
            }
            return self.fail("string key expected");
        }
        let key = self.string()?;
        if self.takes(':') { Ok(key) } else { self.fail(": expected") }
    }

    fn scalar(&mut self) -> Reading<'a, Object> {
        let start = *self;
        if self.skips(&['"']) {
            return self.string().map(Object::from);
        } else if self.rest.starts_with(|first| matches!(first, '-' | '0'..='9')) {
            return self.number().map(Object::from);
        }
        match self.span(|letter| letter.is_ascii_lowercase()) {
            "null" => Ok(Object::Nil),
            "true" => Ok(true.into()),
            "false" => Ok(false.into()),
            "" => start.fail("value expected"),
            _ => start.fail("null or false or true expected"),
        }
    }

    fn digits(&mut self) -> bool {
        !self.span(|digit| digit.is_ascii_digit()).is_empty()
    }

    fn number(&mut self) -> Reading<'a, Number> {
        let start = *self;
        self.skips(&['-']);
        let mut is_complete = self.skips(&['0']) || self.digits();
        if self.skips(&['.']) {
            is_complete &= self.digits();
        }
        if self.skips(&['e', 'E']) {
            self.skips(&['+', '-']);
            is_complete &= self.digits();
        }
        match Number::parse(&start.rest[..start.rest.len() - self.rest.len()]) {
            _ if !is_complete => start.fail("digit expected"),
            Some(Ok(number)) => Ok(number),
            _ => start.fail("number format error"),
        }
    }

    /// After the opening quote.
    fn string(&mut self) -> Reading<'a, Str> {
        let mut text = String::new();
        loop {
            let plain = self.span(|character| !needs_escape(character));
            if self.skips(&['"']) {
                return Ok(if text.is_empty() { plain.into() } else { (text + plain).into() });
            }
            let is_escape = self.skips(&['\\']);
            if self.rest.is_empty() {
                return self.fail("missing trailing quote");
            } else if !is_escape {
                return self.fail("invalid character");
            }
            text.push_str(plain);
            self.escape(&mut text)?;
        }
    }

    /// After the backslash.
    fn escape(&mut self, text: &mut String) -> Reading<'a, ()> {
        if let Some(&(_, meaning)) = ESCAPES.iter().find(|(letter, _)| self.skips(&[*letter])) {
            text.push(meaning);
        } else if self.skips(&['u']) {
            // A run of them is read at once, as two may be the halves of one character.
            let mut units = vec![self.code_unit()?];
            while let Some(rest) = self.rest.strip_prefix("\\u") {
                self.rest = rest;
                units.push(self.code_unit()?);
            }
            text.push_str(&String::from_utf16_lossy(&units));
        } else {
            return self.fail("invalid escape sequence");
        }
        Ok(())
    }

    fn code_unit(&mut self) -> Reading<'a, u16> {
        (0..4).try_fold(0, |unit, _| {
            let digit = self.rest.chars().next().and_then(|digit| digit.to_digit(16));
            let Some(digit) = digit else { return self.fail("invalid hex character") };
            self.rest = &self.rest[1..];
            Ok(unit << 4 | digit as u16)
        })
    }
}
