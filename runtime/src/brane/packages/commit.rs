//! Makes a dataset of a result, in one step.
//!
//! The files are copied to a new folder beside the manifest, and then a manifest that names that
//! folder is renamed into place. A reader sees the old dataset or the new one, never a mixture.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::catalogue::{parse, scalar};
use super::datasets::{self, MANIFEST};
use super::{json, make_folder};

/// Marks the folders that commits make. No other is ever removed.
const PREFIX: &str = "committed-";

/// Gives the folder of the earlier commit that this one replaces, if there is one.
pub(super) fn commit(data: &Path, name: &str, source: &Path) -> io::Result<Option<PathBuf>> {
    if !datasets::is_valid_name(name) {
        return Err(io::Error::other("that is not a valid name"));
    }
    let earlier = datasets::find(data, name).ok();
    let manifest =
        earlier.as_ref().map_or_else(|| data.join(name).join(MANIFEST), |it| it.manifest.clone());
    let text = match earlier {
        Some(_) => without_access(&fs::read_to_string(&manifest)?),
        None if manifest.exists() => {
            return Err(io::Error::other(format!(
                "{} describes something else",
                manifest.display()
            )));
        }
        None => format!("name: {}\n", json::string(name)),
    };
    let folder = manifest.with_file_name("");
    fs::create_dir_all(&folder)?;
    let contents = make_folder(&folder, PREFIX)?;
    if let Err(error) = publish(source, &manifest, text, &contents) {
        // The first error is the one to report.
        let _ = fs::remove_dir_all(folder.join(contents)).and_then(|()| fs::remove_dir(&folder));
        return Err(error);
    }
    let replaced = earlier.and_then(|earlier| {
        let first = earlier.path.strip_prefix(&folder).ok()?.iter().next()?.to_str()?;
        let digits = first.strip_prefix(PREFIX)?;
        (digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
            .then(|| folder.join(first))
    });
    Ok(replaced)
}

/// `text` is the new manifest, but for its `access`.
fn publish(source: &Path, manifest: &Path, text: String, contents: &str) -> io::Result<()> {
    let mut path = format!("./{contents}");
    if source.is_dir() {
        copy_contents(source, &manifest.with_file_name(contents))?;
    } else {
        path = format!("{path}/{}", source.file_name().unwrap_or_default().display());
        fs::copy(source, manifest.with_file_name(&path))?;
    }
    let text = format!("{text}access: !file\n  path: {}\n", json::string(&path));
    if parse(&text).ok().and_then(|yaml| scalar(&yaml["access"]["path"])) != Some(path) {
        return Err(io::Error::other(format!(
            "`access` cannot be replaced in {}",
            manifest.display()
        )));
    }
    let draft = manifest.with_file_name(format!(".{contents}"));
    let published = fs::write(&draft, text).and_then(|()| fs::rename(&draft, manifest));
    published.inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// Keeps all else that the manifest says, comments included.
fn without_access(manifest: &str) -> String {
    let mut is_in_access = false;
    let kept = manifest.lines().filter(|line| {
        if line.starts_with(|first: char| !first.is_whitespace() && first != '#') {
            is_in_access = line.split(':').next().is_some_and(|key| key.trim_end() == "access");
        }
        !is_in_access || line.starts_with('#')
    });
    kept.flat_map(|line| [line, "\n"]).collect()
}

/// A link is copied as a link, so that nothing outside the result comes along.
fn copy_contents(source: &Path, target: &Path) -> io::Result<()> {
    let copy = fs::canonicalize(target)?;
    let mut pending = vec![(fs::canonicalize(source)?, copy.clone())];
    while let Some((source, target)) = pending.pop() {
        for entry in fs::read_dir(source)? {
            let entry = entry?;
            let (kind, source, target) =
                (entry.file_type()?, entry.path(), target.join(entry.file_name()));
            // A dataset may be the very folder that it is committed to.
            if kind.is_dir() && source != copy {
                fs::create_dir(&target)?;
                pending.push((source, target));
            } else if kind.is_file() {
                fs::copy(source, target)?;
            } else if kind.is_symlink() {
                #[cfg(unix)]
                std::os::unix::fs::symlink(fs::read_link(source)?, target)?;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_commit_replaces_only_what_commits_have_made() {
        let top = tempfile::tempdir().unwrap();
        let (data, result) = (top.path().join("data"), top.path().join("result"));
        fs::create_dir_all(data.join("own")).unwrap();
        fs::create_dir_all(result.join("inner")).unwrap();
        fs::write(result.join("inner/new.txt"), "new").unwrap();
        fs::write(data.join("own/old.txt"), "old").unwrap();
        let manifest = "access: !file\n  path: ./old.txt\n# Mine.\nname: counts\n";
        fs::write(data.join("own/data.yml"), manifest).unwrap();
        let path = || datasets::find(&data, "counts").ok().unwrap().path;

        assert_eq!(commit(&data, "counts", &result).unwrap(), None);
        assert_eq!(fs::read_to_string(path().join("inner/new.txt")).unwrap(), "new");
        assert_eq!(fs::read_to_string(data.join("own/old.txt")).unwrap(), "old");
        assert!(
            fs::read_to_string(data.join("own/data.yml")).unwrap().starts_with("# Mine.\nname")
        );

        let first = path();
        assert_eq!(commit(&data, "counts", &result).unwrap(), Some(first));
        assert!(commit(&data, "own", &result).is_err());
        assert!(commit(&data, "../escape", &result).is_err());
    }

    #[test]
    fn a_failed_commit_leaves_nothing() {
        let data = tempfile::tempdir().unwrap();
        assert!(commit(data.path(), "new", &data.path().join("missing")).is_err());
        assert_eq!(fs::read_dir(data.path()).unwrap().count(), 0);
    }
}
