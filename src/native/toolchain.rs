//! Finds rustc and cargo.
//!
//! Asking rustc for its version takes longer than a cached run may. So its answers are kept, under
//! a key made of the files and settings that decide them.

use std::env::consts::EXE_SUFFIX;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use super::cache::{Cache, Kind};
use super::error::{Error, InCache, Result};
use super::{Key, os};

const OLDEST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");

/// The default toolchain. A `rust-toolchain` file concerns its project, not the scripts near it.
pub(super) struct Toolchain {
    pub rustc: PathBuf,
    /// All that `rustc -vV` says.
    pub version: String,
    pub host: String,
}

impl Toolchain {
    pub fn find(cache: &Cache) -> Result<Self> {
        let rustc = find_tool("RUSTC", "rustc")?;
        let rustup_home = env::var_os("RUSTUP_HOME").map(PathBuf::from);
        let rustup_home = rustup_home.or_else(|| Some(env::home_dir()?.join(".rustup")));
        let settings = rustup_home.as_ref().and_then(|home| os::stamp(&home.join("settings.toml")));
        let choice = (rustup_home, settings, env::var_os("RUSTUP_TOOLCHAIN"));
        let launcher = Key::of((&rustc, os::stamp(&rustc), choice));

        let sysroot = ask(cache, launcher, &rustc, &["--print", "sysroot"])?;
        let real_rustc = Path::new(sysroot.trim_end()).join(format!("bin/rustc{EXE_SUFFIX}"));
        let compiler = Key::of((launcher, os::stamp(&real_rustc)));
        let version = ask(cache, compiler, &rustc, &["-vV"])?;
        // rustup's proxy would only add its own start-up time to each build.
        let rustc = if is_rustup_proxy(&rustc) && real_rustc.exists() { real_rustc } else { rustc };

        let field = |name| version.lines().find_map(|line| line.strip_prefix(name));
        let (Some(release), Some(host)) = (field("release: "), field("host: ")) else {
            return Err(Error::no_rust(format!("`{}` is not rustc", rustc.display())));
        };
        if major_and_minor(release) < major_and_minor(OLDEST_RUST) {
            let message = format!("ferrify needs Rust {OLDEST_RUST} or later, and found {release}");
            return Err(Error::new(message, "run `rustup update`"));
        }
        Ok(Self { rustc, host: host.to_owned(), version })
    }

    pub fn cargo(&self) -> Result<PathBuf> {
        let sibling = self.rustc.with_file_name(format!("cargo{EXE_SUFFIX}"));
        if os::is_executable(&sibling) { Ok(sibling) } else { find_tool("CARGO", "cargo") }
    }
}

/// A command that runs outside of any project, whose files would configure rustup and cargo.
pub(super) fn command(tool: &Path) -> Command {
    let mut command = Command::new(tool);
    command.current_dir(path::MAIN_SEPARATOR_STR).stdin(Stdio::null());
    command
}

fn find_tool(variable: &str, name: &str) -> Result<PathBuf> {
    let chosen = env::var_os(variable).filter(|value| !value.is_empty());
    let wanted = PathBuf::from(chosen.unwrap_or_else(|| format!("{name}{EXE_SUFFIX}").into()));
    let found = if wanted.components().count() > 1 {
        Some(wanted.clone())
    } else {
        let folders = env::var_os("PATH").unwrap_or_default();
        env::split_paths(&folders).map(|it| it.join(&wanted)).find(|it| os::is_executable(it))
    };
    found
        .and_then(|path| path::absolute(path).ok())
        .ok_or_else(|| Error::no_rust(format!("cannot find `{}`", wanted.display())))
}

/// What `rustc` prints for `arguments`, asked once for each `identity`.
fn ask(cache: &Cache, identity: Key, rustc: &Path, arguments: &[&str]) -> Result<String> {
    const ANSWER: &str = "answer";
    let entry = cache.get_or_make(Kind::Toolchain, Key::of((identity, arguments)), |folder| {
        let output = command(rustc).args(arguments).output();
        let output = output.map_err(|cause| Error::cannot_start(rustc, cause))?;
        if !output.status.success() {
            let log = String::from_utf8_lossy(&output.stderr);
            let cause = log.lines().next().map_or(output.status.to_string(), str::to_owned);
            return Err(Error::no_rust(format!("`{}` does not work: {cause}", rustc.display())));
        }
        fs::write(folder.join(ANSWER), output.stdout).in_cache(folder)
    })?;
    let answer = fs::read(entry.folder().join(ANSWER)).in_cache(entry.folder())?;
    Ok(String::from_utf8_lossy(&answer).into_owned())
}

fn is_rustup_proxy(tool: &Path) -> bool {
    os::is_same_file(tool, &tool.with_file_name(format!("rustup{EXE_SUFFIX}")))
}

fn major_and_minor(release: &str) -> Vec<u32> {
    release.split('.').take(2).filter_map(|number| number.parse().ok()).collect()
}
