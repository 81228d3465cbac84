//! serde types, in the forms that serde has for people: an address is a string, not four bytes.

mod read;
mod write;

use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Data, FromScript, IntoScript};
use crate::{Error, Result};

/// Lets any serde type cross to and from a script, as a copy. A struct is a map or a record there.
///
/// ```
/// # use ferrify_runtime::{IntoScript, Serde};
/// # fn script_function(_: impl IntoScript) {}
/// script_function(Serde(std::time::Duration::from_secs(5)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T: Serialize> IntoScript for Serde<T> {
    fn to_script(&self) -> Result<Data> {
        serde_path_to_error::serialize(&self.0, write::Writer).map_err(failure)
    }
}

impl<T: DeserializeOwned> FromScript for Serde<T> {
    fn from_script(data: Data) -> Result<Self> {
        serde_path_to_error::deserialize(read::Reader::of(data)).map(Self).map_err(failure)
    }
}

type Refusal = serde::de::value::Error;

fn refusal(error: Error) -> Refusal {
    serde::de::Error::custom(error.message())
}

fn failure(error: serde_path_to_error::Error<impl Display>) -> Error {
    Data::refusal(match error.path().iter().len() {
        0 => error.inner().to_string(),
        _ => format!("in `{}`: {}", error.path(), error.inner()),
    })
}
