//! Finds the Rust program that a script is written for, from its source alone.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{build_script, files_below};
use crate::host::Host;
use crate::lang;
use crate::session::Options;
use crate::source::Inputs;

pub(crate) struct Embedding {
    host: Host,
    /// The files in the script's language that the host names along with it, if that is known.
    pub files: Vec<PathBuf>,
    packages: Option<PathBuf>,
    data: Option<PathBuf>,
}

/// A host, with the files and folders of its scripts.
struct Offer {
    embedding: Embedding,
    scripts: Vec<PathBuf>,
    has_unknown_scripts: bool,
}

impl Embedding {
    /// That which `rust` declares if it is given. Otherwise the host is a Cargo package around the
    /// script that names it. The error is for a person to read.
    pub fn of(
        inputs: &mut Inputs,
        script: &Path,
        rust: Option<&Path>,
    ) -> Result<Option<Self>, String> {
        let script = inputs.absolute(script);
        let Some(rust) = rust else {
            let packages = Vec::from_iter(
                script.ancestors().skip(1).filter(|it| inputs.is_file(&it.join("Cargo.toml"))),
            );
            let in_package = |package: &Path| {
                let offers =
                    offers_in(inputs, package, &package.join("build.rs")).unwrap_or_default();
                choose(inputs, offers, &script, false)
            };
            return Ok(packages.into_iter().find_map(in_package));
        };
        let whole = inputs.absolute(rust);
        let mut folders = whole.ancestors().skip(1);
        let package = folders
            .find(|it| inputs.is_file(&it.join("Cargo.toml")))
            .or(whole.parent())
            .unwrap_or(&whole);
        let offers = offers_in(inputs, package, rust)?;
        let lacking = || format!("`{}` declares no host for scripts", rust.display());
        choose(inputs, offers, &script, true).ok_or_else(lacking).map(Some)
    }

    /// What has been chosen already stays.
    pub fn configure(self, options: &mut Options) {
        options.host = Some(Arc::new(self.host));
        options.packages = options.packages.take().or(self.packages);
        options.data = options.data.take().or(self.data);
    }
}

/// Paths in the file `rust` start from `package`.
fn offers_in(inputs: &mut Inputs, package: &Path, rust: &Path) -> Result<Vec<Offer>, String> {
    let text =
        inputs.read(rust).map_err(|cause| format!("cannot read `{}`: {cause}", rust.display()))?;
    let text = String::from_utf8_lossy(&text);
    let builds = text.contains("ferrify").then(|| build_script::builds(&text));
    let offer = |build: build_script::Declared| Offer {
        scripts: build.scripts.iter().map(|it| package.join(it)).collect(),
        has_unknown_scripts: build.has_unknown_scripts,
        embedding: Embedding {
            host: build.host,
            files: Vec::new(),
            packages: build.packages.map(|it| package.join(it)),
            data: build.data.map(|it| package.join(it)),
        },
    };
    Ok(builds.into_iter().flatten().map(offer).collect())
}

/// The one that names the script, or else one that may.
fn choose(
    inputs: &mut Inputs,
    mut offers: Vec<Offer>,
    script: &Path,
    takes_any: bool,
) -> Option<Embedding> {
    let mut real = |path: &Path| inputs.real_path(path).unwrap_or_else(|| path.to_owned());
    let real_script = real(script);
    let naming = offers.iter().enumerate().find_map(|(position, offer)| {
        Some((position, offer.scripts.iter().find(|it| real_script.starts_with(real(it)))?.clone()))
    });
    let Some((position, named)) = naming else {
        // A module that a named script imports lies beside it.
        let mut is_beside = |it: &PathBuf| {
            it.extension() == script.extension()
                && real(it).parent().is_some_and(|folder| real_script.starts_with(folder))
        };
        let imports = lang::by_extension(script).is_some_and(|it| !it.joins_files);
        let fitting = offers.into_iter().find(|it| {
            takes_any || it.has_unknown_scripts || imports && it.scripts.iter().any(&mut is_beside)
        });
        return fitting.map(|it| it.embedding);
    };
    let mut files = files_below(inputs, &named, |it| it.extension() == script.extension());
    let real_script = inputs.real_path(script);
    files.retain(|it| real_script.is_none() || inputs.real_path(it) != real_script);
    files.push(script.to_owned());
    files.sort();
    Some(Embedding { files, ..offers.swap_remove(position).embedding })
}
