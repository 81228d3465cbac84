//! The way from a script to Rust.

use crate::ir::Program;
use crate::lang::FrontEnd;
use crate::session::Session;
use crate::source::{FileId, Rejected, Span};
use crate::{emit, flow, host, infer, ir, optimise, ownership, prepare, review, tidy};

/// The stack that the passes need for the deepest script that is accepted.
pub(crate) const STACK_SIZE: usize = 512 << 20;

/// Why there is no Rust.
pub(crate) enum Failure {
    /// The session's diagnostics say why.
    Rejected,
    /// A bug in ferrify.
    Internal(String),
}

impl From<Rejected> for Failure {
    fn from(_: Rejected) -> Self {
        Self::Rejected
    }
}

/// A script up to inference, which is as far as anything is found to say about it.
pub(crate) struct Analysed {
    /// What inference was given.
    pub prepared: Program,
    pub typed: Program,
    pub surveys: Vec<infer::Survey>,
}

pub(crate) fn analyse(
    session: &mut Session,
    front_end: &FrontEnd,
    files: &[FileId],
) -> Result<Analysed, Failure> {
    let mut program = (front_end.lower)(session, files)?;
    program.runtime_features.insert(front_end.name);
    program.complete_outline(front_end.comments);
    let infers = !session.options.no_infer;
    let (host, start) = (session.options.host.clone(), Span::new(files[0], 0..0));
    match &host {
        Some(host) => host.settle_exports(&mut program, start, &mut session.diagnostics)?,
        // A host chooses its own.
        None => _ = program.runtime_features.insert("allocator"),
    }
    ir::verify_lowered(&program).map_err(Failure::Internal)?;

    prepare::settle_unset_tests(&mut program);
    if infers {
        prepare::name_functions_directly(&mut program);
    }
    prepare::convert_closures(&mut program);
    prepare::split_variables(&mut program);

    let mut warn = || session.diagnostics.push(infer::left_dynamic(files[0]));
    let (typed, surveys) = infer::infer(&program, !infers, &mut warn).map_err(Failure::Internal)?;
    if let Some(host) = &host {
        let is_own = |span: Span| session.sources[span.file].path.is_some();
        host.check_forbidden(&typed, (start, &is_own), &mut session.diagnostics)?;
    }
    review::review(session, &program, &typed, &surveys);
    Ok(Analysed { prepared: program, typed, surveys })
}

/// Checks a script and gives its typed IR.
pub(crate) fn compile(
    session: &mut Session,
    front_end: &FrontEnd,
    files: &[FileId],
) -> Result<Program, Failure> {
    let mut program = analyse(session, front_end, files)?.typed;
    let host = session.options.host.clone();

    let summaries = flow::Summaries::of(&program);
    optimise::drop_repeated_guards(&mut program, &summaries);
    optimise::fix_unchanged_fields(&mut program);
    optimise::propagate_constants(&mut program, &summaries);
    optimise::use_integers(&mut program);
    tidy::tidy(&mut program);
    // A field may now get its one value as its object is made.
    optimise::fix_unchanged_fields(&mut program);
    optimise::release_before_appending(&mut program);
    optimise::build_long_literals_in_pieces(&mut program);
    optimise::mark_recursion(&mut program);
    optimise::share_cold_routines(&mut program);
    ownership::sequence_mutations(&mut program);
    optimise::flatten(&mut program);
    host::borrow_slices(&mut program);
    optimise::hoist_invariants(&mut program);
    tidy::resolve_aliases(&mut program);
    if host.is_some_and(|host| host.has_limits) {
        host::take_steps(&mut program, Span::new(files[0], 0..0));
    }
    optimise::peel_base_cases(&mut program);
    optimise::split_long_functions(&mut program);
    ownership::assign_owners(&mut program);
    optimise::inline_instances(&mut program);
    optimise::inline_small_functions(&mut program);
    tidy::drop_released_copies(&mut program);
    tidy::name_temporaries(&mut program);

    ir::verify_typed(&program).map_err(Failure::Internal)?;
    ownership::verify(&program).map_err(Failure::Internal)?;
    Ok(program)
}

/// The text of a typed program's `main.rs`. It depends on the crate `ferrify_runtime` alone.
pub(crate) fn rust(program: &Program, session: &Session) -> Result<String, Failure> {
    emit::program(program, &session.sources).map_err(Failure::Internal)
}

/// A typed program's IR, for reading.
pub(crate) fn ir(program: &Program) -> String {
    program.to_string()
}
