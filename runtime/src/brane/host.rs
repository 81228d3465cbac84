//! The values that a Rust program can give to an embedded script.

use super::array::uniform;
use crate::embed::{Data, Dialect, Embed, Form};
use crate::{List, Reflection, Result, Runtime, Value};

/// An instance reaches the host as a map of its properties, and a map or a struct of the host's
/// becomes an instance of the class that has its keys for properties.
pub static DIALECT: Dialect = Dialect { to_value, ..Dialect::PLAIN };

fn to_value(data: Data, rt: &mut Runtime) -> Result<Value> {
    if let Data::Object(hosted) = &data
        && let Form::Object(own, ..) = hosted.form()?
        && let Some(class) = rt.classes().find(|class| class.name == own.name)
    {
        return instance_of(class, data, rt);
    }
    let data = data.opened()?;
    match data {
        Data::Handle(_) | Data::Closure(_) => Err(data.mismatch("a value of BraneScript")),
        Data::Map(_) => instance(data, rt),
        Data::List(elements) => {
            let elements = elements.into_iter().map(|element| match element {
                Data::None => Err(element.mismatch("an element of an array")),
                _ => Value::from_data(element, rt),
            });
            uniform(elements.collect::<Result<List<_>>>()?).map(Value::from)
        }
        _ => (Dialect::PLAIN.to_value)(data, rt),
    }
}

fn instance(map: Data, rt: &mut Runtime) -> Result<Value> {
    let count = if let Data::Map(entries) = &map { entries.len() } else { 0 };
    let fits = |class: &&Reflection| {
        class.fields.len() == count && map.clone().into_named(class.fields).is_ok()
    };
    let class = rt.classes().find(fits).ok_or_else(|| {
        Data::refusal("no class of the script has the keys of this map or struct for properties")
            .with_help("BraneScript has no maps: declare a class, or pass the values one by one")
    })?;
    instance_of(class, map, rt)
}

fn instance_of(class: &Reflection, data: Data, rt: &mut Runtime) -> Result<Value> {
    let parts = data.into_named(class.fields)?.into_iter().map(|part| Value::from_data(part, rt));
    (class.build)(&parts.collect::<Result<Vec<_>>>()?).ok_or_else(|| {
        Data::refusal(format!(
            "the host's values do not have the types of the properties of `{}`",
            class.name
        ))
    })
}
