//! The passes that are there for the reader of the Rust. None changes what a program does, and none
//! may make it slower.
//!
//! Lowering and inference hold every value that they might need twice, and pass whatever a callee
//! might want. These passes take out again what has turned out not to be needed.

mod aliases;
mod blocks;
mod construction;
mod counters;
mod dead_stores;
mod narrowing;
mod outcomes;
mod parameters;
mod releases;
mod scaffolding;
mod temporaries;
mod temporary_names;
mod type_names;
mod unused;

pub(crate) use releases::drop_released_copies;
pub(crate) use temporary_names::name_temporaries;

use crate::ir::{Census, Expr, FunctionId, Program};

/// For a typed program whose ownership is yet to be decided.
pub(crate) fn tidy(program: &mut Program) {
    type_names::name_layouts(program);
    program.rewrite_bodies(|program, function, body| {
        let mut it = Tidier { program, function, body };
        it.simplify_blocks();
        it.drop_copies();
        if it.take_scaffolding_apart() {
            it.drop_copies();
        }
        if it.follow_outcomes() {
            it.drop_copies();
        }
    });
    unused::drop_unused(program);
    parameters::put_receivers_first(program);
    program.rewrite_bodies(|program, function, body| {
        let mut it = Tidier { program, function, body };
        it.drop_copies();
        it.complete_constructions();
        it.step_counters_last();
        it.inline_temporaries();
        if it.bind_narrowed_values() {
            it.simplify_blocks();
            it.drop_copies();
            it.inline_temporaries();
        }
    });
    unused::drop_unreached_functions(program);
}

/// Takes out the copies that the passes after [`tidy`] have made.
pub(crate) fn resolve_aliases(program: &mut Program) {
    program.rewrite_bodies(|program, function, body| {
        Tidier { program, function, body }.resolve_aliases();
    });
}

/// The passes over one function.
struct Tidier<'a> {
    program: &'a mut Program,
    function: FunctionId,
    body: &'a mut Expr,
}

impl Tidier<'_> {
    fn census(&self) -> Census {
        Census::of(self.program, self.function, self.body)
    }

    fn drop_copies(&mut self) {
        /// Each round can uncover more, but seldom does after these.
        const MAX_ROUNDS: usize = 3;
        for _ in 0..MAX_ROUNDS {
            if !(self.resolve_aliases() | self.drop_dead_stores()) {
                break;
            }
        }
    }
}
