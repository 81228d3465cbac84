//! What stops a script that goes on for too long. A script that is built with limits takes a step
//! on each loop turn and recursive call, and every so many steps all limits are looked at.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::ErrorKind;
use super::meter::{self, Allowance};
use crate::{Error, Result, Runtime};

/// Reading the clock then costs less than half a nanosecond a step.
const STEPS_BETWEEN_CHECKS: u64 = 64;

/// Stops scripts from any thread. Clones share one switch: give one to
/// [`Setup::canceller`](super::Setup::canceller).
///
/// ```
/// let canceller = ferrify_runtime::Canceller::new();
/// let setup = ferrify_runtime::Setup::new().canceller(canceller.clone());
/// std::thread::spawn(move || canceller.cancel());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Canceller(Arc<AtomicBool>);

impl Canceller {
    /// One that has not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fails the call that is running, and all later ones until [`reset`](Self::reset).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets calls run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

#[derive(Clone, Default)]
pub(super) struct Limits {
    pub steps: Option<u64>,
    pub memory: Option<usize>,
    pub time: Option<Duration>,
    pub canceller: Option<Canceller>,
}

impl Limits {
    pub fn are_set(&self) -> bool {
        let Self { steps, memory, time, canceller } = self;
        steps.is_some() || memory.is_some() || time.is_some() || canceller.is_some()
    }
}

/// The limits, and what is left of them in the call that is running.
#[derive(Clone)]
pub(crate) struct Budget {
    limits: Limits,
    steps_left: u64,
    deadline: Option<Instant>,
}

impl Budget {
    pub(super) fn new(limits: Limits) -> Self {
        Self { limits, steps_left: 0, deadline: None }
    }

    pub(super) fn renew(&mut self) {
        self.steps_left = self.limits.steps.unwrap_or(u64::MAX);
        self.deadline = self.limits.time.and_then(|time| Instant::now().checked_add(time));
    }

    /// For a branch that runs beside the script: the same deadline, and steps of its own.
    pub(crate) fn for_branch(&self) -> Self {
        Self { steps_left: self.limits.steps.unwrap_or(u64::MAX), ..self.clone() }
    }

    pub(crate) fn limit_memory(&self) -> Option<Allowance> {
        self.limits.memory.map(Allowance::of)
    }

    pub(super) fn check_cancelled(&self) -> Result<()> {
        match &self.limits.canceller {
            Some(Canceller(switch)) if switch.load(Ordering::Relaxed) => {
                Err(Error::new("the script has been cancelled").of_kind(ErrorKind::Cancelled))
            }
            _ => Ok(()),
        }
    }

    /// Hands out the steps that may be taken before the next check.
    fn draw(&mut self) -> Result<u64> {
        self.check_cancelled()?;
        let Limits { steps, memory, time, .. } = self.limits;
        let (kind, limit) = if let Some(steps) = steps.filter(|_| self.steps_left == 0) {
            (ErrorKind::StepLimit, format!("{steps} steps"))
        } else if let Some(bytes) = memory.filter(|_| meter::room() < 0) {
            (ErrorKind::Memory, format!("{bytes} bytes"))
        } else if let Some(time) = time
            && self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            (ErrorKind::TimeLimit, format!("{time:?}"))
        } else {
            let drawn = self.steps_left.min(STEPS_BETWEEN_CHECKS);
            self.steps_left -= drawn;
            return Ok(drawn);
        };
        Err(Error::new(beyond(&limit)).of_kind(kind))
    }

    /// A list or a string that could not grow does not know that the limit was the cause.
    pub(super) fn explain(&self, error: Error) -> Error {
        match self.limits.memory {
            Some(bytes) if meter::take_refusal() && error.failure().kind == ErrorKind::Memory => {
                error.reworded(beyond(&format!("{bytes} bytes")))
            }
            _ => error,
        }
    }
}

fn beyond(limit: &str) -> String {
    format!("the script has taken more than its limit of {limit}")
}

#[inline]
pub fn take_step(rt: &mut Runtime) -> Result<()> {
    #[cold]
    #[inline(never)]
    fn check_limits(rt: &mut Runtime) -> Result<()> {
        let budget = rt.embedding.budget.as_deref_mut();
        rt.embedding.steps_drawn = budget.map_or(Ok(u64::MAX), Budget::draw)?;
        Ok(())
    }
    if rt.embedding.steps_drawn == 0 {
        check_limits(rt)?;
    }
    rt.embedding.steps_drawn -= 1;
    Ok(())
}
