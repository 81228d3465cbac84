//! Why there is no program, though the script is sound.

use std::io;
use std::path::Path;

pub(super) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub(crate) struct Error {
    pub message: String,
    pub help: String,
}

const ANOTHER_CACHE: &str = "set FERRIFY_CACHE to a folder of your own that has room";

impl Error {
    pub(super) fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into() }
    }

    pub(super) fn cache(path: &Path, cause: io::Error) -> Self {
        Self::new(format!("cannot use the cache at `{}`: {cause}", path.display()), ANOTHER_CACHE)
    }

    pub(super) fn no_rust(message: impl Into<String>) -> Self {
        let help = "ferrify builds scripts with Rust: install it from https://rustup.rs, \
                    or set RUSTC to the path of rustc";
        Self::new(message, help)
    }

    pub(super) fn cannot_start(tool: &Path, cause: io::Error) -> Self {
        Self::no_rust(format!("cannot start `{}`: {cause}", tool.display()))
    }

    /// Explains a failure of rustc or cargo whose cause lies with the machine, from their `log`.
    pub(super) fn of_the_machine(log: &str) -> Option<Self> {
        let mentions = |signs: &[&str]| signs.iter().any(|sign| log.contains(sign));
        let lacks_linker =
            |line: &str| line.starts_with("error: linker `") && line.ends_with("` not found");
        if log.lines().any(lacks_linker) || mentions(&["failed to find tool"]) {
            let help = "install a C toolchain, such as Debian's `build-essential` \
                        or Xcode's command line tools";
            Some(Self::new("Rust needs a C compiler to link with, and there is none", help))
        } else if mentions(&["No space left on device", "Disk quota exceeded"]) {
            Some(Self::new("the disk of the cache is full", ANOTHER_CACHE))
        } else if mentions(&["memory allocation of", "LLVM ERROR: out of memory", "(SIGKILL)"]) {
            Some(Self::new("rustc was killed or ran out of memory", "give it more memory"))
        } else {
            None
        }
    }
}

/// Blames the cache for a failure to read or write at `path`.
pub(super) trait InCache<T> {
    fn in_cache(self, path: &Path) -> Result<T>;
}

impl<T> InCache<T> for io::Result<T> {
    fn in_cache(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::cache(path, cause))
    }
}
