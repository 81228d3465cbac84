//! Closes up what prettyplease has broken over lines. It has a narrow margin, and gives each argument
//! a line of its own as soon as they do not all fit.

const WIDTH: usize = 100;
const INDENT: usize = 4;
/// Items that are no longer than this on average share their lines.
const SHORT_ITEM: usize = 28;
/// A longer list is left as it is, which keeps the work linear.
const MAX_ITEMS: usize = 64;

#[derive(Default)]
pub(super) struct Lines(Vec<(usize, String)>);

impl Lines {
    pub fn push(&mut self, mut indent: usize, text: String) {
        if !continues(&text) && text != "{" {
            self.join_chain();
        }
        let opener = match text.chars().next() {
            Some(')') => Some('('),
            Some(']') => Some('['),
            Some('}') => Some('{'),
            Some('>') if !continues(&text) => Some('<'),
            _ => None,
        };
        if text == "{"
            && self.join_chain()
            && let Some((_, head)) = self.0.last_mut().filter(|(at, _)| *at == indent)
        {
            return *head += " {";
        }
        if opener.is_some() && self.pull_up(indent).is_some() {
            indent -= INDENT;
        }
        let joined = opener.and_then(|it| self.join_list(indent, it, &text));
        if joined.or_else(|| self.join_block(indent, &text)).is_none() {
            self.0.push((indent, text));
        }
    }

    pub fn into_text(mut self) -> String {
        self.join_chain();
        let line = |(indent, text): (usize, String)| {
            format!("{:1$}{text}\n", "", if text.is_empty() { 0 } else { indent })
        };
        self.0.into_iter().map(line).collect()
    }

    /// Makes one line of the last ones, if they go on from each other and fit. Tells whether it has.
    fn join_chain(&mut self) -> bool {
        let links =
            self.0.iter().rev().take(MAX_ITEMS).take_while(|(_, text)| continues(text)).count();
        let Some(start) = self.0.len().checked_sub(links + 1).filter(|_| links > 0) else {
            return false;
        };
        let (indent, joined) = (self.0[start].0, chain(&self.0[start..]));
        let is_whole = !joined.starts_with("//")
            && self.0[start + 1..].iter().all(|(at, _)| *at == indent + INDENT)
            && !joined.ends_with(['(', '[', '{']);
        if !is_whole || indent + joined.len() + 2 > WIDTH {
            return false;
        }
        self.0.truncate(start);
        self.0.push((indent, joined));
        true
    }

    /// Moves the start of what is about to be closed to the end of the line that it goes on from.
    fn pull_up(&mut self, indent: usize) -> Option<()> {
        let length = self
            .0
            .iter()
            .rev()
            .take(MAX_ITEMS)
            .position(|(at, text)| *at <= indent && !text.is_empty())?;
        let start = self.0.len() - 1 - length;
        let links = self.0[..=start]
            .iter()
            .rev()
            .take_while(|(at, text)| *at == indent && continues(text))
            .count();
        let first = start.checked_sub(links).filter(|_| links > 0)?;
        let joined = chain(&self.0[first..=start]);
        // A test that takes several lines is easier to read with each operator at the start of one.
        let is_test = joined.starts_with(['i', 'w', '}'])
            && self.0[first + 1..=start].iter().any(|(_, it)| it.starts_with(['&', '|']));
        if self.0[first].0 + INDENT != indent
            || indent + joined.len() > WIDTH
            || is_test
            || joined.starts_with("//")
        {
            return None;
        }
        self.0[start + 1..].iter_mut().for_each(|(at, _)| *at = at.saturating_sub(INDENT));
        self.0.splice(first..=start, [(indent - INDENT, joined)]);
        Some(())
    }

    /// Makes one line of an arm, or of the `else` of a `let`, that has one line in its braces.
    fn join_block(&mut self, indent: usize, end: &str) -> Option<()> {
        let [.., (at, head), (inner, body)] = &self.0[..] else { return None };
        let leaves = ["return", "break", "continue"].iter().any(|word| body.starts_with(word));
        let value = if leaves { body.trim_end_matches(';') } else { body };
        let joined = match (head.strip_suffix(" => {"), end) {
            _ if *at != indent
                || *inner <= indent
                || value.ends_with([';', '}'])
                || body.starts_with("//") =>
            {
                return None;
            }
            (Some(pattern), "}") => format!("{pattern} => {value},"),
            (_, "};") if head.starts_with("let Some") && head.ends_with(" else {") => {
                format!("{head} {value} }};")
            }
            _ => return None,
        };
        (indent + joined.len() <= WIDTH).then(|| {
            self.0.truncate(self.0.len() - 2);
            self.0.push((indent, joined));
        })
    }

    /// Does nothing unless the last lines are the items of a list that `end` closes, each on one line.
    fn join_list(&mut self, indent: usize, opener: char, end: &str) -> Option<()> {
        let is_item = |(at, text): &&(usize, String)| {
            *at == indent + INDENT
                && text.ends_with(',')
                && !text.starts_with(['/', '#', ')', ']', '}'])
        };
        let count = self.0.iter().rev().take(MAX_ITEMS).take_while(is_item).count();
        let start = self.0.len().checked_sub(count + 1).filter(|_| count > 0)?;
        let ((at, head), items) =
            (&self.0[start], Vec::from_iter(self.0[start + 1..].iter().map(|(_, it)| it.as_str())));
        let is_literal = || {
            !["struct ", "enum ", "match "].iter().any(|word| head.contains(word))
                && !items[0].contains("=>")
        };
        if *at != indent
            || head.starts_with("//")
            || !head.ends_with(opener)
            || opener == '{' && !is_literal()
        {
            return None;
        }
        let (all, space) = (items.join(" "), if opener == '{' { " " } else { "" });
        let joined = format!("{head}{space}{}{space}{end}", &all[..all.len() - 1]);
        if indent + joined.len() <= WIDTH {
            self.0.truncate(start);
            self.0.push((indent, joined));
            return Some(());
        } else if opener == '{'
            || all.len() > SHORT_ITEM * count && indent + INDENT + all.len() > WIDTH
        {
            return None;
        }
        for (at, item) in self.0.split_off(start + 1) {
            match self.0[start + 1..].last_mut() {
                Some((_, line)) if at + line.len() + 1 + item.len() <= WIDTH => {
                    *line += &format!(" {item}")
                }
                _ => self.0.push((at, item)),
            }
        }
        None
    }
}

fn chain(lines: &[(usize, String)]) -> String {
    let link = |(_, text): &(usize, String)| {
        if text.starts_with('.') { text.clone() } else { format!(" {text}") }
    };
    lines.iter().map(link).collect::<String>().trim_start().to_owned()
}

/// Whether a line starts with a method or an operator that is applied to the one before.
fn continues(text: &str) -> bool {
    let operator = text.split(' ').next().unwrap_or_default();
    text.starts_with('.') && !text.starts_with("..")
        || matches!(
            operator,
            "&&" | "||"
                | "+"
                | "-"
                | "*"
                | "/"
                | "%"
                | "=="
                | "!="
                | "<"
                | "<="
                | ">"
                | ">="
                | "as"
                | "+="
                | "-="
                | "*="
                | "/="
        )
}
