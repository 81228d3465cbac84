//! Alone in its program, since it counts every allocation.

use std::alloc::System;

use embedding_tests::{in_neon, in_noja, in_surge};
use stats_alloc::{Region, StatsAlloc, INSTRUMENTED_SYSTEM};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() {
    let load_tangle_and_drop = || {
        let () = in_noja::Script::load().unwrap().tangle().unwrap();
        let () = in_surge::Script::load().unwrap().tangle().unwrap();
        in_neon::Script::load().unwrap().tangle().unwrap();
    };
    // The standard library's own buffers are made once and kept.
    load_tangle_and_drop();
    let region = Region::new(ALLOCATOR);
    load_tangle_and_drop();
    let change = region.change();
    assert!(change.allocations > 0);
    assert_eq!(change.deallocations, change.allocations, "a dropped script has left memory behind");
}
