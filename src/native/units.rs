//! Arranges the Rust of a large program for rustc, not for a reader.
//!
//! rustc compiles a module at a time: on all cores, and in a quick build only if it has changed. So
//! functions are dealt out to modules by their names, which an edit leaves alone.

mod printer;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::TokenTree;

use self::printer::Printer;
use super::source::{Crate, ROOT};
use crate::emit::Flat;
use crate::ir::Program;

/// Each costs rustc a look at every name in the program.
const UNITS: u64 = 16;
/// In nodes of the typed IR. Optimising more takes rustc about five seconds.
const MAX_SMALL_SIZE: usize = 7000;

/// Constants do not count: a long list of them is data.
pub(crate) fn is_large(program: &Program) -> bool {
    let mut size = 0;
    for function in &program.functions {
        function.body.for_each(&mut |expr| size += usize::from(expr.as_datum().is_none()));
    }
    size > MAX_SMALL_SIZE
}

pub(crate) fn arrange(program: Flat, runtime_features: &BTreeSet<&str>) -> Crate {
    let mut printer = Printer::default();
    let mut root = format!(
        "#![forbid(unsafe_code)] #![allow(warnings, arithmetic_overflow, unconditional_panic)]\n\
         use ferrify_runtime::*; mod texts; mod sources;\n\
         #[global_allocator] static ALLOCATOR: Allocator = Allocator;\n\
         fn main() -> std::process::ExitCode {{ large::start({}, &sources::SOURCES, cfg!(quick)) }}\n",
        program.entry
    );
    let mut units = BTreeMap::<u64, Unit>::new();
    for item in program.items {
        let mut item = Vec::from_iter(item);
        let Some((start, name)) = function_in(&item) else {
            printer.item(&item, &mut root);
            continue;
        };
        item.splice(start..start, quote::quote!(pub(crate)));
        let unit = units.entry(digest(&name) % UNITS).or_default();
        printer.function(&item, &mut unit.text);
        unit.names.push(name);
    }

    let mut files = BTreeMap::new();
    for (number, Unit { names, text }) in units {
        let _ = writeln!(root, "mod unit_{number}; use unit_{number}::{{{}}};", names.join(", "));
        files.insert(format!("unit_{number}.rs"), module(&text));
    }
    files.insert("sources.rs".to_owned(), module(&program.sources.to_string()));
    files.insert("texts.rs".to_owned(), module(&printer.texts()));
    files.insert(ROOT.to_owned(), root);
    Crate::new(files, runtime_features)
}

#[derive(Default)]
struct Unit {
    names: Vec<String>,
    text: String,
}

fn module(items: &str) -> String {
    format!("use super::*;\n{items}")
}

/// Where the function starts that `item` is, after its attributes, and its name.
fn function_in(item: &[TokenTree]) -> Option<(usize, String)> {
    let start = item.iter().position(|token| matches!(token, TokenTree::Ident(_)))?;
    match &item[start..] {
        [TokenTree::Ident(keyword), name, ..] if keyword == "fn" => Some((start, name.to_string())),
        _ => None,
    }
}

fn digest(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}
