//! How values print.

use std::fmt::Write;

use super::files::Files;
use super::instance;
use super::shape::Shaped;
use crate::{Error, Result, Runtime, Str, Value, View};

/// Arrays share their parts, so a small value can have an endless text.
const MAX_TEXT_BYTES: usize = 256 << 20;
/// How much of a string an error quotes.
const QUOTED_CHARACTERS: usize = 40;

pub fn of(value: &Value) -> Result<Str> {
    match value.as_str() {
        Some(text) => Ok(text.clone()),
        None => render(value, Style::Plain).map(Str::from),
    }
}

pub fn print(value: &Value, rt: &mut Runtime) -> Result<()> {
    match value.view() {
        View::Int(integer) => write!(rt.out, "{integer}"),
        View::Float(real) => write!(rt.out, "{real}"),
        _ => super::print(&of(value)?, rt),
    }
}

pub fn println(value: &Value, rt: &mut Runtime) -> Result<()> {
    print(value, rt)?;
    rt.out.write("\n")
}

/// Prints a value if there is one.
pub fn show(value: &Value, rt: &mut Runtime) -> Result<()> {
    if value.is_none() { Ok(()) } else { println(value, rt) }
}

/// Prints what the whole script has returned, if anything.
pub fn announce(value: &Value, rt: &mut Runtime) -> Result<()> {
    if value.is_none() {
        return Ok(());
    }
    write!(rt.out, "\nWorkflow returned value '{}'\n", render(value, Style::BareNames)?)
}

/// A value as an error names it, such as "the integer 5".
pub(super) fn describe(value: &Value) -> String {
    match value.view() {
        View::Bool(boolean) => format!("the boolean {boolean}"),
        View::Int(integer) => format!("the integer {integer}"),
        View::Float(real) => format!("the real {real:?}"),
        View::Str(text) if text.count() <= QUOTED_CHARACTERS => format!("the string {text:?}"),
        View::Str(text) => {
            format!("the string {:?}...", &text[..text.offset_of(QUOTED_CHARACTERS)])
        }
        _ => value.shape().to_string(),
    }
}

/// How datasets and results are written.
#[derive(Clone, Copy)]
enum Style {
    Plain,
    BareNames,
}

/// What is left to write, last first.
enum Piece {
    Text(&'static str),
    Value(Value),
}

fn render(value: &Value, style: Style) -> Result<String> {
    let mut text = String::new();
    let mut pending = vec![Piece::Value(value.clone())];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(piece) => text.push_str(piece),
            Piece::Value(value) => write_surface(&value, style, &mut text, &mut pending),
        }
        if text.len() > MAX_TEXT_BYTES {
            return Err(Error::new(format!(
                "the text of this value is over {} MiB long",
                MAX_TEXT_BYTES >> 20
            )));
        }
    }
    Ok(text)
}

/// Writes the start of `value`, and leaves the rest in `pending`.
fn write_surface(value: &Value, style: Style, text: &mut String, pending: &mut Vec<Piece>) {
    // Writing to a string cannot fail.
    let _ = match (value.view(), Files::of(value), style) {
        (View::Bool(boolean), ..) => write!(text, "{boolean}"),
        (View::Int(integer), ..) => write!(text, "{integer}"),
        (View::Float(real), ..) => write!(text, "{real}"),
        (View::Str(string), ..) => text.write_str(string),
        (_, Some(files), Style::BareNames) => text.write_str(files.name()),
        (_, Some(Files::Dataset(name)), _) => write!(text, "Data<{name}>"),
        (_, Some(Files::Result(name)), _) => write!(text, "IntermediateResult<{name}>"),
        (View::List(array), ..) => {
            pending.push(Piece::Text("]"));
            for (position, element) in array.to_vec().into_iter().enumerate().rev() {
                pending.push(Piece::Value(element));
                pending.extend((position > 0).then_some(Piece::Text(", ")));
            }
            text.write_str("[")
        }
        _ => instance(value).map_or(Ok(()), |(class, properties)| {
            pending.push(Piece::Text(if properties.is_empty() { "}" } else { " }" }));
            for (position, (name, value)) in class.fields.iter().zip(properties).enumerate().rev() {
                pending.push(Piece::Value(value));
                pending
                    .extend([" := ", name, if position > 0 { ", " } else { " " }].map(Piece::Text));
            }
            write!(text, "{} {{", class.name)
        }),
    };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brane::array_of;

    #[test]
    fn depth_costs_no_stack() {
        let deep = (0..200_000).fold(Value::from(1.5), |inner, _| array_of([inner]));
        assert_eq!(of(&deep).unwrap().len(), 400_003);
    }
}
