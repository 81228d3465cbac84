//! The module `runtime`.

use std::time::SystemTime;

use crate::neon::Number;
use crate::{Error, Result, Runtime, Str};

/// The time in UTC, then that of a timer that runs only while debugging.
pub fn debug_timestamp(_: &mut Runtime) -> Result<Str> {
    let now = SystemTime::now().max(SystemTime::UNIX_EPOCH);
    let now = humantime::format_rfc3339_millis(now).to_string();
    Ok(format!("{} +0", now.trim_end_matches('Z')).into())
}

pub fn garbage_collect(rt: &mut Runtime) -> Result<()> {
    rt.heap.collect();
    Ok(())
}

pub fn get_allocated_object_count(_: &mut Runtime) -> Result<Number> {
    Err(Error::new("`runtime.getAllocatedObjectCount` is not supported by ferrify")
        .with_help("a compiled script keeps no count of its objects"))
}
