//! Cool-lex order as a tree: the one enumeration of scuts.
//!
//! A *scut* is an ending: a head symbol, followed by some of the least symbols, descending. The list
//! of a content is: for each head ascending, for each scut from the longest, the list of what remains
//! followed by that scut; and last the sorted word. These are the branches of 2 1 1 0:
//!
//! ```text
//! 21.10   210.1   1.210   11.20   110.2   2110
//! ```
//!
//! A scut is made by carrying its head rightwards out of the sorted prefix, so one array serves for
//! the whole descent.

use super::tree::{Readable, Tree};
use crate::machine::{Slope, Unread};

/// The head is carried from index `from` of the sorted prefix to `to`, and `to` symbols remain.
#[derive(Clone, Copy, PartialEq)]
pub struct Scut {
    pub from: u32,
    pub to: u32,
}

/// The branch that reads all the rest as it stands.
pub const SORTED: Scut = Scut { from: 0, to: 0 };

#[derive(Clone)]
pub struct Scuts<S = u32> {
    /// A sorted prefix, which is unread, and then the scuts that were taken and any padding.
    pub word: Vec<S>,
    length: usize,
    sum: i64,
    pub slope: Slope,
    backward: bool,
    /// Whether the root lacks the branch [`SORTED`].
    omits_sorted: bool,
    /// Each with the length and the sum before it.
    taken: Vec<(Scut, usize, i64)>,
}

fn sum_of<S: Copy + Ord + Into<u32>>(sorted: &[S]) -> i64 {
    match *sorted {
        [first, .., last] if first == last => i64::from(first.into()) * sorted.len() as i64,
        _ => sorted.iter().map(|&symbol| i64::from(symbol.into())).sum(),
    }
}

impl<S: Copy + Ord + Into<u32>> Scuts<S> {
    pub fn new(slope: Slope, backward: bool, omits_sorted: bool) -> Self {
        Self {
            word: Vec::new(),
            length: 0,
            sum: 0,
            slope,
            backward,
            omits_sorted,
            taken: Vec::new(),
        }
    }

    /// Stands at the root of the content of the first `length` symbols.
    pub fn restart(&mut self, mut word: Vec<S>, length: usize) {
        word[..length].sort_unstable_by(|a, b| b.cmp(a));
        (self.sum, self.word, self.length) = (sum_of(&word[..length]), word, length);
        self.taken.clear();
    }

    #[inline]
    pub fn prefix(&self) -> &[S] {
        &self.word[..self.length]
    }

    pub fn depth(&self) -> usize {
        self.taken.len()
    }

    /// The last branch, and the length of the prefix that it was taken from.
    #[inline]
    pub fn last_taken(&self) -> Option<(Scut, usize)> {
        self.taken.last().map(|&(scut, length, _)| (scut, length))
    }

    #[inline]
    pub fn lacks_sorted_word(&self) -> bool {
        self.omits_sorted && self.taken.is_empty()
    }

    #[inline]
    fn run_start(&self, index: usize) -> usize {
        self.word[..index].partition_point(|&symbol| symbol > self.word[index])
    }

    /// The height at which the prefix ends.
    #[inline]
    pub fn height(&self) -> i64 {
        self.sum * self.slope.gain - self.length as i64 * self.slope.fall
    }

    /// How far this head may be carried. Without it the prefix may end below zero, and then the tail
    /// has to take the falls that cause that.
    #[inline]
    fn farthest(&self, from: usize) -> usize {
        match self.slope.rise(self.word[from].into()) - self.height() {
            ..=0 => self.length - 1,
            deficit => {
                let falls = (deficit as usize).div_ceil(self.slope.fall.max(1) as usize);
                (self.length - 1).saturating_sub(falls)
            }
        }
    }

    /// The first branch whose head stands before `end`.
    #[inline]
    fn first_before(&self, mut end: usize, nearest: usize) -> Option<Scut> {
        while let Some(from) = end.checked_sub(1) {
            if end.max(nearest) <= self.farthest(from) {
                return Some(Scut { from: from as u32, to: end.max(nearest) as u32 });
            }
            end = self.run_start(from);
        }
        (!self.lacks_sorted_word()).then_some(SORTED)
    }

    /// The last scut whose head stands at `start` or later.
    #[inline]
    fn last_from(&self, mut start: usize, nearest: usize) -> Option<Scut> {
        loop {
            let head = self.word[start];
            start += self.prefix()[start..].partition_point(|&symbol| symbol == head);
            if start == self.length {
                return None;
            } else if let to = self.farthest(start - 1)
                && to >= start.max(nearest)
            {
                return Some(Scut { from: start as u32 - 1, to: to as u32 });
            }
        }
    }

    /// The branch after this one, or the first. It leaves out scuts whose heads stop before `nearest`.
    #[inline]
    pub fn next(&self, branch: Option<Scut>, nearest: usize) -> Option<Scut> {
        let (from, to) = match (branch, self.backward) {
            _ if self.length == 0 => return None,
            (None, false) => return self.first_before(self.run_start(self.length - 1), nearest),
            (None, true) if !self.lacks_sorted_word() => return Some(SORTED),
            (None | Some(SORTED), true) => return self.last_from(0, nearest),
            (Some(SORTED), false) => return None,
            (Some(Scut { from, to }), _) => (from as usize, to as usize),
        };
        let scut = |to: usize| Some(Scut { from: from as u32, to: to as u32 });
        match self.backward {
            false if (to + 1).max(nearest) <= self.farthest(from) => scut((to + 1).max(nearest)),
            false => self.first_before(self.run_start(from), nearest),
            true if to > (from + 1).max(nearest) => scut(to - 1),
            true => self.last_from(from + 1, nearest),
        }
    }
}

/// Carries the first symbol of a stretch to its end, or back. What lies between is sorted.
#[inline]
fn carry<S: Copy + Ord>(stretch: &mut [S], outwards: bool) {
    let last = stretch.len() - 1;
    let passed =
        if outwards { (stretch[1], stretch[last]) } else { (stretch[0], stretch[last - 1]) };
    let pass = |held: S, symbol: &mut S| std::mem::replace(symbol, held);
    let (first, end) = (stretch[0], stretch[last]);
    match outwards {
        _ if passed.0 == passed.1 => stretch.swap(0, last),
        // The distance is mostly short, so a call would not pay.
        true => _ = stretch.iter_mut().rfold(first, pass),
        false => _ = stretch.iter_mut().fold(end, pass),
    }
}

impl<S: Copy + Ord + Into<u32> + Send + Sync> Tree for Scuts<S> {
    type Branch = Scut;

    #[inline]
    fn unread(&self) -> usize {
        self.length
    }

    #[inline]
    fn first_branch(&mut self) -> Option<Scut> {
        self.next(None, 0)
    }

    #[inline]
    fn branch_after(&mut self, branch: Scut) -> Option<Scut> {
        self.next(Some(branch), 0)
    }

    fn branch_to(&self, plain: &[u32]) -> Scut {
        let differs = (0..self.length).rfind(|&at| plain[at] != self.word[at].into());
        differs.map_or(SORTED, |to| {
            let from = self.prefix().partition_point(|&symbol| symbol.into() >= plain[to]) - 1;
            Scut { from: from as u32, to: to as u32 }
        })
    }

    #[inline]
    fn push(&mut self, scut: Scut) -> bool {
        self.taken.push((scut, self.length, self.sum));
        let (from, to) = (scut.from as usize, scut.to as usize);
        if scut == SORTED {
            self.sum = 0;
        } else {
            self.sum -= i64::from(self.word[from].into()) + sum_of(&self.prefix()[to + 1..]);
            carry(&mut self.word[from..=to], true);
        }
        self.length = to;
        true
    }

    #[inline]
    fn pop(&mut self) -> Option<Scut> {
        let scut;
        (scut, self.length, self.sum) = self.taken.pop()?;
        if scut != SORTED {
            carry(&mut self.word[scut.from as usize..=scut.to as usize], false);
        }
        Some(scut)
    }
}

impl Readable for Scuts {
    fn restart_on(&mut self, plain: &[u32]) {
        self.restart(plain.to_vec(), plain.len());
    }

    #[inline]
    fn tail(&self) -> usize {
        self.last_taken().map_or(0, |(scut, end)| end - self.length - usize::from(scut != SORTED))
    }

    #[inline]
    fn read_last(&self, skipped: usize, mut visit: impl FnMut(Unread, u32)) {
        let Some(&(scut, end, sum)) = self.taken.last() else { return };
        let (end, mut sum) = (end - skipped, sum - sum_of(&self.word[end - skipped..end]));
        let (to, has_head) = (scut.to as usize, scut != SORTED);
        let above =
            |stretch: &[u32], symbol: u32| stretch.partition_point(|&it| it > symbol) as u32;
        let (tail, mut larger) = (to + usize::from(has_head), 0);
        for at in (tail..end).rev() {
            let symbol = self.word[at];
            if at + 1 == end || symbol != self.word[at + 1] {
                larger = above(self.prefix(), symbol) + above(&self.word[tail..at], symbol);
                larger += u32::from(has_head);
            }
            sum -= i64::from(symbol);
            visit(Unread { length: at as u32, sum, larger, smaller: 0 }, symbol);
        }
        if has_head {
            let (head, smaller) = (self.word[to], scut.to - scut.from);
            let larger = above(self.prefix(), head);
            visit(Unread { length: scut.to, sum: self.sum, larger, smaller }, head);
        }
    }

    #[inline]
    fn write_key(&self, key: &mut Vec<u32>) {
        key.push(self.lacks_sorted_word().into());
        let mut rest = self.prefix();
        while let Some(&symbol) = rest.first() {
            let count = rest.partition_point(|&it| it == symbol);
            key.extend([symbol, count as u32]);
            rest = &rest[count..];
        }
    }
}
