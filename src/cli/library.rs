//! The signatures that `emit --lib` is given.

use std::sync::Arc;

use super::emit::MOST_NAMED;
use super::failure::{Failure, Result};
use crate::host::{Host, Parameter, Signature};
use crate::ir::{Export, Program};

pub(super) fn host_with(signatures: &[String]) -> Result<Arc<Host>> {
    let mut host = Host::default();
    for text in signatures {
        let example = "write it as in `total(price: f64, count: i64) -> f64`";
        let signature = Signature::parse(text).map_err(|it| Failure::usage(it).help(example))?;
        let mut values = signature.parameters.iter().chain(std::iter::once(&signature.result));
        let is_result = |it: &Parameter| std::ptr::eq(it, &signature.result);
        let is_plain = signature.state.is_none() && !signature.is_fallible;
        if !is_plain
            || values
                .any(|it| !syn::parse_str(&it.rust).is_ok_and(|ty| can_cross(&ty, !is_result(it))))
        {
            return Err(Failure::usage(format!("a library cannot have the signature `{text}`"))
                .help("use bool, numbers, String, Vec, Option, HashMap, BTreeMap and tuples; a parameter can also be a `&str` or a slice"));
        }
        if host.signature(&signature.name, signature.parameters.len()).is_some() {
            return Err(Failure::usage(format!(
                "there are two signatures for `{}`",
                signature.name
            )));
        }
        host.add_signature(signature);
    }
    Ok(Arc::new(host))
}

/// Whether the embedding API converts the type, and the library can name it.
fn can_cross(ty: &syn::Type, can_borrow: bool) -> bool {
    const SCALARS: &str = "bool f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize String";
    let is_owned = |ty: &syn::Type| can_cross(ty, false);
    match ty {
        syn::Type::Tuple(tuple) => {
            tuple.elems.len() != 1 && tuple.elems.len() <= 4 && tuple.elems.iter().all(is_owned)
        }
        syn::Type::Reference(it)
            if can_borrow && it.lifetime.is_none() && it.mutability.is_none() =>
        {
            match &*it.elem {
                syn::Type::Slice(slice) => is_owned(&slice.elem),
                syn::Type::Path(path) if path.path.is_ident("str") => true,
                other => is_owned(other),
            }
        }
        syn::Type::Path(path) if path.qself.is_none() && path.path.segments.len() == 1 => {
            let syn::PathSegment { ident, arguments } = &path.path.segments[0];
            let arguments = match arguments {
                syn::PathArguments::AngleBracketed(list) => Vec::from_iter(&list.args),
                _ => Vec::new(),
            };
            let are_owned = arguments
                .iter()
                .all(|it| matches!(it, syn::GenericArgument::Type(it) if is_owned(it)));
            let is_key = |it: &syn::GenericArgument| matches!(it, syn::GenericArgument::Type(syn::Type::Path(it)) if it.path.is_ident("String") || it.path.is_ident("i64"));
            are_owned
                && match (&*ident.to_string(), &arguments[..]) {
                    ("Vec" | "Option", [_]) => true,
                    ("HashMap" | "BTreeMap", [key, _]) => is_key(key),
                    (name, arguments) => {
                        arguments.is_empty() && SCALARS.split(' ').any(|it| it == name)
                    }
                }
        }
        _ => false,
    }
}

pub(super) fn check_is_defined(signature: &Signature, program: &Program) -> Result<()> {
    let (name, count, exports) =
        (&signature.name, signature.parameters.len(), &program.exports[1..]);
    if exports.iter().any(|it| signature.answers_to(&it.name) && it.declared.0.len() == count) {
        return Ok(());
    }
    let describe = |it: &Export| format!("`{}` with {}", it.name, it.declared.0.len());
    let known = Vec::from_iter(exports.iter().take(MOST_NAMED).map(describe)).join(", ");
    let failure =
        Failure::usage(format!("the script offers no function `{name}` with {count} parameters"));
    Err(if known.is_empty() { failure } else { failure.help(format!("it offers {known}")) })
}
