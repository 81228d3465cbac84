//! The folder in which builds are kept.
//!
//! An entry is a folder named `KIND-KEY` with a lock file in it. Its users share the lock; whoever
//! fills or removes it holds the lock alone. The system releases the locks of a killed process, and
//! what that process left has no [seal](super::seal), so the next one starts it afresh. Only
//! the folders of cargo and rustc, which see to that themselves, are taken up where they were left.

use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, thread};

use etcetera::BaseStrategy;

use super::error::{Error, InCache, Result};
use super::seal::{file_sizes, is_sealed, is_unsealed, seal, unseal};
use super::{Key, os};

const DEFAULT_LIMIT_IN_MIB: u64 = 2048;
/// The entries have a folder of their own, as the user may keep other things in the one they name.
const ENTRIES: &str = "builds";
const LOCK: &str = "lock";

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// What a rustc has said about itself.
    Toolchain,
    /// cargo's files, kept so that the runtime's dependencies are built once.
    Cargo,
    /// The runtime's libraries.
    Runtime,
    Program,
    /// What a command line was last translated to.
    Record,
    /// rustc's files for one script, kept so that a quick build compiles only what has changed.
    Incremental,
    /// A build in the background. It is locked while that runs, and sealed only if it has failed.
    Job,
}

impl Kind {
    const ALL: [Self; 7] = [
        Self::Toolchain,
        Self::Cargo,
        Self::Runtime,
        Self::Program,
        Self::Record,
        Self::Incremental,
        Self::Job,
    ];

    fn prefix(self) -> &'static str {
        match self {
            Self::Toolchain => "toolchain-",
            Self::Cargo => "cargo-",
            Self::Runtime => "runtime-",
            Self::Program => "program-",
            Self::Record => "record-",
            Self::Incremental => "incremental-",
            Self::Job => "job-",
        }
    }
}

pub(crate) struct Cache {
    folder: PathBuf,
    limit_in_bytes: u64,
}

impl Cache {
    /// Where the cache is, whether or not it exists yet.
    pub fn location() -> Result<PathBuf> {
        if let Some(chosen) = env::var_os("FERRIFY_CACHE").filter(|path| !path.is_empty()) {
            return path::absolute(&chosen).in_cache(chosen.as_ref());
        }
        let user = etcetera::choose_base_strategy().map_err(|_| {
            Error::new("there is no home folder for the cache", "set FERRIFY_CACHE to a folder")
        })?;
        Ok(user.cache_dir().join("ferrify"))
    }

    /// Removes every entry that is not in use.
    pub fn clean() -> Result<()> {
        let cache = Self { folder: Self::location()?.join(ENTRIES), limit_in_bytes: 0 };
        cache.entries().try_for_each(|folder| remove_if_unused(&folder).in_cache(&folder))
    }

    pub(super) fn open() -> Result<Self> {
        let limit_in_mib = match env::var("FERRIFY_CACHE_LIMIT") {
            Ok(text) if !text.is_empty() => text.parse().map_err(|_| {
                let message = format!("FERRIFY_CACHE_LIMIT is `{text}`, which is not a size");
                Error::new(message, "give it as a whole number of MiB")
            })?,
            _ => DEFAULT_LIMIT_IN_MIB,
        };
        Self::at(&Self::location()?, limit_in_mib.saturating_mul(1 << 20))
    }

    fn at(location: &Path, limit_in_bytes: u64) -> Result<Self> {
        let folder = location.join(ENTRIES);
        os::create_private_folder(&folder).in_cache(location)?;
        Ok(Self { folder, limit_in_bytes })
    }

    /// The entry for `key`, if there is one that is whole. This never waits.
    pub(super) fn get(&self, kind: Kind, key: Key) -> Option<Entry> {
        Entry::if_whole(&self.folder_of(kind, key))
    }

    /// The first whole entry that is `wanted`.
    pub(super) fn find(&self, kind: Kind, wanted: impl Fn(&Path) -> bool) -> Option<Entry> {
        let is_of_kind = |folder: &PathBuf| {
            folder.file_name().is_some_and(|it| it.to_string_lossy().starts_with(kind.prefix()))
        };
        self.entries()
            .filter(is_of_kind)
            .filter(|it| wanted(it))
            .find_map(|it| Entry::if_whole(&it))
    }

    /// An empty entry for this process alone, unless it is in use or whole. This never waits.
    pub(super) fn claim(&self, kind: Kind, key: Key) -> Option<Entry> {
        let folder = self.folder_of(kind, key);
        let entry = Entry::lock(&folder, |lock| Ok(lock.try_lock()?)).ok()?;
        (!is_sealed(&folder) && empty(&folder).is_ok()).then_some(entry)
    }

    /// Whether the entry could be [claimed](Self::claim) just now.
    pub(super) fn is_vacant(&self, kind: Kind, key: Key) -> bool {
        self.claim(kind, key).is_some()
    }

    /// The entry for `key`. If there is none that is whole, `fill` makes it in an empty folder,
    /// while any other process that wants it waits.
    pub(super) fn get_or_make(
        &self,
        kind: Kind,
        key: Key,
        mut fill: impl FnMut(&Path) -> Result<()>,
    ) -> Result<Entry> {
        let folder = self.folder_of(kind, key);
        loop {
            let entry = Entry::lock(&folder, File::lock_shared).in_cache(&folder)?;
            if is_sealed(&folder) {
                return Ok(entry);
            }
            // Waiting for the whole lock would mean waiting for all users of the finished entry.
            if !entry.try_to_own().in_cache(&folder)? {
                thread::sleep(Duration::from_millis(5));
                continue;
            }
            if !is_sealed(&folder) {
                empty(&folder).in_cache(&folder)?;
                fill(&folder)?;
                seal(&folder).in_cache(&folder)?;
            }
            // Only Unix can turn the whole lock into a shared one: Windows would keep both. So it is
            // given up, and the next round finds out whether the entry has been removed meanwhile.
            entry.lock.unlock().in_cache(&folder)?;
        }
    }

    /// Lets `work` change an entry, alone. It finds what the last one left, also if that was
    /// killed, or else nothing.
    pub(super) fn update<T>(
        &self,
        kind: Kind,
        key: Key,
        work: impl Fn(&Entry) -> Result<T>,
    ) -> Result<T> {
        let folder = self.folder_of(kind, key);
        let entry = Entry::lock(&folder, File::lock).in_cache(&folder)?;
        let was_interrupted = is_unsealed(&folder);
        if !was_interrupted && !is_sealed(&folder) {
            empty(&folder).in_cache(&folder)?;
        }
        let attempt = || unseal(&folder).in_cache(&folder).and_then(|()| work(&entry));
        let mut result = attempt();
        // Without a seal there is no telling whether the files are to blame.
        if was_interrupted && result.is_err() {
            empty(&folder).in_cache(&folder)?;
            result = attempt();
        }
        let sealed = seal(&folder).in_cache(&folder);
        result.and_then(|value| sealed.map(|()| value))
    }

    /// Removes the entries that have gone unused for longest, until the rest are within the limit.
    pub(super) fn trim(&self) {
        let last_use = |folder: &Path| os::stamp(&folder.join(LOCK)).map(|(_, time)| time);
        let mut entries = Vec::from_iter(self.entries());
        entries.sort_by_cached_key(|folder| Reverse(last_use(folder)));
        let mut total = 0;
        for folder in entries {
            total += file_sizes(&folder).iter().flatten().map(|(_, size)| size).sum::<u64>();
            if total > self.limit_in_bytes {
                // An entry that will not go is no reason to fail the build.
                let _ = remove_if_unused(&folder);
            }
        }
    }

    fn folder_of(&self, kind: Kind, key: Key) -> PathBuf {
        self.folder.join(format!("{}{key}", kind.prefix()))
    }

    /// Only what has the name of an entry, so that nothing else is ever removed.
    fn entries(&self) -> impl Iterator<Item = PathBuf> {
        let is_ours = |name: &str| {
            Kind::ALL
                .iter()
                .any(|kind| name.strip_prefix(kind.prefix()).and_then(Key::parse).is_some())
        };
        let listing = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        listing
            .filter(move |entry| entry.file_name().to_str().is_some_and(is_ours))
            .map(|entry| entry.path())
    }
}

/// An entry that no other process will remove or refill for now.
pub(super) struct Entry {
    folder: PathBuf,
    lock: File,
}

impl Entry {
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// A file that keeps the entry locked for as long as any process has it open.
    pub fn share_lock(&self) -> io::Result<File> {
        self.lock.try_clone()
    }

    fn if_whole(folder: &Path) -> Option<Self> {
        let lock = File::options().read(true).write(true).open(folder.join(LOCK)).ok()?;
        lock.try_lock_shared().ok()?;
        lock.set_modified(SystemTime::now()).ok()?;
        (!os::is_deleted(&lock) && is_sealed(folder))
            .then(|| Self { folder: folder.to_owned(), lock })
    }

    fn lock(folder: &Path, take: fn(&File) -> io::Result<()>) -> io::Result<Self> {
        // Another process may remove the entry at any point before the lock is ours.
        loop {
            fs::create_dir_all(folder)?;
            let lock = match open_lock(folder) {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                lock => lock?,
            };
            take(&lock)?;
            if !os::is_deleted(&lock) {
                lock.set_modified(SystemTime::now())?;
                return Ok(Self { folder: folder.to_owned(), lock });
            }
        }
    }

    /// Gives up the shared lock, and takes the whole one if it is free.
    fn try_to_own(&self) -> io::Result<bool> {
        self.lock.unlock()?;
        try_lock(&self.lock)
    }
}

fn open_lock(folder: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(folder.join(LOCK))
}

fn try_lock(lock: &File) -> io::Result<bool> {
    match lock.try_lock() {
        Ok(()) => Ok(!os::is_deleted(lock)),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

fn remove_if_unused(folder: &Path) -> io::Result<()> {
    let lock = match open_lock(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        lock => lock?,
    };
    if try_lock(&lock)? {
        empty(folder)?;
        fs::remove_file(folder.join(LOCK))?;
        // This fails if another process has already begun the entry anew.
        let _ = fs::remove_dir(folder);
    }
    Ok(())
}

/// Removes all but the lock.
fn empty(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            fs::remove_dir_all(entry.path())?;
        } else if entry.file_name() != LOCK {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
