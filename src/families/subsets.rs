//! Combinations written as the ascending positions of their ones. Steps, and ranks in a large
//! pool, work on the positions alone, so their cost does not grow with the pool.

use std::sync::Arc;

use super::combinations::combinations;
use crate::base::error::{Result, reject};
use crate::base::interrupt::tick;
use crate::formula::{Count, Limbs, Rank, SMALL_BITS, binomial};
use crate::list::{
    AnyList, Bounds, Code, List, MaskTable, Move, Moves, Outline, Parts, PositionTable, RankTable,
    Recoded, RowSource, Stepper, Transform, empty, operation_cost,
};
use crate::machine::{AnyMachine, Caps, Draws, End, Picks, Sampler, Word};

pub fn subsets(pool: usize, chosen: usize) -> Result<AnyList> {
    if chosen > pool {
        return Ok(empty(chosen));
    }
    let table = PositionTable { bits: combinations(pool, chosen)?, chosen };
    let bits = Recoded::new(table.bits.clone(), Arc::new(Positions { pool, chosen }));
    let small = bits.log2_size()?.is_some_and(|bounds| bounds.high < SMALL_BITS as f64);
    Ok(Arc::new(Subsets { bits, table, pool, chosen, small, sparse: chosen * chosen * 16 < pool }))
}

struct Positions {
    pool: usize,
    chosen: usize,
}

impl Code for Positions {
    fn encode(&self, inner: &[u32]) -> Word {
        // Each position is written, and is kept if it has a one: a branch would often be mispredicted.
        let (mut positions, mut count) = (vec![0; self.chosen + 1], 0);
        for (position, &bit) in (0..).zip(inner) {
            positions[count] = position;
            count += bit as usize;
        }
        positions.truncate(count);
        positions
    }

    fn decode(&self, word: &[u32]) -> Word {
        let mut bits = vec![0; self.pool];
        word.iter().for_each(|&position| bits[position as usize] = 1);
        bits
    }

    fn check(&self, _: &dyn List, word: &[u32]) -> Result<()> {
        if word.len() != self.chosen {
            reject!("it has {} items, not {}", word.len(), self.chosen);
        }
        if let Some(position) = word.iter().find(|&&position| position as usize >= self.pool) {
            reject!("{position} is not among the {} items", self.pool);
        }
        match word.windows(2).find(|pair| pair[0] >= pair[1]) {
            Some(pair) if pair[0] == pair[1] => reject!("item number {} is chosen twice", pair[0]),
            Some(_) => reject!("the items are not in the order of the pool"),
            None => Ok(()),
        }
    }

    fn outline(&self, inner: Outline) -> Outline {
        let largest_symbol = self.pool.saturating_sub(1) as u32;
        Outline { width: self.chosen, largest_symbol, moves: Moves::OnOtherForm, ..inner }
    }

    fn recode_parts(&self, inner: Parts) -> Option<Parts> {
        Some(Parts { transform: Transform { positions: true, ..inner.transform }, ..inner })
    }
}

struct Subsets {
    bits: Recoded,
    table: PositionTable,
    pool: usize,
    chosen: usize,
    /// A few binomials per chosen item cost less than a pass over the pool.
    sparse: bool,
    small: bool,
}

/// How many positions from the start equal their index plus `offset`.
fn leading(word: &[u32], offset: u32) -> usize {
    word.iter().zip(offset..).take_while(|&(&position, index)| position == index).count()
}

/// The turned ranks of [`crate::order::coollex::BitTable`], with binomials in place of its table.
impl Subsets {
    fn sparse_rank<N: Count>(&self, word: &[u32]) -> Result<Rank> {
        let unturn = |turned: &mut N, count: N| {
            if *turned == N::zero() {
                *turned = count;
            }
            *turned -= &N::from(1);
        };
        let mut turned = N::zero();
        for (before, position) in word.iter().map(|&position| position as usize).enumerate() {
            unturn(&mut turned, binomial(position, before));
            turned += &binomial(position, before + 1);
            tick(2 * before * turned.cost())?;
        }
        unturn(&mut turned, binomial(self.pool, self.chosen));
        Ok(turned.into_rank())
    }

    fn sparse_unrank<N: Count>(&self, rank: &Rank) -> Result<Word> {
        let mut word = vec![0; self.chosen];
        let (mut turned, mut end) = (N::from_rank(rank), self.pool);
        for before in (0..self.chosen).rev() {
            turned += &N::from(1);
            if turned == binomial(end, before + 1) {
                turned = N::zero();
            }
            // The last position with no more than `turned` subsets wholly before it.
            let mut position = before;
            while end - position > 1 {
                let middle = (position + end) / 2;
                if binomial::<N>(middle, before + 1) <= turned {
                    position = middle
                } else {
                    end = middle
                }
                tick(before * turned.cost())?;
            }
            turned -= &binomial(position, before + 1);
            (word[before], end) = (position as u32, position);
        }
        Ok(word)
    }
}

impl List for Subsets {
    fn outline(&self) -> Outline {
        self.bits.outline()
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        self.bits.log2_size()
    }

    fn size(&self) -> Result<Rank> {
        self.bits.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.bits.check(word)
    }

    fn first(&self) -> Result<Option<Word>> {
        Ok(Some((u32::from(self.chosen < self.pool)..).take(self.chosen).collect()))
    }

    fn last(&self) -> Result<Option<Word>> {
        Ok(Some((0..).take(self.chosen).collect()))
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        let ones = leading(word, 0);
        let Some(&rise) = word.get(ones) else { return Ok(false) };
        if rise as usize + 1 == self.pool || word.get(ones + 1) == Some(&(rise + 1)) {
            word[ones] = ones as u32; // (0a), (0e)
        } else {
            word[..=ones].iter_mut().for_each(|position| *position += 1); // (0c)
        }
        Ok(true)
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        let ones = leading(word, 0);
        if ones > 0 {
            word[ones - 1] = word.get(ones).map_or(self.pool as u32, |&rise| rise) - 1;
            return Ok(self.chosen < self.pool);
        }
        let shifted = leading(word, 1);
        let moved = word.get_mut(..=shifted);
        Ok(moved.map(|moved| moved.iter_mut().for_each(|position| *position -= 1)).is_some())
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        match (self.sparse, self.small) {
            (true, true) => self.sparse_rank::<u128>(word),
            (true, false) => self.sparse_rank::<Limbs>(word),
            (false, _) => self.bits.rank(word),
        }
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        match (self.sparse, self.small) {
            (true, true) => self.sparse_unrank::<u128>(rank),
            (true, false) => self.sparse_unrank::<Limbs>(rank),
            (false, _) => self.bits.unrank(rank),
        }
    }

    fn rank_cost(&self) -> f64 {
        let (chosen, depth) = (self.chosen as f64, (self.pool as f64).log2());
        if self.sparse {
            chosen * chosen * depth * operation_cost(chosen * depth)
        } else {
            self.bits.rank_cost()
        }
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        self.bits.stepper(word)
    }

    fn closing_move(&self) -> Result<Option<Move>> {
        self.bits.closing_move()
    }

    /// A stepper would first write out the whole pool.
    fn skip(&self, word: &mut Word, steps: u64) -> Result<u64> {
        if steps > self.pool as u64 {
            return self.bits.skip(word, steps);
        }
        for taken in 0..steps {
            tick(8 + word.len())?;
            if !self.advance(word)? {
                return Ok(taken);
            }
        }
        Ok(steps)
    }

    fn machine(&self, from: End) -> Result<Option<AnyMachine>> {
        Ok(Some(Arc::new(Picks::new(Caps::Once { items: self.pool }, self.chosen, from))))
    }

    fn rank_table(&self, ranks: usize) -> Result<Option<&dyn RankTable>> {
        self.table.if_usable(ranks)
    }

    fn mask_table(&self) -> Result<Option<&dyn MaskTable>> {
        self.bits.inner().mask_table()
    }

    fn row_source(&self) -> RowSource {
        self.bits.row_source()
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        self.bits.word_in_part(word)
    }

    fn sampler(&self, draws: Draws) -> Result<Option<Sampler<'_>>> {
        if self.sparse { Ok(None) } else { self.bits.sampler(draws) }
    }
}
