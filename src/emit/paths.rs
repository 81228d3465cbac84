//! How the code in one module names the runtime's items, and those of the script's other modules.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::tokens;
use super::comments::MAIN_FILE;
use super::homes::Home;
use crate::ir::{ExprKind, Form, FunctionId, Program, Type};
use crate::source::FileId;

/// The runtime's types, and its modules that lie deep, are imported where their names are free.
#[derive(Default)]
pub(super) struct Paths {
    /// The first segments of all that the program names.
    roots: HashSet<&'static str>,
    /// Those that have no more.
    functions: HashSet<&'static str>,
    /// By their last segments.
    imports: HashMap<&'static str, &'static str>,
    used: RefCell<BTreeSet<&'static str>>,
}

impl Paths {
    pub fn new(program: &Program, wants_imports: bool) -> Self {
        let (mut named, mut types) = (BTreeSet::new(), HashSet::new());
        for function in &program.functions {
            function.body.for_each(&mut |expr| {
                types.extend(matches!(expr.ty, Type::Native(_)).then_some(&expr.ty));
                if let ExprKind::Invoke { routine, .. } = &expr.kind
                    && let Form::Function(path) | Form::Item(path) | Form::Static(path) =
                        routine.form
                {
                    named.insert(path.trim_start_matches('&'));
                }
            });
        }
        let mut importable = BTreeSet::from_iter(
            named
                .iter()
                .filter(|path| path.matches("::").count() > 2)
                .filter_map(|path| Some(path.rsplit_once("::")?.0)),
        );
        for ty in program.with_parts(types.into_iter().collect(), |_| true) {
            if let Type::Native(native) = ty {
                named.insert(native.path);
                importable.insert(native.path);
            }
        }
        let roots = HashSet::from_iter(named.iter().filter_map(|path| path.split(':').next()));
        let mut imports = HashMap::new();
        for path in importable
            .into_iter()
            .filter(|path| wants_imports && !path.starts_with("super") && !path.starts_with("std"))
        {
            if let Some((_, name)) =
                path.rsplit_once("::").filter(|(_, name)| !roots.contains(name))
            {
                imports.entry(name).or_insert(path);
            }
        }
        let functions = named.into_iter().filter(|path| !path.contains(':')).collect();
        Self { roots, functions, imports, used: RefCell::default() }
    }

    pub fn starts_with(&self, name: &str) -> bool {
        self.roots.contains(name) || ["brane", "neon", "noja", "surge", "tutara"].contains(&name)
    }

    /// Whether the program calls a function of the runtime's root by this name.
    pub fn is_function(&self, name: &str) -> bool {
        self.functions.contains(name)
    }

    pub fn keep_apart_from(&mut self, names: impl Iterator<Item = String>) {
        names.for_each(|name| _ = self.imports.remove(&*name));
    }

    fn shortened<'a>(&self, path: &'a str) -> &'a str {
        let mut segments = path.rsplit("::").scan(path.len() + 2, |end, name| {
            *end -= name.len() + 2;
            Some((*end, name))
        });
        let imported = segments.find_map(|(start, name)| {
            let import = self.imports.get(name).filter(|it| **it == &path[..start + name.len()])?;
            self.used.borrow_mut().insert(import);
            Some(start)
        });
        &path[imported.unwrap_or(0)..]
    }

    /// For once all else is written.
    pub fn imports(&self) -> TokenStream {
        let mut by_parent: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (parent, name) in self.used.borrow().iter().filter_map(|path| path.rsplit_once("::")) {
            by_parent.entry(parent).or_default().push(tokens(name));
        }
        let import = |(parent, names): (&str, Vec<TokenStream>)| {
            let parent = tokens(parent);
            match &names[..] {
                [only] => quote!(use ferrify_runtime::#parent::#only;),
                _ => quote!(use ferrify_runtime::#parent::{#(#names),*};),
            }
        };
        by_parent.into_iter().map(import).collect()
    }
}

impl Emitter<'_> {
    /// `path` starts at the runtime's root, or with `super` at the host's module.
    pub(super) fn runtime_path(&self, path: &str) -> TokenStream {
        match path.starts_with("super::") && self.file != MAIN_FILE {
            true => tokens(&format!("super::{path}")),
            false => tokens(self.paths.shortened(path)),
        }
    }

    /// Each module sees all that the root does.
    pub(super) fn item_path(&self, file: FileId, name: &Ident) -> TokenStream {
        match self.names.modules.get(&file) {
            Some(module) if file != self.file => quote!(#module::#name),
            _ => quote!(#name),
        }
    }

    pub(super) fn function_path(&self, id: FunctionId) -> TokenStream {
        let name = &self.names.functions[id];
        let is_hidden = || self.names.free_functions.contains(&(self.file, name.to_string()));
        match &self.homes.functions[id] {
            Home::Impl(ty) => {
                let owner = self.record_path(ty);
                quote!(#owner::#name)
            }
            Home::Module(file) if *file == MAIN_FILE && self.file != MAIN_FILE && is_hidden() => {
                quote!(super::#name)
            }
            Home::Module(file) => self.item_path(*file, name),
        }
    }
}
