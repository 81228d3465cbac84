//! Tells a whole cache entry from one that was never finished or has been cut off since.
//!
//! The seal is written last, and is a digest of the name and size of every other file.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Key;

const SEAL: &str = "seal";

pub(super) fn seal(folder: &Path) -> io::Result<()> {
    fs::write(folder.join(SEAL), digest(folder)?)
}

pub(super) fn unseal(folder: &Path) -> io::Result<()> {
    fs::write(folder.join(SEAL), "")
}

/// Whether a change has begun and not ended.
pub(super) fn is_unsealed(folder: &Path) -> bool {
    fs::read(folder.join(SEAL)).is_ok_and(|seal| seal.is_empty())
}

pub(super) fn is_sealed(folder: &Path) -> bool {
    let seal = fs::read_to_string(folder.join(SEAL));
    seal.is_ok_and(|seal| digest(folder).is_ok_and(|digest| digest == seal))
}

fn digest(folder: &Path) -> io::Result<String> {
    let mut files = file_sizes(folder)?;
    files.retain(|(path, _)| path != Path::new(SEAL));
    files.sort();
    Ok(Key::of(files).to_string())
}

/// Every file below `folder`, by its path from there.
pub(super) fn file_sizes(folder: &Path) -> io::Result<Vec<(PathBuf, u64)>> {
    let mut files = Vec::new();
    let mut subfolders = vec![PathBuf::new()];
    while let Some(subfolder) = subfolders.pop() {
        for entry in fs::read_dir(folder.join(&subfolder))? {
            let entry = entry?;
            let path = subfolder.join(entry.file_name());
            match entry.metadata()? {
                metadata if metadata.is_dir() => subfolders.push(path),
                metadata => files.push((path, metadata.len())),
            }
        }
    }
    Ok(files)
}
