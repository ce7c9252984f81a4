//! Reads the plain words of a list's parts, from the right, as a local score sees them.

use super::interface::{Local, Memory, Score, Step};
use crate::list::{Form, Parts, Sorting, Transform};
use crate::machine::{End, PAD, Unread};

#[derive(Clone, Copy)]
pub struct PlainReader {
    pub parts: Parts,
    /// The sum of a whole word as it appears, which only mirrored parts need.
    total: i64,
    /// What short plain words begin with. It adds nothing.
    pad: Option<u32>,
}

impl PlainReader {
    /// `plain` is any word of the parts.
    pub fn new(parts: Parts, plain: &[u32]) -> Self {
        let flip = u32::from(parts.transform.complement);
        Self { parts, total: plain.iter().map(|&symbol| i64::from(symbol ^ flip)).sum(), pad: None }
    }

    /// For the words of [`crate::machine::Machine::padded`].
    pub fn padded(parts: Parts, pad: u32) -> Self {
        Self { parts, total: 0, pad: Some(pad) }
    }

    /// For another of its parts.
    pub fn of_part(self, plain: &[u32]) -> Self {
        if self.pad.is_some() { self } else { Self::new(self.parts, plain) }
    }

    /// The value and the state with which the reading of a plain word of this content begins.
    pub fn start(&self, local: &dyn Local, plain: &[u32]) -> (i64, Memory) {
        let (state, filler) = (local.start(self.from()), self.parts.filler);
        if filler == PAD {
            return (0, state);
        }
        debug_assert_eq!(plain.len() + 1, self.parts.width);
        let larger = plain.iter().filter(|&&symbol| symbol > filler).count() as u32;
        let unread = Unread { length: plain.len() as u32, sum: self.total, larger, smaller: 0 };
        let (term, state) = self.read(local, state, unread, filler);
        (local.fold().join(0, term), state)
    }

    /// The end of the words, as they appear, that the traversal reads from.
    pub fn from(&self) -> End {
        if self.parts.transform.mirror { End::First } else { End::Last }
    }

    #[inline]
    pub fn is_pad(&self, symbol: u32) -> bool {
        Some(symbol) == self.pad
    }

    /// From the right, a position is not known until the length is.
    pub fn can_read(&self, local: &dyn Local) -> bool {
        let has_positions = self.pad.is_none() || self.from() == End::First;
        (has_positions || !local.reads_positions()) && local.reads_from(self.from())
    }

    /// [`Local::term_range`] of a plain symbol that follows so many.
    pub fn term_range(&self, local: &dyn Local, unread: usize, symbol: u32) -> [i64; 2] {
        let Transform { mirror, complement, .. } = self.parts.transform;
        let position = if mirror { self.parts.width - 1 - unread } else { unread };
        // An inversion may be told of at either of its symbols, so any other may count.
        let others = if local.reads_inversions() { self.parts.width } else { unread };
        let [least, most] = local.term_range(position, symbol ^ u32::from(complement), others);
        if self.pad.is_some() { [least.min(0), most.max(0)] } else { [least, most] }
    }

    /// Like `read`, and the last symbol also brings the term that finishes the word.
    #[inline]
    pub fn read_to_end(
        &self,
        local: &dyn Local,
        state: Memory,
        unread: Unread,
        symbol: u32,
    ) -> (i64, Memory) {
        let (term, state) = self.read(local, state, unread, symbol);
        match unread.length {
            0 => (local.fold().join(term, local.finish(state, self.from())), state),
            _ => (term, state),
        }
    }

    /// Reads the plain `symbol` that follows the prefix `unread`.
    #[inline]
    pub fn read(
        &self,
        local: &dyn Local,
        state: Memory,
        unread: Unread,
        symbol: u32,
    ) -> (i64, Memory) {
        if self.is_pad(symbol) {
            return (0, state);
        }
        let Transform { mirror, complement, .. } = self.parts.transform;
        let (mut position, symbol) = (unread.length as usize, symbol ^ u32::from(complement));
        let mut sum = if complement { position as i64 - unread.sum } else { unread.sum };
        if mirror {
            (position, sum) =
                (self.parts.width - 1 - position, self.total - sum - i64::from(symbol));
        }
        let inversions = if mirror == complement { unread.larger } else { unread.smaller }.into();
        local.read(state, Step { position, symbol, sum, inversions }, self.from())
    }
}

/// Whether a score is local on a sorted list, once its machine is padded and keeps a tally.
pub fn counts_sorted(sorting: &Sorting, score: &dyn Score) -> bool {
    let has_positions = !sorting.outline.padded() || sorting.order.machine.from() == End::First;
    matches!(sorting.form, Form::Plain) != score.is_of_choices()
        && score.local().is_some_and(|local| has_positions || !local.reads_positions())
}

/// Whether it is local on the list's own machine, whose states are few enough for a scan's tables.
pub fn scans_sorted(sorting: &Sorting, score: &dyn Score) -> bool {
    let is_told_all = |local: &dyn Local| {
        let order = sorting.for_scans(local.reads_inversions());
        order.is_some_and(|it| local.reads_from(it.machine.from()))
    };
    counts_sorted(sorting, score) && score.local().is_some_and(is_told_all)
}
