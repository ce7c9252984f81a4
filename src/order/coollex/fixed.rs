//! A whole language from a definition: one content, its count and its loopless successor.

use std::sync::{Arc, OnceLock};

use super::bit_table::BitTable;
use super::byte_table::ByteTable;
use super::scut_rank::ScutCounter;
use super::{bit_rank, distinct_rank, steps};
use crate::base::error::Result;
use crate::base::interrupt::cached;
use crate::base::limits::check_size_bits;
use crate::base::switch;
use crate::formula::{BitCounter, ClosedForm, Count, Counter, Limbs, Rank, SMALL_BITS};
use crate::list::{
    Access, Alphabet, AnyList, Bounds, Contents, List, MaskTable, Moves, Outline, Parts, RankTable,
    RowSource, Stepper, operation_cost,
};
use crate::machine::{
    AnyMachine, Arrangements, Content, Draws, End, Sampler, Slope, Word, complete_word,
};

/// What a language of one content must say for itself.
pub trait Definition: Send + Sync + 'static {
    /// Its sorted word must be valid.
    fn content(&self) -> &Content;
    fn closed_form(&self) -> Option<&ClosedForm>;
    /// Only asked of contents with two or more distinct symbols.
    fn counter<N: Count>(&self) -> Result<Counter<N>>;
    fn stepper(&self, word: &[u32]) -> Box<dyn Stepper>;

    /// Roughly how many operations on counts its counter takes to rank a nearly sorted word.
    fn rank_operations(&self) -> f64 {
        (self.content().length * self.content().symbols.len().saturating_sub(1)) as f64
    }
}

pub struct Fixed<D> {
    definition: D,
    size: OnceLock<Rank>,
    bounds: OnceLock<Bounds>,
    rank_cost: OnceLock<f64>,
    bit_table: OnceLock<Option<BitTable>>,
    byte_table: OnceLock<Option<ByteTable>>,
}

impl<D: Definition> Fixed<D> {
    pub fn list(definition: D) -> AnyList {
        let (size, bounds, rank_cost, bit_table, byte_table) = Default::default();
        Arc::new(Self { definition, size, bounds, rank_cost, bit_table, byte_table })
    }

    fn content(&self) -> &Content {
        self.definition.content()
    }

    fn bounds(&self) -> Bounds {
        *self.bounds.get_or_init(|| match self.definition.closed_form() {
            Some(size) => Bounds::between(size.log2(), size.log2()),
            None => {
                // Some rotation of every arrangement is valid.
                let all = ClosedForm::multinomial(&self.content().counts).log2();
                Bounds::between(all - (self.content().length.max(1) as f64).log2(), all)
            }
        })
    }

    fn is_small(&self) -> bool {
        self.bounds().high < SMALL_BITS as f64 && !switch::takes("BigIntegers")
    }

    fn is_long_permutation(&self) -> bool {
        let content = self.content();
        content.slope == Slope::FREE && content.symbols.len() == content.length && !self.is_small()
    }

    fn exact_size(&self) -> Result<&Rank> {
        cached(&self.size, || {
            check_size_bits(self.bounds().low)?;
            let size = match self.definition.closed_form() {
                _ if self.content().symbols.len() < 2 => Rank::ONE,
                Some(size) => size.exact()?.clone(),
                None if self.is_small() => self.count_in::<u128>()?,
                None => self.count_in::<Limbs>()?,
            };
            check_size_bits(size.bits() as f64)?;
            Ok(size)
        })
    }

    fn bit_table(&self) -> Result<Option<&BitTable>> {
        let table = cached(&self.bit_table, || {
            let is_wanted = !(switch::takes("Formulas") || switch::takes("BigIntegers"));
            let fits = is_wanted && self.bounds().low < 64.0 && self.exact_size()?.bits() <= 64;
            Ok(fits.then(|| BitTable::new(self.content())).flatten())
        })?;
        Ok(table.as_ref())
    }

    /// Runs `bits` or `scuts`, whichever suits the definition's counter.
    fn with_counter<N: Count, R>(
        &self,
        bits: impl FnOnce(&mut dyn BitCounter<N>) -> Result<R>,
        scuts: impl FnOnce(ScutCounter<'_, N>) -> Result<R>,
    ) -> Result<R> {
        match self.definition.counter()? {
            Counter::Bits(mut counter) => bits(&mut *counter),
            Counter::Dips(dips) => scuts(ScutCounter::new(self.content(), Some(dips))?),
            Counter::Free => scuts(ScutCounter::new(self.content(), None)?),
        }
    }

    fn count_in<N: Count>(&self) -> Result<Rank> {
        self.with_counter::<N, N>(|bits| Ok(bits.split()?.0.clone()), |mut scuts| scuts.count())
            .map(N::into_rank)
    }

    fn rank_in<N: Count>(&self, word: &[u32]) -> Result<Rank> {
        self.with_counter(|bits| bit_rank::rank(bits, self.content(), word), |s| s.rank(word))
            .map(N::into_rank)
    }

    fn unrank_in<N: Count>(&self, rank: &Rank) -> Result<Word> {
        self.with_counter(
            |bits| bit_rank::unrank(bits, self.content(), N::from_rank(rank)),
            |scuts| scuts.unrank(N::from_rank(rank)),
        )
    }
}

impl<D: Definition> List for Fixed<D> {
    fn outline(&self) -> Outline {
        let content = self.content();
        Outline {
            width: content.length,
            largest_symbol: content.symbols.last().copied().unwrap_or(0),
            contents: Contents::One,
            access: Access::Ranked,
            moves: Moves::OnWord,
        }
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        Ok(Some(self.bounds()))
    }

    fn size(&self) -> Result<Rank> {
        self.exact_size().cloned()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.content().check(word)
    }

    fn first(&self) -> Result<Option<Word>> {
        let mut word = self.content().sorted();
        steps::wrap_to_first(&mut word, self.content().slope);
        Ok(Some(word))
    }

    fn last(&self) -> Result<Option<Word>> {
        Ok(Some(self.content().sorted()))
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        let step = self.definition.stepper(word).step()?;
        Ok(step.map(|step| step.apply(word)).is_some())
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        Ok(steps::retreat(word, self.content().slope))
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let size = self.exact_size()?;
        if steps::sorted_prefix(word) == word.len() {
            Ok(size - &Rank::ONE)
        } else if let Some(rank) = self.bit_table()?.and_then(|table| table.rank(word)) {
            Ok(rank.into())
        } else if self.is_small() {
            self.rank_in::<u128>(word)
        } else if self.is_long_permutation() {
            distinct_rank::rank(&self.content().symbols, word).map(Rank::from)
        } else {
            self.rank_in::<Limbs>(word)
        }
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        if let (Some(table), Some(rank)) = (self.bit_table()?, rank.to_u64()) {
            // `vec!` asks for zeroed memory, which misses the allocator's quickest path.
            let mut word: Word = std::iter::repeat_n(1, self.content().length).collect();
            table.unrank([rank], |symbol| symbol, &mut word);
            Ok(word)
        } else if &(rank + &Rank::ONE) == self.exact_size()? {
            Ok(self.content().sorted())
        } else if self.is_small() {
            self.unrank_in::<u128>(rank)
        } else if self.is_long_permutation() {
            distinct_rank::unrank(&self.content().symbols, rank.big().into_owned())
        } else {
            self.unrank_in::<Limbs>(rank)
        }
    }

    fn rank_cost(&self) -> f64 {
        *self.rank_cost.get_or_init(|| {
            let (length, each) = (self.content().length as f64, operation_cost(self.bounds().high));
            match self.is_long_permutation() {
                true => length * (length + 10.0 * each),
                false => self.definition.rank_operations() * each,
            }
        })
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(Some(self.definition.stepper(word)))
    }

    fn row_source(&self) -> RowSource {
        let content = self.content();
        let alphabet = match content.symbols[..] {
            [low, high] => Alphabet::Two([low, high]),
            _ => Alphabet::UpTo(self.outline().largest_symbol),
        };
        RowSource::Parts(Parts::plain(content.slope, alphabet, content.length))
    }

    fn machine(&self, from: End) -> Result<Option<AnyMachine>> {
        Ok(Some(Arc::new(Arrangements::new(self.content().clone(), from))))
    }

    fn counter(&self) -> Result<Option<Counter<Limbs>>> {
        (self.content().symbols.len() > 1).then(|| self.definition.counter()).transpose()
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        Some(word.to_vec())
    }

    fn sampler(&self, _: Draws) -> Result<Option<Sampler<'_>>> {
        let draw = |rng: &mut _| complete_word(self.content(), rng).map(Some);
        Ok((self.content().height() == 0).then(|| Box::new(draw) as _))
    }

    fn mask_table(&self) -> Result<Option<&dyn MaskTable>> {
        Ok(self
            .byte_table
            .get_or_init(|| ByteTable::new(self.content()))
            .as_ref()
            .map(|it| it as _))
    }

    fn rank_table(&self, _: usize) -> Result<Option<&dyn RankTable>> {
        let has_bytes = self.outline().largest_symbol <= 0xff;
        Ok(self.bit_table()?.filter(|_| has_bytes).map(|table| table as _))
    }
}
