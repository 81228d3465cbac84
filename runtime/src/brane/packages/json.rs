//! The arguments of an action, as compact JSON.

use crate::brane::files::Files;
use crate::brane::instance;
use crate::{Result, Value, View};

/// `locate` gives the path at which the action sees a dataset or a result.
///
/// The recursion goes no deeper than the type that the manifest declares.
pub(super) fn of(
    value: &Value,
    locate: &mut dyn FnMut(&Files) -> Result<String>,
) -> Result<String> {
    if let Some(files) = Files::of(value) {
        return Ok(string(&locate(files)?));
    }
    if let Some((class, properties)) = instance(value) {
        let properties = class.fields.iter().zip(&properties);
        let properties =
            properties.map(|(name, value)| Ok(format!("{}:{}", string(name), of(value, locate)?)));
        return Ok(format!(
            "[{},{{{}}}]",
            string(class.name),
            properties.collect::<Result<Vec<_>>>()?.join(",")
        ));
    }
    Ok(match value.view() {
        View::Bool(boolean) => boolean.to_string(),
        View::Int(integer) => integer.to_string(),
        View::Float(real) if real.is_finite() => format!("{real:?}"),
        View::Str(text) => string(text),
        View::List(array) => {
            let elements = array.iter().map(|element| of(&element, locate));
            format!("[{}]", elements.collect::<Result<Vec<_>>>()?.join(","))
        }
        _ => "null".to_owned(),
    })
}

pub(super) fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\t' => quoted.push_str("\\t"),
            ..' ' => quoted.push_str(&format!("\\u{:04x}", u32::from(character))),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brane::{array_of, files};

    #[test]
    fn keeps_reals_real_and_text_quoted() {
        let reals = array_of([2.0.into(), 1e21.into(), f64::NAN.into()]);
        let value = array_of([reals, "é\"\\\n\0".into(), files::dataset(&"d".into())]);
        let json = of(&value, &mut |files| Ok(format!("/data/{}", files.name()))).unwrap();
        assert_eq!(json, r#"[[2.0,1e21,null],"é\"\\\n\u0000","/data/d"]"#);
    }
}
