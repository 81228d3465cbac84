//! Puts a regular expression of Neon's into the syntax of the regex crate.
//!
//! The two differ in detail: Neon's classes and its idea of case are ASCII, `[` and `&&` mean
//! nothing inside a class, `{,3}` is a count, and `\<` is a plain character. So each character
//! that stands for itself is written by its number, and nothing is passed on unread.

use std::fmt::Write;
use std::ops::RangeInclusive;

/// The messages are those that Neon's interpreter gives.
#[derive(Debug, PartialEq)]
pub struct Fault {
    /// Counted in characters.
    pub index: usize,
    pub message: String,
}

enum Member {
    Character(char),
    /// In the regex crate's syntax, for use inside brackets.
    Class(&'static str),
}

pub fn translate(pattern: &str, ignores_case: bool) -> Result<String, Fault> {
    let pattern = Vec::from_iter(pattern.chars());
    Translator { pattern: &pattern, index: 0, ignores_case, out: String::new() }.run()
}

struct Translator<'a> {
    pattern: &'a [char],
    index: usize,
    ignores_case: bool,
    out: String,
}

impl Translator<'_> {
    fn next(&mut self) -> Option<char> {
        self.pattern.get(self.index).copied().inspect(|_| self.index += 1)
    }

    fn takes(&mut self, wanted: char) -> bool {
        self.pattern.get(self.index) == Some(&wanted) && self.next().is_some()
    }

    fn fault_ahead(&self, message: &str) -> Fault {
        Fault { index: self.index, message: message.into() }
    }

    fn fault_behind(&self, message: &str) -> Fault {
        Fault { index: self.index - 1, message: message.into() }
    }

    fn run(mut self) -> Result<String, Fault> {
        // Where in the output each open group starts, and what a quantifier would repeat.
        let (mut groups, mut repeatable) = (Vec::new(), None);
        while let Some(character) = self.next() {
            let previous = repeatable.replace(self.out.len());
            match character {
                '?' | '*' | '+' | '{' => {
                    let why = "quantifier must follow repeatable element";
                    self.repeat(previous.ok_or_else(|| self.fault_behind(why))?, character)?;
                    repeatable = previous;
                }
                '(' => {
                    groups.extend(repeatable.take());
                    self.open_group()?;
                }
                ')' => {
                    let start = groups.pop().ok_or_else(|| self.fault_behind("unexpected )"))?;
                    repeatable = Some(start);
                    self.out.push(')');
                }
                '|' => {
                    repeatable = None;
                    self.out.push('|');
                }
                '^' | '$' | '.' => self.out.push(character),
                '[' => self.class()?,
                _ => {
                    let member = self.member(character, false)?;
                    self.out.push('[');
                    self.write_member(&member);
                    self.out.push(']');
                }
            }
        }
        if groups.is_empty() {
            Ok(self.out)
        } else {
            Err(self.fault_ahead("unterminated parenthesis"))
        }
    }

    fn open_group(&mut self) -> Result<(), Fault> {
        self.out.push('(');
        if !self.takes('?') {
            return Ok(());
        }
        match self.next() {
            Some(':') => self.out.push_str("?:"),
            Some(_) => return Err(self.fault_behind("unknown extended modifier")),
            None => return Err(self.fault_ahead("expected character after (?")),
        }
        Ok(())
    }

    /// Repeats the output from `start` on.
    fn repeat(&mut self, start: usize, quantifier: char) -> Result<(), Fault> {
        self.out.insert_str(start, "(?:");
        self.out.extend([')', quantifier]);
        if quantifier == '{' {
            let least = self.count().unwrap_or(0);
            let most = if self.takes(',') { self.count() } else { Some(least) };
            if !self.takes('}') {
                return Err(self.fault_ahead("} expected"));
            }
            let most = most.map(|most| most.max(least).to_string()).unwrap_or_default();
            self.out.push_str(&format!("{least},{most}}}"));
        }
        if self.takes('?') {
            self.out.push('?');
        }
        Ok(())
    }

    fn count(&mut self) -> Option<u32> {
        let mut count = None;
        while let Some(digit) = self.pattern.get(self.index).and_then(|it| it.to_digit(10)) {
            count = Some(count.unwrap_or(0_u32).saturating_mul(10).saturating_add(digit));
            self.index += 1;
        }
        count
    }

    /// After the `[`. A `]` that comes first stands for itself, as does a `-` at either end.
    fn class(&mut self) -> Result<(), Fault> {
        let opening = if self.takes('^') { "[^" } else { "[" };
        self.out.push_str(opening);
        loop {
            let member = self.class_member()?;
            self.write_member(&member);
            if let Member::Character(first) = member
                && let ['-', after, ..] = self.pattern[self.index..]
                && after != ']'
            {
                self.index += 1;
                match self.class_member()? {
                    Member::Character(last) => self.write_characters(first..=last),
                    Member::Class(_) => return Err(self.fault_behind("unknown escape character")),
                }
            }
            if self.takes(']') {
                self.out.push(']');
                return Ok(());
            }
        }
    }

    fn class_member(&mut self) -> Result<Member, Fault> {
        let first = self.next().ok_or_else(|| self.fault_ahead("unterminated character class"))?;
        self.member(first, true)
    }

    /// What `first` stands for, with the rest of its escape if it begins one.
    fn member(&mut self, first: char, is_in_class: bool) -> Result<Member, Fault> {
        use Member::{Character, Class};
        if first != '\\' {
            return Ok(Character(first));
        }
        let letter =
            self.next().ok_or_else(|| self.fault_ahead("expected character after backslash"))?;
        Ok(match letter {
            'd' => Class("0-9"),
            'D' => Class("[^0-9]"),
            's' => Class(r"\f\n\r\t\x20"),
            'S' => Class(r"[^\f\n\r\t\x20]"),
            'w' => Class("[:word:]"),
            'W' => Class("[:^word:]"),
            'b' if is_in_class => Character('\x08'),
            'e' => Character('\x1b'),
            'f' => Character('\x0c'),
            'n' => Character('\n'),
            'r' => Character('\r'),
            't' => Character('\t'),
            'x' => Character(self.code()?),
            '1'..='9' if !is_in_class => Err(self.fault_behind("backreferences not supported"))?,
            _ if letter.is_ascii_alphanumeric() => {
                Err(self.fault_behind("unknown escape character"))?
            }
            _ => Character(letter),
        })
    }

    /// After `\x`.
    fn code(&mut self) -> Result<char, Fault> {
        let digits = String::from_iter(self.pattern[self.index..].iter().take(2));
        let code = u8::from_str_radix(&digits, 16).ok().filter(|_| !digits.starts_with('+'));
        let code =
            code.ok_or_else(|| self.fault_behind(&format!("invalid hex characters: {digits}")))?;
        self.index += digits.len();
        Ok(code.into())
    }

    fn write_member(&mut self, member: &Member) {
        match *member {
            Member::Character(character) => self.write_characters(character..=character),
            Member::Class(class) => self.out.push_str(class),
        }
    }

    fn write_characters(&mut self, range: RangeInclusive<char>) {
        let (first, last) = (u32::from(*range.start()), u32::from(*range.end()));
        if first <= last {
            let _ = write!(self.out, r"\x{{{first:x}}}-\x{{{last:x}}}");
        }
        if self.ignores_case {
            let letters = ('A'..='z').filter(|it| it.is_ascii_alphabetic() && range.contains(it));
            self.out
                .extend(letters.flat_map(|it| [it.to_ascii_lowercase(), it.to_ascii_uppercase()]));
        }
    }
}
