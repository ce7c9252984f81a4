//! A linear or quadratic score on two symbols, as a form in the bits of the plain words.

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::memory::require_room;
use crate::list::Parts;
use crate::score::interface::Terms;

/// Loops take this many entries at a time, and so may read and write past the end of what they need.
pub const LANES: usize = 8;

/// The constant, and the weight of each one, and of each two ones.
pub struct BitForm {
    pub constant: i64,
    pub singles: Vec<i64>,
    /// The lower triangle, row by row, if there are pairs.
    pairs: Option<Vec<i64>>,
}

impl BitForm {
    /// The parts have these two symbols, and no filler.
    pub fn new(terms: &dyn Terms, parts: Parts, symbols: [u32; 2]) -> Result<Self> {
        let width = parts.width;
        let place =
            |position: usize| if parts.transform.mirror { width - 1 - position } else { position };
        let [low, high] = symbols.map(|symbol| symbol ^ u32::from(parts.transform.complement));
        let (mut constant, mut singles, mut pairs) = (0i64, vec![0i64; width], None);
        for (position, weight) in singles.iter_mut().enumerate() {
            let [none, one] = [low, high].map(|symbol| terms.single(place(position), symbol));
            (constant, *weight) = (constant.wrapping_add(none), one.wrapping_sub(none));
        }
        if terms.has_pairs() {
            require_room(4 * width * width, "the table of pairs")?;
            let pairs = pairs.insert(Vec::with_capacity(width * width / 2 + LANES));
            crate::base::memory::ask_for_large_pages(pairs);
            for later in 0..width {
                let pair = |earlier, symbols| terms.pair([place(later), place(earlier)], symbols);
                if terms.is_in_no_pair(low) {
                    pairs.extend((0..later).map(|earlier| pair(earlier, [high, high])));
                    tick(4 * later)?;
                    continue;
                }
                for earlier in 0..later {
                    let [none, first, second, both] =
                        [[low, low], [low, high], [high, low], [high, high]]
                            .map(|symbols| pair(earlier, symbols));
                    constant = constant.wrapping_add(none);
                    singles[earlier] = singles[earlier].wrapping_add(first.wrapping_sub(none));
                    singles[later] = singles[later].wrapping_add(second.wrapping_sub(none));
                    pairs.push(both.wrapping_sub(first).wrapping_sub(second).wrapping_add(none));
                }
                tick(32 * later)?;
            }
            pairs.extend([0; LANES]);
        }
        Ok(Self { constant, singles, pairs })
    }

    pub fn has_pairs(&self) -> bool {
        self.pairs.is_some()
    }

    /// What a one here adds to the weight of each earlier position, and then `LANES` other numbers.
    #[inline]
    pub fn pairs_of(&self, position: usize) -> Option<&[i64]> {
        let start = position * position.saturating_sub(1) / 2;
        self.pairs.as_ref().map(|pairs| &pairs[start..start + position + LANES])
    }
}
