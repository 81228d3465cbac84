//! Writes a Cargo project into a folder that may hold an earlier one, or the user's own files.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path};

use super::failure::{Failure, Result};
use super::output::{Mode, cannot_write, write_atomically};
use crate::native::{Key, project};

/// Lists what was written, so that the next time can tell it from what the user has changed.
const RECORD: &str = ".ferrify-files";

type Record = BTreeMap<String, Key>;

pub(super) fn write(folder: &Path, mut files: Vec<project::File>) -> Result<()> {
    let earlier = read_record(folder);
    // Once they are there, these are cargo's and the user's to keep.
    let is_handed_over =
        |name: &str| [project::LOCK_FILE, project::FORMAT_SETTINGS].contains(&name);
    files.retain(|file| !is_handed_over(&file.path) || !folder.join(&file.path).exists());
    for file in &files {
        check_is_ours(&folder.join(&file.path), file, &earlier)?;
    }

    let record: Record = files.iter().map(|it| (it.path.clone(), Key::of(&*it.content))).collect();
    for file in &files {
        write_if_changed(&folder.join(&file.path), &file.content)?;
    }
    for (name, key) in &earlier {
        let path = folder.join(name);
        let is_obsolete = !record.contains_key(name) && !is_handed_over(name);
        if is_obsolete && fs::read(&path).is_ok_and(|content| Key::of(content) == *key) {
            fs::remove_file(&path).map_err(|cause| cannot_write(&path, &cause))?;
        }
    }
    let lines: String = record.iter().map(|(name, key)| format!("{key} {name}\n")).collect();
    write_if_changed(&folder.join(RECORD), lines.as_bytes())
}

fn read_record(folder: &Path) -> Record {
    let text = fs::read_to_string(folder.join(RECORD)).unwrap_or_default();
    let stays_inside =
        |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
    let entries = text.lines().filter_map(|line| line.split_once(' '));
    entries
        .filter(|(_, name)| stays_inside(name))
        .filter_map(|(key, name)| Some((name.to_owned(), Key::parse(key)?)))
        .collect()
}

fn check_is_ours(path: &Path, file: &project::File, earlier: &Record) -> Result<()> {
    let content = match fs::read(path) {
        Ok(content) => content,
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(()),
        Err(cause) => return Err(cannot_write(path, &cause)),
    };
    let reason = match earlier.get(&file.path) {
        _ if content == *file.content => return Ok(()),
        Some(&key) if key == Key::of(&content) => return Ok(()),
        Some(_) => "it has been changed since ferrify wrote it",
        None => "ferrify did not write it",
    };
    Err(Failure::usage(format!("will not write over `{}`: {reason}", path.display()))
        .help("choose another folder, or remove that file"))
}

/// An unchanged file keeps its date, so that cargo does not build it again.
fn write_if_changed(path: &Path, content: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|present| present == content) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| write_atomically(path, content, Mode::Text))
        .map_err(|cause| cannot_write(path, &cause))
}
