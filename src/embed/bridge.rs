//! What `#[bridge]` needs of the compiler.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use proc_macro2::TokenStream;
use syn::{Error, Ident, ItemMod, Result};

use super::macro_support::Expansion;
use super::signatures::Tally;
use super::{Compilation, folder};
use crate::host::{self, BridgedScript};
use crate::session::{Options, Target};

/// A module whose public items scripts can use.
pub struct Bridge(host::Bridge);

impl Bridge {
    /// `options` are those of the attribute.
    pub fn new(options: TokenStream, module: ItemMod) -> Result<Self> {
        host::Bridge::new(options, module).map(Self)
    }

    /// The module as Rust is to see it, with what lets its types cross, and then `scripts`.
    pub fn finish(&self, scripts: TokenStream) -> ItemMod {
        let mut module = self.0.module.clone();
        let added = [crate::emit::bridged_types(&self.0), scripts].map(syn::Item::Verbatim);
        module.content.iter_mut().for_each(|(_, items)| items.extend(added.clone()));
        module
    }

    /// The module of each script, with whether the macro is to compile it.
    pub fn scripts(&self) -> Vec<(Ident, bool)> {
        self.0.scripts.iter().map(|it| (it.name.clone(), !it.paths.is_empty())).collect()
    }

    /// Compiles the script at this position to the contents of its module.
    pub fn compile(&self, position: usize, package: &Path, target: Target) -> Result<Expansion> {
        let script = &self.0.scripts[position];
        let at_path = |message| Error::new(script.paths[0].span(), message);
        let host = Arc::new(self.0.host(Some(script)));
        let mut compilation =
            Compilation::new(host.clone(), Options { target, ..Options::default() });
        let files = files(script, package, &mut compilation).map_err(at_path)?;
        let (rust, program) = compilation.module(&files).map_err(at_path)?;
        Tally::default().add(&host, &program, &files[0]).map_err(|(name, message)| {
            let declared = script.signatures.iter().find(|(_, signature)| signature.name == name);
            Error::new(declared.map_or(&script.name, |(ident, _)| ident).span(), message)
        })?;
        Ok(Expansion::new(rust, &compilation))
    }
}

fn files(
    script: &BridgedScript,
    package: &Path,
    compilation: &mut Compilation,
) -> std::result::Result<Vec<PathBuf>, String> {
    let mut files = Vec::new();
    for path in script.paths.iter().map(|path| package.join(path.value())) {
        match folder::programs(&mut compilation.session.sources.inputs, &path).as_deref() {
            Err(_) => files.push(path),
            Ok([(_, program)]) => files.extend_from_slice(program),
            Ok(all) => {
                return Err(format!(
                    "`{}` must hold one program, not {}",
                    path.display(),
                    all.len()
                ));
            }
        }
    }
    Ok(files)
}
