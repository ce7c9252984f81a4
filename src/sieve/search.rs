//! A guide with no tables: it reads the scores, and prunes by what each position can add at all.

use std::sync::Arc;

use crate::error::Result;
use crate::interrupt::tick;
use crate::list::Alphabet;
use crate::score::count::Reading;
use crate::score::{State, Verdict};
use crate::set::{Guide, Place, Unread};

/// Past so many pairs of a position and a symbol, all that is known of a term is its sign.
const MOST_TERMS: usize = 1 << 22;

/// Its places have each score's value, and then each score's state.
pub struct Search {
    reading: Arc<Reading>,
    /// By score, then by the number of unread symbols: the least and the most that those add.
    /// The last stands for all longer prefixes.
    rests: Vec<Vec<[i64; 2]>>,
}

impl Search {
    pub fn new(reading: Arc<Reading>) -> Result<Self> {
        let (parts, mut rests) = (reading.parts(), Vec::new());
        let symbols = match parts.alphabet {
            Alphabet::Two(symbols) => symbols.to_vec(),
            Alphabet::UpTo(largest) => (0..=largest.min(MOST_TERMS as u32)).collect(),
        };
        for local in reading.locals() {
            let mut rest = vec![[0i64; 2]];
            if parts.width * symbols.len() > MOST_TERMS {
                rest.push([if local.may_fall() { i64::MIN } else { 0 }, i64::MAX]);
            } else {
                for unread in 0..parts.width {
                    let ranges =
                        symbols.iter().map(|&it| reading.reader.term_range(local, unread, it));
                    let term =
                        ranges.fold([i64::MAX, i64::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
                    rest.push([0, 1].map(|end| local.fold().bound(rest[unread][end], term[end])));
                    tick(4 * symbols.len())?;
                }
            }
            rests.push(rest);
        }
        Ok(Self { reading, rests })
    }

    fn may_pass(&self, place: &Place, length: usize) -> bool {
        let mut scores =
            self.reading.locals().zip(&self.reading.scores).zip(&self.rests).zip(&place.values);
        scores.all(|(((local, (_, interval)), rests), &value)| {
            let [least, most] = rests[length.min(rests.len() - 1)];
            // A bound that has run into the end of the range is none.
            let value_or_none =
                |bound, none| if bound == none { none } else { local.fold().bound(value, bound) };
            let totals = [value_or_none(least, i64::MIN), value_or_none(most, i64::MAX)];
            interval.verdict_on(totals) != Verdict::Fail
        })
    }
}

impl Guide for Search {
    fn root(&self, sorted: &[u32]) -> Result<Option<Place>> {
        let starts = || self.reading.locals().map(|local| self.reading.reader.start(local, sorted));
        let values = starts().map(|it| it.0).chain(starts().map(|it| it.1 as i64)).collect();
        Ok(Some(Place { node: 0, values }).filter(|place| self.may_pass(place, sorted.len())))
    }

    fn step(&self, place: &Place, unread: Unread, symbol: u32) -> Result<Option<Place>> {
        let mut place = place.clone();
        let (values, states) = place.values.split_at_mut(self.rests.len());
        for ((local, value), state) in self.reading.locals().zip(values).zip(states) {
            let (term, after) =
                self.reading.reader.read_to_end(local, *state as State, unread, symbol);
            (*value, *state) = (local.fold().join(*value, term), after as i64);
        }
        Ok(Some(place).filter(|place| self.may_pass(place, unread.length as usize)))
    }
}
