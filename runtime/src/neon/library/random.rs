//! The module `random`.

use fastrand::Rng;

use super::integer::{to_number, truncated};
use crate::memory::reserve;
use crate::neon::{Bytes, Number, exception};
use crate::{Error, Result, Runtime};

fn unavailable(error: getrandom::Error) -> Error {
    exception("RandomException", error.to_string())
}

/// From the system, so they are fit for keys.
pub fn bytes(count: Number, _: &mut Runtime) -> Result<Bytes> {
    let (mut bytes, count) = (Vec::new(), truncated(count, "Count")?);
    reserve(&mut bytes, count)?;
    bytes.resize(count, 0);
    getrandom::fill(&mut bytes).map_err(unavailable)?;
    Ok(bytes.into())
}

#[derive(Default)]
struct Generator(Option<Rng>);

/// From a fast generator that the system seeds.
pub fn uint32(rt: &mut Runtime) -> Result<Number> {
    let generator = match &mut rt.state::<Generator>().0 {
        Some(generator) => generator,
        unseeded => unseeded.insert(Rng::with_seed(getrandom::u64().map_err(unavailable)?)),
    };
    Ok(to_number(generator.u32(..)))
}
