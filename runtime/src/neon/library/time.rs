//! The module `time`.

use std::time::{Duration, Instant, SystemTime};

use super::integer::to_number;
use crate::neon::{Number, div, number};
use crate::{Result, Runtime, signals};

/// Seconds since 1970, to the microsecond.
pub fn now(_: &mut Runtime) -> Result<Number> {
    let age = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    div(to_number(age.as_micros().cast_signed()), number(1_000_000))
}

struct FirstTick(Instant);

impl Default for FirstTick {
    fn default() -> Self {
        Self(Instant::now())
    }
}

/// Seconds on a clock that never goes back. It starts at 1, as a stopwatch takes 0 for "stopped".
pub fn tick(rt: &mut Runtime) -> Result<Number> {
    let time = rt.state::<FirstTick>().0.elapsed() + Duration::from_secs(1);
    div(to_number(time.as_nanos().cast_signed()), number(1_000_000_000))
}

pub fn sleep(seconds: Number, rt: &mut Runtime) -> Result<()> {
    rt.out.flush()?;
    signals::sleep(
        Duration::try_from_secs_f64(seconds.to_float::<f64>().max(0.0)).unwrap_or(Duration::MAX),
    )
}
