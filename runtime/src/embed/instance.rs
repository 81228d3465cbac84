//! A loaded script: what a generated `Script` holds.

use std::any::Any;
use std::marker::PhantomData;

use super::limits::Limits;
use super::{AnyScript, Budget, Definition, ErrorKind, ScriptError, Setup, meter};
use crate::{Context, Error, Result, Runtime};

/// A state of the host's. The wrapper keeps the host from asking for one of the library's.
pub(super) struct Given<T>(pub T);

/// It is invariant, as the owner of a [`Context`] must be:
///
/// ```compile_fail,E0308
/// # use ferrify_runtime::{Local, embed::Instance};
/// fn widen(it: Instance<Option<fn(&str)>, Local>) -> Instance<Option<fn(&'static str)>, Local> {
///     it
/// }
/// ```
pub struct Instance<Globals: Default, Mode> {
    context: Context<Globals>,
    invariance: PhantomData<*mut (Globals, Mode)>,
}

impl<Globals: Any + Default, Mode> Instance<Globals, Mode> {
    /// No code of the script has run yet.
    pub fn new(setup: Setup<Mode>, definition: &'static Definition) -> Result<Self, ScriptError> {
        let (mut rt, limits) = setup.into_runtime(definition.name);
        rt.dialect = definition.dialect;
        rt.embedding.definition = Some(definition);
        rt.embedding.budget =
            budget(limits, definition).map_err(|error| ScriptError::new(error, None))?;
        Ok(Self { context: Context::new(rt), invariance: PhantomData })
    }

    /// Runs one call from the host. `has_limits` is the definition's, as a constant.
    #[inline(always)]
    pub fn enter<R>(
        &mut self,
        has_limits: bool,
        call: impl FnOnce(&mut Context<Globals>) -> Result<R>,
    ) -> Result<R, ScriptError> {
        enter(&mut self.context, has_limits, call)
    }

    pub fn as_any(&self) -> &AnyScript {
        AnyScript::shared(&self.context)
    }

    #[inline]
    pub fn as_any_mut(&mut self) -> &mut AnyScript {
        AnyScript::of(&mut self.context)
    }
}

fn budget(limits: Limits, definition: &Definition) -> Result<Option<Box<Budget>>> {
    let limits = Limits { steps: limits.steps.or(definition.step_limit), ..limits };
    let refusal = if !limits.are_set() {
        return Ok(None);
    } else if !definition.has_limits {
        "the script was built without limits, so none can be set: add `limits` to its \
         `#[script]`, or `.limits()` to its `Build`"
    } else if limits.memory.is_some() && !meter::is_installed() {
        "a limit on memory needs `ferrify_runtime::Metered` as the `#[global_allocator]`"
    } else {
        return Ok(Some(Box::new(Budget::new(limits))));
    };
    Err(Error::new(refusal).of_kind(ErrorKind::Setup))
}

#[inline(always)]
pub(super) fn enter<Globals: ?Sized, R>(
    cx: &mut Context<Globals>,
    has_limits: bool,
    call: impl FnOnce(&mut Context<Globals>) -> Result<R>,
) -> Result<R, ScriptError> {
    cx.rt.limit_stack(cx.rt.embedding.stack_size);
    if !has_limits {
        return run(cx, call);
    }
    let _allowance = match &mut cx.rt.embedding.budget {
        Some(budget) => {
            budget.renew();
            budget.check_cancelled().map_err(|error| ScriptError::new(error, None))?;
            cx.rt.embedding.steps_drawn = 0;
            budget.limit_memory()
        }
        None => None,
    };
    run(cx, call)
}

#[inline(always)]
fn run<Globals: ?Sized, R>(
    cx: &mut Context<Globals>,
    call: impl FnOnce(&mut Context<Globals>) -> Result<R>,
) -> Result<R, ScriptError> {
    match call(cx) {
        Ok(result) if cx.rt.out.is_flushed() => Ok(result),
        Ok(result) => flush(&mut cx.rt).map(|()| result),
        Err(error) => Err(fail(error, &mut cx.rt)),
    }
}

#[cold]
fn flush(rt: &mut Runtime) -> Result<(), ScriptError> {
    rt.out.flush().map_err(|error| ScriptError::new(error, None))
}

#[cold]
pub(super) fn fail(error: Error, rt: &mut Runtime) -> ScriptError {
    // The script's own error says more than a failure to print what came before it.
    let _ = flush(rt);
    let error = rt.embedding.budget.iter().fold(error, |error, budget| budget.explain(error));
    ScriptError::new(error, rt.embedding.definition.map(|definition| definition.sources))
}

/// The globals go first, so that the runtime's last collection finds their cycles unreferenced.
impl<Globals: Default, Mode> Drop for Instance<Globals, Mode> {
    fn drop(&mut self) {
        drop(std::mem::take(&mut self.context.globals));
    }
}
