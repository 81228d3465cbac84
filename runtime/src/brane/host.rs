//! The values that a Rust program can give to an embedded script.

use super::array::uniform;
use crate::embed::{Data, Dialect, Embed};
use crate::{Error, List, Result, Runtime, Value};

/// An instance reaches the host as a map of its properties, but no map can come back.
pub static DIALECT: Dialect = Dialect { to_value, to_data: Dialect::PLAIN.to_data };

fn to_value(data: Data, rt: &mut Runtime) -> Result<Value> {
    match data {
        Data::Map(_) => Err(Error::new("a map cannot be passed to BraneScript")
            .with_help("pass its values one by one, or as a list")),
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
