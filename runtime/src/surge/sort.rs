//! `Array.sort`. It is not stable, so the order of equal items depends on each of its steps.

use std::cmp::Ordering;

use super::array::shrunk;
use super::compare::compare;
use super::operand::{Operand, is_null};
use super::world::World;
use super::{hooks, send};
use crate::{Context, List, Result, Value};

/// Whatever cannot be ordered is equal here.
fn order(left: &Value, right: &Value) -> Ordering {
    compare(left.plain(), right.plain()).unwrap_or(Ordering::Equal)
}

pub(super) fn sort(array: &List<Value>, functor: &Value, cx: &mut Context) -> Result<()> {
    if is_null(functor) {
        if array.edit(|items| sort_if_order_is_unique(items)) {
            return Ok(());
        }
        return quicksort(array, |left, right| Ok(order(&left, right).is_le()));
    }
    let hook = World::of(&mut cx.rt).hooks.compare.clone();
    quicksort(array, |left, right| {
        let operands = [functor.clone(), left, right.clone()];
        let result = match &hook {
            Some(hook) => hooks::call(hook, &operands, cx)?,
            None => send::by_name("call", functor, &operands[1..], cx)?,
        };
        Ok(result.to_number().partial_cmp(&0.0) != Some(Ordering::Greater))
    })
}

/// Equal strings cannot be told apart, nor can equal numbers but for -0, so any sort will do.
fn sort_if_order_is_unique(items: &mut [Value]) -> bool {
    let is_plain = |number: f64| !number.is_nan() && number.to_bits() != (-0.0_f64).to_bits();
    if items.iter().all(|item| item.as_float().is_some_and(is_plain)) {
        items.sort_unstable_by(|left, right| left.to_number().total_cmp(&right.to_number()));
    } else if items.iter().all(|item| item.as_str().is_some()) {
        items.sort_unstable_by(|left, right| left.as_str().cmp(&right.as_str()));
    } else {
        return false;
    }
    true
}

/// `is_at_most` may run script code, which sees the array as it then is and may change it.
fn quicksort(
    array: &List<Value>,
    mut is_at_most: impl FnMut(Value, &Value) -> Result<bool>,
) -> Result<()> {
    let item = |position: usize| array.get(position).ok_or_else(shrunk);
    let swap = |first: usize, second: usize| {
        array.edit(|items| (first.max(second) < items.len()).then(|| items.swap(first, second)))
    };
    let mut unsorted = Vec::from([(0, array.len())]);
    while let Some((first, end)) = unsorted.pop() {
        if end - first < 2 {
            continue;
        }
        let last = end - 1;
        let candidates = [first, first + (last - first) / 2, last];
        let [a, b, c] = candidates.map(item);
        swap(candidates[median(&a?, &b?, &c?)], last).ok_or_else(shrunk)?;
        let mut split = first;
        for position in first..last {
            if is_at_most(item(position)?, &item(last)?)? {
                swap(position, split).ok_or_else(shrunk)?;
                split += 1;
            }
        }
        swap(split, last).ok_or_else(shrunk)?;
        unsorted.extend([(split + 1, end), (first, split)]);
    }
    Ok(())
}

/// Which of the three is the pivot.
fn median(a: &Value, b: &Value, c: &Value) -> usize {
    let (ab, bc, ac) = (order(a, b), order(b, c), order(a, c));
    if ab.is_ge() && ac.is_ge() {
        if bc.is_ge() { 1 } else { 2 }
    } else if ab.is_le() && bc.is_ge() {
        if ac.is_ge() { 0 } else { 2 }
    } else {
        usize::from(ab.is_lt())
    }
}
