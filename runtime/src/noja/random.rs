//! The module `random`. Until it is seeded, every run draws the same numbers.

use super::arguments::{Parameter, first, native};
use super::modules::module;
use crate::{Code, Result, Runtime, Value, argument};

module!("random" {
    "seed" => &SEED,
    "generate" => &GENERATE,
});

pub static SEED: Code = native("seed", |_, arguments, cx| {
    let seed = Parameter("random.seed", 1).int(argument(arguments, 0))?;
    *cx.rt.state() = SplitMix(seed as u64);
    Ok(Value::NONE)
});

pub static GENERATE: Code = native("generate", |_, arguments, cx| {
    let [low, high] = first(arguments);
    generate(low, high, &mut cx.rt).map(Value::from)
});

/// Both bounds are included, and may come in either order.
pub fn generate(low: &Value, high: &Value, rt: &mut Runtime) -> Result<i64> {
    let low = Parameter("random.generate", 1).optional_int(low)?.unwrap_or(0);
    let high = Parameter("random.generate", 2).optional_int(high)?.unwrap_or(i64::MAX);
    let choices = u128::from(low.abs_diff(high)) + 1;
    let offset = (u128::from(rt.state::<SplitMix>().next()) * choices) >> u64::BITS;
    Ok(low.min(high).wrapping_add(offset as i64))
}

/// The generator SplitMix64.
#[derive(Default)]
struct SplitMix(u64);

impl SplitMix {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }
}
