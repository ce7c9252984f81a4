//! Ranks that are numbers in a system of their own: bit words in binary, and choices in binomials.

use num_bigint::BigUint;

use super::ranker::{ByDiagram, Ranker};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::{Count, Limbs, Rank, SMALL_BITS, binomial};
use crate::list::{AnyList, List, operation_cost};
use crate::machine::Word;
use crate::order::table::PathTable;

/// In a larger pool, a pass over the bits takes longer than the binomials do.
const LARGEST_TABLED_POOL: usize = 256;

/// Every bit word of this length.
pub struct Binary(pub usize);

impl Ranker for Binary {
    fn rank(&self, path: &[u32]) -> Result<Rank> {
        let digit = |bits: &[u32]| bits.iter().fold(0, |digit, bit| digit << 1 | bit);
        Ok(BigUint::new(path.rchunks(32).map(digit).collect()).into())
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let number = rank.big();
        Ok((0..self.0 as u64).rev().map(|place| number.bit(place).into()).collect())
    }

    fn cost(&self) -> f64 {
        100.0 + 2.0 * self.0 as f64
    }
}

pub struct Choices {
    /// Their bit words, rank for rank, and the diagram of those.
    pub words: AnyList,
    pub diagram: ByDiagram,
    pub chosen: usize,
    pub from_left: bool,
    /// Of their number.
    pub bits: f64,
}

impl Choices {
    fn words(&self) -> &dyn List {
        &*self.words
    }

    fn pool(&self) -> usize {
        self.words().outline().width
    }

    /// Whether a few binomials for each item cost less than a pass over the pool.
    fn is_sparse(&self) -> bool {
        16 * self.chosen * self.chosen < self.pool()
    }

    /// Lex order is colex order backwards, on the pool backwards.
    fn mirrored(&self, position: u32) -> u32 {
        if self.from_left { self.pool() as u32 - 1 - position } else { position }
    }

    fn turned(&self, rank: Rank) -> Result<Rank> {
        Ok(if self.from_left { &(&self.words().size()? - &Rank::ONE) - &rank } else { rank })
    }

    /// The colex rank of a < b < c is C(a, 1) + C(b, 2) + C(c, 3).
    fn sparse_rank<N: Count>(&self, path: &[u32]) -> Result<Rank> {
        let mut rank = N::zero();
        for (&position, count) in path.iter().rev().zip(1..) {
            rank += &binomial(self.mirrored(position) as usize, count);
            tick(count * rank.cost())?;
        }
        self.turned(rank.into_rank())
    }

    fn sparse_unrank<N: Count>(&self, rank: &Rank) -> Result<Word> {
        let (mut rank, mut end) = (N::from_rank(&self.turned(rank.clone())?), self.pool());
        let largest_within = |count: usize| {
            let mut position = count - 1;
            while end - position > 1 {
                let middle = position.midpoint(end);
                if binomial::<N>(middle, count) <= rank {
                    position = middle
                } else {
                    end = middle
                }
                tick(count * rank.cost())?;
            }
            rank -= &binomial(position, count);
            end = position;
            Ok(self.mirrored(position as u32))
        };
        (1..=self.chosen).rev().map(largest_within).collect()
    }
}

impl Ranker for Choices {
    fn rank(&self, path: &[u32]) -> Result<Rank> {
        if !self.is_sparse() {
            let mut bits = vec![0; self.pool()];
            path.iter().for_each(|&position| bits[position as usize] = 1);
            self.words().rank(&bits)
        } else if self.bits < SMALL_BITS as f64 {
            self.sparse_rank::<u128>(path)
        } else {
            self.sparse_rank::<Limbs>(path)
        }
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        if !self.is_sparse() {
            // Each position is written, and is kept if it has a one.
            let (mut path, mut count) = (self.words().unrank(rank)?, 0);
            for position in 0..path.len() {
                let bit = path[position] as usize;
                (path[count], count) = (position as u32, count + bit);
            }
            path.truncate(count);
            if !self.from_left {
                path.reverse();
            }
            Ok(path)
        } else if self.bits < SMALL_BITS as f64 {
            self.sparse_unrank::<u128>(rank)
        } else {
            self.sparse_unrank::<Limbs>(rank)
        }
    }

    fn cost(&self) -> f64 {
        let (chosen, depth) = (self.chosen as f64, (self.pool() as f64).log2());
        match self.is_sparse() {
            true => chosen * chosen * depth * operation_cost(self.bits),
            false => self.words().rank_cost(),
        }
    }

    fn table(&self, ranks: usize) -> Result<Option<&PathTable>> {
        let is_tabled = self.pool() <= LARGEST_TABLED_POOL && (ranks > 1 || !self.is_sparse());
        if is_tabled { self.diagram.table(ranks) } else { Ok(None) }
    }
}
