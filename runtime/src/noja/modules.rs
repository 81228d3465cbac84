//! The library's modules, and what `import` needs at run time.

use std::path::{Component, Path, PathBuf};

use super::arguments::Parameter;
use crate::{Error, Result, Str, Value};

/// What a `static map` stands for.
pub(super) struct Module {
    pub name: &'static str,
    pub member: fn(&str) -> Option<Value>,
}

/// Defines `module()`, which gives the module with these members as a value.
macro_rules! module {
    ($name:literal { $($member:literal => $value:expr,)* }) => {
        pub fn module() -> $crate::Value {
            static MODULE: $crate::Symbol = $crate::Symbol(&$crate::noja::modules::Module {
                name: $name,
                member: |name| match name {
                    $($member => Some($crate::Value::from($value)),)*
                    _ => None,
                },
            });
            $crate::Value::from(&MODULE)
        }
    };
}
pub(super) use module;

/// A variable of a file whose table its importer can change. An empty `help` is none.
pub fn variable(table: &Value, name: &Value, help: &Str) -> Result<Value> {
    table.as_map().and_then(|table| table.get(name)).ok_or_else(|| {
        let name = name.as_str().cloned().unwrap_or_default();
        super::failure(&format!("`{name}` is not defined").into(), help)
    })
}

/// Which of the files that were compiled in `path` names, seen from `folder`. Those two are
/// absolute. The disk is not asked, so that the program runs without its scripts.
pub fn find(path: &Value, folder: &Str, files: &[Str]) -> Result<i64> {
    let written = Parameter("import", 1).str(path)?;
    let path = tidy(&Path::new(folder.as_str()).join(written.as_str()));
    match files.iter().position(|file| tidy(Path::new(file.as_str())) == path) {
        Some(position) => Ok(position as i64),
        None if path.is_file() => {
            Err(Error::new(format!("cannot import `{written}`: it is not part of this program"))
                .with_help(
                    "imports are compiled in: name the file in a string literal, and build again",
                ))
        }
        None => Err(Error::new(format!("cannot import `{written}`: there is no such file"))
            .with_help(format!("a relative path starts at `{folder}`"))),
    }
}

/// An absolute path without `.` and `..`.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(tidied.pop()),
            _ => tidied.push(component),
        }
    }
    tidied
}
