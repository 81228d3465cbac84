//! Signatures as a host writes them: `total(price: f64, items: &[String]) -> Result<f64>`.

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{FnArg, GenericArgument, Ident, PathArguments, ReturnType, Token};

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

#[derive(Clone)]
pub(crate) struct Parameter {
    pub name: String,
    pub kind: Kind,
    /// The type as it was written.
    pub rust: String,
}

#[derive(Clone)]
pub(crate) struct Signature {
    /// With dots, for a method of an object that the host offers: `Engine.Actor.move`.
    pub name: String,
    /// The `T` of a first parameter `&mut T`, which the script does not pass.
    pub state: Option<String>,
    /// `self` counts as an integer: the number of the object whose method this is.
    pub parameters: Vec<Parameter>,
    /// For a `Result`, the type in it.
    pub result: Parameter,
    pub is_fallible: bool,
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

    fn of(ty: &syn::Type) -> Self {
        let last_argument = || Box::new(type_arguments(ty).last().map_or(Self::Unknown, Self::of));
        match ty {
            syn::Type::Reference(reference) => Self::of(&reference.elem),
            syn::Type::Group(group) => Self::of(&group.elem),
            syn::Type::Slice(slice) => Self::List(Box::new(Self::of(&slice.elem))),
            syn::Type::Array(array) => Self::List(Box::new(Self::of(&array.elem))),
            syn::Type::Tuple(tuple) if tuple.elems.is_empty() => Self::Nothing,
            _ => match last_name(ty).as_deref().unwrap_or_default() {
                "bool" => Self::Bool,
                "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => Self::Integer,
                "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => Self::Integer,
                "f32" | "f64" => Self::Float,
                "str" | "String" | "char" => Self::Text,
                "Vec" => Self::List(last_argument()),
                "HashMap" | "BTreeMap" => Self::Map(last_argument()),
                "Option" => Self::Optional(last_argument()),
                _ => Self::Unknown,
            },
        }
    }
}

impl Parameter {
    pub fn new(name: &str, ty: &syn::Type) -> Self {
        Self { name: name.to_owned(), kind: Kind::of(ty), rust: written(ty) }
    }

    pub fn untyped(name: &str) -> Self {
        Self { name: name.to_owned(), kind: Kind::Unknown, rust: "_".to_owned() }
    }

    /// Whether this is the `self` of a method.
    pub fn is_self(&self) -> bool {
        self.name == "self"
    }
}

impl Signature {
    pub fn parse(text: &str) -> Result<Self, String> {
        Self::parse_tokens
            .parse_str(text)
            .map_err(|error| format!("cannot read the signature `{text}`: {error}"))
    }

    fn parse_tokens(input: ParseStream) -> syn::Result<Self> {
        let name =
            Punctuated::<_, Token![.]>::parse_separated_nonempty_with(input, Ident::parse_any)?;
        let list;
        syn::parenthesized!(list in input);
        let (mut state, mut parameters) = (None, Vec::new());
        // `self` may follow the state, which Rust's own rule for a whole signature would refuse.
        for (position, argument) in
            Punctuated::<FnArg, Token![,]>::parse_terminated(&list)?.iter().enumerate()
        {
            let FnArg::Typed(typed) = argument else {
                parameters.push(Parameter::new("self", &syn::parse_quote!(u64)));
                continue;
            };
            match &*typed.ty {
                syn::Type::Reference(reference) if reference.mutability.is_some() => {
                    if position > 0 {
                        return Err(list.error("only the first parameter can be a `&mut`"));
                    }
                    state = Some(reference.elem.to_token_stream().to_string());
                }
                ty => parameters.push(Parameter::new(&typed.pat.to_token_stream().to_string(), ty)),
            }
        }
        let result = match input.parse()? {
            ReturnType::Default => syn::parse_quote!(()),
            ReturnType::Type(_, ty) => *ty,
        };
        let is_fallible = last_name(&result).is_some_and(|name| name == "Result");
        let inner = type_arguments(&result).next().filter(|_| is_fallible);
        let result = Parameter::new("result", inner.unwrap_or(&result));
        let name = Vec::from_iter(name.iter().map(Ident::to_string)).join(".");
        Ok(Self { name, state, parameters, result, is_fallible })
    }
}

fn last_segment(ty: &syn::Type) -> Option<&syn::PathSegment> {
    match ty {
        syn::Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}

fn last_name(ty: &syn::Type) -> Option<String> {
    last_segment(ty).map(|segment| segment.ident.to_string())
}

/// The first two, since a third is a map's hasher.
fn type_arguments(ty: &syn::Type) -> impl Iterator<Item = &syn::Type> {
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
