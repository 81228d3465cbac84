//! Attributes that say where code may run. A local run ignores them, but they must agree.

use std::collections::BTreeSet;

use super::Checker;
use crate::lang::brane::ast::{Attribute, Expr, ExprKind};
use crate::source::{Diagnostic, Span};

/// The restrictions that are in force, outermost first. Each has narrowed the one before.
#[derive(Default)]
pub(super) struct Sites(Vec<(BTreeSet<String>, Span)>);

impl Checker<'_> {
    /// Runs `check` under the restrictions that `attributes` make.
    pub(super) fn with_attributes<T>(
        &mut self,
        attributes: &[&Attribute],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.sites.0.len();
        for Attribute { key, values, span, .. } in attributes {
            if matches!(key.text, "on" | "loc" | "location") && !values.is_empty() {
                let allowed = self.allowed_sites(values, *span);
                self.sites.0.extend(allowed.map(|allowed| (allowed, *span)));
            }
        }
        let checked = check(self);
        self.sites.0.truncate(outer);
        checked
    }

    /// Those of `names` that the restrictions in force allow. It is an error if there are none.
    pub(super) fn allowed_sites(&mut self, names: &[Expr], span: Span) -> Option<BTreeSet<String>> {
        let mut sites = BTreeSet::new();
        for name in names {
            let ExprKind::String(site) = &name.kind else {
                let error = Diagnostic::error("a site is named by a string", name.span);
                self.report(error.help("put the name in double quotes"));
                return None;
            };
            sites.insert(site.clone());
        }
        let Some((outer, outer_span)) = self.sites.0.last() else { return Some(sites) };
        sites.retain(|site| outer.contains(site));
        if sites.is_empty() {
            let allowed = Vec::from_iter(outer.iter().map(|site| format!("`{site}`"))).join(", ");
            let error = Diagnostic::error("there is no site left on which this may run", span)
                .related(*outer_span, format!("this leaves only {allowed}"))
                .help("nested restrictions must have a site in common");
            self.report(error);
            return None;
        }
        Some(sites)
    }
}
