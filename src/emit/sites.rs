//! The table that turns the small numbers in errors back into places in the script.

use indexmap::IndexSet;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::code::number;
use crate::source::{FileId, Sources, Span};

#[derive(Default)]
pub(super) struct Sites {
    files: IndexSet<FileId>,
    functions: IndexSet<String>,
    sites: IndexSet<[usize; 4]>,
}

impl Sites {
    pub fn number(&mut self, span: Span, function: &str) -> Literal {
        let (file, _) = self.files.insert_full(span.file);
        let (function, _) = self.functions.insert_full(function.to_owned());
        number(self.sites.insert_full([file, function, span.range().start, span.range().end]).0)
    }

    pub fn source_map(&self, sources: &Sources, visibility: &TokenStream) -> TokenStream {
        let names = self.files.iter().map(|&file| &sources[file].name);
        let texts = self.files.iter().map(|&file| &*sources[file].text);
        let functions = self.functions.iter();
        let numbers = self.sites.iter().flatten().copied().map(number);
        quote! {
            #visibility static SOURCES: SourceMap = SourceMap {
                files: &[#(SourceFile { name: #names, text: #texts }),*],
                functions: &[#(#functions),*],
                sites: [#(#numbers),*].as_chunks().0,
            };
        }
    }
}
