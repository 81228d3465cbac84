//! Finds the programs in a folder of scripts.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::lang;

/// Guards against a link that leads back up.
const MAX_DEPTH: usize = 32;

/// Each program's files, with the path that it is named after.
///
/// A script directly in the folder is a program of its own. All scripts of a language that joins
/// files are one program, however deep they lie.
pub(super) fn programs(folder: &Path) -> io::Result<Vec<(PathBuf, Vec<PathBuf>)>> {
    let mut files = Vec::new();
    collect(folder, 0, &mut files)?;
    let (mut programs, mut joined) = (Vec::new(), Vec::new());
    for file in files {
        match lang::by_extension(&file) {
            Some(language) if language.joins_files => joined.push(file),
            Some(_) if file.parent() == Some(folder) => programs.push((file.clone(), vec![file])),
            _ => {}
        }
    }
    if !joined.is_empty() {
        programs.push((folder.canonicalize()?, joined));
    }
    Ok(programs)
}

fn collect(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) -> io::Result<()> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if !path.is_dir() {
            files.push(path);
        } else if depth < MAX_DEPTH {
            collect(&path, depth + 1, files)?;
        }
    }
    Ok(())
}
