//! The whole numbers that something can be.

/// Floats are exact up to twice this.
const LIMIT: f64 = (1_u64 << 52) as f64;
/// More than a program takes: at a billion a second, they last for two weeks.
const STEPS: f64 = (1_u64 << 50) as f64;
/// At this rate, a billion steps a second would take a week to leave the exact floats.
const MAX_SMALL_DRIFT: f64 = 8.0;
/// Far from overflowing a float or a decimal, however long it drifts.
const VAST: f64 = 1e100;
/// A bound that keeps moving jumps to the next of these.
const MILESTONES: [f64; 6] = [65_536.0, 4_294_967_296.0, 1e11, LIMIT, 1e40, VAST];

/// A counter has no bound but time, so each bound may *drift*: move outwards by so much for each step
/// that the program takes.
///
/// Only a [small](Self::is_small) range fits an integer. A larger one is approximate, but it still
/// says that its numbers are whole, and so that a remainder of them is small.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) struct Range {
    low: f64,
    high: f64,
    falls: f64,
    rises: f64,
}

impl Range {
    /// Of what fits in memory.
    pub const SIZE: Self = Self::between(0.0, (1_u64 << 33) as f64);

    const fn between(low: f64, high: f64) -> Self {
        Self { low, high, falls: 0.0, rises: 0.0 }
    }

    pub fn only(number: i64) -> Option<Self> {
        Some(Self::between(number as f64, number as f64)).filter(|it| it.is_small())
    }

    /// An inexact bound must not face zero, where a subtraction could make it look exact.
    fn checked(self) -> Option<Self> {
        let extent = (-self.low).max(self.high).max(self.drift());
        let (low, high) = (self.low.min(LIMIT), self.high.max(-LIMIT));
        (extent <= VAST).then_some(Self { low, high, ..self })
    }

    pub fn is_small(self) -> bool {
        (-self.low).max(self.high) <= LIMIT && self.drift() <= MAX_SMALL_DRIFT
    }

    pub fn drift(self) -> f64 {
        self.falls.max(self.rises)
    }

    pub fn is_at_least(self, bound: i32) -> bool {
        self.low >= f64::from(bound) && self.falls == 0.0
    }

    pub fn is_at_most(self, bound: i32) -> bool {
        self.mirrored().is_at_least(-bound)
    }

    /// As far as it can ever drift.
    fn at_last(self) -> Self {
        Self::between(self.low - self.falls * STEPS, self.high + self.rises * STEPS)
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            falls: self.falls.max(other.falls),
            rises: self.rises.max(other.rises),
        }
    }

    /// As `or`, but a bound that moves goes on to a milestone.
    pub fn widened(self, other: Self) -> Self {
        let beyond = |bound: f64| MILESTONES.into_iter().find(|&it| it >= bound).unwrap_or(bound);
        let both = self.or(other);
        let lowest = if both.low >= 0.0 { 0.0 } else { -beyond(-both.low) };
        let drift = |it: f64| if it > MAX_SMALL_DRIFT { beyond(it) } else { it };
        Self {
            low: if both.low < self.low { lowest } else { both.low },
            high: if both.high > self.high { beyond(both.high) } else { both.high },
            falls: drift(both.falls),
            rises: drift(both.rises),
        }
    }

    pub fn mirrored(self) -> Self {
        Self { low: -self.high, high: -self.low, falls: self.rises, rises: self.falls }
    }

    pub fn absolute(self) -> Self {
        Self { low: 0.0, falls: 0.0, ..self.or(self.mirrored()) }
    }

    /// Those of its numbers for which a comparison with one of `other` may hold, or some more.
    pub fn given(self, comparison: &str, other: Self) -> Self {
        let above = |gap| self.mirrored().below(other.mirrored(), gap).mirrored();
        match comparison {
            "<" => self.below(other, 1.0),
            "<=" => self.below(other, 0.0),
            ">" => above(1.0),
            ">=" => above(0.0),
            "==" => above(0.0).below(other, 0.0),
            _ => self,
        }
    }

    fn below(self, other: Self, gap: f64) -> Self {
        let clipped = Self { high: (other.high - gap).max(self.low), rises: other.rises, ..self };
        if clipped.at_last().high < self.at_last().high { clipped } else { self }
    }

    pub fn sum(self, right: Self) -> Option<Self> {
        let (falls, rises) = (self.falls + right.falls, self.rises + right.rises);
        Self { low: self.low + right.low, high: self.high + right.high, falls, rises }.checked()
    }

    /// What [`Self::sum`] gives, as a drift.
    pub fn stepped(self, step: Self) -> Option<Self> {
        let step = step.at_last();
        Self { falls: self.falls.max(-step.low), rises: self.rises.max(step.high), ..self }
            .checked()
    }

    pub fn product(self, right: Self) -> Option<Self> {
        let (moving, fixed) =
            if self == self.at_last() { (right, self) } else { (self, right.at_last()) };
        let ends = [moving.low, moving.high].map(|it| [it * fixed.low, it * fixed.high]);
        let bounds = ends.into_iter().flatten().map(|it| Self::between(it, it)).reduce(Self::or)?;
        let drifting = if fixed.is_at_least(0) { moving } else { moving.or(moving.mirrored()) };
        let scale = fixed.absolute().high;
        Self { falls: drifting.falls * scale, rises: drifting.rises * scale, ..bounds }.checked()
    }

    /// Rounded down or towards zero, by a divisor that is positive.
    pub fn quotient(self, divisor: Self) -> Self {
        let least = if self.is_small() { divisor.low.max(1.0) } else { 1.0 };
        let [low, high] = [self.low.min(0.0), self.high.max(0.0)].map(|it| (it / least).floor());
        Self { low, high, ..self }
    }

    /// What is left over when this is the divisor, unless that is negative.
    pub fn remainders(self) -> Self {
        Self { low: 0.0, high: (self.high - 1.0).max(0.0), falls: 0.0, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(low: i64, high: i64) -> Range {
        Range::between(low as f64, high as f64)
    }

    #[test]
    fn holds_every_result() {
        let ranges = [(-3, -1), (-2, 2), (0, 0), (0, 5), (2, 7)];
        for (left, right) in ranges.into_iter().flat_map(|it| ranges.map(|other| (it, other))) {
            let (x, y) = (between(left.0, left.1), between(right.0, right.1));
            for (a, b) in (left.0..=left.1).flat_map(|a| (right.0..=right.1).map(move |b| (a, b))) {
                let mut results = vec![(x.sum(y).unwrap(), a + b), (x.product(y).unwrap(), a * b)];
                if b > 0 {
                    results.extend([a / b, a.div_euclid(b)].map(|it| (x.quotient(y), it)));
                    results.push((y.remainders(), a.rem_euclid(b)));
                }
                let tests = [("<", a < b), ("<=", a <= b), (">", a > b), (">=", a >= b)];
                let passed = tests.into_iter().chain([("==", a == b)]).filter(|(_, holds)| *holds);
                results.extend(passed.map(|(test, _)| (x.given(test, y), a)));
                for (range, exact) in results {
                    assert!((range.low..=range.high).contains(&(exact as f64)), "{x:?} {y:?}");
                }
            }
        }
    }

    #[test]
    fn a_counter_is_small_until_it_is_scaled_far() {
        let counter = between(0, 0).stepped(between(1, 1)).unwrap();
        let is_small = |factor| counter.product(factor).unwrap().is_small();
        assert_eq!(
            [between(2, 2), between(1000, 1000), counter].map(is_small),
            [true, false, false]
        );
        assert!(!counter.product(between(-1, 1)).unwrap().is_at_least(-1000));
    }

    #[test]
    fn a_test_stops_a_drift() {
        let counter = between(0, 0).stepped(between(1, 1)).unwrap();
        assert_eq!(counter.given("<", between(5, 10)), between(0, 9));
    }
}
