//! Sorted lists of the sums that some paths have, with how many paths have each.
//!
//! A list is a step function: with each sum it has the number of paths that lie before it, and one
//! more number after the last. Only differences count. So lists merge by adding, a sum is dropped
//! from an end by forgetting it, and a stretch of sums becomes one by forgetting all but its first.
//! A sum may stand twice.

use std::ops::Range;

use super::budget::Budget;
use super::graph::UNREACHED;
use super::interval::Interval;
use super::staircase::{self, steps_in_lanes};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::memory::ask_for_large_pages;
use crate::formula::{Rank, from_digits};

/// A merge takes so many steps at a time that join equal sums.
const STRETCH: usize = 64;

/// Lists, one after another.
pub struct Lists {
    /// Where the sums of each start, and where the last end.
    starts: Vec<usize>,
    sums: Vec<i64>,
    /// `width` digits in base 2^64 for each number, the least first.
    before: Vec<u64>,
    width: usize,
    /// Of the largest number.
    bits: u32,
}

/// One list, with `shift` added to each sum.
#[derive(Clone, Copy)]
pub struct Sums<'a> {
    sums: &'a [i64],
    before: &'a [u64],
    width: usize,
    shift: i64,
}

/// The sums at a node that may pass, and those that are sure to.
#[derive(Clone, Copy)]
pub struct Window {
    possible: [i128; 2],
    certain: [i128; 2],
}

fn ends(interval: Interval) -> [i128; 2] {
    let widened = |end: i64, none: i64| i128::from(end) * if end == none { 4 } else { 1 };
    [widened(interval.low, i64::MIN), widened(interval.high, i64::MAX)]
}

impl Window {
    /// For a node where the other half of a path adds between so much and so much.
    pub fn new(interval: Interval, other: [i64; 2]) -> Self {
        let ([low, high], [least, most]) = (ends(interval), other.map(i128::from));
        match other {
            UNREACHED => Self { possible: [1, 0], certain: [1, 0] },
            _ => Self { possible: [low - most, high - least], certain: [low - least, high - most] },
        }
    }
}

impl<'a> Sums<'a> {
    pub fn len(&self) -> usize {
        self.sums.len()
    }

    pub fn shifted(self, term: i64) -> Self {
        Self { shift: self.shift.wrapping_add(term), ..self }
    }

    #[inline(always)]
    fn at(&self, index: usize) -> i64 {
        self.sums[index].wrapping_add(self.shift)
    }

    #[inline(always)]
    fn digits(&self, index: usize) -> &'a [u64] {
        &self.before[index * self.width..][..self.width]
    }

    #[inline]
    fn between(&self, [low, high]: [i128; 2]) -> Range<usize> {
        let shifted = |sum: &i64| i128::from(sum.wrapping_add(self.shift));
        let start = self.sums.partition_point(|sum| shifted(sum) < low);
        match self.sums[start..].last() {
            Some(last) if shifted(last) <= high => start..self.len(),
            _ if self.sums.get(start).is_none_or(|sum| shifted(sum) > high) => start..start,
            _ => start..start + self.sums[start..].partition_point(|sum| shifted(sum) <= high),
        }
    }

    fn part(self, range: Range<usize>) -> Self {
        let before = &self.before[range.start * self.width..(range.end + 1) * self.width];
        Self { sums: &self.sums[range], before, ..self }
    }

    fn paths(&self, range: Range<usize>) -> Rank {
        let small = |low: u64, high: u64| u128::from(high) << 64 | u128::from(low);
        match (self.digits(range.start), self.digits(range.end)) {
            _ if range.is_empty() => Rank::ZERO,
            ([start], [end]) => (end - start).into(),
            (&[a, b], &[c, d]) => Rank::Small(small(c, d) - small(a, b)),
            (start, end) => (from_digits(end) - from_digits(start)).into(),
        }
    }

    /// Whether its many sums lie, on average, about as close as the interval is wide.
    #[inline]
    pub fn is_dense_for(&self, interval: Interval) -> bool {
        let width = interval.high.abs_diff(interval.low).saturating_add(1);
        self.len() > 64
            && width.saturating_mul(self.len() as u64)
                > self.sums[self.len() - 1].abs_diff(self.sums[0]) / 2
    }

    #[inline]
    pub fn has_any_in(&self, interval: Interval) -> bool {
        let start = self.sums.partition_point(|sum| sum.wrapping_add(self.shift) < interval.low);
        start < self.len() && self.at(start) <= interval.high
    }

    pub fn paths_in(&self, interval: Interval) -> Rank {
        self.paths(self.between(ends(interval)))
    }

    /// How many pairs of a path of each have their sum in the interval.
    pub fn pairs_in(self, other: Self, interval: Interval) -> Result<Rank> {
        if self.len() > other.len() {
            return other.pairs_in(self, interval);
        }
        if self.width > 1 || other.width > 1 || self.len() < other.len() / 32 {
            return (0..self.len()).try_fold(Rank::ZERO, |total, index| {
                tick(64 + 32 * self.width * other.width)?;
                let partners = other.shifted(self.at(index)).paths_in(interval);
                Ok(&total + &(&self.paths(index..index + 1) * &partners))
            });
        }
        let all = u128::from(self.before[self.len()] - self.before[0])
            * u128::from(other.before[other.len()] - other.before[0]);
        let at_most = |bound: i64| match bound {
            i64::MAX => Ok(all),
            _ => self.pairs_at_most(other, bound),
        };
        let below = interval.low.checked_sub(1).map_or(Ok(0), at_most)?;
        Ok(Rank::Small(at_most(interval.high)?.saturating_sub(below)))
    }

    /// Goes up one list and down the other.
    fn pairs_at_most(self, other: Self, bound: i64) -> Result<u128> {
        let (mut up, mut down, mut total) = (0, other.len(), 0u128);
        while up < self.len() && down > 0 {
            let most = (self.len() - up).min(down);
            let steps = steps_in_lanes(most).max(1);
            let (ours, theirs) = (self.part(up..up + steps), other.part(down - steps..down));
            let fits =
                |i: usize, j: usize| ours.at(i).wrapping_add(theirs.at(steps - 1 - j)) <= bound;
            let mut visit = |i: usize, j: usize, fits: bool| {
                let paths = (ours.before[i + 1] - ours.before[i]) * u64::from(fits);
                total += u128::from(paths) * u128::from(theirs.before[steps - j] - other.before[0]);
            };
            let risen = match steps {
                1 => Some(fits(0, 0)).inspect(|&fits| visit(0, 0, fits)).map_or(0, usize::from),
                _ => staircase::walk(steps, fits, visit),
            };
            (up, down) = (up + risen, down - (steps - risen));
            tick(4 * steps)?;
        }
        Ok(total)
    }
}

/// Writes the sum of two numbers, whose digits past the end of `sum` are zero.
#[inline(always)]
fn add(sum: &mut [u64], a: &[u64], b: &[u64]) {
    let mut carry = 0;
    for (place, digit) in sum.iter_mut().enumerate() {
        let at = |digits: &[u64]| u128::from(digits.get(place).copied().unwrap_or(0));
        let total = at(a) + at(b) + carry;
        (*digit, carry) = (total as u64, total >> 64);
    }
}

impl Lists {
    /// For numbers of up to so many bits.
    fn new(bits: u32) -> Self {
        let width = bits.div_ceil(64).max(1) as usize;
        Self { starts: vec![0], sums: Vec::new(), before: Vec::new(), width, bits: 0 }
    }

    pub fn single(sum: i64) -> Self {
        Self { starts: vec![0, 1], sums: vec![sum], before: vec![0, 1], width: 1, bits: 1 }
    }

    /// For lists that each merge up to `most` of these.
    pub fn following(&self, most: usize) -> Self {
        let mut lists = Self::new(self.bits + most.next_power_of_two().ilog2());
        // A guess, which spares copies as they grow. What is not used is never touched.
        let entries = 2 * (self.sums.len() + self.starts.len());
        if lists.sums.try_reserve_exact(entries).is_ok() {
            lists.before.try_reserve_exact(entries * lists.width).ok();
        }
        ask_for_large_pages(&mut lists.sums);
        ask_for_large_pages(&mut lists.before);
        lists
    }

    pub fn bytes(&self) -> usize {
        8 * (self.starts.len() + self.sums.len() + self.before.len())
    }

    pub fn are_long(&self) -> bool {
        self.width == 1 && self.sums.len() > 256 * self.starts.len()
    }

    /// Roughly the nanoseconds that it takes to make the lists that follow.
    pub fn work(&self) -> usize {
        self.bytes() / 2 + 64 * self.starts.len()
    }

    #[inline]
    pub fn get(&self, list: usize) -> Sums<'_> {
        let (start, end, width) = (self.starts[list], self.starts[list + 1], self.width);
        let before = &self.before[(start + list) * width..(end + list + 1) * width];
        Sums { sums: &self.sums[start..end], before, width, shift: 0 }
    }

    /// Adds the list of all the sources' paths, as far as the window tells them apart.
    pub fn push(
        &mut self,
        sources: &mut Vec<Sums<'_>>,
        window: Window,
        budget: &mut Budget,
    ) -> Result<()> {
        sources
            .iter_mut()
            .for_each(|source| *source = source.part(source.between(window.possible)));
        sources.retain(|source| source.len() > 0);
        let entries: usize = sources.iter().map(Sums::len).sum();
        let (held, most) = (self.bytes(), 8 * (entries + 2) * (1 + self.width));
        budget.spend(32 * sources.len() + 32)?;
        budget.hold(most * sources.len().clamp(2, 3) / 2)?;
        self.merge_all(sources, budget)?;
        budget.release(most * sources.len().clamp(2, 3) / 2 + held - self.bytes());

        let list = self.starts.len() - 2;
        let (start, certain) = (self.starts[list], self.get(list).between(window.certain));
        if certain.len() > 1 {
            let (first, end, width) = (start + certain.start + 1, start + certain.end, self.width);
            self.sums.drain(first..end);
            self.before.drain((first + list) * width..(end + list) * width);
            self.starts[list + 1] = self.sums.len();
            budget.release(8 * (end - first) * (1 + width));
        }
        let total = &self.before[self.before.len() - self.width..];
        let top = total.iter().rposition(|&digit| digit != 0);
        self.bits = self.bits.max(top.map_or(0, |top| 64 * top as u32 + total[top].ilog2() + 1));
        Ok(())
    }

    fn merge_all(&mut self, sources: &[Sums<'_>], budget: &mut Budget) -> Result<()> {
        let none = Sums { sums: &[], before: &[0], width: 1, shift: 0 };
        match *sources {
            [] => self.merge(none, none, budget),
            [only] => self.merge(only, none, budget),
            [a, b] => self.merge(a, b, budget),
            _ => {
                let mut halves = Self::new(64 * self.width as u32);
                for half in sources.chunks(sources.len().div_ceil(2)) {
                    halves.merge_all(half, budget)?;
                }
                self.merge(halves.get(0), halves.get(1), budget)
            }
        }
    }

    fn merge(&mut self, a: Sums<'_>, b: Sums<'_>, budget: &mut Budget) -> Result<()> {
        let (mut i, mut j, width) = (0, 0, self.width);
        while i < a.len() && j < b.len() {
            // So many steps cannot pass the end of either.
            let steps = (a.len() - i).min(b.len() - j).min(STRETCH);
            let passed = i + j;
            let mut step = || {
                let (x, y, at) = (a.at(i), b.at(j), (i, j));
                (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
                (x.min(y), at)
            };
            let (sums, before) = self.extend(steps);
            if (width, a.width, b.width) == (1, 1, 1) {
                for (sum, before) in sums.iter_mut().zip(before) {
                    let (least, (i, j)) = step();
                    (*sum, *before) = (least, a.before[i] + b.before[j]);
                }
            } else {
                for (sum, before) in sums.iter_mut().zip(before.chunks_exact_mut(width)) {
                    let (least, (i, j)) = step();
                    *sum = least;
                    add(before, a.digits(i), b.digits(j));
                }
            }
            budget.spend(steps * (3 + 2 * width))?;
            // Where no sums were equal, few will be.
            if (width, a.width, b.width) == (1, 1, 1) && i + j - passed == steps {
                let steps = steps_in_lanes((a.len() - i).min(b.len() - j));
                let taken = self.interleave(a.part(i..i + steps), b.part(j..j + steps));
                (i, j) = (i + taken, j + steps - taken);
                budget.spend(4 * steps)?;
            }
        }
        let (rest, done) =
            if i < a.len() { (a.part(i..a.len()), b) } else { (b.part(j..b.len()), a) };
        self.sums.extend((0..rest.len()).map(|index| rest.at(index)));
        let (start, done) = (self.before.len(), done.digits(done.len()));
        self.before.resize(start + (rest.len() + 1) * width, 0);
        for (before, own) in
            self.before[start..].chunks_exact_mut(width).zip(rest.before.chunks_exact(rest.width))
        {
            add(before, own, done);
        }
        self.starts.push(self.sums.len());
        budget.spend(rest.len() * (2 + 2 * width))
    }

    /// Takes as many sums as each has, equal or not, and returns how many came from the first.
    fn interleave(&mut self, a: Sums<'_>, b: Sums<'_>) -> usize {
        let steps = a.len();
        let (sums, before) = self.extend(steps);
        // Slices that are known to have one length share their checks of bounds.
        let (sums, before) = (&mut sums[..steps], &mut before[..steps]);
        let [a, b] =
            [a, b].map(|it| Sums { sums: &it.sums[..steps], before: &it.before[..steps], ..it });
        let write = |i: usize, j: usize, _| {
            (sums[i + j], before[i + j]) = (a.at(i).min(b.at(j)), a.before[i] + b.before[j]);
        };
        staircase::walk(steps, |i, j| a.at(i) <= b.at(j), write)
    }

    fn extend(&mut self, entries: usize) -> (&mut [i64], &mut [u64]) {
        let (sums, before) = (self.sums.len(), self.before.len());
        self.sums.resize(sums + entries, 0);
        self.before.resize(before + entries * self.width, 0);
        (&mut self.sums[sums..], &mut self.before[before..])
    }

    pub fn finished(mut self) -> Self {
        self.sums.shrink_to_fit();
        self.before.shrink_to_fit();
        self
    }
}
