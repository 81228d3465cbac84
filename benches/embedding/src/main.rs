//! The time of one call from Rust to the same small function: plain, and through three embeddings.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

ferrify_runtime::include_script!(pricing);

const RHAI: &str = "
    fn total(price, count) {
        let net = price * count;
        if count >= 10.0 { net *= 0.9; }
        if net < 50.0 { net += 4.95; }
        net * 1.21
    }";

const LUA: &str = "
    return function(price, count)
        local net = price * count
        if count >= 10 then net = net * 0.9 end
        if net < 50.0 then net = net + 4.95 end
        return net * 1.21
    end";

const CALLS_PER_ROUND: i32 = 200_000;
const ROUNDS: usize = 25;

/// `count` is a float since converting one here stalls on the register of the call before, which
/// would make this the slower.
#[inline(never)]
fn plain(price: f64, count: f64) -> f64 {
    let mut net = price * count;
    if count >= 10.0 {
        net *= 0.9;
    }
    if net < 50.0 {
        net += 4.95;
    }
    net * 1.21
}

/// Out of line like [`plain`], so that the comparison is of one real call with another.
#[inline(never)]
fn through_ferrify(script: &mut pricing::Script, price: f64, count: f64) -> f64 {
    script.total(price, count).expect("the script does not fail")
}

/// The time of a round, and the sum of its results.
fn round(mut total: impl FnMut(f64, f64) -> f64) -> (Duration, f64) {
    let start = Instant::now();
    let sum = (0..CALLS_PER_ROUND)
        .map(|call| total(black_box(7.5), black_box(f64::from(call % 16))))
        .sum();
    (start.elapsed(), sum)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut script = pricing::Script::load()?;
    let lua = mlua::Lua::new();
    let in_lua: mlua::Function = lua.load(LUA).eval()?;
    let (engine, mut scope) = (rhai::Engine::new(), rhai::Scope::new());
    let ast = engine.compile(RHAI)?;
    let mut in_rhai = |price: f64, count: f64| {
        let options = rhai::CallFnOptions::new().eval_ast(false);
        engine.call_fn_with_options(options, &mut scope, &ast, "total", (price, count))
    };

    let mut best = [Duration::MAX; 4];
    for _ in 0..ROUNDS {
        let rounds = [
            round(plain),
            round(|price, count| through_ferrify(&mut script, price, count)),
            round(|price, count| in_lua.call((price, count)).expect("Lua does not fail")),
            round(|price, count| in_rhai(price, count).expect("Rhai does not fail")),
        ];
        assert!(rounds.iter().all(|(_, sum)| *sum == rounds[0].1), "the results differ");
        best.iter_mut().zip(rounds).for_each(|(best, (time, _))| *best = time.min(*best));
    }
    for (name, time) in ["plain Rust", "ferrify", "mlua (LuaJIT)", "Rhai"].into_iter().zip(best) {
        let per_call = time.as_secs_f64() * 1e9 / f64::from(CALLS_PER_ROUND);
        println!(
            "{name:14} {per_call:7.1} ns a call {:8.2} times ferrify's",
            time.div_duration_f64(best[1])
        );
    }
    Ok(())
}
