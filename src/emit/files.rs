//! The text of the Rust for people: as one file, or as the files of a crate.

use std::collections::HashSet;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::Emitter;
use super::arrangement::Arrangement;
use super::comments::{MAIN_FILE, is_written};
use super::format::format;
use super::signatures::any_token;
use crate::ir::Program;
use crate::source::{FileId, Sources, Span};

const MACHINERY: &str =
    "For the machine: what the runtime calls, tracing for the collector, and the sites of errors.";

/// A file of a crate, by its name in the folder of the root.
pub(crate) type File = (String, String);

/// The `main.rs` of a program that runs the script.
pub(crate) fn program(program: &Program, sources: &Sources) -> Result<String, String> {
    let mut emitter = Emitter::readable(program, sources);
    let Arrangement { mut modules, mut machinery } = emitter.arrange(sources, &quote!());
    let root = modules.remove(&MAIN_FILE).unwrap_or_default();
    machinery.insert(0, allocator());
    let mut parts = vec![emitter.heading(sources)?];
    for (file, items) in modules {
        let text = emitter.module_text(file, items)?;
        let indented: String = text
            .lines()
            .map(|it| format!("{}{it}\n", if it.is_empty() { "" } else { "    " }))
            .collect();
        parts.push(format!("mod {} {{\n{indented}}}\n", emitter.names.modules[&file]));
    }
    parts.extend([
        paragraphs(root)?,
        format(emitter.main())?,
        format!("// {MACHINERY}\n"),
        paragraphs(machinery)?,
    ]);
    Ok(parts.join("\n"))
}

/// The same as `main.rs`, a file for each that the script imports, and one for the machinery.
pub(crate) fn program_files(program: &Program, sources: &Sources) -> Result<Vec<File>, String> {
    let mut emitter = Emitter::readable(program, sources);
    let mut arrangement = emitter.arrange(sources, &quote!(pub(crate)));
    arrangement.machinery.insert(0, allocator());
    let (root, mut files) = emitter.module_files(arrangement, Vec::new(), "")?;
    let parts = [emitter.heading(sources)?, root, format(emitter.main())?];
    files.insert(0, ("main.rs".to_owned(), parts.join("\n")));
    Ok(files)
}

/// The functions that the script defines and that nothing reaches, so that the Rust lacks them.
pub(crate) fn left_out<'a>(program: &'a Program, sources: &Sources) -> Vec<&'a (String, Span)> {
    let kept = HashSet::<Span>::from_iter(program.functions.iter().filter_map(|it| it.span));
    let is_left_out = |(_, span): &&(String, Span)| {
        !kept.contains(span) && span.end > 0 && is_written(sources, span.file)
    };
    program.outline.functions.iter().filter(is_left_out).collect()
}

fn allocator() -> TokenStream {
    quote! {
        #[global_allocator]
        static ALLOCATOR: Allocator = Allocator;
    }
}

pub(super) fn paragraphs(items: Vec<TokenStream>) -> Result<String, String> {
    Ok(items.into_iter().map(format).collect::<Result<Vec<_>, _>>()?.join("\n"))
}

impl Emitter<'_> {
    fn main(&self) -> TokenStream {
        let entry = &self.names.functions[Program::ENTRY];
        quote! {
            fn main() -> std::process::ExitCode {
                start(#entry, &SOURCES)
            }
        }
    }

    pub(super) fn heading(&self, sources: &Sources) -> Result<String, String> {
        let heading = self.comments.heading(MAIN_FILE);
        let allow = if self.lends_to_generic_code {
            "#![allow(clippy::needless_borrows_for_generic_args)]\n"
        } else {
            ""
        };
        let name = std::path::Path::new(&sources[MAIN_FILE].name).file_name().unwrap_or_default();
        let name = name
            .to_string_lossy()
            .replace(|c: char| !c.is_alphanumeric() && !" ._-".contains(c), "");
        Ok(format!(
            "{heading}// Translated from {name} by ferrify.\n#![forbid(unsafe_code)]\n{allow}\n{}",
            self.imports()?
        ))
    }

    /// For once all else is written.
    fn imports(&self) -> Result<String, String> {
        let imports = self.paths.imports();
        format(quote!(#imports use ferrify_runtime::*;))
    }

    fn module_text(&self, file: FileId, items: Vec<TokenStream>) -> Result<String, String> {
        let is_outer = |token: &TokenTree| matches!(token, TokenTree::Ident(name) if ["Result", "State", "Str", "Value"].iter().any(|it| name == it));
        let allow = if items.iter().any(|item| any_token(item, &is_outer)) {
            ""
        } else {
            "#[allow(unused_imports)]\n"
        };
        let heading = self.comments.heading(file);
        let gap = if heading.is_empty() { "" } else { "\n" };
        Ok(format!("{heading}{gap}{allow}use super::*;\n\n{}", paragraphs(items)?))
    }

    /// The text of the root after its imports, and the files of the modules that it declares, which
    /// include `files`. `exports` is what the root has for other crates.
    pub(super) fn module_files(
        &self,
        Arrangement { mut modules, machinery }: Arrangement,
        mut files: Vec<File>,
        exports: &str,
    ) -> Result<(String, Vec<File>), String> {
        let root = paragraphs(modules.remove(&MAIN_FILE).unwrap_or_default())?;
        let machinery = format!("//! {MACHINERY}\n\nuse super::*;\n\n{}", paragraphs(machinery)?);
        files.push(("machinery.rs".to_owned(), machinery));
        for (file, items) in modules {
            files.push((
                format!("{}.rs", self.names.modules[&file]),
                self.module_text(file, items)?,
            ));
        }
        files.sort();
        let declarations: String = files
            .iter()
            .map(|(name, _)| format!("mod {};\n", name.trim_end_matches(".rs")))
            .collect();
        Ok((format!("{declarations}\nuse self::machinery::*;\n{exports}\n{root}"), files))
    }
}
