//! `==`: the same type and the same contents. An array with NaN in it is not equal to itself.

use std::collections::HashSet;

use super::files::Files;
use super::parts;
use crate::{Value, View};

/// Most comparisons end before this many pairs of containers, and need remember none.
const UNREMEMBERED_PAIRS: usize = 64;

#[inline]
pub fn equal(left: &Value, right: &Value) -> bool {
    match left.as_int().zip(right.as_int()) {
        Some((left, right)) => left == right,
        None => equal_throughout(left, right),
    }
}

#[inline]
pub fn unequal(left: &Value, right: &Value) -> bool {
    !equal(left, right)
}

/// A part that is shared is compared once, however many paths lead to it.
#[inline(never)]
fn equal_throughout(left: &Value, right: &Value) -> bool {
    let mut pending = Vec::new();
    let mut is_equal = compare_surface(left, right, &mut pending);
    let (mut pairs, mut compared) = (0, None);
    while is_equal && let Some((left, right)) = pending.pop() {
        if let Some((left, right)) = left.container().zip(right.container()) {
            pairs += 1;
            let pair = (left.address(), right.address());
            if pairs > UNREMEMBERED_PAIRS && !compared.get_or_insert_with(HashSet::new).insert(pair)
            {
                continue;
            }
        }
        is_equal = compare_surface(&left, &right, &mut pending);
    }
    is_equal
}

/// Leaves the parts in `pending`.
fn compare_surface(left: &Value, right: &Value, pending: &mut Vec<(Value, Value)>) -> bool {
    let is_alike = match (left.view(), right.view()) {
        (View::Float(left), View::Float(right)) => return left == right,
        (View::Str(left), View::Str(right)) => return left == right,
        (View::List(left), View::List(right)) => left.len() == right.len(),
        (View::Object(_), View::Object(_)) => {
            left.class() == right.class() && Files::of(left) == Files::of(right)
        }
        _ => return left.is_identical(right),
    };
    if is_alike && let Some((left, right)) = parts(left).zip(parts(right)) {
        pending.extend(left.into_iter().zip(right));
    }
    is_alike
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brane::array_of;

    #[test]
    fn shared_parts_are_compared_once() {
        let tower = |bottom: f64| {
            (0..100_000).fold(bottom.into(), |it: Value, _| array_of([it.clone(), it]))
        };
        assert!(equal(&tower(0.0), &tower(-0.0)));
        assert!(unequal(&tower(1.0), &tower(2.0)));
        let undefined = tower(f64::NAN);
        assert!(unequal(&undefined, &undefined));
    }
}
