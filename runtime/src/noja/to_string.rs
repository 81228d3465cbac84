//! `toString`, which differs from `print` on floats, types and functions, and asks maps first.

use super::arguments::{Parameter, first, scripted};
use super::describe;
use super::types::Kind;
use crate::embed::HostObject;
use crate::{Code, Context, Error, Result, Str, Value, View, float, memory, text};

/// What is left of a float after one decimal must exceed this for a second to be written.
const NEGLIGIBLE: f64 = 1e-8;

pub static TO_STRING: Code = scripted("toString", |_, arguments, cx| {
    let [value, use_method] = first(arguments);
    if value.as_map().is_some() && !Parameter("toString", 2).switch(use_method)? {
        return plain_to_string(value, cx).map(Value::from);
    }
    to_string(value, cx)
});

/// Gives whatever a map's own `toString` does, which need not be a string.
pub fn to_string(value: &Value, cx: &mut Context) -> Result<Value> {
    match call_method(value, "toString", cx) {
        Some(result) => result,
        None => plain_to_string(value, cx).map(Value::from),
    }
}

/// The result of `value->name()`, if `value` is a map with such a function.
pub(super) fn call_method(value: &Value, name: &str, cx: &mut Context) -> Option<Result<Value>> {
    let method = value.as_map()?.get(&name.into())?;
    let View::Function(function) = method.view() else { return None };
    Some(cx.rt.check_stack().and_then(|()| function.call(std::slice::from_ref(value), cx)))
}

/// Does not ask `value` itself for a method, but does ask its items.
pub fn plain_to_string(value: &Value, cx: &mut Context) -> Result<Str> {
    match value.view() {
        View::None => Ok("none".into()),
        View::Bool(truth) => Ok(bool_to_string(truth)),
        View::Int(number) => Ok(Str::of_integer(number)),
        View::Float(number) => float_to_string(number),
        View::Str(text) => Ok(text.clone()),
        _ => {
            let mut text = String::new();
            write_compound(&mut text, value, cx)?;
            Ok(text.into())
        }
    }
}

fn write_compound(text: &mut String, value: &Value, cx: &mut Context) -> Result<()> {
    cx.rt.check_stack().map_err(|_| {
        Error::new("`toString` cannot convert a collection that contains itself or is this deep")
    })?;
    match (value.view(), Kind::of(value)) {
        (View::List(list), _) => {
            memory::push_str(text, "[")?;
            for (position, item) in list.iter().take(list.len()).enumerate() {
                memory::push_str(text, if position == 0 { "" } else { ", " })?;
                write_item(text, &item, cx)?;
            }
            memory::push_str(text, "]")?;
        }
        (View::Map(map), _) => {
            memory::push_str(text, "{")?;
            for (position, (key, item)) in map.entries().take(map.len()).enumerate() {
                memory::push_str(text, if position == 0 { "" } else { ", " })?;
                write_item(text, &super::frozen(&key, &mut cx.rt)?, cx)?;
                memory::push_str(text, ": ")?;
                write_item(text, &item, cx)?;
            }
            memory::push_str(text, "}")?;
        }
        _ if let Some(object) = HostObject::of(value) => write_compound(text, &object.open()?, cx)?,
        (_, Kind::Type) => memory::push_str(text, "Type")?,
        (_, Kind::Function) => memory::push_str(text, "Func")?,
        (_, Kind::NativeFunction) => memory::push_str(text, "NFunc")?,
        _ => return Err(unconvertible(value)),
    }
    Ok(())
}

fn write_item(text: &mut String, item: &Value, cx: &mut Context) -> Result<()> {
    let written = match call_method(item, "toString", cx).transpose()? {
        Some(own) => own.to_str().ok_or_else(|| {
            Error::new(format!("an item's `toString` gave {}, not a string", describe(&own)))
        })?,
        None if item.container().is_some() => return write_compound(text, item, cx),
        None => plain_to_string(item, cx)?,
    };
    memory::push_str(text, &written)
}

pub fn bool_to_string(truth: bool) -> Str {
    if truth { "true".into() } else { "false".into() }
}

/// Cuts to one or two decimals, with the rounding errors that scripts have come to print.
pub fn float_to_string(number: f64) -> Result<Str> {
    let whole = float::floor_to_int(number.abs()).ok_or_else(|| unconvertible(&number.into()))?;
    let fraction = number.abs() - whole as f64;
    let tenths = (fraction / 0.1) as i64;
    let rest = fraction - 0.1 * tenths as f64;
    let sign = if number < 0.0 { text!("-") } else { Str::EMPTY };
    let hundredths =
        if rest > NEGLIGIBLE { Str::of_integer((rest / 0.01) as i64) } else { Str::EMPTY };
    Str::of_strings(&[
        sign,
        Str::of_integer(whole),
        text!("."),
        Str::of_integer(tenths),
        hundredths,
    ])
}

fn unconvertible(value: &Value) -> Error {
    Error::new(format!("`toString` cannot convert {}", describe(value)))
        .with_help("`print` can show any value")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_floats() {
        let cases = [(2.0, "2.0"), (0.3, "0.29"), (-1.5, "-1.5"), (-0.0, "0.0"), (0.001, "0.00")];
        for (number, text) in cases {
            assert_eq!(float_to_string(number).unwrap().as_str(), text);
        }
        assert!([f64::NAN, f64::INFINITY, 1e20].map(float_to_string).iter().all(Result::is_err));
    }
}
