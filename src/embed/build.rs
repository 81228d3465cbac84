//! The builder for `build.rs`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fmt};

use super::out_folder::OutFolder;
use super::signatures::Tally;
use super::watch::watch;
use super::{Compilation, folder};
use crate::host::{Bridge, Capability, Host, Parameter, Signature};
use crate::session::{Options, Target};
use crate::source::{Inputs, Severity};

/// Compiles scripts from a build script.
///
/// Each becomes a module with one type, `Script`, that has a method for each of the script's
/// functions. `ferrify_runtime::include_script!` declares it.
///
/// ```no_run
/// ferrify::Build::new()
///     .file("scripts/pricing.noja")
///     .host_fn("vat_rate(country: &str) -> f64", "crate::vat_rate")
///     .signature("total(price: f64, count: i64) -> f64")
///     .compile()?;
/// # Ok::<(), ferrify::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "nothing happens until `compile` is called"]
pub struct Build {
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    host_functions: Vec<(String, String)>,
    signatures: Vec<String>,
    globals: Vec<String>,
    bridge: Option<PathBuf>,
    has_limits: bool,
    step_limit: Option<u64>,
    forbidden: Vec<Capability>,
    packages: Option<PathBuf>,
    data: Option<PathBuf>,
}

/// Why [`Build::compile`] failed. It displays, with `{}` or `{:?}`, as the command's diagnostics.
///
/// ```no_run
/// fn main() -> Result<(), ferrify::BuildError> {
///     ferrify::Build::new().folder("scripts").compile()
/// }
/// ```
pub struct BuildError(String);

impl Build {
    /// A build of no scripts.
    ///
    /// ```
    /// let build = ferrify::Build::new();
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a script. Its extension gives its language, and the rest of its name, in snake case,
    /// that of its module.
    ///
    /// ```
    /// let build = ferrify::Build::new().file("scripts/pricing.noja");
    /// ```
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push(path.as_ref().to_owned());
        self
    }

    /// Adds each script that lies directly in a folder. All SurgeScript files in it, however deep,
    /// make one program, whose module is named after the folder.
    ///
    /// ```
    /// let build = ferrify::Build::new().folder("scripts");
    /// ```
    pub fn folder(mut self, path: impl AsRef<Path>) -> Self {
        self.folders.push(path.as_ref().to_owned());
        self
    }

    /// Offers the scripts all that the `#[bridge]` module in this Rust file has. A block in it that
    /// is marked `#[script(mod name)]`, with no path, gives the signatures for that script, and
    /// includes its module.
    ///
    /// ```
    /// let build = ferrify::Build::new().bridge("src/shop.rs").folder("scripts");
    /// ```
    pub fn bridge(self, rust_file: impl AsRef<Path>) -> Self {
        Self { bridge: Some(rust_file.as_ref().to_owned()), ..self }
    }

    /// Lets the scripts call the Rust function at `path`.
    ///
    /// `signature` is the name that scripts use, then the parameters and the result as in Rust.
    /// A result of `Result<T>` lets the function fail, with any error that converts to a
    /// `Box<dyn Error + Send + Sync>`. A first parameter of `&mut T` is not passed by the script:
    /// it is the value that was given to `Setup::state`.
    ///
    /// ```
    /// let build = ferrify::Build::new()
    ///     .host_fn("vat_rate(country: &str) -> Result<f64>", "crate::vat_rate")
    ///     .host_fn("award(score: &mut Score, points: u32)", "Score::award");
    /// ```
    pub fn host_fn(mut self, signature: &str, path: &str) -> Self {
        self.host_functions.push((signature.to_owned(), path.to_owned()));
        self
    }

    /// Gives the method for a script's function these Rust types, and compiles the function for
    /// them. Without this, a function of a dynamic language takes and gives any type that converts.
    ///
    /// It holds for each script that has such a function with so many parameters, unless it starts
    /// with the name of one script's module, as in `pricing::total(...)`.
    ///
    /// ```
    /// let build = ferrify::Build::new().signature("total(price: f64, count: i64) -> f64");
    /// ```
    pub fn signature(mut self, signature: &str) -> Self {
        self.signatures.push(signature.to_owned());
        self
    }

    /// Gives a variable of the scripts' top level a method that reads it and, with `mut`, one that
    /// sets it. It can start with a module's name, as a signature can.
    ///
    /// ```
    /// let build = ferrify::Build::new().global("version: String").global("mut rate: f64");
    /// ```
    pub fn global(mut self, declaration: &str) -> Self {
        self.globals.push(declaration.to_owned());
        self
    }

    /// Compiles in the checks that the limits of a `Setup` need: on steps, memory and time, and by
    /// a canceller. Without this they cost nothing.
    ///
    /// ```
    /// let build = ferrify::Build::new().limits();
    /// ```
    pub fn limits(self) -> Self {
        Self { has_limits: true, ..self }
    }

    /// Makes the build fail if a script can reach this.
    ///
    /// ```
    /// let build = ferrify::Build::new().forbid(ferrify::Capability::Network);
    /// ```
    pub fn forbid(mut self, capability: Capability) -> Self {
        self.forbidden.push(capability);
        self
    }

    /// As [`limits`](Self::limits), with a limit on the loop turns and recursive calls in one call
    /// from Rust for a `Setup` that gives none.
    ///
    /// ```
    /// let build = ferrify::Build::new().step_limit(1_000_000);
    /// ```
    pub fn step_limit(self, steps: u64) -> Self {
        Self { step_limit: Some(steps), ..self.limits() }
    }

    /// The folder of the packages that BraneScript imports, as the command's `--packages`.
    ///
    /// ```
    /// let build = ferrify::Build::new().file("workflow.bs").packages("tools");
    /// ```
    pub fn packages(self, folder: impl AsRef<Path>) -> Self {
        Self { packages: Some(folder.as_ref().to_owned()), ..self }
    }

    /// The folder of BraneScript's datasets, as the command's `--data`.
    ///
    /// ```
    /// let build = ferrify::Build::new().file("workflow.bs").data("datasets");
    /// ```
    pub fn data(self, folder: impl AsRef<Path>) -> Self {
        Self { data: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Writes the modules into `OUT_DIR`, shows the scripts' warnings, and tells cargo to watch all
    /// that was read or looked for. The modules of an earlier run of the build script are removed.
    ///
    /// ```no_run
    /// ferrify::Build::new().file("scripts/pricing.noja").compile()?;
    /// # Ok::<(), ferrify::BuildError>(())
    /// ```
    pub fn compile(self) -> Result<(), BuildError> {
        self.compile_all().map_err(BuildError)
    }

    fn compile_all(&self) -> Result<(), String> {
        let out = env::var_os("OUT_DIR").ok_or("`OUT_DIR` is not set: call this from build.rs")?;
        let out = OutFolder::open(out.as_ref())?;
        let options = Options {
            packages: self.packages.clone(),
            data: self.data.clone(),
            target: target(),
            ..Options::default()
        };
        let (mut searched, mut tally) = (Inputs::default(), Tally::default());
        let (bridge, programs) = (self.read_bridge(&mut searched), self.programs(&mut searched));
        watch(&searched, &out.path);
        let (bridge, programs) = (bridge?, programs?);
        let named = self.signatures.iter().chain(&self.globals).filter_map(|it| for_module(it).0);
        let in_bridge = bridge.iter().flat_map(|it| &it.scripts).filter(|it| it.paths.is_empty());
        let mut named = named.map(str::to_owned).chain(in_bridge.map(|it| it.name.to_string()));
        if let Some(name) = named.find(|name| !programs.contains_key(name)) {
            return Err(format!("no script of this build has the module `{name}`"));
        }
        for (name, files) in programs {
            let host = Arc::new(self.host(bridge.as_ref(), &name)?);
            let mut compilation = Compilation::new(host.clone(), options.clone());
            let module = compilation.module(&files);
            watch(compilation.inputs(), &out.path);
            compilation.rendered(Severity::Warning).iter().for_each(|it| warn(it));
            let (text, program) = module?;
            crate::emit::renamed_methods(&program, &files[0]).iter().for_each(|it| warn(it));
            tally.add(&host, &program, &files[0]).map_err(|(_, message)| message)?;
            out.write_module(&name, &text)?;
        }
        tally.finish().map(|warnings| warnings.iter().for_each(|it| warn(it)))
    }

    fn read_bridge(&self, inputs: &mut Inputs) -> Result<Option<Bridge>, String> {
        let Some(path) = &self.bridge else { return Ok(None) };
        let unread =
            |cause: &dyn fmt::Display| format!("cannot read `{}`: {cause}", path.display());
        let text = inputs.read(path).map_err(|cause| unread(&cause))?;
        let bridges = Bridge::in_source(&String::from_utf8_lossy(&text));
        match <[Bridge; 1]>::try_from(bridges.map_err(|cause| unread(&cause))?) {
            Ok([bridge]) => Ok(Some(bridge)),
            Err(all) => Err(unread(&format!(
                "it must have one `#[bridge]` module at its top level, not {}",
                all.len()
            ))),
        }
    }

    /// What the script with this module is offered and asked.
    pub(crate) fn host(&self, bridge: Option<&Bridge>, module: &str) -> Result<Host, String> {
        let of_bridge =
            |bridge: &Bridge| bridge.host(bridge.scripts.iter().find(|it| it.name == module));
        let mut host = bridge.map(of_bridge).unwrap_or_default();
        host.has_limits |= self.has_limits;
        host.step_limit = self.step_limit;
        host.forbidden.extend(&self.forbidden);
        for (signature, path) in &self.host_functions {
            let signature = Signature::parse(signature)?;
            if syn::parse_str::<syn::ExprPath>(path).is_err() {
                return Err(format!("`{path}` is not the path of a Rust function"));
            }
            host.add_function(signature, path.clone())?;
        }
        let own = |texts: &'_ [String]| {
            let texts = texts.iter().map(|text| for_module(text));
            Vec::from_iter(
                texts
                    .filter(|(only, _)| only.is_none_or(|it| it == module))
                    .map(|(_, it)| it.to_owned()),
            )
        };
        for text in own(&self.signatures) {
            host.add_signature(Signature::parse(&text)?);
        }
        for text in own(&self.globals) {
            let (is_mutable, rest) =
                text.strip_prefix("mut ").map_or((false, &*text), |rest| (true, rest));
            let parts = rest.split_once(':').and_then(|(name, ty)| {
                Some((syn::parse_str::<syn::Ident>(name).ok()?, syn::parse_str(ty).ok()?))
            });
            let (name, ty) = parts
                .ok_or_else(|| format!("cannot read the global `{text}`: write `name: Type`"))?;
            host.add_global(Parameter::new(&name.to_string(), &ty), is_mutable);
        }
        Ok(host)
    }

    /// The files of each program, by the name of its module.
    fn programs(&self, inputs: &mut Inputs) -> Result<BTreeMap<String, Vec<PathBuf>>, String> {
        let mut found = Vec::from_iter(self.files.iter().map(|it| (it.clone(), vec![it.clone()])));
        for path in &self.folders {
            let programs = folder::programs(inputs, path);
            let programs =
                programs.map_err(|cause| format!("cannot read `{}`: {cause}", path.display()))?;
            if programs.is_empty() {
                return Err(format!(
                    "`{}` holds no script in a language whose feature is on",
                    path.display()
                ));
            }
            found.extend(programs);
        }
        let mut programs = BTreeMap::new();
        for (namesake, files) in found {
            let name = crate::emit::released_name(
                &namesake.file_stem().unwrap_or_default().to_string_lossy(),
            );
            if programs.insert(name.clone(), files.clone()).is_some_and(|other| other != files) {
                return Err(format!("two scripts would both be the module `{name}`; rename one"));
            }
        }
        Ok(programs)
    }
}

/// Splits `module::rest`.
fn for_module(declaration: &str) -> (Option<&str>, &str) {
    match declaration.split_once("::") {
        Some((module, rest)) if !module.contains(['(', ':']) => (Some(module.trim()), rest),
        _ => (None, declaration),
    }
}

fn warn(warning: &str) {
    let warning = warning.strip_prefix("warning: ").unwrap_or(warning);
    warning.lines().for_each(|line| println!("cargo::warning={line}"));
}

/// That of the crate being built. The build script itself runs on the host.
fn target() -> Target {
    match (env::var_os("CARGO_CFG_TARGET_OS"), env::var_os("CARGO_CFG_UNIX")) {
        (None, _) => Target::default(),
        (_, Some(_)) => Target::Unix,
        (_, None) => Target::Other,
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// As `Display`, since this is what a `main` that returns the error shows.
impl fmt::Debug for BuildError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for BuildError {}
