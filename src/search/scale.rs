//! Scores as small whole numbers in the same order, which bounds in floating point can tell apart.

use num_integer::Integer;

use crate::base::error::Result;

/// A score is some steps and a small rest. Its merit is `steps * stride + rest`.
///
/// Equal reals have a large step and no rest. Decimals such as 0.1 have a rest from their rounding, and
/// that alone decides among the very many objects whose decimals tie.
#[derive(Clone, Copy)]
pub struct Scale {
    step: i64,
    /// More than the rests of any word add up to, unless there are none.
    slack: i64,
}

type Visit<'a> = &'a mut dyn FnMut(i64);

impl Scale {
    pub const PLAIN: Self = Self { step: 1, slack: 0 };

    /// `each_term` shows all the terms, of which a word has at most `count`.
    pub fn of(
        each_term: impl Fn(Visit<'_>) -> Result<()>,
        count: usize,
        unit: Option<f64>,
    ) -> Result<Self> {
        let (mut step, mut some) = (0i64, Vec::new());
        each_term(&mut |term| {
            some.extend((term != 0 && some.len() < 64).then_some(term));
            if step != 1 {
                step = if step == 0 { term.abs() } else { (term % step).gcd(&step) };
                step = if step < term.abs() >> 40 { 1 } else { step };
            }
        })?;
        let steps = (0..=8).filter_map(|digits| Some((0.1f64.powi(digits) / unit?).round() as i64));
        for decimal in steps.filter(|&it| step < 1 << 16 && (1 << 24..1 << 62).contains(&it)) {
            let rest = |term: i64| Self { step: decimal, slack: 0 }.split(term).1.abs();
            let is_small = |rest: i64| rest < decimal / 1024 / count as i64;
            let mut most = 0;
            if some.iter().all(|&term| is_small(rest(term))) {
                each_term(&mut |term| most = most.max(rest(term)))?;
                if is_small(most) {
                    return Ok(Self { step: decimal, slack: most * count as i64 + 1 });
                }
            }
        }
        Ok(Self { step: step.max(1), slack: 0 })
    }

    fn stride(self) -> i64 {
        2 * self.slack + 1
    }

    /// The nearest number of steps, and the rest.
    fn split(self, value: i64) -> (i64, i64) {
        let (steps, rest) = value.div_mod_floor(&self.step);
        if rest > self.step / 2 { (steps + 1, rest - self.step) } else { (steps, rest) }
    }

    #[inline]
    pub fn merit(self, term: i64) -> i64 {
        if self.step == 1 { term } else { self.least_merit(term) }
    }

    /// Of any word whose score is at least this.
    pub fn least_merit(self, value: i64) -> i64 {
        let (steps, rest) = self.split(value);
        steps * self.stride() + rest.clamp(-self.slack, self.slack + 1)
    }

    /// The inverse.
    pub fn value(self, merit: i64) -> i64 {
        let (steps, rest) = merit.saturating_add(self.slack).div_mod_floor(&self.stride());
        steps.saturating_mul(self.step).saturating_add(rest - self.slack)
    }
}
