//! Typed access to a struct that the host lends with `&`, and to the structs and vectors in it.
//!
//! This is only for speed. A view that is used in any other way is boxed, and is then an object of
//! the host like any other.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use indexmap::IndexSet;

use super::parameter::item_of_vector;
use super::{BridgedType, Kind, Parameter, Passing, camel_case};
use crate::ir::{Ownership, Type};

#[derive(Clone, Default)]
pub(crate) struct Views {
    /// The Rust types. Generated code has an alias for the view of each.
    pub types: IndexSet<String>,
    /// These are numbered after the host's functions.
    pub accessors: Vec<Accessor>,
}

/// Reads a field or an item.
#[derive(Clone)]
pub(crate) struct Accessor {
    /// The position of its type.
    pub whole: usize,
    /// As Rust spells it. A vector has none, and takes an index.
    pub field: Option<String>,
    /// The names of the field in a script.
    pub keys: Vec<String>,
    pub gives: Type,
}

impl Views {
    /// Adds a type if it is one of the structs, or a vector of what can be read, and gives its view.
    pub(super) fn add(&mut self, ty: &syn::Type, structs: &[BridgedType]) -> Option<Type> {
        let written = Parameter::new("", ty);
        if let Some(known) = self.types.get_index_of(&written.target) {
            return Some(Self::view(known));
        }
        let parts = match structs.iter().find(|it| it.ident == written.target && !it.is_enum) {
            Some(found) => {
                Vec::from_iter(found.variants[0].fields.iter().map(|it| (Some(it), &it.ty)))
            }
            None => vec![(None, item_of_vector(ty)?)],
        };
        if parts.iter().any(|(field, item)| field.is_none() && self.part(item, structs).is_none()) {
            return None;
        }
        let (whole, _) = self.types.insert_full(written.target);
        for (field, ty) in parts {
            let Some(gives) = self.part(ty, structs) else { continue };
            let keys =
                field.iter().flat_map(|it| [it.name.clone(), camel_case(&it.name)]).collect();
            let field = field.map(|it| quote::ToTokens::to_token_stream(&it.member).to_string());
            self.accessors.push(Accessor { whole, field, keys, gives });
        }
        Some(Self::view(whole))
    }

    fn part(&mut self, ty: &syn::Type, structs: &[BridgedType]) -> Option<Type> {
        match Parameter::bridged("", ty, structs).kind {
            kind @ (Kind::Bool | Kind::Integer | Kind::Float | Kind::Text) => {
                Some(kind.inferred_type(true))
            }
            _ => self.add(ty, structs),
        }
    }

    pub(super) fn of(&self, parameter: &Parameter) -> Option<Type> {
        let is_struct = parameter.passing == Passing::Shared && parameter.kind == Kind::Unknown;
        self.types.get_index_of(&parameter.target).filter(|_| is_struct).map(Self::view)
    }

    pub fn view(position: usize) -> Type {
        Type::native(Self::alias(position), Vec::new(), Ownership::Copy)
    }

    /// The IR takes paths that live for ever, so each is kept once.
    pub fn alias(position: usize) -> &'static str {
        static ALIASES: Mutex<BTreeMap<usize, &str>> = Mutex::new(BTreeMap::new());
        let mut aliases = ALIASES.lock().unwrap_or_else(PoisonError::into_inner);
        aliases.entry(position).or_insert_with(|| format!("Host_View{position}").leak())
    }
}
