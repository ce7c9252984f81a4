//! A slice of step 1 as a few subtrees of the tree of suffixes, in order.

use std::sync::Arc;

use super::budget::Budget;
use super::product::{Include, Product};
use super::reading::Reading;
use super::walk::{Target, Walk};
use crate::counting::Rank;
use crate::error::Result;
use crate::list::{End, Selection};
use crate::set::{Place, Word};

pub const BYTES_PER_PLACE: usize = 128;

pub enum Visit {
    Pass,
    Open,
}

pub struct Stretch {
    pub product: Arc<Product>,
    reading: Arc<Reading>,
    from: End,
    /// Its first word, or that of the list; `None` if it is empty.
    first: Option<Word>,
    is_from_an_end: bool,
    /// `None` if it runs to the end.
    last: Option<Target>,
}

impl Stretch {
    /// The selection is of the words that the reading admits. `None` if the graph would be too large.
    pub fn new(
        selection: &Selection,
        reading: Arc<Reading>,
        include: Include,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        let (from, has_all) =
            (if selection.backward { End::Last } else { End::First }, selection.has_all());
        let mut word_at = |position: &Rank| {
            // The ends of a slice of a sieve are needed by a scan too, or may be all that there is.
            if selection.list.sieve().is_none() {
                budget.expect(selection.seek_cost(position)?)?;
            }
            selection.word_at(position)
        };
        let first = if has_all { reading.word_at_end(from)? } else { word_at(&Rank::ZERO)? };
        let last = match selection.count.as_ref().filter(|_| first.is_some()) {
            Some(count) => word_at(&(count - &Rank::ONE))?,
            None => None,
        };
        let ends = (first.clone(), from, last.as_ref());
        let product = Product::of_parts(&reading, ends, include, budget)?.map(Arc::new);
        let last = last.map(|last| Target::new(&reading, &last));
        Ok(product.map(|product| Self {
            product,
            reading,
            from,
            first,
            is_from_an_end: has_all,
            last,
        }))
    }

    /// From an end to the member `last`, or to the other end.
    pub fn up_to(
        reading: Arc<Reading>,
        from: End,
        last: Option<&Word>,
        budget: &mut Budget,
    ) -> Result<Option<Self>> {
        let first = reading.word_at_end(from)?;
        let product = Product::of_parts(
            &reading,
            (first.clone(), from, last),
            Include::AllButWidest,
            budget,
        )?;
        let last = last.map(|last| Target::new(&reading, last));
        Ok(product.map(|it| Self {
            product: Arc::new(it),
            reading,
            from,
            first,
            is_from_an_end: true,
            last,
        }))
    }

    /// Shows `visit` the subtrees that make up the stretch, in order, and the subtrees of those
    /// that it opens. Returns the single words that it opens, with their places.
    pub fn descend(
        &self,
        budget: &mut Budget,
        mut visit: impl FnMut(&Place) -> Visit,
    ) -> Result<Vec<(Word, Place)>> {
        let mut walk =
            Walk::new(self.reading.clone(), self.product.clone(), self.from, self.first.clone());
        if !self.is_from_an_end {
            walk.seek()?;
        }
        let mut opened = Vec::new();
        while walk.advance()? {
            budget.spend(32 + std::mem::take(&mut walk.descent.work))?;
            let has_last = self.last.as_ref().is_some_and(|last| walk.holds(last));
            let is_partial = !walk.is_word() && (has_last || walk.lacks_sorted_word());
            match (is_partial || matches!(visit(&walk.descent.place), Visit::Open), walk.is_word())
            {
                (true, false) => walk.open()?,
                (true, true) => {
                    let mut word = Word::new();
                    walk.show(&mut word);
                    budget.hold(BYTES_PER_PLACE + 4 * word.len())?;
                    opened.push((word, walk.descent.place.clone()));
                }
                (false, _) => {}
            }
            if has_last && !is_partial {
                break;
            }
        }
        Ok(opened)
    }

    /// The subtrees that make up the stretch.
    pub fn subtrees(&self, budget: &mut Budget) -> Result<Vec<Place>> {
        let mut found = Vec::new();
        self.descend(budget, |place| {
            found.push(place.clone());
            Visit::Pass
        })?;
        budget.hold(BYTES_PER_PLACE * found.len()).map(|()| found)
    }
}
