//! Inline code that only computes, for which the optimiser can remove the whole runtime.

use std::any::Any;
use std::mem::ManuallyDrop;

use super::ScriptError;
use super::setup::DEFAULT_STACK_SIZE;
use crate::{Context, Input, Output, Result, Runtime, SourceMap};

/// The runtime starts without an allocation and is not dropped, so `call` must put nothing in it.
#[inline(always)]
pub fn run_bare<Globals: Any + Default, R>(
    sources: &'static SourceMap,
    call: impl FnOnce(&mut Context<Globals>) -> Result<R>,
) -> Result<R, ScriptError> {
    let out = Output::new(std::io::sink());
    let rt = Runtime::new(out, Input::stdin(), Vec::new(), DEFAULT_STACK_SIZE);
    let mut cx = ManuallyDrop::new(Context::<Globals>::new(rt));
    let outcome = call(&mut cx);
    drop(std::mem::take(&mut cx.globals));
    match outcome {
        Ok(result) => Ok(result),
        Err(error) => Err(ScriptError::new(error, Some(sources))),
    }
}
