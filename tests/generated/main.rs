//! Random programs compile cleanly, and give the same results with inference, without it,
//! and in their language's own interpreter.
//!
//! | variable | meaning |
//! | --- | --- |
//! | `FERRIFY_SEEDS` | a range such as `0..2000`, in place of the usual few |
//! | `FERRIFY_REFERENCES` | a folder of interpreters that take a script: `noja`, `neon` and so on |
#![cfg(all(unix, feature = "cli"))]

#[path = "../common/mod.rs"]
mod common;

mod batch;
mod dice;
mod generator;
mod grammar;
mod program;
mod scope;
mod tally;
mod trial;

use std::num::NonZero;
use std::ops::Range;
use std::sync::Mutex;
use std::{env, thread};

use tally::Tally;
use trial::Trial;

const USUAL_SEEDS: Range<u64> = 0..50;
/// Enough that rustc's start and the library's generic code cost little beside the programs.
const PROGRAMS_PER_BATCH: usize = 50;

fn seeds() -> Range<u64> {
    let Ok(text) = env::var("FERRIFY_SEEDS") else { return USUAL_SEEDS };
    let range =
        text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.expect("FERRIFY_SEEDS is a range such as 0..2000")
}

fn assert_no_program_fails(name: &str) {
    let language =
        common::languages().find(|it| it.name == name).expect("a language that is built");
    let (trial, seeds) = (Trial::new(language), Vec::from_iter(seeds()));
    let (batches, tally) = (Mutex::new(seeds.chunks(PROGRAMS_PER_BATCH)), Tally::default());
    let next_batch = || batches.lock().expect("no thread has panicked").next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, NonZero::get) {
            scope.spawn(|| {
                while let Some(seeds) = next_batch() {
                    trial.try_seeds(seeds, &tally);
                }
            });
        }
    });
    println!("\n{name}:\n{tally}");
    tally.assert_clean();
}

macro_rules! tests {
    ($($test:ident: $language:literal),*) => {$(
        #[test]
        #[cfg(feature = $language)]
        fn $test() {
            assert_no_program_fails($language);
        }
    )*};
}

tests!(noja: "noja", tutara: "tutara", brane: "brane", surge: "surge", neon: "neon");
