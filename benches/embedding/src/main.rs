//! The time of five small jobs on a host's data: in plain Rust, and through three embeddings.

mod in_lua;
mod in_rhai;
mod native;
mod shop;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use shop::model::{Line, Order, pricing};

/// The best counts. They take turns, so that a busy moment does not fall on one way alone.
const ROUNDS: usize = 60;

/// Each with the calls in a round.
const CASES: [(&str, u32); 5] = [
    ("an inline expression", 10_000),
    ("one item of a borrowed slice", 10_000),
    ("a sum over 1,000 floats", 50),
    ("a struct with 20 order lines", 1_000),
    ("a function of two floats", 10_000),
];

struct Data {
    numbers: Vec<f64>,
    order: Order,
}

trait Way {
    fn expression(&mut self, net: f64, rate: f64) -> f64;
    fn item(&mut self, index: i64) -> f64;
    fn sum(&mut self) -> f64;
    fn order(&mut self) -> f64;
    fn total(&mut self, price: f64, count: f64) -> f64;

    /// Nanoseconds a call, and a checksum of the results.
    fn round(&mut self, case: usize) -> (f64, u64) {
        let calls = CASES[case].1;
        match case {
            0 => time(calls, |_| self.expression(black_box(200.0), black_box(0.21))),
            1 => time(calls, |at| self.item(black_box(i64::from(at % 512)))),
            2 => time(calls, |_| black_box(&mut *self).sum()),
            3 => time(calls, |_| black_box(&mut *self).order()),
            _ => time(calls, |at| self.total(black_box(7.5), black_box(f64::from(at % 16)))),
        }
    }
}

#[inline(always)]
fn time(calls: u32, mut call: impl FnMut(u32) -> f64) -> (f64, u64) {
    let start = Instant::now();
    let checksum = (0..calls).fold(0_u64, |all, at| all.wrapping_add(call(at).to_bits()));
    (start.elapsed().as_secs_f64() * 1e9 / f64::from(calls), checksum)
}

fn main() -> Result<(), Box<dyn Error>> {
    let line =
        |at| Line { sku: format!("product-{at}"), price: 0.75 * f64::from(at), quantity: at };
    let data = Data {
        numbers: (0..1000).map(|at| 0.25 * f64::from(at)).collect(),
        order: Order { rate: 0.21, lines: (1..=20).map(line).collect() },
    };
    let ways: [&mut dyn Way; 4] = [
        &mut native::Plain(&data),
        &mut native::Ferrify(&data, pricing::Script::load()?),
        &mut in_lua::InLua::new(&data)?,
        &mut in_rhai::InRhai::new(&data)?,
    ];
    let mut ways = black_box(ways);
    println!("| nanoseconds a call | plain Rust | ferrify | over Rust | mlua (LuaJIT) | Rhai |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for (case, (name, _)) in CASES.iter().enumerate() {
        let mut best = [f64::MAX; 4];
        for _ in 0..ROUNDS {
            let rounds = ways.each_mut().map(|way| way.round(case));
            assert!(
                rounds.iter().all(|(_, sum)| *sum == rounds[0].1),
                "{name}: the results differ"
            );
            best.iter_mut().zip(rounds).for_each(|(best, (time, _))| *best = time.min(*best));
        }
        let [plain, ours, lua, rhai] = best;
        println!(
            "| {name} | {plain:.1} | {ours:.1} | {:.2} | {lua:.0} | {rhai:.0} |",
            ours / plain
        );
    }
    Ok(())
}
