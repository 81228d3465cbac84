//! A folder for one test to work in.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{FERRIFY, Run};

/// Removed when it is dropped.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    pub fn copy_of(folder: &Path) -> Self {
        let scratch = Self::new();
        copy_folder(folder, scratch.0.path());
        scratch
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a parent")).expect("a folder for the file");
        fs::write(path, content).expect("a writable file");
        self
    }

    pub fn write_program(&self, name: &str, text: &str) -> &Self {
        // By another process: a file that is open for writing cannot be run, and any process that
        // a parallel test starts would have it open for a moment.
        let mut shell = self.write(name, "").command("sh");
        shell.args(["-c", "rm \"$0\" && cat > \"$0\" && chmod +x \"$0\"", name]);
        shell.run_with_input(text).prints("");
        self
    }

    pub fn read(&self, name: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(name)).expect("a text file")
    }

    pub fn ferrify(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Command {
        let mut command = self.command(FERRIFY);
        command.args(arguments);
        command
    }

    /// For large scripts that do little. The code is safe Rust, so optimising it would add only time.
    pub fn unoptimised(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Command {
        let mut command = self.ferrify(arguments);
        command.env("FERRIFY_RUSTFLAGS", "-Dwarnings -Copt-level=0");
        command
    }

    /// Runs `program` with a cap on its address space.
    pub fn within_memory(&self, mib: u64, program: &str) -> Command {
        let mut shell = self.command("sh");
        shell.args(["-c", &format!("ulimit -v {}; exec \"$0\" \"$@\"", mib << 10), program]);
        shell
    }

    /// Runs in this folder. Any ferrify that it starts uses the cache that all tests share, and
    /// fails if rustc has a warning.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("FERRIFY_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
            .env("FERRIFY_RUSTFLAGS", "-Dwarnings")
            .env("FERRIFY_BACKGROUND", "0");
        for name in ["FERRIFY_CACHE_LIMIT", "NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        command
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).expect("a folder for the copy");
    for entry in fs::read_dir(from).expect("a folder to copy").flatten() {
        let (source, copy) = (entry.path(), to.join(entry.file_name()));
        if source.is_dir() {
            copy_folder(&source, &copy);
        } else if source.extension().is_none_or(|extension| extension != "new") {
            // Other tests may be adding or removing `.snap.new` files meanwhile.
            fs::copy(&source, &copy).expect("a file to copy");
        }
    }
}
