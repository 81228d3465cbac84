//! Refuses a script that can reach what its host has forbidden.
//!
//! All that a script does outside itself goes through a routine of the runtime, which a typed
//! program names. So no computed name can get around this.

use std::collections::{BTreeMap, BTreeSet};

use super::Host;
use crate::ir::{Call, Expr, ExprKind, FunctionId, Program};
use crate::source::{Diagnostic, Diagnostics, Rejected, Span};
use Capability::{Files, Network, Processes};

/// Something outside a script that [`Build::forbid`](crate::Build::forbid) can keep it from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Capability {
    /// Files, folders, databases and datasets.
    Files,
    /// Other programs, and the environment of this one.
    Processes,
    /// Sockets and name servers.
    Network,
}

/// Code of which nothing is known can do it all.
const ALL: &[Capability] = &[Files, Processes, Network];

/// By how the routine's path starts. The first that fits counts.
const NEEDS: &[(&str, &[Capability])] = &[
    ("noja::files::", &[Files]),
    ("noja::WORKING_DIRECTORY", &[Files]),
    ("noja::net::", &[Network]),
    ("brane::files::", &[Files]),
    ("brane::packages::", ALL),
    ("neon::extension::", ALL),
    ("neon::library::posix::", ALL),
    ("neon::library::file::path_", &[]),
    ("neon::library::file::separator", &[]),
    ("neon::library::file::wildcard_match", &[]),
    ("neon::library::file::", &[Files]),
    ("neon::library::io::open", &[Files]),
    ("neon::library::textio::open", &[Files]),
    ("neon::library::mmap::", &[Files]),
    ("neon::library::sqlite::", &[Files]),
    ("neon::library::os::platform", &[]),
    ("neon::library::os::chdir", &[Files]),
    ("neon::library::os::getcwd", &[Files]),
    ("neon::library::os::getenv", &[Processes]),
    ("neon::library::os::", ALL),
    ("neon::library::process::", ALL),
    ("neon::library::dns::", &[Network]),
    ("neon::library::http::", &[Network]),
    ("neon::library::net::", &[Network]),
];

impl Capability {
    /// As a `#[script]` spells them.
    pub(crate) const NAMES: [(&str, Self); 3] =
        [("files", Files), ("processes", Processes), ("network", Network)];

    fn noun(self) -> &'static str {
        match self {
            Files => "files",
            Processes => "processes",
            Network => "the network",
        }
    }
}

impl Host {
    /// For a typed program. Each use is reported at the nearest place for which `is_own` holds.
    pub fn check_forbidden(
        &self,
        program: &Program,
        (start, is_own): (Span, &dyn Fn(Span) -> bool),
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Rejected> {
        if self.forbidden.is_empty() {
            return Ok(());
        }
        let mut search =
            Search { host: self, is_own, tainted: BTreeMap::new(), uses: BTreeMap::new() };
        let mut known = None;
        while known.replace(search.tainted.len()) != Some(search.tainted.len()) {
            for (id, function) in program.functions.iter_enumerated() {
                search.visit(&function.body, id, None);
            }
        }
        let Search { tainted, mut uses, .. } = search;
        if let Some(&capability) = tainted.values().next().filter(|_| uses.is_empty()) {
            uses.insert(start, capability);
        }
        let mut reported = BTreeSet::new();
        for (span, capability) in uses {
            if reported.insert((span.file, span.end)) {
                let message =
                    format!("the host has forbidden this script to use {}", capability.noun());
                diagnostics.push(Diagnostic::error(message, span));
            }
        }
        diagnostics.stop_on_errors()
    }
}

struct Search<'a> {
    host: &'a Host,
    is_own: &'a dyn Fn(Span) -> bool,
    /// The functions with a use that has no place in the script, as in a library.
    tainted: BTreeMap<FunctionId, Capability>,
    uses: BTreeMap<Span, Capability>,
}

impl Search<'_> {
    fn visit(&mut self, expr: &Expr, function: FunctionId, around: Option<Span>) {
        let (span, used) = match &expr.kind {
            ExprKind::Invoke { routine, span, .. } => {
                let needs = NEEDS.iter().find(|(path, _)| routine.form.name().starts_with(path));
                let mut needs = needs.into_iter().flat_map(|(_, needs)| *needs);
                (*span, needs.find(|it| self.host.forbidden.contains(it)))
            }
            _ => {
                let callee = expr.as_call().and_then(Call::function);
                (
                    expr.as_call().and_then(|call| call.span),
                    callee.and_then(|it| self.tainted.get(&it)),
                )
            }
        };
        let span = span.filter(|&span| (self.is_own)(span)).or(around);
        match (used.copied(), span) {
            (Some(capability), Some(span)) => _ = self.uses.insert(span, capability),
            (Some(capability), None) => _ = self.tainted.insert(function, capability),
            (None, _) => {}
        }
        expr.for_each_part(|part| self.visit(part, function, span));
    }
}
