//! The strategies that make one number of the results of parallel branches.

use super::arithmetic::{add, greater, less, multiply};
use super::parts;
use crate::{Result, Value};

pub fn sum(results: &Value) -> Result<Value> {
    fold(results, 0, add)
}

pub fn product(results: &Value) -> Result<Value> {
    fold(results, 1, multiply)
}

pub fn min(results: &Value) -> Result<Value> {
    best(results, f64::INFINITY, less)
}

pub fn max(results: &Value) -> Result<Value> {
    best(results, f64::NEG_INFINITY, greater)
}

fn fold(
    results: &Value,
    start: i64,
    combine: fn(&Value, &Value) -> Result<Value>,
) -> Result<Value> {
    parts(results).iter().flatten().try_fold(start.into(), |so_far, next| combine(&so_far, next))
}

/// NaN is never better, so it is passed over.
fn best(
    results: &Value,
    worst: f64,
    is_better: fn(&Value, &Value) -> Result<bool>,
) -> Result<Value> {
    parts(results).into_iter().flatten().try_fold(worst.into(), |so_far, next| {
        Ok(if is_better(&next, &so_far)? { next } else { so_far })
    })
}
