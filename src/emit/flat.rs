//! A program as a plain list of items, for [the command](crate::native::units) to arrange.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::sites::Sites;
use crate::ir::Program;
use crate::source::Sources;

pub(crate) struct Flat {
    /// The function that runs the script.
    pub entry: Ident,
    /// In no module, and each function by itself.
    pub items: Vec<TokenStream>,
    /// The table of sites: all that depends on where in its files the script's code stands.
    pub sources: TokenStream,
}

pub(crate) fn flat(program: &Program, sources: &Sources) -> Flat {
    let mut emitter = Emitter::new(program);
    emitter.sites = Sites::stable(sources);
    let mut items = emitter.items(sources, &quote!(pub(crate)));
    let sources = items.pop().unwrap_or_default();
    Flat { entry: emitter.names.functions[Program::ENTRY].clone(), items, sources }
}
