//! A mistake in a script fails the build, and is marked at the script's own token.
#![cfg(all(
    feature = "noja",
    feature = "tutara",
    feature = "brane",
    feature = "surge",
    feature = "neon"
))]

use std::env::consts::{DLL_EXTENSION, DLL_PREFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

// This calls rustc itself. trybuild would build the whole compiler again, which takes minutes.
#[test]
fn mistakes_fail_the_build() {
    for name in ["bridges", "strings_and_files", "tokens"] {
        let rustc = Command::new(Path::new(env!("CARGO")).with_file_name("rustc"))
            .args(["--edition=2024", "--emit=metadata", "--out-dir", env!("CARGO_TARGET_TMPDIR")])
            .arg(format!("--extern=ferrify_macros={}", built_macros().display()))
            .arg(format!("tests/refused/{name}.rs"))
            .output()
            .expect("rustc beside cargo");
        assert!(!rustc.status.success());
        insta::with_settings!({ snapshot_path => "refused", prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name, String::from_utf8_lossy(&rustc.stderr));
        });
    }
}

/// The latest of those that cargo has put beside this test.
fn built_macros() -> PathBuf {
    let test = env::current_exe().expect("a path for the test");
    let files = fs::read_dir(test.with_file_name("")).expect("its folder").flatten();
    let is_library = |file: &fs::DirEntry| {
        file.file_name().to_string_lossy().starts_with(&format!("{DLL_PREFIX}ferrify_macros-"))
            && file.path().extension() == Some(DLL_EXTENSION.as_ref())
    };
    let built = |file: &fs::DirEntry| file.metadata().and_then(|it| it.modified()).ok();
    files.filter(is_library).max_by_key(built).expect("the macros have been built").path()
}
