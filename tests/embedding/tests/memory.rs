//! Alone in its program, since it counts every allocation.

use std::alloc::System;

use embedding_tests::{in_neon, in_noja, in_noja_shop, in_surge, Line, Order};
use stats_alloc::{Region, StatsAlloc, INSTRUMENTED_SYSTEM};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() {
    a_dropped_script_frees_all();
    borrows_and_inline_code_allocate_nothing();
}

fn borrows_and_inline_code_allocate_nothing() {
    let (mut script, numbers) = (in_noja_shop::Script::load().unwrap(), vec![0.5; 100]);
    let order =
        Order { lines: vec![Line { unit_price: 1.0, quantity: 2 }; 100], ..Order::default() };
    let region = Region::new(ALLOCATOR);
    let results = [
        script.pick(&numbers, 99),
        script.sum(&numbers),
        script.quantity(&order),
        ferrify_macros::noja!(numbers: &[f64], rate: f64 = 1.0 => { numbers[3] * (1.0 + rate) }),
    ];
    assert_eq!(region.change().allocations, 0);
    assert_eq!(results.map(Result::unwrap), [0.5, 50.0, 200.0, 1.0]);
}

fn a_dropped_script_frees_all() {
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
