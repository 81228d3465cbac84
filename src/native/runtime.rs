//! Builds the runtime with cargo, from the source that it carries.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs, io};

use serde_json::Value as Json;

use super::cache::{Cache, Entry, Kind};
use super::error::{Error, InCache, Result};
use super::progress::Progress;
use super::toolchain::{self, Toolchain};
use super::{Key, project};

/// The runtime's own library, in its entry. Those that it depends on lie beside it.
pub(super) const LIBRARY: &str = "libferrify_runtime.rlib";

/// In an entry: a line for the [`Runtime::source_key`], and one for each feature.
const CONTENTS: &str = "contents";

pub(super) struct Runtime<'a> {
    pub toolchain: &'a Toolchain,
    pub features: &'a BTreeSet<String>,
}

impl Runtime<'_> {
    pub fn key(&self) -> Key {
        Key::of((self.source_key(), self.features))
    }

    fn source_key(&self) -> Key {
        Key::of((self.cargo_key(), ferrify_runtime::source::DIGEST))
    }

    fn cargo_key(&self) -> Key {
        Key::of((&self.toolchain.version, project::PROFILE))
    }

    /// Any that has at least the features will do.
    pub fn build(&self, cache: &Cache, progress: &Progress) -> Result<Entry> {
        let mut wanted = vec![self.source_key().to_string()];
        wanted.extend(self.features.iter().cloned());
        let has_all = |folder: &Path| {
            let contents = fs::read_to_string(folder.join(CONTENTS)).unwrap_or_default();
            wanted.iter().all(|wanted| contents.lines().any(|line| line == wanted))
        };
        let built = cache.get(Kind::Runtime, self.key());
        if let Some(entry) = built.or_else(|| cache.find(Kind::Runtime, has_all)) {
            return Ok(entry);
        }
        progress.say("Building the runtime (only this once)");
        cache.get_or_make(Kind::Runtime, self.key(), |folder| {
            fs::write(folder.join(CONTENTS), wanted.join("\n")).in_cache(folder)?;
            cache.update(Kind::Cargo, self.cargo_key(), |workshop| {
                let output = self.run_cargo(workshop)?;
                if !output.status.success() {
                    return Err(failure(&output, workshop.folder()));
                }
                self.copy_libraries(&output.stdout, folder).in_cache(folder)
            })
        })
    }

    fn run_cargo(&self, workshop: &Entry) -> Result<Output> {
        let cargo = self.toolchain.cargo()?;
        let project = workshop.folder().join("project");
        write_afresh(
            &project,
            &project::for_runtime(&self.features.iter().map(String::as_str).collect()),
        )
        .in_cache(&project)?;
        let run = |flags: &[&str]| {
            let mut command = self.cargo_build(&cargo, &project, &workshop.folder().join("target"));
            // Should ferrify be killed, the next one waits for this cargo to end.
            command.stdin(workshop.share_lock().in_cache(&project)?);
            command.args(flags).output().map_err(|cause| Error::cannot_start(&cargo, cause))
        };

        // Installing ferrify has downloaded the dependencies, as a rule in the pinned versions.
        let offline = run(&["--offline"])?;
        if has_dependencies(&offline) {
            return Ok(offline);
        }
        let online = run(&[])?;
        if has_dependencies(&online) {
            return Ok(online);
        }
        fs::remove_file(project.join(project::LOCK_FILE)).in_cache(&project)?;
        let unpinned = run(&["--offline"])?;
        Ok(if has_dependencies(&unpinned) { unpinned } else { online })
    }

    /// Of the user's settings for cargo, only those that say where crates come from have an effect.
    fn cargo_build(&self, cargo: &Path, project: &Path, target: &Path) -> Command {
        let mut command = toolchain::command(cargo);
        for (name, _) in env::vars_os() {
            let prefixes = ["CARGO_BUILD_", "CARGO_PROFILE_", "CARGO_TARGET_"];
            let is_setting = prefixes.iter().any(|it| name.to_string_lossy().starts_with(it));
            if is_setting && name != "CARGO_BUILD_JOBS" {
                command.env_remove(name);
            }
        }
        command
            .env("RUSTC", &self.toolchain.rustc)
            .envs(["RUSTC_WRAPPER", "RUSTC_WORKSPACE_WRAPPER"].map(|name| (name, "")))
            .env("CARGO_ENCODED_RUSTFLAGS", "--cap-lints=allow")
            .env("CARGO_INCREMENTAL", "0")
            .envs(["CARGO_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"].map(|name| (name, target)))
            .args(["build", "--release", "--color=never"])
            .args(["--message-format=json-render-diagnostics", "--target", &self.toolchain.host])
            .args(project::PROFILE.map(|setting| format!("--config=profile.release.{setting}")))
            .arg("--config=profile.release.lto = false")
            .arg("--manifest-path")
            .arg(project.join(project::MANIFEST));
        command
    }

    /// Copies what rustc needs to link a script. An rlib has its crate's C code inside it.
    fn copy_libraries(&self, cargo_messages: &[u8], folder: &Path) -> io::Result<()> {
        let messages = serde_json::Deserializer::from_slice(cargo_messages).into_iter::<Json>();
        for message in messages {
            let message = message?;
            let is_macro = message["target"]["kind"][0] == "proc-macro";
            let files = message["filenames"].as_array().into_iter().flatten();
            for file in files.filter_map(Json::as_str).map(PathBuf::from) {
                let is_for_scripts = file.iter().any(|part| *part == *self.toolchain.host)
                    && file.extension().is_some_and(|extension| extension == "rlib");
                let name = match message["target"]["name"].as_str() {
                    Some("ferrify_runtime") => Some(LIBRARY.as_ref()),
                    _ => file.file_name(),
                };
                if let Some(name) = name.filter(|_| is_for_scripts || is_macro) {
                    fs::copy(&file, folder.join(name))?;
                }
            }
        }
        Ok(())
    }
}

/// cargo prints its first message once it has all the sources that it needs.
fn has_dependencies(cargo: &Output) -> bool {
    !cargo.stdout.is_empty()
}

fn write_afresh(folder: &Path, files: &[project::File]) -> io::Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    files.iter().try_for_each(|file| {
        let path = folder.join(&file.path);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, &file.content)
    })
}

fn failure(cargo: &Output, folder: &Path) -> Error {
    let log =
        format!("{}\ncargo ended with {}\n", String::from_utf8_lossy(&cargo.stderr), cargo.status);
    if let Some(error) = Error::of_the_machine(&log) {
        return error;
    }
    let log_file = folder.join("cargo.log");
    if let Err(cause) = fs::write(&log_file, log) {
        return Error::cache(folder, cause);
    }
    let (message, advice) = if has_dependencies(cargo) {
        ("the runtime does not build", "this is probably a bug in ferrify: please report it")
    } else {
        ("cannot get the crates that the runtime depends on", "run ferrify once with a network")
    };
    Error::new(message, format!("{advice}; cargo's output is in `{}`", log_file.display()))
}
