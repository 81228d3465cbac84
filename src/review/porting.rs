//! The places where the language's own interpreter may give another result.

use std::collections::BTreeMap;

use super::Reviewer;
use crate::ir::{Hazard, Kinds, ProbeId};
use crate::source::Diagnostic;

impl Reviewer<'_> {
    pub(super) fn differences(&self) -> Vec<Diagnostic> {
        let hazards = self.program.probes.differences.iter().filter(|it| self.may_apply(it));
        let once = BTreeMap::from_iter(hazards.map(|it| ((it.span, &it.message), it)));
        let warning = |hazard| self.warning(hazard, "").label("may differ from the interpreter");
        once.into_values().map(warning).collect()
    }

    /// Whether there is a copy of the code in which each operand may be as the hazard says.
    fn may_apply(&self, hazard: &Hazard) -> bool {
        let copies = |&(probe, kinds): &(ProbeId, Kinds)| {
            let seen = self.survey.seen.get(probe).into_iter().flatten();
            seen.filter(move |(_, ty)| kinds.intersects(Kinds::of(ty))).map(|&(copy, _)| copy)
        };
        let [first, others @ ..] = &hazard.operands[..] else { return true };
        copies(first).any(|copy| others.iter().all(|other| copies(other).any(|it| it == copy)))
    }
}
