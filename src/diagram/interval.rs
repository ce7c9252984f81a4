//! The values that a condition allows.

use crate::machine::Fold;

/// Both ends are included.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

/// What is known of all the words that go on from a suffix.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Fail,
    Pass,
    Open,
}

impl Interval {
    pub const ALL: Self = Self { low: i64::MIN, high: i64::MAX };
    pub const NONE: Self = Self { low: i64::MAX, high: i64::MIN };

    pub fn between(low: i64, high: i64) -> Self {
        if low <= high { Self { low, high } } else { Self::NONE }
    }

    /// The values on a grid of this unit whose floats lie between these two.
    pub fn of_floats(low: f64, high: f64, unit: f64) -> Self {
        let first_where = |holds: &dyn Fn(f64) -> bool| {
            let (mut start, mut end) = (i128::from(i64::MIN), i128::from(i64::MAX) + 1);
            while start < end {
                let middle = (start + end) >> 1;
                if holds(middle as i64 as f64 * unit) { end = middle } else { start = middle + 1 }
            }
            start
        };
        let ends = (first_where(&|it| it >= low), first_where(&|it| it > high) - 1);
        match (ends.0.try_into(), ends.1.try_into()) {
            (Ok(low), Ok(high)) => Self::between(low, high),
            _ => Self::NONE,
        }
    }

    pub fn is_bounded(self) -> bool {
        self.low > i64::MIN || self.high < i64::MAX
    }

    /// What may be added to this sum.
    pub fn less(self, sum: i64) -> Self {
        let end = |end: i64, none| if end == none { none } else { end.saturating_sub(sum) };
        Self { low: end(self.low, i64::MIN), high: end(self.high, i64::MAX) }
    }

    #[inline(always)]
    pub fn contains(self, value: i64) -> bool {
        (self.low <= value) & (value <= self.high)
    }

    /// For a suffix with this value, where the rest adds between so much and so much.
    #[inline]
    pub fn verdict(self, fold: Fold, value: i64, rest: [i64; 2]) -> Verdict {
        self.verdict_on(rest.map(|rest| fold.bound(value, rest)))
    }

    /// For words whose values lie between these two.
    #[inline]
    pub fn verdict_on(self, [least, most]: [i64; 2]) -> Verdict {
        if least.max(self.low) > most.min(self.high) {
            Verdict::Fail
        } else if self.low <= least && most <= self.high {
            Verdict::Pass
        } else {
            Verdict::Open
        }
    }
}
