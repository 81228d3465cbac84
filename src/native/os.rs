//! What differs between operating systems.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

pub(crate) use imp::{become_program, is_same_file, permissions};
pub(super) use imp::{create_private_folder, is_deleted, is_executable};

/// Changes when the file at `path` does, and is far cheaper than reading it.
pub(super) fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let file = fs::metadata(path).ok()?;
    Some((file.len(), file.modified().ok()?))
}

#[cfg(unix)]
mod imp {
    use std::ffi::OsStr;
    use std::fs::{self, DirBuilder, File, Permissions};
    use std::io;
    use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::Command;

    const OWNER_ONLY: u32 = 0o700;

    /// Replaces this process with `program`, which sees `name` as its own.
    pub fn become_program(program: &mut Command, name: &OsStr) -> io::Error {
        program.arg0(name).exec()
    }

    /// Sees to it that there is a folder at `path` which no other user can enter.
    pub fn create_private_folder(path: &Path) -> io::Result<()> {
        DirBuilder::new().recursive(true).mode(OWNER_ONLY).create(path)?;
        let folder = fs::metadata(path)?;
        if folder.uid() != rustix::process::geteuid().as_raw() {
            return Err(io::Error::other("it belongs to another user"));
        }
        if folder.mode() & 0o777 != OWNER_ONLY {
            fs::set_permissions(path, Permissions::from_mode(OWNER_ONLY))?;
        }
        Ok(())
    }

    pub fn permissions(mode: u32) -> Option<Permissions> {
        Some(Permissions::from_mode(mode))
    }

    pub fn is_same_file(a: &Path, b: &Path) -> bool {
        let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
        identity(a).is_some_and(|a| Some(a) == identity(b))
    }

    pub fn is_deleted(file: &File) -> bool {
        file.metadata().is_ok_and(|file| file.nlink() == 0)
    }

    pub fn is_executable(path: &Path) -> bool {
        fs::metadata(path).is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0)
    }
}

#[cfg(not(unix))]
mod imp {
    use std::ffi::OsStr;
    use std::fs::{self, File};
    use std::io;
    use std::path::Path;
    use std::process::{self, Command};

    pub fn become_program(program: &mut Command, _name: &OsStr) -> io::Error {
        match program.status() {
            Ok(status) => process::exit(status.code().unwrap_or(1)),
            Err(error) => error,
        }
    }

    pub fn create_private_folder(path: &Path) -> io::Result<()> {
        fs::create_dir_all(path)
    }

    pub fn permissions(_mode: u32) -> Option<fs::Permissions> {
        None
    }

    pub fn is_same_file(a: &Path, b: &Path) -> bool {
        a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
    }

    pub fn is_deleted(_file: &File) -> bool {
        false
    }

    pub fn is_executable(path: &Path) -> bool {
        path.is_file()
    }
}
