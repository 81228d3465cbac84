//! A script as a library crate: its own code in the root, and the embedding API's `Script` beside it.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;

use super::Emitter;
use super::code::tokens;
use super::files::{File, paragraphs};
use super::signatures::any_token;
use crate::host::Host;
use crate::ir::Program;
use crate::source::Sources;

const HEADING: &str =
    "//! What a Rust program calls: the script's functions, with conversions around them.\n";

/// The types that a signature can name, and that are not in Rust's prelude.
const COLLECTIONS: [&str; 2] = ["BTreeMap", "HashMap"];

pub(crate) fn library_files(
    program: &Program,
    sources: &Sources,
    host: &Host,
    name: &str,
) -> Result<Vec<File>, String> {
    let mut emitter = Emitter::readable(program, sources);
    let mut arrangement = emitter.arrange(sources, &quote!(pub(crate)));
    arrangement.machinery.insert(0, emitter.reflected_classes());

    let mut interface = Vec::from_iter(emitter.interface(host, name).into_iter().map(plain));
    let is_named = |name: &&str| {
        interface
            .iter()
            .any(|item| any_token(item, &|it| matches!(it, TokenTree::Ident(it) if it == name)))
    };
    let collections = COLLECTIONS.into_iter().filter(is_named).map(tokens);
    let imports =
        quote!(#(use std::collections::#collections;)* use ferrify_runtime::{ScriptError, Setup};);
    interface.insert(0, imports);
    let interface = (
        "interface.rs".to_owned(),
        format!(
            "{HEADING}#![allow(clippy::too_many_arguments, clippy::wrong_self_convention, clippy::should_implement_trait)]\n\n{}",
            paragraphs(interface)?
        ),
    );

    let offered = "pub use self::interface::Script;\npub use ferrify_runtime::{FromScript, IntoScript, ScriptError, Setup};\n";
    let (root, mut files) = emitter.module_files(arrangement, vec![interface], offered)?;
    files.insert(0, ("lib.rs".to_owned(), format!("{}\n{root}", emitter.heading(sources)?)));
    Ok(files)
}

/// Without what guards the code for a host against that host's names and lints.
fn plain(code: TokenStream) -> TokenStream {
    let mut done: Vec<TokenTree> = Vec::new();
    let ends_with = |done: &[TokenTree], path: &[&str]| {
        done.len() >= path.len()
            && done[done.len() - path.len()..].iter().zip(path).all(|(token, text)| {
                !matches!(token, TokenTree::Group(_)) && token.to_string() == *text
            })
    };
    for token in code {
        match token {
            TokenTree::Group(group)
                if ends_with(&done, &["#"]) && group.stream().to_string().starts_with("allow") =>
            {
                _ = done.pop()
            }
            TokenTree::Group(group) => {
                done.push(Group::new(group.delimiter(), plain(group.stream())).into())
            }
            TokenTree::Ident(name) => {
                let name = match &*name.to_string() {
                    "__script" => Ident::new("crate", name.span()),
                    "__Mode" => Ident::new("Mode", name.span()),
                    "__DEFINITION" => Ident::new("DEFINITION", name.span()),
                    _ => name,
                };
                let is_imported = name == "ScriptError" || name == "Setup";
                let in_prelude = ["result", "option"]
                    .iter()
                    .any(|it| ends_with(&done, &[":", ":", "core", ":", ":", it, ":", ":"]));
                let is_variant = ["Ok", "Err", "Some", "None"].iter().any(|it| name == it)
                    && ["Result", "Option"].iter().any(|it| {
                        ends_with(&done, &[it, ":", ":"]) && !ends_with(&done, &[":", it, ":", ":"])
                    });
                let needless = match () {
                    () if in_prelude => 8,
                    () if is_imported
                        && ends_with(&done, &[":", ":", "ferrify_runtime", ":", ":"]) =>
                    {
                        5
                    }
                    () if is_variant => 3,
                    () => 0,
                };
                done.truncate(done.len() - needless);
                done.push(name.into());
            }
            other => done.push(other),
        }
    }
    done.into_iter().collect()
}
