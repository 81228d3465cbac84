//! What the targets in `fuzz/` need of the compiler. Nothing else may use this module.

use crate::lang::FRONT_ENDS;
use crate::pipeline::{self, Failure};
use crate::session::{Options, Session};
use crate::source::render;

/// Takes a file through every pass, and words its diagnostics.
///
/// # Panics
///
/// On any fault of the compiler's own.
pub fn compile(language: &str, file: &[u8], no_infer: bool) {
    let front_end = FRONT_ENDS.iter().find(|it| it.name == language).expect("a known language");
    let options = Options { no_infer, ..Options::default() };
    let mut session = Session { options, ..Session::default() };
    let Ok(file) = session.sources.load_from("script", file) else { return };
    let outcome = stacker::grow(pipeline::STACK_SIZE, || {
        let program = pipeline::compile(&mut session, front_end, &[file])?;
        pipeline::rust(&program, &session)
    });
    for diagnostic in session.diagnostics.iter() {
        render(diagnostic, &session.sources, false);
    }
    match outcome {
        Ok(_) => {}
        Err(Failure::Rejected) => {
            assert!(session.diagnostics.iter().next().is_some(), "rejected without a reason");
        }
        Err(Failure::Internal(fault)) => panic!("{fault}"),
    }
}
