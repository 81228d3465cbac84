//! The `const` items for numbers that the script has named.

use heck::ToShoutySnakeCase;
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::code::Code;
use super::lints::{allow, of_clippy};
use super::names::snake_case;
use super::values::constant;
use crate::ir::{Constant, Expr, Note};
use crate::source::Span;

/// Those that have been used, by their positions in the outline and the texts of their values. A
/// number may be an integer in one place and a float in another.
#[derive(Default)]
pub(super) struct Constants(IndexMap<(usize, String), (Ident, Constant)>);

impl Emitter<'_> {
    pub(super) fn constant_name(&mut self, expr: &Expr) -> Option<Code> {
        let (Note::Constant(position), true) = (expr.note, self.is_readable) else { return None };
        let (value, position) = (expr.as_constant()?, position as usize);
        let (name, span) = &self.program.outline.constants[position];
        let key = (position, format!("{value:?}"));
        if !self.constants.0.contains_key(&key) {
            let stem = snake_case(name).to_shouty_snake_case();
            let is_free = |name: &String| {
                !["ALLOCATOR", "CLASSES", "SOURCES"].contains(&&**name)
                    && !self.paths.starts_with(name)
                    && !self.constants.0.values().any(|(taken, _)| taken == name)
            };
            // The statics for dynamic calls end so.
            let stem = stem.replace("_DYNAMIC", "_DYN");
            let typed = format!("{stem}_{}", self.program.type_name(&value.ty()).to_uppercase());
            let numbered = (2..).map(|number| format!("{stem}_{number}"));
            let name = [stem.clone(), typed].into_iter().chain(numbered).find(is_free)?;
            self.constants.0.insert(key.clone(), (format_ident!("{name}"), value.clone()));
        }
        Some(Code::tight(self.item_path(self.homes.file_at(*span), &self.constants.0[&key].0)))
    }

    /// With where each was written.
    pub(super) fn constant_items(&mut self) -> Vec<(Option<Span>, TokenStream)> {
        let used = std::mem::take(&mut self.constants.0);
        let item = |((position, _), (name, value)): ((usize, String), (Ident, Constant))| {
            let span = self.program.outline.constants[position].1;
            self.file = self.homes.file_at(span);
            let (documentation, visibility) =
                (self.comments.documentation(span), self.visibility());
            let allow = allow(of_clippy(&value.clone().into()));
            let (ty, value) = (self.rust_type(&value.ty()), constant(&value, true));
            (span, quote!(#documentation #allow #visibility const #name: #ty = #value;))
        };
        used.into_iter().map(item).collect()
    }
}
