//! What surrounds a script that is looked at by itself: the other files of its program, and the
//! Rust program that embeds it.

mod declarations;
mod embedding;

use std::path::{Path, PathBuf};

use crate::lang::{self, FrontEnd};
use crate::source::Inputs;
use crate::source::inputs::EntryKind;

pub(crate) use embedding::Embedding;

/// How many entries of folders one search looks at.
const MAX_ENTRIES: usize = 20_000;

/// Those of one program.
pub(crate) struct Files {
    pub all: Vec<PathBuf>,
    /// Whether each of them would come to these same files.
    pub are_equals: bool,
}

/// For a language that joins files: all in the widest folder, up to `root`, that has no more than
/// one program. If the script's own folder has several, it gets those files that start none.
pub(crate) fn joined_with(
    inputs: &mut Inputs,
    front_end: &FrontEnd,
    script: &Path,
    root: Option<&Path>,
) -> Files {
    let starts = |inputs: &mut Inputs, path: &Path| {
        inputs
            .read(path)
            .is_ok_and(|text| (front_end.starts_program)(&String::from_utf8_lossy(&text)))
    };
    let is_ours =
        |path: &Path| lang::by_extension(path).is_some_and(|it| it.name == front_end.name);
    let own = script.parent().unwrap_or(script);
    let mut widest = None;
    for folder in
        own.ancestors().take_while(|&it| it == own || root.is_some_and(|root| it.starts_with(root)))
    {
        let mut all = files_below(inputs, folder, is_ours);
        all.extend((!all.iter().any(|it| it == script)).then(|| script.to_owned()));
        if all.iter().filter(|it| starts(inputs, it)).nth(1).is_none() {
            widest = Some(Files { all, are_equals: true });
            continue;
        }
        return widest.unwrap_or_else(|| {
            all.retain(|it| it == script || it.parent() == Some(own) && !starts(inputs, it));
            Files { all, are_equals: false }
        });
    }
    widest.unwrap_or(Files { all: vec![script.to_owned()], are_equals: false })
}

/// In the order of their paths. Hidden folders, `target` and links to folders are left out.
fn files_below(inputs: &mut Inputs, top: &Path, is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let (mut files, mut entries_left) = (Vec::new(), MAX_ENTRIES);
    let mut folders = std::collections::VecDeque::from([top.to_owned()]);
    while let Some(folder) = folders.pop_front().filter(|_| entries_left > 0) {
        let entries = inputs.entries(&folder).unwrap_or_default();
        entries_left = entries_left.saturating_sub(entries.len());
        for entry in entries.iter().filter(|it| !it.name.as_encoded_bytes().starts_with(b".")) {
            match (entry.kind, folder.join(&entry.name)) {
                (EntryKind::Folder, path) if entry.name != "target" => folders.push_back(path),
                (EntryKind::File, path) if is_wanted(&path) => files.push(path),
                _ => {}
            }
        }
    }
    files.sort();
    files
}
