//! What is known of a number.

use super::range::Range;

/// In an optional number, none counts as zero.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) enum Known {
    /// No value has been seen to get here yet.
    #[default]
    Nothing,
    /// With another range that is as true, if the value is a step from something.
    Whole(Range, Option<Range>),
    Anything,
}

impl Known {
    pub fn of(range: Option<Range>) -> Self {
        range.map_or(Self::Anything, |range| Self::Whole(range, None))
    }

    pub fn zero() -> Self {
        Self::of(Range::only(0))
    }

    pub fn range(self) -> Option<Range> {
        if let Self::Whole(range, _) = self { Some(range) } else { None }
    }

    pub fn is_small(self) -> bool {
        self.range().is_some_and(Range::is_small)
    }

    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, known) | (known, Self::Nothing) => known,
            (Self::Whole(left, left_step), Self::Whole(right, right_step)) => {
                let stepped = left_step.unwrap_or(left).or(right_step.unwrap_or(right));
                Self::Whole(left.or(right), Some(stepped))
            }
            _ => Self::Anything,
        }
    }

    /// Once a comparison with `other` has held.
    pub fn given(self, comparison: &str, other: Self) -> Self {
        match (self, other) {
            (Self::Whole(exact, stepped), Self::Whole(other, _)) => {
                let clip = |range: Range| range.given(comparison, other);
                Self::Whole(clip(exact), stepped.map(clip))
            }
            // Or what passes now would be taken for granted, before the bound has come.
            (Self::Whole(..), Self::Nothing) => Self::Nothing,
            _ => self,
        }
    }
}
