//! The module `sys`.

use crate::neon::{Array, Number, panic};
use crate::{Error, Result, Runtime, Str};

pub fn args(rt: &mut Runtime) -> Result<Array<Str>> {
    Ok(rt.arguments.iter().map(|argument| argument.as_str().into()).collect())
}

pub fn exit(status: Number, _: &mut Runtime) -> Result<()> {
    Err(match status.as_integer().map(u8::try_from) {
        Some(Ok(status)) => Error::exit(status),
        _ => panic(&format!("sys.exit invalid parameter: {status}"))
            .with_help("a status is a whole number from 0 to 255"),
    })
}
