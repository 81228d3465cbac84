//! Whether the signatures that a host has given fit its scripts.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::host::{Host, Passing, Signature};
use crate::ir::{Export, Program, Type};
use crate::source::nearest;

/// A signature that a build script gives may be meant for any of its scripts.
#[derive(Default)]
pub(super) struct Tally {
    exported: BTreeSet<String>,
    /// By name: whether some script has a function that it fits, and why others do not fit.
    signatures: BTreeMap<String, (bool, Vec<String>)>,
}

impl Tally {
    /// The error comes with the name of the signature.
    pub fn add(
        &mut self,
        host: &Host,
        program: &Program,
        file: &Path,
    ) -> Result<(), (String, String)> {
        let exports = &program.exports[1..];
        self.exported.extend(exports.iter().map(|export| export.name.clone()));
        for signature @ Signature { name, .. } in &host.signatures {
            let refuse = |message: String| Err((name.clone(), message));
            if signature.state.is_some() || signature.is_fallible {
                return refuse(format!(
                    "the signature of `{name}` cannot have a `&mut` or a `Result`"
                ));
            }
            let asked = signature.parameters.len();
            let misfit = match exports.iter().find(|export| signature.answers_to(&export.name)) {
                Some(export) if export.declared.0.len() == asked => {
                    self.signatures.entry(name.clone()).or_default().0 = true;
                    match lost_change(signature, export) {
                        Some(message) => return refuse(message),
                        None => continue,
                    }
                }
                Some(export) => Some(format!(
                    "`{}` in `{}` takes {} arguments, but its signature has {asked}",
                    export.name,
                    file.display(),
                    export.declared.0.len()
                )),
                None => None,
            };
            if signature.is_bridged {
                return refuse(misfit.unwrap_or_else(|| {
                    self.absent(name, &format!("`{}` does not have", file.display()))
                }));
            }
            self.signatures.entry(name.clone()).or_default().1.extend(misfit);
        }
        Ok(())
    }

    /// Gives the warnings.
    pub fn finish(&self) -> Result<Vec<String>, String> {
        let mut warnings = Vec::new();
        for (name, (fits_one, misfits)) in &self.signatures {
            if !fits_one {
                return Err(misfits
                    .first()
                    .cloned()
                    .unwrap_or_else(|| self.absent(name, "no script has")));
            }
            let hint =
                format!("so it is left out there; write `MODULE::{name}(...)` for one script");
            warnings.extend(misfits.iter().map(|misfit| format!("{misfit}, {hint}")));
        }
        Ok(warnings)
    }

    fn absent(&self, name: &str, lack: &str) -> String {
        let near = nearest(name, self.exported.iter().map(String::as_str));
        let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        format!("there is a signature for `{name}`, but {lack} that function{hint}")
    }
}

/// A parameter with a declared type gets a copy, in which a change would be lost.
fn lost_change(signature: &Signature, export: &Export) -> Option<String> {
    let mut parameters = signature.parameters.iter().zip(&export.declared.0);
    let (parameter, _) = parameters.find(|(it, declared)| {
        it.passing == Passing::Mutable && declared.as_ref().is_some_and(|ty| *ty != Type::Dynamic)
    })?;
    Some(format!(
        "`{}` gets a copy of `{}`, as values are not shared in its language: pass it by `&`, and \
         take the changed value as the result",
        export.name, parameter.name
    ))
}
