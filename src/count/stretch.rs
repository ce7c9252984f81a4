//! A slice of step 1 as a few subtrees, in order.

use std::sync::Arc;

use super::reading::Reading;
use super::tables::{Reach, Tables};
use super::walk::{Found, Target, Walk};
use crate::base::error::Result;
use crate::diagram::{Budget, Include, Place, distribution};
use crate::formula::Rank;
use crate::list::Slice;
use crate::machine::{End, Word};

pub const BYTES_PER_PLACE: usize = 128;

pub struct Stretch {
    pub tables: Arc<Tables>,
    reading: Arc<Reading>,
    from: End,
    /// Its first word, or that of the list; `None` if it is empty.
    first: Option<Word>,
    is_from_an_end: bool,
    /// `None` if it runs to the end.
    last: Option<Target>,
}

impl Stretch {
    /// The slice is of the words that the reading admits.
    pub fn new(
        slice: &Slice,
        reading: Arc<Reading>,
        include: Include,
        budget: &mut Budget,
    ) -> Result<Self> {
        let (from, is_from_an_end) =
            (if slice.backward { End::Last } else { End::First }, slice.has_all());
        let mut word_at = |position: &Rank| {
            // Where no cost can be told, a scan would need these words too.
            if slice.list.outline().is_predictable() {
                budget.expect(slice.seek_cost(position)?)?;
            }
            slice.word_at(position)
        };
        let first = if is_from_an_end { reading.word_at_end(from)? } else { word_at(&Rank::ZERO)? };
        let last = match slice.count.as_ref().filter(|_| first.is_some()) {
            Some(count) => word_at(&(count - &Rank::ONE))?,
            None => None,
        };
        let reach = Reach { from, first: first.clone(), last: last.as_ref() };
        let tables = Arc::new(Tables::new(&reading, reach, include, budget)?);
        let last = last.map(|last| Target::new(&reading, &last));
        Ok(Self { tables, reading, from, first, is_from_an_end, last })
    }

    /// From an end to the member `last`, or to the other end. The tables are of all the parts.
    pub fn up_to(
        reading: Arc<Reading>,
        tables: Arc<Tables>,
        from: End,
        last: Option<&[u32]>,
    ) -> Result<Self> {
        let (first, last) =
            (reading.word_at_end(from)?, last.map(|last| Target::new(&reading, last)));
        Ok(Self { tables, reading, from, first, is_from_an_end: true, last })
    }

    /// Asks `opens` about the subtrees that make up the stretch, in order, and about the subtrees of
    /// those that it opens. Returns the single words that it opens, with their places.
    pub fn descend(
        &self,
        budget: &mut Budget,
        mut opens: impl FnMut(&Place) -> bool,
    ) -> Result<Vec<(Word, Place)>> {
        let mut walk =
            Walk::new(self.reading.clone(), self.tables.clone(), self.from, self.first.clone())?;
        if !self.is_from_an_end {
            walk.seek()?;
        }
        let mut opened = Vec::new();
        loop {
            budget.spend(std::mem::take(&mut walk.work))?;
            match walk.advance()? {
                Found::Entry => {}
                Found::Nothing => continue,
                Found::End => return Ok(opened),
            }
            let place = self.tables.diagram().place_of(&walk.descent.cursor.state);
            let has_last = self.last.as_ref().is_some_and(|last| walk.holds(last));
            let is_partial = !walk.is_word() && (has_last || walk.lacks_sorted_word());
            match (is_partial || opens(&place), walk.is_word()) {
                (true, false) => walk.open(),
                (true, true) => {
                    let mut word = Word::new();
                    walk.show(&mut word);
                    budget.hold(BYTES_PER_PLACE + 4 * word.len())?;
                    opened.push((word, place));
                }
                (false, _) => {}
            }
            if has_last && !is_partial {
                return Ok(opened);
            }
        }
    }

    /// The subtrees that make up the stretch.
    pub fn subtrees(&self, budget: &mut Budget) -> Result<Vec<Place>> {
        let mut found = Vec::new();
        self.descend(budget, |place| {
            found.push(place.clone());
            false
        })?;
        budget.hold(BYTES_PER_PLACE * found.len()).map(|()| found)
    }

    /// How many members it has. This keeps no more than a layer of counts at a time.
    pub fn size(&self, budget: &mut Budget) -> Result<Option<Rank>> {
        let counts = distribution(
            self.tables.constrained(),
            self.subtrees(budget)?,
            0,
            |_, _| true,
            budget,
        )?;
        Ok(counts.map(|counts| counts.iter().map(|it| &it.1).sum::<num_bigint::BigUint>().into()))
    }
}
