//! Finds the Rust program that a script is written for, from its source alone.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::declarations::{self, Declared};
use super::files_below;
use crate::host::{Bridge, Host};
use crate::session::Options;
use crate::source::Inputs;
use crate::{emit, lang};

pub(crate) struct Embedding {
    host: Host,
    /// In a language that joins files, those of the script's program, if the host names it.
    pub files: Vec<PathBuf>,
    packages: Option<PathBuf>,
    data: Option<PathBuf>,
}

/// A host with its scripts: a call of `Build::compile` or `script_module!`, or a block of a bridge.
#[derive(Default)]
struct Offer {
    declared: Declared,
    bridge: Option<Rc<Bridge>>,
    /// The name of the script's module, unless a build script derives that.
    module: Option<String>,
}

/// A Cargo package, and the script whose host is sought in it.
struct Search<'a> {
    inputs: &'a mut Inputs,
    package: &'a Path,
    script: &'a Path,
}

impl Embedding {
    /// That which `rust` declares if it is given. Otherwise the host is a Cargo package around the
    /// script that names it. The error is for a person to read.
    pub fn of(
        inputs: &mut Inputs,
        script: &Path,
        rust: Option<&Path>,
    ) -> Result<Option<Self>, String> {
        let script = &inputs.absolute(script);
        let Some(rust) = rust else {
            let folders = script.ancestors().skip(1);
            let packages =
                Vec::from_iter(folders.filter(|it| inputs.is_file(&it.join("Cargo.toml"))));
            let in_package = |package| Search { inputs, package, script }.everywhere().transpose();
            return packages.into_iter().find_map(in_package).transpose();
        };
        let whole = inputs.absolute(rust);
        let package = whole.ancestors().skip(1).find(|it| inputs.is_file(&it.join("Cargo.toml")));
        let mut search =
            Search { inputs, package: package.or(whole.parent()).unwrap_or(&whole), script };
        let offers = search.offers_in(rust)?;
        let offer = search.choose(&offers).or(offers.first());
        let offer =
            offer.ok_or_else(|| format!("`{}` declares no host for scripts", rust.display()))?;
        search.embedding(offer).map(Some)
    }

    /// What has been chosen already stays.
    pub fn configure(self, options: &mut Options) {
        options.host = Some(Arc::new(self.host));
        options.packages = options.packages.take().or(self.packages);
        options.data = options.data.take().or(self.data);
    }
}

impl Search<'_> {
    /// Rust that does not parse, as while it is edited, offers nothing.
    fn everywhere(&mut self) -> Result<Option<Embedding>, String> {
        let mut files = vec![self.package.join("build.rs")];
        let is_source = |path: &Path| {
            path.extension().is_some_and(|it| it == "rs") && !path.ends_with("build.rs")
        };
        files.extend(files_below(self.inputs, &self.package.join("src"), is_source));
        let offers = files.iter().flat_map(|file| self.offers_in(file).unwrap_or_default());
        let offers = Vec::from_iter(offers);
        self.choose(&offers).map(|offer| self.embedding(offer)).transpose()
    }

    fn read(&mut self, rust: &Path) -> Result<String, String> {
        let text = self.inputs.read(rust).map_err(|cause| unreadable(rust, &cause))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    fn bridges_in(&mut self, rust: &Path) -> Result<Vec<Rc<Bridge>>, String> {
        let text = self.read(rust)?;
        let has_attribute =
            |line: &str| line.trim_start().starts_with("#[") && line.contains("bridge");
        if !text.lines().any(has_attribute) {
            return Ok(Vec::new());
        }
        let bridges = Bridge::in_source(&text).map_err(|cause| unreadable(rust, &cause))?;
        Ok(bridges.into_iter().map(Rc::new).collect())
    }

    fn offers_in(&mut self, rust: &Path) -> Result<Vec<Offer>, String> {
        let mut offers = Vec::new();
        let text = self.read(rust)?;
        let builds = (rust.ends_with("build.rs") && text.contains("ferrify"))
            .then(|| declarations::builds(&text));
        for declared in builds.into_iter().flatten() {
            let bridges =
                declared.bridge.as_ref().map(|path| self.bridges_in(&self.package.join(path)));
            let bridge = bridges.and_then(|bridges| bridges.ok()?.pop());
            offers.push(Offer { declared, bridge, module: None });
        }
        let tokens = text.contains("script_module!").then(|| text.parse().ok()).flatten();
        for (name, declared) in tokens.into_iter().flat_map(declarations::modules) {
            offers.push(Offer { declared, bridge: None, module: Some(name) });
        }
        for bridge in self.bridges_in(rust)? {
            let offer = || Offer { bridge: Some(bridge.clone()), ..Offer::default() };
            for script in bridge.scripts.iter().filter(|it| !it.paths.is_empty()) {
                let mut offer = Offer { module: Some(script.name.to_string()), ..offer() };
                offer.declared.scripts = script.paths.iter().map(syn::LitStr::value).collect();
                offers.push(offer);
            }
            offers.push(offer());
        }
        Ok(offers)
    }

    fn real(&mut self, path: &Path) -> PathBuf {
        let path = self.package.join(path);
        self.inputs.real_path(&path).unwrap_or(path)
    }

    /// The file or folder by which the offer names the script.
    fn naming(&mut self, offer: &Offer) -> Option<PathBuf> {
        let script = self.real(self.script);
        offer
            .declared
            .scripts
            .iter()
            .map(|it| self.real(it.as_ref()))
            .find(|it| script.starts_with(it))
    }

    /// The one that names the script, or else one that may.
    fn choose<'o>(&mut self, offers: &'o [Offer]) -> Option<&'o Offer> {
        offers.iter().find(|offer| self.naming(offer).is_some()).or_else(|| {
            let script = self.real(self.script);
            // A module that a named script imports lies beside it.
            let may_be_imported = lang::by_extension(&script).is_some_and(|it| !it.joins_files);
            let mut is_beside = |other: &String| {
                let other = self.real(other.as_ref());
                other.extension() == script.extension()
                    && other.parent().is_some_and(|it| script.starts_with(it))
            };
            offers.iter().find(|Offer { declared, .. }| {
                declared.has_unknown_scripts
                    || may_be_imported && declared.scripts.iter().any(&mut is_beside)
            })
        })
    }

    fn embedding(&mut self, offer: &Offer) -> Result<Embedding, String> {
        let (Offer { declared, bridge, module }, naming) = (offer, self.naming(offer));
        let joins_files = lang::by_extension(self.script).is_some_and(|it| it.joins_files);
        let namesake = naming.as_deref().filter(|_| joins_files).unwrap_or(self.script);
        let stem = namesake.file_stem().unwrap_or_default().to_string_lossy();
        let name = module.clone().unwrap_or_else(|| emit::released_name(&stem));
        let host = declared.build.host(bridge.as_deref(), &name)?;

        // All paths of a macro are one program, and each of a build script's is its own.
        let named = match module {
            Some(_) if naming.is_some() => {
                declared.scripts.iter().map(|it| self.package.join(it)).collect()
            }
            _ => Vec::from_iter(naming),
        };
        let mut files =
            Vec::from_iter(named.first().filter(|_| joins_files).map(|_| self.script.to_owned()));
        for path in named.into_iter().filter(|_| joins_files) {
            let mut found =
                files_below(self.inputs, &path, |it| it.extension() == self.script.extension());
            found.extend(self.inputs.is_file(&path).then_some(path));
            let script = self.real(self.script);
            files.extend(found.into_iter().filter(|it| self.real(it) != script));
        }
        files.sort();
        let [packages, data] =
            [&declared.packages, &declared.data].map(|it| Some(self.package.join(it.as_ref()?)));
        Ok(Embedding { host, files, packages, data })
    }
}

fn unreadable(rust: &Path, cause: &dyn std::fmt::Display) -> String {
    format!("cannot read `{}`: {cause}", rust.display())
}
