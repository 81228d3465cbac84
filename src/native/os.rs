//! What differs between operating systems.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

pub(crate) use imp::{become_program, identity, permissions};
pub(super) use imp::{
    create_private_folder, is_deleted, is_executable, set_apart, step_into_background,
};

/// Changes when the file at `path` does, and is far cheaper than reading it.
pub(super) fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let file = fs::metadata(path).ok()?;
    Some((file.len(), file.modified().ok()?))
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

/// Whether reading `path` might take from it what the next reader would miss, as with a pipe.
pub(crate) fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir())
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

    /// The same for all paths of one file.
    pub fn identity(path: &Path) -> Option<(u64, u64)> {
        fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
    }

    /// Keeps the terminal's signals from `command`. A session of its own would also give it a full
    /// share of the processor under Linux, whatever its priority.
    pub fn set_apart(command: &mut Command) {
        command.process_group(0);
    }

    /// What this thread starts from now on has the lowest priority, and inherits no open file.
    pub fn step_into_background() {
        let _ = rustix::process::setpriority_process(None, 19);
        close_fds::set_fds_cloexec(3, &[]);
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

    pub fn identity(path: &Path) -> Option<std::path::PathBuf> {
        path.canonicalize().ok()
    }

    #[cfg(windows)]
    pub fn set_apart(command: &mut Command) {
        const IDLE_PRIORITY_CLASS: u32 = 0x40;
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        let flags = IDLE_PRIORITY_CLASS | CREATE_NO_WINDOW;
        std::os::windows::process::CommandExt::creation_flags(command, flags);
    }

    #[cfg(not(windows))]
    pub fn set_apart(_command: &mut Command) {}

    pub fn step_into_background() {}

    pub fn is_deleted(_file: &File) -> bool {
        false
    }

    pub fn is_executable(path: &Path) -> bool {
        path.is_file()
    }
}
