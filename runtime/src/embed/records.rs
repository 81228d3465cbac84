//! Data as the fields of a record or a struct.

use super::{Data, Form, FromScript, Key};
use crate::{Result, Str};

impl Data {
    /// The values of these keys, which must be all that a map has. An object may have more.
    pub fn into_fields<const N: usize>(self, keys: [&str; N]) -> Result<[Self; N]> {
        crate::present(self.into_named(&keys)?.try_into().ok())
    }

    pub(crate) fn into_named(self, keys: &[&str]) -> Result<Vec<Self>> {
        let is_object = matches!(&self, Self::Object(it) if matches!(it.form()?, Form::Object(..)));
        let entries = match self.opened()? {
            Self::Map(entries) => entries,
            other => return Err(other.mismatch("a record")),
        };
        let mut fields = vec![Self::None; keys.len()];
        for (key, value) in entries {
            let key = Key::of(key)?.name();
            let position = keys.iter().position(|&known| known == &*key);
            match position.or_else(|| keys.iter().position(|known| are_one_name(known, &key))) {
                Some(position) => fields[position] = value,
                None if is_object => {}
                None => return Err(Self::refusal(format!("the record has no field `{key}`"))),
            }
        }
        Ok(fields)
    }

    /// For an enum of the host's: the name of a variant, which is all of it or its entry `variant`,
    /// and a map of its fields.
    pub fn into_variant(self, wanted: &str) -> Result<(Str, Self)> {
        let is_name = |key: &Self| matches!(key, Self::Text(key) if key.as_str() == "variant");
        match self {
            Self::Text(name) => Ok((name, Self::Map(Vec::new()))),
            Self::Map(mut entries)
                if let Some(at) = entries.iter().position(|it| is_name(&it.0)) =>
            {
                entries
                    .remove(at)
                    .1
                    .into_variant(wanted)
                    .map(|(name, _)| (name, Self::Map(entries)))
            }
            other => Err(other.mismatch(wanted)),
        }
    }

    /// Converts a field of a host's type, and names it in the error.
    pub fn into_field<T: FromScript>(self, name: &str) -> Result<T> {
        T::from_script(self).map_err(|it| Self::refusal(format!("in `{name}`: {}", it.message())))
    }

    pub fn from_fields<const N: usize>(fields: [(&str, Self); N]) -> Self {
        Self::Map(fields.into_iter().map(|(key, value)| (Self::Text(key.into()), value)).collect())
    }
}

/// Whether they differ only as snake case does from camel case.
fn are_one_name(left: &str, right: &str) -> bool {
    let letters = |name: &str| name.replace('_', "").to_lowercase();
    letters(left) == letters(right)
}
