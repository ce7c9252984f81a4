//! Cool-lex order on any subset of a content, by a descent through its tree of suffixes.
//!
//! The entries of an open subtree are its scuts and then its sorted word, less those that the
//! guide prunes. So the list of a subset may have members although it lacks its sorted word.

use crate::error::Result;
use crate::interrupt::tick;
use crate::order::Entry;
use crate::set::{Guide, Place, Slope, Unread, Word};

/// The head is carried from index `from` of the sorted prefix to `to`, and `to` symbols remain.
#[derive(Clone, Copy, PartialEq)]
struct Scut {
    from: usize,
    to: usize,
}

const SORTED: Scut = Scut { from: 0, to: 0 };

/// An open subtree.
struct Frame {
    length: usize,
    /// Where its tails start in [`Descent::tails`].
    tails: usize,
    taken: Scut,
    next: Option<Scut>,
}

#[derive(Default)]
pub struct Descent {
    /// Its word is its last: the unread symbols are sorted.
    pub entry: Entry,
    backward: bool,
    slope: Option<Slope>,
    /// The entry is yet to be shown.
    is_pending: bool,
    /// Of the entry's prefix.
    sum: i64,
    frames: Vec<Frame>,
    /// For each frame, the place and the sum that are left by its 0, 1, 2... least symbols.
    tails: Vec<(Place, i64)>,
}

fn run_start(sorted: &[u32], index: usize) -> usize {
    sorted[..index].partition_point(|&symbol| symbol > sorted[index])
}

impl Descent {
    pub fn new(slope: Slope, backward: bool) -> Self {
        Self { slope: Some(slope).filter(|&it| it != Slope::FREE), backward, ..Self::default() }
    }

    pub fn start(&mut self, guide: &dyn Guide, sorted: Word) -> Result<()> {
        let place = guide.root(&sorted)?;
        self.frames.clear();
        self.tails.clear();
        self.sum = sorted.iter().map(|&symbol| i64::from(symbol)).sum();
        (self.is_pending, self.entry.place) = (place.is_some(), place.unwrap_or_default());
        (self.entry.length, self.entry.word) = (sorted.len(), sorted);
        Ok(())
    }

    pub fn seek(&mut self, guide: &dyn Guide, word: &[u32], length: usize) -> Result<()> {
        while self.is_pending && self.entry.length > length && self.entry.holds(word) {
            let (prefix, sorted) =
                (&word[..self.entry.length], &self.entry.word[..self.entry.length]);
            let differs = (0..self.entry.length).rfind(|&index| prefix[index] != sorted[index]);
            let scut = differs.map_or(SORTED, |to| Scut {
                from: sorted.partition_point(|&symbol| symbol >= prefix[to]) - 1,
                to,
            });
            self.open(guide)?;
            let next = match self.nearest(scut.from) {
                nearest if scut == SORTED || scut.to >= nearest => Some(scut),
                _ if self.backward => self.last_scut(scut.from + 1),
                nearest => Some(Scut { to: nearest, ..scut }),
            };
            self.frame().next = next;
            self.is_pending = self.advance(guide)?;
        }
        Ok(())
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// The positions of the ones of a bit word, without a pass over it: each head is a one.
    pub fn ones(&self, positions: &mut Word) {
        let heads = self.frames.iter().rev().filter(|frame| frame.taken != SORTED);
        let sorted = heads.clone().next().map_or(self.entry.word.len(), |frame| frame.taken.to);
        positions.extend(0..self.entry.word[..sorted].partition_point(|&bit| bit == 1) as u32);
        positions.extend(heads.map(|frame| frame.taken.to as u32));
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a subtree is open")
    }

    /// The innermost open prefix, which is sorted unless a scut of it is taken.
    fn prefix(&self) -> &[u32] {
        &self.entry.word[..self.frames.last().map_or(0, |frame| frame.length)]
    }

    /// The place of the head at `from` in its scut with the longest tail that is not pruned.
    fn nearest(&self, from: usize) -> usize {
        let tails = self.tails.len() - self.frames.last().map_or(0, |frame| frame.tails);
        (from + 1).max(self.prefix().len().saturating_sub(tails))
    }

    /// The first entry whose head stands before `end`.
    fn first_scut(&self, end: usize) -> Scut {
        end.checked_sub(1).map_or(SORTED, |from| Scut { from, to: self.nearest(from) })
    }

    /// The last scut whose head stands at `start` or later.
    fn last_scut(&self, start: usize) -> Option<Scut> {
        let prefix = self.prefix();
        let from = prefix.partition_point(|&symbol| symbol >= prefix[start]) - 1;
        (from + 1 < prefix.len()).then(|| Scut { from, to: prefix.len() - 1 })
    }

    fn following(&self, scut @ Scut { from, to }: Scut) -> Option<Scut> {
        match (self.backward, scut == SORTED) {
            (false, true) => None,
            (false, _) if to + 1 < self.prefix().len() => Some(Scut { from, to: to + 1 }),
            (false, _) => Some(self.first_scut(run_start(self.prefix(), from))),
            (true, true) => self.last_scut(0),
            (true, _) if to > self.nearest(from) => Some(Scut { from, to: to - 1 }),
            (true, _) => self.last_scut(from + 1),
        }
    }

    pub fn open(&mut self, guide: &dyn Guide) -> Result<()> {
        debug_assert!(self.entry.length > 0);
        let (tails, mut sum, mut larger) = (self.tails.len(), self.sum, self.entry.length);
        self.tails.push((std::mem::take(&mut self.entry.place), sum));
        for index in (0..self.entry.length).rev() {
            if larger > index {
                larger = run_start(&self.entry.word, index);
            }
            sum -= i64::from(self.entry.word[index]);
            let unread = Unread { length: index as u32, sum, larger: larger as u32, smaller: 0 };
            match guide.step(&self.tails[self.tails.len() - 1].0, unread, self.entry.word[index])? {
                Some(place) => self.tails.push((place, sum)),
                None => break,
            }
        }
        self.is_pending = false;
        self.frames.push(Frame {
            length: self.entry.length,
            tails,
            taken: SORTED,
            next: Some(SORTED),
        });
        if !self.backward {
            self.frame().next =
                Some(self.first_scut(run_start(&self.entry.word, self.entry.length - 1)));
        }
        // Each tail has at least a head to try.
        let work = 64 * (self.tails.len() - tails);
        self.entry.work += work;
        tick(work)
    }

    pub fn advance(&mut self, guide: &dyn Guide) -> Result<bool> {
        Ok(std::mem::take(&mut self.is_pending) || self.advance_below(guide, 0)?)
    }

    pub fn advance_below(&mut self, guide: &dyn Guide, depth: usize) -> Result<bool> {
        while self.frames.len() > depth {
            let Scut { from, to } = std::mem::replace(&mut self.frame().taken, SORTED);
            match &mut self.entry.word[from..=to] {
                [_] => {}
                [first, .., before, _] if first != before => {
                    self.entry.word[from..=to].rotate_right(1)
                }
                _ => self.entry.word.swap(from, to),
            }
            while let Some(scut) = self.frame().next {
                self.frame().next = self.following(scut);
                if self.take(guide, scut)? {
                    return Ok(true);
                }
            }
            let tails = self.frames.pop().map_or(0, |frame| frame.tails);
            self.sum = self.tails[tails].1;
            self.tails.truncate(tails);
        }
        Ok(false)
    }

    /// Makes this the entry, unless it is pruned.
    #[inline]
    fn take(&mut self, guide: &dyn Guide, scut @ Scut { from, to }: Scut) -> Result<bool> {
        let Frame { length, tails, .. } = *self.frame();
        if scut == SORTED {
            let Some((place, _)) = self.tails.get(tails + length) else { return Ok(false) };
            (self.entry.place, self.entry.length) = (place.clone(), 0);
            return Ok(true);
        }
        let (head, (tail, sum)) = (self.entry.word[from], &self.tails[tails + length - 1 - to]);
        let sum = sum - i64::from(head);
        if self.slope.is_some_and(|slope| sum * slope.gain < to as i64 * slope.fall) {
            return Ok(false);
        }
        let (larger, smaller) = (run_start(&self.entry.word, from) as u32, (to - from) as u32);
        self.entry.work += 16;
        let unread = Unread { length: to as u32, sum, larger, smaller };
        let Some(place) = guide.step(tail, unread, head)? else { return tick(16).map(|()| false) };
        match self.entry.word[from + 1] == self.entry.word[to] {
            true => self.entry.word.swap(from, to),
            false => self.entry.word[from..=to].rotate_left(1),
        }
        (self.entry.place, self.entry.length, self.sum, self.frame().taken) =
            (place, to, sum, scut);
        Ok(true)
    }
}
