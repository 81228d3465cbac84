//! Matches a value against a pattern that is known only at run time.

use std::collections::HashSet;

use foldhash::fast::FixedState;

use super::arguments::{first, native};
use super::types::{Anything, Kind, Nullable, Sum};
use crate::{Code, Result, Runtime, Value, View};

/// Pairs of collections that are matched before any are remembered. Most matches end sooner.
const UNREMEMBERED_PAIRS: usize = 32;

pub static ISTYPEOF: Code = native("istypeof", |_, arguments, cx| {
    let [pattern, value] = first(arguments);
    istypeof(pattern, value, &mut cx.rt).map(Value::from)
});

pub fn istypeof(pattern: &Value, value: &Value, rt: &mut Runtime) -> Result<bool> {
    Matcher { rt, pairs_met: 0, assumed: HashSet::default(), in_order: Vec::new() }
        .matches(pattern, value)
}

/// The addresses of a pattern and of a value.
type Pair = (usize, usize);

/// A pair that is met again is taken to match, so that cycles end.
struct Matcher<'a> {
    rt: &'a Runtime,
    pairs_met: usize,
    assumed: HashSet<Pair, FixedState>,
    in_order: Vec<Pair>,
}

impl Matcher<'_> {
    fn matches(&mut self, pattern: &Value, value: &Value) -> Result<bool> {
        if let Some(&kind) = pattern.symbol::<Kind>() {
            return Ok(Kind::of(value) == kind);
        }
        self.rt.check_stack()?;
        match (pattern.view(), value.view()) {
            (View::List(patterns), View::List(items)) if patterns.len() <= items.len() => {
                let parts = patterns.iter().zip(items.iter().map(Some));
                self.all((patterns.address(), items.address()), parts)
            }
            (View::Map(patterns), View::Map(items)) => {
                let parts = patterns.entries().map(|(key, pattern)| (pattern, items.get(&key)));
                self.all((patterns.address(), items.address()), parts)
            }
            _ => match (pattern.downcast::<Nullable>(), pattern.downcast::<Sum>()) {
                (Some(nullable), _) => Ok(value.is_none() || self.matches(&nullable.0, value)?),
                (_, Some(sum)) => Ok(self.matches(&sum.0, value)? || self.matches(&sum.1, value)?),
                _ => Ok(pattern.symbol::<Anything>().is_some()),
            },
        }
    }

    /// Whether each part of a collection is there and matches its pattern.
    fn all(
        &mut self,
        pair: Pair,
        parts: impl Iterator<Item = (Value, Option<Value>)>,
    ) -> Result<bool> {
        let assumed_before = self.in_order.len();
        self.pairs_met += 1;
        if self.pairs_met > UNREMEMBERED_PAIRS {
            if !self.assumed.insert(pair) {
                return Ok(true);
            }
            self.in_order.push(pair);
        }
        for (pattern, item) in parts {
            if !item.map_or(Ok(false), |item| self.matches(&pattern, &item))? {
                // What has matched since may have relied on this pair.
                for pair in self.in_order.drain(assumed_before..) {
                    self.assumed.remove(&pair);
                }
                return Ok(false);
            }
        }
        Ok(true)
    }
}
