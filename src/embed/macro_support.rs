//! What the crate `ferrify-macros` needs of the compiler. It is released in step with this one,
//! and nothing else may use this module.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Compilation;
pub use super::bridge::Bridge;
use crate::host::{Host, Kind, Parameter, Passing, Signature};
use crate::lang::FRONT_ENDS;
use crate::pipeline::Failure;
use crate::session::Options;
pub use crate::session::Target;
use crate::source::{Diagnostic, Severity, render};

/// Rust source, and what it was made from.
pub struct Expansion {
    /// The source.
    pub rust: String,
    /// The files that were read.
    pub files: Vec<PathBuf>,
    /// The environment variables that were read.
    pub variables: Vec<&'static str>,
    /// Whether another target may need other source.
    pub depends_on_target: bool,
}

impl Expansion {
    pub(super) fn new(rust: String, compilation: &Compilation) -> Self {
        Self {
            rust,
            files: compilation.inputs().files_read().map(Path::to_owned).collect(),
            variables: compilation.inputs().variables_read().collect(),
            depends_on_target: compilation.session.depends_on_target,
        }
    }
}

/// A Rust function that a macro offers its script: `name(x: f64) -> f64`, then perhaps `= path`.
pub struct Offer(Signature, String);

impl syn::parse::Parse for Offer {
    fn parse(input: syn::parse::ParseStream) -> syn::Result<Self> {
        let signature = Signature::parse_tokens(input)?;
        let path = if input.peek(syn::Token![=]) && !input.peek(syn::Token![=>]) {
            input.parse::<syn::Token![=]>()?;
            quote::ToTokens::to_token_stream(&input.parse::<syn::ExprPath>()?).to_string()
        } else {
            signature.name.replace('.', "::")
        };
        Ok(Self(signature, path))
    }
}

fn host_of(offers: &[Offer]) -> Result<Host, String> {
    let mut host = Host::default();
    offers.iter().try_for_each(|Offer(signature, path)| {
        host.add_function(signature.clone(), path.clone())
    })?;
    Ok(host)
}

/// Why inline code was refused.
pub struct Refusal {
    /// The place in the code, in bytes, if it has one there.
    pub range: Option<Range<usize>>,
    /// For when the place can be marked.
    pub message: String,
    /// For when it cannot: the message with its source line.
    pub report: String,
}

/// Compiles inline code to an expression: a function that takes a reference to each input, which
/// is a `&mut` if its type is.
/// Imports are sought beside `file`, the Rust file that the code stands in.
pub fn inline(
    language: &str,
    code: &str,
    file: &Path,
    inputs: &[(String, Option<syn::Type>)],
    offers: &[Offer],
    target: Target,
) -> Result<Expansion, Vec<Refusal>> {
    let unplaced =
        |text: String| vec![Refusal { range: None, message: text.clone(), report: text }];
    let Some(front_end) = FRONT_ENDS.iter().find(|front_end| front_end.name == language) else {
        return Err(unplaced(format!("turn on the feature `{language}` of `ferrify-macros`")));
    };
    let input = |(name, ty): &(String, Option<syn::Type>)| {
        let mut input =
            ty.as_ref().map_or_else(|| Parameter::untyped(name), |ty| Parameter::new(name, ty));
        if input.passing == Passing::Owned {
            input.passing = Passing::Shared;
        }
        input
    };
    let inputs = Vec::from_iter(inputs.iter().map(input));
    let mut host = host_of(offers).map_err(unplaced)?;
    let is_plain =
        |it: &Parameter| matches!(it.kind, Kind::Bool | Kind::Integer | Kind::Float | Kind::Text);
    host.has_objects |= !inputs.iter().all(is_plain);
    host.inputs = Some(inputs);
    let mut compilation =
        Compilation::new(Arc::new(host), Options { target, ..Options::default() });
    let main = compilation.session.sources.add_within(file, code);
    let rust = compilation.run(front_end, &[main], |program, this| {
        let sources = &this.session.sources;
        Ok(crate::emit::inline(&program, sources, &this.host, &sources[main].name))
    });
    let refusal = |error: Diagnostic| {
        let report = render(&error, &compilation.session.sources, false);
        let report = report.strip_prefix("error: ").unwrap_or(&report).to_owned();
        let help = error.help.map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        let range = (error.span.file == main).then(|| error.span.range());
        Refusal { range, message: error.message + &help, report }
    };
    match rust {
        Ok(rust) => Ok(Expansion::new(rust, &compilation)),
        Err(Failure::Rejected) => {
            Err(compilation.diagnostics(Severity::Error).into_iter().map(refusal).collect())
        }
        Err(failure) => Err(unplaced(compilation.describe(failure))),
    }
}

/// Compiles the files of one program to the contents of a module.
pub fn module(paths: &[PathBuf], offers: &[Offer], target: Target) -> Result<Expansion, String> {
    let mut compilation =
        Compilation::new(Arc::new(host_of(offers)?), Options { target, ..Options::default() });
    let (rust, _) = compilation.module(paths)?;
    Ok(Expansion::new(rust, &compilation))
}
