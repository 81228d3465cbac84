//! The table that turns the numbers in errors back into places in the script.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::code::number;
use crate::source::{FileId, Sources, Span};

/// Sites are counted from 0, unless they are [stable](Self::stable).
#[derive(Default)]
pub(super) struct Sites {
    files: IndexSet<FileId>,
    functions: IndexSet<String>,
    /// The number of each.
    sites: IndexMap<[usize; 4], u32>,
    stable: Option<StableNumbers>,
}

/// Each function counts on from a digest of its name and its file's.
struct StableNumbers {
    file_names: IndexVec<FileId, String>,
    next: HashMap<[usize; 2], u32>,
    taken: HashSet<u32>,
}

impl Sites {
    /// With numbers that an edit changes only in the function that it touches.
    pub fn stable(sources: &Sources) -> Self {
        let file_names = sources.iter().map(|file| file.name.clone()).collect();
        let numbers = StableNumbers { file_names, next: HashMap::new(), taken: HashSet::new() };
        Self { stable: Some(numbers), ..Self::default() }
    }

    pub fn number(&mut self, span: Span, function_name: &str) -> Literal {
        let (file, _) = self.files.insert_full(span.file);
        let (function, _) = self.functions.insert_full(function_name.to_owned());
        let (site, count) =
            ([file, function, span.range().start, span.range().end], self.sites.len());
        let new_number = || match &mut self.stable {
            Some(numbers) => numbers.take([file, function], span.file, function_name),
            None => count as u32,
        };
        Literal::u32_unsuffixed(*self.sites.entry(site).or_insert_with(new_number))
    }

    pub fn source_map(&self, sources: &Sources, visibility: &TokenStream) -> TokenStream {
        let names = self.files.iter().map(|&file| &sources[file].name);
        let texts = self.files.iter().map(|&file| &*sources[file].text);
        let functions = self.functions.iter();
        let (map, sites) = if self.stable.is_some() {
            (quote!(large::Sources), self.as_bytes())
        } else {
            let numbers = self.sites.keys().flatten().copied().map(number);
            (quote!(SourceMap), quote!([#(#numbers),*].as_chunks().0))
        };
        quote! {
            #visibility static SOURCES: #map = #map {
                files: &[#(SourceFile { name: #names, text: #texts }),*],
                functions: &[#(#functions),*],
                sites: #sites,
            };
        }
    }

    /// See the runtime's `large::Sources`. One literal costs rustc nothing, whatever its length.
    fn as_bytes(&self) -> TokenStream {
        let row = |(site, &number): (&[usize; 4], &u32)| (number, site.map(|part| part as u32));
        let rows = std::collections::BTreeMap::from_iter(self.sites.iter().map(row));
        let words = rows.into_iter().flat_map(|(number, site)| [number].into_iter().chain(site));
        let bytes = Literal::byte_string(&Vec::from_iter(words.flat_map(u32::to_le_bytes)));
        quote!(#bytes)
    }
}

impl StableNumbers {
    fn take(&mut self, owner: [usize; 2], file: FileId, function_name: &str) -> u32 {
        let next = self.next.entry(owner).or_insert_with(|| {
            let mut hasher = DefaultHasher::new();
            (&self.file_names[file], function_name).hash(&mut hasher);
            // Room to count on, below what an `i32` holds.
            hasher.finish() as u32 >> 2
        });
        while !self.taken.insert(*next) {
            *next += 1;
        }
        *next
    }
}
