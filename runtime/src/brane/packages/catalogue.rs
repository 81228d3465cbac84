//! Finds the manifests in a folder of packages or of datasets.

use std::fs;
use std::path::{Path, PathBuf};

use yaml_rust2::{Yaml, YamlLoader};

use crate::Error;

/// A larger YAML file is data, not a manifest.
const MAX_MANIFEST_BYTES: u64 = 1 << 20;

/// Why there is no package or dataset of some name.
pub struct NotFound {
    pub message: String,
    pub help: String,
    /// The names that there are.
    pub others: Vec<String>,
}

impl NotFound {
    pub(super) fn new(message: String, help: String) -> Self {
        Self { message, help, others: Vec::new() }
    }

    pub(super) fn faulty(manifest: &Path, fault: &str) -> Self {
        Self::new(format!("invalid manifest: {fault}"), format!("mend {}", manifest.display()))
    }

    /// It was there when the script was compiled.
    pub(super) fn at_run_time(self, variable: &str) -> Error {
        Error::new(self.message)
            .with_help(format!("if the folder has moved, name it in `{variable}`"))
    }
}

pub(super) struct Catalogue {
    /// What messages call an entry.
    pub kind: &'static str,
    pub usual_manifest: &'static str,
    /// A key that tells a manifest from other YAML files with a `name`.
    pub telling_key: &'static str,
    /// The option that names the folder.
    pub option: &'static str,
}

impl Catalogue {
    /// The manifests with this `name`, of which there is at least one. Usual ones come first.
    pub fn find(&self, folder: &Path, name: &str) -> Result<Vec<(PathBuf, Yaml)>, NotFound> {
        let (mut found, mut others, mut unreadable) = (Vec::new(), Vec::new(), None);
        for path in self.candidates(folder) {
            let is_usual = path.ends_with(self.usual_manifest);
            match read(&path) {
                Ok(yaml) if is_usual || !yaml[self.telling_key].is_badvalue() => {
                    match scalar(&yaml["name"]) {
                        Some(other) if other == name => found.push((path, yaml)),
                        other => others.extend(other),
                    }
                }
                Err(fault) if is_usual => {
                    unreadable = Some(format!("{} cannot be read: {fault}", path.display()))
                }
                _ => {}
            }
        }
        if !found.is_empty() {
            return Ok(found);
        }
        let Self { kind, usual_manifest, option, .. } = self;
        let help = unreadable.unwrap_or_else(|| {
            format!("each is a folder with a `{usual_manifest}`; `{option} DIR` looks elsewhere")
        });
        Err(NotFound {
            message: format!("there is no {kind} `{name}` in {}", folder.display()),
            help,
            others,
        })
    }

    /// The YAML files in `folder` and in the folders in it.
    fn candidates(&self, folder: &Path) -> Vec<PathBuf> {
        let within = |entry: PathBuf| if entry.is_dir() { entries(&entry) } else { vec![entry] };
        let mut files =
            Vec::from_iter(entries(folder).into_iter().flat_map(within).filter(|file| {
                file.extension().is_some_and(|extension| extension == "yml" || extension == "yaml")
            }));
        files.sort_by_cached_key(|file| (!file.ends_with(self.usual_manifest), file.clone()));
        files
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    visible.map(|entry| entry.path()).collect()
}

fn read(path: &Path) -> Result<Yaml, String> {
    if !fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() <= MAX_MANIFEST_BYTES) {
        return Err("it is not a file of at most 1 MiB".to_owned());
    }
    parse(&fs::read_to_string(path).map_err(|error| error.to_string())?)
}

/// The one document in `text`; null if it is blank.
pub(super) fn parse(text: &str) -> Result<Yaml, String> {
    let documents = YamlLoader::load_from_str(text.trim_start_matches('\u{feff}'));
    let mut documents = documents.map_err(|error| error.to_string())?;
    if documents.len() > 1 {
        return Err("it has several YAML documents".to_owned());
    }
    Ok(documents.pop().unwrap_or(Yaml::Null))
}

/// The text of a string, a number or a boolean.
pub(super) fn scalar(yaml: &Yaml) -> Option<String> {
    match yaml {
        Yaml::String(text) | Yaml::Real(text) => Some(text.clone()),
        Yaml::Integer(integer) => Some(integer.to_string()),
        Yaml::Boolean(boolean) => Some(boolean.to_string()),
        _ => None,
    }
}
