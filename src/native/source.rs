//! The Rust of one program, as rustc gets it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{fs, io};

use super::{Key, RustProgram};

pub(super) const ROOT: &str = "main.rs";

pub(crate) struct Crate {
    /// By their names. They lie in one folder.
    pub(super) files: BTreeMap<String, String>,
    runtime_features: BTreeSet<String>,
}

/// Enough to find what has been built from a crate.
#[derive(Clone, PartialEq)]
pub(crate) struct CrateId {
    pub(super) text: Key,
    pub(super) runtime_features: BTreeSet<String>,
}

impl Crate {
    pub(super) fn new(files: BTreeMap<String, String>, features: &BTreeSet<&str>) -> Self {
        Self { files, runtime_features: features.iter().map(|&name| name.to_owned()).collect() }
    }

    pub fn id(&self) -> CrateId {
        CrateId { text: Key::of(&self.files), runtime_features: self.runtime_features.clone() }
    }

    /// Whether it has been cut into [units](super::units).
    pub fn has_units(&self) -> bool {
        self.files.len() > 1
    }

    pub(super) fn write(&self, folder: &Path) -> io::Result<()> {
        self.files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
    }

    /// The crate with this `id`, if it has been written to `folder`.
    pub(super) fn read(folder: &Path, id: &CrateId) -> Option<Self> {
        let names = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.file_name());
        let names = names.filter_map(|name| name.into_string().ok());
        let read = |name: String| Some((name.clone(), fs::read_to_string(folder.join(name)).ok()?));
        let files = names.filter(|name| name.ends_with(".rs")).filter_map(read).collect();
        Some(Self { files, runtime_features: id.runtime_features.clone() })
            .filter(|it| it.id() == *id)
    }
}

impl From<RustProgram> for Crate {
    fn from(program: RustProgram) -> Self {
        Self::new([(ROOT.to_owned(), program.main)].into(), &program.runtime_features)
    }
}
