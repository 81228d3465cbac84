//! A Rust type as a host has written it, and what that means to a script.

use syn::{GenericArgument, PathArguments};

use super::BridgedType;
use crate::ir::Type;

/// What a Rust type means to a script.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Nothing,
    Bool,
    Integer,
    Float,
    Text,
    List(Box<Kind>),
    /// By the kind of its values.
    Map(Box<Kind>),
    Optional(Box<Kind>),
    /// A type that says nothing by its name, or none at all.
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Passing {
    Owned,
    Shared,
    Mutable,
}

#[derive(Clone)]
pub(crate) struct Parameter {
    pub name: String,
    pub kind: Kind,
    pub passing: Passing,
    /// The type as it was written.
    pub rust: String,
    /// That without its `&` or `&mut`.
    pub target: String,
    /// Whether it is a struct or an enum with data of a bridge, or a collection of them.
    pub is_object: bool,
}

impl Kind {
    /// The type for a value of this kind in a language that infers its types.
    pub fn inferred_type(&self, has_integers: bool) -> Type {
        match self {
            Self::Nothing => Type::None,
            Self::Bool => Type::Bool,
            Self::Integer if has_integers => Type::Int,
            Self::Integer | Self::Float => Type::Float,
            Self::Text => Type::Str,
            _ => Type::Dynamic,
        }
    }

    fn of(ty: &syn::Type, bridged: &[BridgedType]) -> Self {
        let of = |ty| Self::of(ty, bridged);
        let last_argument = || Box::new(type_arguments(ty).last().map_or(Self::Unknown, of));
        match ty {
            syn::Type::Reference(reference) => of(&reference.elem),
            syn::Type::Group(group) => of(&group.elem),
            syn::Type::Slice(slice) => Self::List(Box::new(of(&slice.elem))),
            syn::Type::Array(array) => Self::List(Box::new(of(&array.elem))),
            syn::Type::Tuple(tuple) if tuple.elems.is_empty() => Self::Nothing,
            _ => match last_name(ty).as_deref().unwrap_or_default() {
                name if let Some(own) = bridged.iter().find(|it| it.ident == name) => {
                    if own.is_text() { Self::Text } else { Self::Unknown }
                }
                "bool" => Self::Bool,
                "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => Self::Integer,
                "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => Self::Integer,
                "f32" | "f64" => Self::Float,
                "str" | "String" | "char" => Self::Text,
                "Box" | "Rc" | "Arc" | "Cow" => *last_argument(),
                "Vec" | "VecDeque" | "BTreeSet" => Self::List(last_argument()),
                "HashSet" => {
                    Self::List(Box::new(type_arguments(ty).next().map_or(Self::Unknown, of)))
                }
                "HashMap" | "BTreeMap" => Self::Map(last_argument()),
                "Option" => Self::Optional(last_argument()),
                _ => Self::Unknown,
            },
        }
    }
}

impl Parameter {
    pub fn new(name: &str, ty: &syn::Type) -> Self {
        Self::bridged(name, ty, &[])
    }

    pub fn bridged(name: &str, ty: &syn::Type, bridged: &[BridgedType]) -> Self {
        let (passing, target) = match ty {
            syn::Type::Group(group) => return Self::bridged(name, &group.elem, bridged),
            syn::Type::Reference(it) if it.mutability.is_some() => (Passing::Mutable, &*it.elem),
            syn::Type::Reference(it) => (Passing::Shared, &*it.elem),
            _ => (Passing::Owned, ty),
        };
        let (name, kind) = (name.to_owned(), Kind::of(ty, bridged));
        let (rust, target) = (written(ty), written(target));
        let mut parameter = Self { name, kind, passing, rust, target, is_object: false };
        let mut objects = bridged.iter().filter(|it| !it.is_text());
        parameter.is_object = objects.any(|it| parameter.mentions(&it.ident.to_string()));
        parameter
    }

    /// An input of inline code whose type Rust is left to find.
    pub fn untyped(name: &str) -> Self {
        Self::new(name, &syn::parse_quote!(_))
    }

    pub fn mentions(&self, type_name: &str) -> bool {
        self.rust.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == type_name)
    }

    /// Whether this is the `self` of a method.
    pub fn is_self(&self) -> bool {
        self.name == "self"
    }
}

pub(super) fn item_of_vector(ty: &syn::Type) -> Option<&syn::Type> {
    type_arguments(ty).next().filter(|_| last_name(ty).is_some_and(|name| name == "Vec"))
}

fn last_segment(ty: &syn::Type) -> Option<&syn::PathSegment> {
    match ty {
        syn::Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}

pub(super) fn last_name(ty: &syn::Type) -> Option<String> {
    last_segment(ty).map(|segment| segment.ident.to_string())
}

/// The first two, since a third is a map's hasher.
pub(super) fn type_arguments(ty: &syn::Type) -> impl Iterator<Item = &syn::Type> {
    let arguments = last_segment(ty).and_then(|segment| match &segment.arguments {
        PathArguments::AngleBracketed(arguments) => Some(&arguments.args),
        _ => None,
    });
    let types = arguments.into_iter().flatten().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    });
    types.take(2)
}

/// A type as people write it, without a space between all of its tokens.
fn written(ty: &syn::Type) -> String {
    let alias = prettyplease::unparse(&syn::parse_quote!(type T = #ty;));
    alias.trim_start_matches("type T = ").trim_end().trim_end_matches(';').to_owned()
}

#[cfg(test)]
mod tests {
    use super::Parameter;

    #[test]
    fn a_type_is_named_as_people_write_it() {
        let parameter = Parameter::new("limits", &syn::parse_quote!(&[Option<i32>]));
        assert_eq!(parameter.rust, "&[Option<i32>]");
    }
}
