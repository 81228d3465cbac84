//! The command line. The doc comments below are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use super::failure::Failure;
use crate::lang::{FRONT_ENDS, FrontEnd};
use crate::native::{Key, Profile};
use crate::session::Options;
use crate::source::nearest;

/// In place of a path: standard input or output.
pub(super) const STANDARD_STREAM: &str = "-";

const USAGE: &str = "ferrify <COMMAND>\n       ferrify [OPTIONS] <FILE> [ARGS]...";

const EXAMPLES: &str = "\
Examples:
  ferrify run game.ss player.ss -- --easy   Run a script, with arguments for it
  ferrify primes.noja 1000                  The same, as a `#!` line calls it
  ferrify build report.neon -o report       Make a program that needs no Rust
  ferrify emit fib.ttr                      Show the generated Rust
  ferrify check *.bs                        Look for errors, and run nothing
  ferrify eval --lang noja '7 / 2'          Print the value of an expression

Exit status:
  0   success, unless the script chooses another
  1   an error at run time
  2   wrong usage, or a missing file
  65  the script is rejected
  70  ferrify's own failure, such as no rustc";

/// Compiles scripts to Rust, and through rustc to native programs
#[derive(Parser)]
#[command(name = "ferrify", version, override_usage = USAGE, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A script to run, and its arguments
    #[arg(value_name = "FILE", trailing_var_arg = true, value_hint = ValueHint::FilePath)]
    pub script_and_arguments: Vec<OsString>,
    #[command(flatten)]
    pub options: ScriptOptions,
    #[command(flatten)]
    pub choice: BuildChoice,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Build a script if it is not in the cache, and run it
    Run {
        /// The script, or `-` for standard input
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        options: ScriptOptions,
        #[command(flatten)]
        choice: BuildChoice,
        /// The script's own arguments
        #[arg(value_name = "ARGS", last = true)]
        arguments: Vec<OsString>,
    },
    /// Make a native program that needs neither the script nor Rust
    Build {
        /// The script, or `-` for standard input
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// Where to put the program [default: the script's name without its extension]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        #[command(flatten)]
        options: ScriptOptions,
    },
    /// Show a script as Rust, or write it as a Cargo project
    Emit(Emit),
    /// Report errors and warnings, without starting rustc
    Check(Check),
    /// Run some code and print the value of its last expression
    Eval {
        /// The code, or `-` for standard input
        #[arg(allow_hyphen_values = true)]
        code: String,
        #[command(flatten)]
        options: ScriptOptions,
        /// The code's own arguments
        #[arg(value_name = "ARGS", last = true)]
        arguments: Vec<OsString>,
    },
    /// Serve an editor over the standard streams, by the Language Server Protocol
    Lsp {
        /// Changes nothing, but many editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Find or empty the cache of built programs
    #[command(subcommand)]
    Cache(CacheCommand),
    /// Print the script that teaches a shell to complete ferrify's arguments
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Check {
    /// The scripts, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// How to report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Also mark what may give another result than in the language's own interpreter
    #[arg(long)]
    pub porting: bool,
    /// Also mark what stays dynamic inside loops, and why
    #[arg(long)]
    pub speed: bool,
    /// The Rust file that declares the script's host [default: one in the Cargo package around it]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub host: Option<PathBuf>,
    #[command(flatten)]
    pub options: ScriptOptions,
}

#[derive(Args)]
pub(super) struct Emit {
    /// The script, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Write to a file [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write a Cargo project that builds by itself
    #[arg(long = "crate", value_name = "DIR", value_hint = ValueHint::DirPath)]
    #[arg(conflicts_with_all = ["output", "ir"])]
    pub crate_folder: Option<PathBuf>,
    /// Make that project a library, whose `Script` has the script's functions as methods
    #[arg(long, requires = "crate_folder")]
    pub lib: bool,
    /// Give a function of the library Rust's types, as in 'total(price: f64, count: i64) -> f64'
    #[arg(long = "signature", value_name = "SIGNATURE", requires = "lib")]
    pub signatures: Vec<String>,
    /// Show the typed IR in place of Rust
    #[arg(long)]
    pub ir: bool,
    #[command(flatten)]
    pub options: ScriptOptions,
}

#[derive(Subcommand)]
pub(super) enum CacheCommand {
    /// Print the cache's folder, which FERRIFY_CACHE overrides
    Dir,
    /// Remove all that ferrify has put there
    Clean,
    /// What `run` starts in the background
    #[command(hide = true)]
    Optimise {
        #[arg(value_parser = |text: &str| Key::parse(text).ok_or("expected a key"))]
        key: Key,
        #[arg(long)]
        detached: bool,
    },
}

#[derive(Args)]
pub(super) struct BuildChoice {
    /// Start soon and run slowly [default for a large script, until it has been optimised]
    #[arg(long, conflicts_with = "optimised")]
    quick: bool,
    /// Wait for optimised code [default for a small script]
    #[arg(short = 'O', long, alias = "optimized")]
    optimised: bool,
}

impl BuildChoice {
    pub fn profile(&self) -> Option<Profile> {
        self.quick.then_some(Profile::Quick).or(self.optimised.then_some(Profile::Optimised))
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Args)]
pub(super) struct ScriptOptions {
    /// The script's language, whatever its extension says
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = language_parser())]
    pub lang: Option<&'static FrontEnd>,
    /// Leave dynamic all that has no declared type (slower, with the same results)
    #[arg(long)]
    no_infer: bool,
    /// Reject a script that has a warning
    #[arg(long)]
    deny_warnings: bool,
    /// The packages that the script can import [default: `packages` beside the script]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    packages: Option<PathBuf>,
    /// The datasets that the script can name [default: `data` beside the packages]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    data: Option<PathBuf>,
    /// End a script that runs in frames after this long; 0 is no limit
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Option<f64>,
}

impl ScriptOptions {
    pub fn for_session(&self) -> Options {
        Options {
            no_infer: self.no_infer,
            denies_warnings: self.deny_warnings,
            packages: self.packages.clone(),
            data: self.data.clone(),
            time_limit: self.time_limit,
            ..Options::default()
        }
    }
}

fn language_parser() -> impl TypedValueParser<Value = &'static FrontEnd> {
    let names = FRONT_ENDS.iter().map(|it| PossibleValue::new(it.name).alias(it.title));
    PossibleValuesParser::new(names).try_map(|name| {
        let is_meant = |it: &&FrontEnd| {
            it.name.eq_ignore_ascii_case(&name) || it.title.eq_ignore_ascii_case(&name)
        };
        FRONT_ENDS.iter().copied().find(is_meant).ok_or("there is no such language")
    })
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number.ok_or("expected a number of seconds, 0 or more")
}

/// The error for a `word` that is no file, if it seems to have been meant as a command.
pub(super) fn mistaken_command(word: &str) -> Option<Failure> {
    let command = Arguments::command();
    let names = || command.get_subcommands().map(clap::Command::get_name);
    if names().any(|name| name == word) {
        return Some(Failure::usage(format!("`{word}` must come before its options")));
    }
    let is_bare_word = word.chars().all(char::is_alphabetic);
    let failure = Failure::usage(format!("`{word}` is neither a command nor a file"));
    is_bare_word.then(|| match nearest(word, names()) {
        Some(name) => failure.help(format!("did you mean `ferrify {name}`?")),
        None => failure.help("see `ferrify --help`"),
    })
}
