//! Those arrangements as a set, with their ranks in lex or colex order.

use std::ops::Range;
use std::sync::OnceLock;

use num_bigint::BigUint;

use crate::base::error::{Result, reject};
use crate::base::interrupt::{cached, tick};
use crate::base::limits::{check_size_bits, check_table};
use crate::formula::{ClosedForm, Rank, partial};
use crate::list::{Access, Bounds, Contents, Moves, Order, Outline, operation_cost};
use crate::machine::{Content, Slope, Word, check_symbols};
use crate::order::sorted::Ranking;

pub struct Words {
    pub content: Content,
    pub length: usize,
    order: Order,
    pub bounds: Bounds,
    size: OnceLock<Rank>,
    reader: OnceLock<partial::ClassReader>,
}

impl Words {
    pub fn new(content: Content, length: usize, order: Order) -> Self {
        let log2_factorial = |n: usize| libm::lgamma(n as f64 + 1.0) / std::f64::consts::LN_2;
        let of_distinct = |symbols: usize| {
            log2_factorial(symbols) - log2_factorial(symbols.saturating_sub(length))
        };
        let distinct = content.symbols.len();
        // Any one content is a lower bound: here, the first copies of the symbols.
        let mut left = length;
        let first: Vec<_> = content
            .counts
            .iter()
            .map(|&count| {
                let taken = left.min(count);
                left -= taken;
                taken
            })
            .collect();
        let low = of_distinct(distinct).max(ClosedForm::multinomial(&first).log2());
        let high = of_distinct(content.length).min(length as f64 * (distinct as f64).log2());
        let (size, reader) = Default::default();
        Self { content, length, order, bounds: Bounds::between(low, high), size, reader }
    }

    pub fn is_distinct(&self) -> bool {
        self.content.symbols.len() == self.content.length
    }

    pub fn outline(&self) -> Outline {
        let largest_symbol = self.content.symbols.last().copied().unwrap_or(0);
        let (contents, access, moves) = (Contents::Several, Access::Ranked, Moves::OnWord);
        Outline { width: self.length, largest_symbol, contents, access, moves }
    }

    pub fn classes(&self, word: &[u32]) -> Word {
        word.iter().map(|&symbol| self.content.class(symbol).unwrap_or(0) as u32).collect()
    }

    fn turned(&self, mut word: Word) -> Word {
        if self.order == Order::Colex {
            word.reverse();
        }
        word
    }

    fn reader(&self) -> &partial::ClassReader {
        self.reader.get_or_init(|| partial::ClassReader::new(&self.content.counts, self.length))
    }

    /// As [`partial::ClassReader::read`], which tells of classes.
    fn read(&self, find: impl FnMut(usize, Range<usize>, &Rank) -> Option<usize>) -> Result<Word> {
        let classes = self.reader().read(&self.content.counts, self.length, find)?;
        Ok(classes.into_iter().map(|class| self.content.symbols[class]).collect())
    }

    /// Different symbols are digits: each is the so-manieth of those that are left.
    fn rank_of_distinct(&self, classes: &[u32]) -> Result<BigUint> {
        classes.iter().enumerate().try_fold(BigUint::ZERO, |rank, (read, &class)| {
            let digit =
                class as usize - classes[..read].iter().filter(|&&other| other < class).count();
            tick(read + self.bounds.high as usize / 16)
                .map(|()| rank * (self.content.length - read) + digit)
        })
    }

    fn unrank_of_distinct(&self, mut rank: BigUint) -> Result<Word> {
        let mut classes = vec![0; self.length];
        for read in (0..self.length).rev() {
            let digit;
            (rank, digit) =
                num_integer::Integer::div_rem(&rank, &(self.content.length - read).into());
            let class = digit.iter_u32_digits().next().unwrap_or(0);
            classes[read] = class;
            classes[read + 1..].iter_mut().for_each(|later| *later += u32::from(*later >= class));
            tick(self.length + self.bounds.high as usize / 8)?;
        }
        Ok(classes.iter().map(|&class| self.content.symbols[class as usize]).collect())
    }
}

impl Ranking for Words {
    fn log2_size(&self) -> Bounds {
        self.bounds
    }

    fn size(&self) -> Result<Rank> {
        let count = || {
            check_size_bits(self.bounds.low)?;
            if self.is_distinct() {
                let parts =
                    [vec![self.content.length - self.length], vec![1; self.length]].concat();
                return ClosedForm::multinomial(&parts).exact().cloned();
            }
            check_table(2.0 * self.length as f64, self.bounds.high / 2.0)?;
            partial::of_length(&self.content.counts, self.length)
        };
        cached(&self.size, count).cloned()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        check_symbols(word, Some(self.length), u32::MAX)?;
        match Content::of_word(word, Slope::FREE)
            .runs()
            .map(|(symbol, found)| (symbol, found, self.content.count(symbol)))
            .find(|it| it.1 > it.2)
        {
            Some((symbol, _, 0)) => reject!("the symbol {symbol} does not belong"),
            Some((symbol, found, most)) => {
                reject!("the symbol {symbol} occurs {found} times, and there are {most}")
            }
            None => Ok(()),
        }
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let (_, classes, mut rank) = (self.size()?, self.turned(self.classes(word)), Rank::ZERO);
        if self.is_distinct() {
            return self.rank_of_distinct(&classes).map(Rank::from);
        }
        self.read(|read, run, words| {
            let class = classes[read] as usize;
            rank = &rank + &(words * &(class.min(run.end) - run.start).into());
            run.contains(&class).then_some(class)
        })?;
        Ok(rank)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        if self.is_distinct() {
            return Ok(self.turned(self.unrank_of_distinct(rank.big().into_owned())?));
        }
        let mut rank = rank.clone();
        let path = self.read(|_, run, words| {
            let all = words * &run.len().into();
            if rank >= all {
                rank = &rank - &all;
                return None;
            }
            let passed;
            (passed, rank) = rank.div_rem(words);
            Some(run.start + passed.saturated() as usize)
        })?;
        Ok(self.turned(path))
    }

    fn rank_cost(&self) -> f64 {
        let (length, each) = (self.length as f64, 50.0 + operation_cost(self.bounds.high));
        match self.is_distinct() {
            true => length * (length + each),
            false => length * self.content.counts.len() as f64 + self.reader().operations * each,
        }
    }
}
