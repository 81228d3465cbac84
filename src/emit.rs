//! From a typed program to Rust source.
//!
//! This only prints: the IR says what is borrowed, moved and cloned. The Rust is built as tokens, so no
//! text of the script can become code. A function that needs the script's state takes it as its last
//! argument, `cx`: last, so that the other arguments may use it too.
//!
//! The Rust is *readable*, with the script's comments, modules and methods, or else *flat*: a plain
//! list of items, for rustc alone.

mod access;
mod arrangement;
mod blank;
mod blocks;
mod branches;
mod calls;
mod code;
mod comments;
mod constants;
mod contents;
mod control;
mod embedded;
mod enums;
mod files;
#[cfg(feature = "cli")]
mod flat;
mod format;
mod function;
mod homes;
mod layout;
#[cfg(feature = "cli")]
mod library;
mod lints;
mod locals;
mod loops;
mod machinery;
mod matches;
mod names;
mod numberings;
mod paths;
mod reflow;
mod shared;
mod shorthand;
mod signatures;
mod sites;
mod values;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use index_vec::{IndexVec, index_vec};
use proc_macro2::TokenStream;
use quote::quote;

use crate::ir::{FunctionId, NumberingId, Program, StructId, Type, Usage};
use crate::source::{FileId, Sources};
use comments::{Comments, MAIN_FILE};
use constants::Constants;
pub(crate) use embedded::{bridged_types, inline, module, released_name, renamed_methods};
use enums::Accessor;
pub(crate) use files::program;
#[cfg(feature = "cli")]
pub(crate) use files::{left_out, program_files};
#[cfg(feature = "cli")]
pub(crate) use flat::{Flat, flat};
use format::format;
use homes::Homes;
#[cfg(feature = "cli")]
pub(crate) use library::library_files;
use lints::shield as allowed_lints;
use names::Names;
use paths::Paths;
use signatures::Signature;
use sites::Sites;

struct Emitter<'a> {
    program: &'a Program,
    usage: Usage,
    is_readable: bool,
    comments: Comments,
    constants: Constants,
    homes: Homes,
    paths: Paths,
    names: Names,
    signatures: IndexVec<FunctionId, Signature>,
    /// The one whose module is being written.
    file: FileId,
    /// The fields that no code names, by their types and positions.
    unread_fields: HashSet<(Type, usize)>,
    /// Whether a new value is passed by reference where the runtime might take it as it is.
    lends_to_generic_code: bool,
    /// That of what the machinery has for other modules.
    machinery_visibility: TokenStream,
    /// With the numbers that have been named.
    used_numberings: RefCell<BTreeMap<NumberingId, BTreeSet<i64>>>,
    sites: Sites,
    /// Those that the functions have used.
    accessors: BTreeSet<Accessor>,
    /// The structs that pass to or from a host.
    crossing_structs: BTreeSet<StructId>,
}

impl<'a> Emitter<'a> {
    /// For flat Rust.
    fn new(program: &'a Program) -> Self {
        Self::with(program, program.usage(), Homes::flat(program), None)
    }

    fn readable(program: &'a Program, sources: &Sources) -> Self {
        let comments = Comments::new(program, sources);
        let usage = program.usage();
        let homes = Homes::as_written(program, &usage, sources);
        Self::with(program, usage, homes, Some(comments))
    }

    fn with(program: &'a Program, usage: Usage, homes: Homes, comments: Option<Comments>) -> Self {
        let mut paths = Paths::new(program, comments.is_some());
        Self {
            program,
            is_readable: comments.is_some(),
            comments: comments.unwrap_or_default(),
            names: Names::new(program, &usage, &homes, &mut paths),
            signatures: index_vec![Signature::FULL; program.functions.len()],
            constants: Constants::default(),
            file: MAIN_FILE,
            unread_fields: layout::unread_fields(program, &usage),
            lends_to_generic_code: false,
            machinery_visibility: quote!(),
            used_numberings: RefCell::default(),
            usage,
            homes,
            paths,
            sites: Sites::default(),
            accessors: BTreeSet::new(),
            crossing_structs: embedded::crossing_structs(program),
        }
    }

    /// Those of flat Rust, with the source map last. `visibility` is that of the globals and the statics.
    fn items(&mut self, sources: &Sources, visibility: &TokenStream) -> Vec<TokenStream> {
        let arrangement = self.arrange(sources, visibility);
        arrangement.modules.into_values().flatten().chain(arrangement.machinery).collect()
    }

    /// That of an item or a field in the module that is being written.
    fn visibility(&self) -> TokenStream {
        if self.file == MAIN_FILE { quote!() } else { quote!(pub) }
    }
}
