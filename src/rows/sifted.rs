//! The rows of a selection of a sieve.

use super::Fill;
use crate::counting::Rank;
use crate::error::Result;
use crate::list::{End, Members, Selection, Spelling};

pub struct SiftedRows {
    selection: Selection,
    spelling: Spelling,
    /// Made for the first row.
    members: Option<Box<dyn Members>>,
    remaining: u128,
    /// Members to pass over before the next row.
    skip: Rank,
}

impl SiftedRows {
    /// The list is a sieve.
    pub fn new(selection: Selection, spelling: Spelling) -> Self {
        let remaining = selection.count.as_ref().map_or(u128::MAX, Rank::saturated);
        Self { selection, spelling, members: None, remaining, skip: Rank::ZERO }
    }

    fn start(&mut self) -> Result<Option<Box<dyn Members>>> {
        let (selection, Some(sieve)) = (&self.selection, self.selection.list.sieve()) else {
            return Ok(None);
        };
        if selection.runs_outward() {
            self.skip = selection.start.clone();
            return sieve.members(selection.from, None).map(Some);
        }
        let from = if selection.backward { End::Last } else { End::First };
        selection.word_at(&Rank::ZERO)?.map(|first| sieve.members(from, Some(&first))).transpose()
    }
}

impl Fill for SiftedRows {
    fn row_bytes(&self) -> usize {
        self.spelling.row_bytes
    }

    fn fill(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let rows = self.remaining.min(rows as u128) as usize;
        if rows > 0 && self.members.is_none() {
            self.members = self.start()?;
        }
        let (Some(members), mut done) = (&mut self.members, 0) else { return Ok(0) };
        let gap = &self.selection.stride - &Rank::ONE;
        while done < rows {
            members.skip(Some(&self.skip))?;
            let wanted = if gap == Rank::ZERO { rows - done } else { 1 };
            let out = &mut out[done * self.spelling.row_bytes..];
            let filled = members.fill(&self.spelling, out, wanted)?;
            (done, self.skip) = (done + filled, gap.clone());
            if filled < wanted {
                break;
            }
        }
        self.remaining -= done as u128;
        Ok(done)
    }
}
