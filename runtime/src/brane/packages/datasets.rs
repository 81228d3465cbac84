//! `data.yml`, which says where the files of a dataset are.

use std::path::{Path, PathBuf};

use super::catalogue::{Catalogue, NotFound, scalar};

pub(super) const MANIFEST: &str = "data.yml";

const DATASETS: Catalogue = Catalogue {
    kind: "dataset",
    usual_manifest: MANIFEST,
    telling_key: "access",
    option: "--data",
};

pub struct Dataset {
    pub(super) manifest: PathBuf,
    /// A file or a folder.
    pub(super) path: PathBuf,
}

pub fn find(folder: &Path, name: &str) -> Result<Dataset, NotFound> {
    let (manifest, yaml) = DATASETS.find(folder, name)?.swap_remove(0);
    let Some(path) = scalar(&yaml["access"]["path"]) else {
        return Err(NotFound::faulty(&manifest, "it needs `access: !file {path: ..}`"));
    };
    // Collecting the components drops each `.` among them.
    let path = manifest.with_file_name("").join(path).components().collect();
    Ok(Dataset { manifest, path })
}

/// Whether `name` can be that of one visible folder, and so cannot lead anywhere else.
pub fn is_valid_name(name: &str) -> bool {
    let is_forbidden = |character: char| matches!(character, '/' | '\\') || character.is_control();
    !name.is_empty() && !name.starts_with('.') && !name.contains(is_forbidden)
}
