//! The order of the items: the script's own as it has them, and then the machinery.

use std::collections::{BTreeMap, HashMap};

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::comments::{MAIN_FILE, is_written};
use super::format::line;
use super::function::FunctionEmitter;
use super::homes::Home;
use crate::ir::{FunctionId, Program, Role, Type};
use crate::source::{FileId, Sources, Span};

#[derive(Default)]
pub(super) struct Arrangement {
    /// The items of each file's module.
    pub modules: BTreeMap<FileId, Vec<TokenStream>>,
    /// What nobody needs to read. The table of sites is last.
    pub machinery: Vec<TokenStream>,
}

/// Where an item stands in its module.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Constant(Option<u32>),
    /// A type that the script does not declare.
    Inferred,
    Written(u32),
    TopLevel,
    /// A function that the language's library or the compiler has made.
    Helper,
}

enum Entry {
    Function(FunctionId),
    Type(Type),
}

impl Rank {
    fn of(span: Option<Span>, otherwise: Self) -> Self {
        span.map_or(otherwise, |span| {
            if span.end == 0 { Self::TopLevel } else { Self::Written(span.start) }
        })
    }
}

impl Emitter<'_> {
    /// `visibility` is that of what the machinery has for others.
    pub(super) fn arrange(&mut self, sources: &Sources, visibility: &TokenStream) -> Arrangement {
        self.machinery_visibility = visibility.clone();
        self.settle_signatures();
        let program = self.program;
        let rank_of = |id: FunctionId| match &program.functions[id] {
            _ if id == Program::ENTRY => Rank::TopLevel,
            function => Rank::of(function.span, Rank::Helper),
        };
        let (mut entries, mut methods, mut hidden) =
            (Vec::new(), HashMap::<Type, Vec<_>>::new(), Vec::new());
        for (id, function) in program.functions.iter_enumerated() {
            match &self.homes.functions[id] {
                _ if function.role == Role::Dynamic || self.homes.machinery.contains(&id) => {
                    hidden.push(id)
                }
                Home::Impl(ty) => methods.entry(ty.clone()).or_default().push(id),
                Home::Module(file) => entries.push((*file, rank_of(id), Entry::Function(id))),
            }
        }
        let classes = self.usage.classes.iter().map(|&id| Type::Instance(id));
        let structs = self.usage.structs.iter().map(|&id| Type::Struct(id));
        let enums = self.usage.enums.iter().map(|&id| program.enum_type(id));
        for ty in classes.chain(structs).chain(enums) {
            let is_librarys = matches!(ty, Type::Struct(id) if program.structs[id].span.is_some());
            let rank = Rank::of(
                self.homes.types.get(&ty).copied(),
                if is_librarys { Rank::Helper } else { Rank::Inferred },
            );
            entries.push((self.homes.file_of_type(&ty), rank, Entry::Type(ty)));
        }
        entries
            .sort_by_key(|(file, rank, entry)| (*file, *rank, matches!(entry, Entry::Function(_))));

        let (mut items, mut machinery) = (Vec::new(), Vec::new());
        for (file, rank, entry) in &entries {
            self.file = *file;
            let ty = match entry {
                Entry::Function(id) => {
                    items.push((*file, *rank, FunctionEmitter::new(self, *id).function()));
                    continue;
                }
                Entry::Type(ty) => ty,
            };
            items.push((*file, *rank, self.declaration(ty)));
            items.extend(self.blank(ty).map(|blank| (*file, *rank, blank)));
            if let Some(mut methods) = methods.remove(ty) {
                // What makes an object comes before what it does.
                methods.sort_by_key(|&id| {
                    (
                        program.functions[id].result_types() != [ty.clone()]
                            || program.functions[id].span.is_some(),
                        rank_of(id),
                    )
                });
                let methods = Vec::from_iter(
                    methods.into_iter().map(|id| FunctionEmitter::new(self, id).function()),
                );
                let (name, methods) = (self.record_path(ty), spaced(methods));
                items.push((*file, *rank, quote!(impl #name { #methods })));
            }
        }
        self.file = MAIN_FILE;
        for id in hidden {
            machinery.push(FunctionEmitter::new(self, id).function());
            machinery.extend(
                (program.functions[id].role == Role::Dynamic).then(|| self.code_of(id, visibility)),
            );
        }
        for (.., entry) in &entries {
            machinery.extend(if let Entry::Type(ty) = entry {
                Some(self.machinery(ty, visibility))
            } else {
                None
            });
        }
        let numberings = Vec::from_iter(self.used_numberings.borrow().keys().copied());
        for id in numberings {
            let span = program.numberings[id].span.filter(|span| is_written(sources, span.file));
            self.file = self.homes.file_at(span);
            let (rank, declaration) =
                (Rank::of(span, Rank::Helper), self.numbering_declaration(id));
            items.insert(0, (self.file, rank, declaration));
            self.file = MAIN_FILE;
            machinery.push(self.numbering_machinery(id));
        }
        for (span, item) in self.constant_items() {
            items.push((self.homes.file_at(span), Rank::Constant(span.map(|it| it.start)), item));
        }
        self.file = MAIN_FILE;
        if self.usage.globals.is_empty() {
            machinery.push(self.globals_item(visibility));
        } else {
            items.push((MAIN_FILE, Rank::Inferred, self.globals_item(visibility)));
        }
        machinery.push(self.sites.source_map(sources, visibility));

        items.sort_by_key(|(file, rank, _)| (*file, *rank));
        let mut modules = BTreeMap::<_, Vec<_>>::new();
        items.into_iter().for_each(|(file, _, item)| modules.entry(file).or_default().push(item));
        Arrangement { modules, machinery }
    }
}

/// With an empty line between each two.
fn spaced(items: Vec<TokenStream>) -> TokenStream {
    let mut all = TokenStream::new();
    for item in items {
        all.extend((!all.is_empty()).then(|| line("")));
        all.extend(item);
    }
    all
}
