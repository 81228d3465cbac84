//! The names of a script's module and methods. Rust programs are written against these, so they
//! follow rules of their own, which do not change with those for the script's inner code.

use std::collections::HashSet;
use std::path::Path;

use heck::ToSnakeCase;
use proc_macro2::{Ident, Span};

use crate::ir::Program;

/// The methods that every `Script` has.
const TAKEN: [&str; 3] = ["load", "load_with", "state"];

/// A function with one of these names answers to it with an underscore too, and a module only so.
const ALSO_WITH_UNDERSCORE: [&str; 14] = [
    "argument",
    "call",
    "call_for",
    "cx",
    "drop",
    "equal_contents",
    "fill",
    "gen",
    "main",
    "present",
    "reset_steps",
    "take_step",
    "start",
    "stored_in",
];

/// Keywords that `r#` does not escape.
const NEVER_RAW: [&str; 3] = ["crate", "self", "super"];

const MAX_LENGTH: usize = 48;

/// In snake case, and never a keyword.
pub(crate) fn released_name(name: &str) -> String {
    let ascii: String = name.chars().map(|c| if c.is_ascii() { c } else { '_' }).collect();
    let mut name = ascii.to_snake_case();
    name.truncate(MAX_LENGTH);
    let name = name.trim_end_matches('_');
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        format!("n{name}")
    } else if ALSO_WITH_UNDERSCORE.contains(&name) || syn::parse_str::<Ident>(name).is_err() {
        format!("{name}_")
    } else {
        name.to_owned()
    }
}

/// Numbers the names that are taken.
pub(super) fn distinct<'a>(names: impl Iterator<Item = &'a str>, taken: &[&str]) -> Vec<Ident> {
    let mut taken: HashSet<String> = taken.iter().map(|&name| name.to_owned()).collect();
    let mut free = |name: &str| {
        let first = released_name(name);
        let numbered = (2..).map(|number| format!("{}_{number}", first.trim_end_matches('_')));
        [first.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.clone()))
    };
    names.filter_map(&mut free).map(|name| Ident::new(&name, Span::call_site())).collect()
}

/// For each export after the entry: its method, and another name for that which the docs hide.
pub(super) fn methods(program: &Program) -> Vec<(Ident, Option<Ident>)> {
    let names = distinct(program.exports[1..].iter().map(|export| &*export.name), &TAKEN);
    let with_alias = |name: Ident| match name.to_string().strip_suffix('_') {
        Some(bare) if NEVER_RAW.contains(&bare) => (name, None),
        Some(bare) if bare == "gen" || syn::parse_str::<Ident>(bare).is_err() => {
            (Ident::new_raw(bare, name.span()), Some(name))
        }
        Some(bare) => (Ident::new(bare, name.span()), Some(name)),
        None => (name, None),
    };
    names.into_iter().map(with_alias).collect()
}

/// A warning for each function whose method is not simply its name in snake case.
pub(crate) fn renamed_methods(program: &Program, file: &Path) -> Vec<String> {
    let exports = program.exports[1..].iter().zip(methods(program));
    let warning = |(export, (method, _)): (&crate::ir::Export, (Ident, _))| {
        let expected = export.name.to_snake_case();
        (syn::ext::IdentExt::unraw(&method) != expected).then(|| {
            let (name, file) = (&export.name, file.display());
            format!("`{name}` in `{file}` is the method `{method}`, as `{expected}` is taken or not a name that Rust can have")
        })
    };
    exports.filter_map(warning).collect()
}
