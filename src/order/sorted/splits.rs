//! Ranks of the arrangements of a content, with no table: each count is split by the next symbol.

use super::ranker::Ranker;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::{
    Backwards, ClosedForm, Count, Counter, FirstDips, KaryBand, KaryRow, Limbs, Rank, Reflected,
    SMALL_BITS,
};
use crate::list::{AnyList, operation_cost};
use crate::machine::{Content, Slope, Word};

/// What is left of a content, and its number of words.
struct Rest<N> {
    counts: Vec<usize>,
    length: usize,
    /// That of the symbols taken.
    height: i64,
    total: N,
    /// `Free` unless the splits need one.
    counter: Counter<N>,
    /// How many words go on with each class or a smaller one, as far as the counter has been asked.
    sums: Vec<N>,
}

pub struct Splits {
    /// Without any final 0, which is no choice.
    content: Content,
    has_final_zero: bool,
    from_left: bool,
    cool_lex: AnyList,
    bits: f64,
}

impl Splits {
    /// `None` for the contents that have no such way.
    pub fn new(content: &Content, from_left: bool, cool_lex: &AnyList, bits: f64) -> Option<Self> {
        let has_final_zero = content.height() < 0;
        let runs = content
            .runs()
            .map(|(symbol, count)| (symbol, count - usize::from(has_final_zero && symbol == 0)));
        let can_dip = content.slope.rise(content.symbols.first().copied().unwrap_or(0)) < 0;
        let content = Content::new(runs, if can_dip { content.slope } else { Slope::FREE });
        let fits =
            content.slope == Slope::FREE || from_left || cool_lex.outline().has_one_content();
        fits.then(|| Self { content, has_final_zero, from_left, cool_lex: cool_lex.clone(), bits })
    }

    fn start<N: Count>(&self, counter: Counter<N>) -> Result<Rest<N>> {
        let Content { counts, length, .. } = self.content.clone();
        Ok(Rest {
            counts,
            length,
            height: 0,
            total: N::from_rank(&self.cool_lex.size()?),
            counter,
            sums: Vec::new(),
        })
    }

    /// If not, a count is split into shares that are known.
    fn needs_counter(&self) -> bool {
        let (slope, height) = (self.content.slope, self.content.height());
        slope != Slope::FREE && !(self.from_left && slope.fall == 1 && height == 0)
    }

    /// Whether a rank takes about as long as a table of all nodes would.
    pub fn is_slow(&self) -> bool {
        self.from_left && self.needs_counter() && self.content.rises() != [-1, 1]
    }

    fn counter(&self) -> Result<Counter<Limbs>> {
        if !self.needs_counter() {
            return Ok(Counter::Free);
        } else if !self.from_left {
            return Ok(self.cool_lex.counter()?.unwrap_or(Counter::Free));
        }
        let (counts, rises, end) =
            (&self.content.counts, self.content.rises(), self.content.height() as usize);
        let &[zeros, ones] = &counts[..] else {
            return Ok(Counter::Dips(Box::new(FirstDips::new(&rises, counts)?.onward())));
        };
        Ok(Counter::Bits(match (-rises[0] as usize, rises[1] as usize) {
            (1, 1) => Box::new(Reflected::new(ones, zeros)?),
            (fall, 1) if end == 0 => {
                let size = ClosedForm::complete(counts, ones);
                Box::new(Backwards::new(KaryBand::new(zeros, fall + 1, &size)?))
            }
            (fall, rise) => Box::new(Backwards::new(KaryRow::new(zeros, ones, |zeros| {
                (end + fall * zeros) / rise
            })?)),
        }))
    }

    /// How many words go on with a class below this one.
    fn below<N: Count>(&self, rest: &mut Rest<N>, class: usize) -> Result<N> {
        let (counts, slope) = (&rest.counts, self.content.slope);
        tick(rest.total.cost() + class)?;
        if class == 0 || counts[class..].iter().all(|&count| count == 0) {
            return Ok(if class == 0 { N::zero() } else { rest.total.clone() });
        }
        match &mut rest.counter {
            Counter::Bits(_) => Ok(rest.sums[0].clone()),
            Counter::Dips(dips) if counts[0] > 0 => {
                // Counted from the top, as the counter knows only of classes that do not fall.
                while let head = counts.len() - 1 - rest.sums.len()
                    && head >= class
                {
                    let mut sum = rest.sums.last().unwrap_or(&rest.total).clone();
                    let height = self.content.height()
                        - rest.height
                        - slope.rise(self.content.symbols[head]);
                    if counts[head] > 0 && (self.from_left || height >= 0) {
                        sum += &dips.cumulative(counts, head, counts[0] - 1)?;
                        sum -= &dips.cumulative(counts, head, counts[0])?;
                    }
                    rest.sums.push(sum);
                }
                Ok(rest.sums[counts.len() - 1 - class].clone())
            }
            // From height h, (h + 1) / (falls + 1) of the arrangements stay up. So the share of each
            // class follows from its count, and from the height that it leads to.
            _ if slope != Slope::FREE && !self.needs_counter() => {
                let height = rest.height as usize;
                let rising = (1..class).map(|it| {
                    counts[it] * (height + 1 + slope.rise(self.content.symbols[it]) as usize)
                });
                let falling = height * (counts[0] + 1);
                Ok(rest.total.scaled(falling + rising.sum::<usize>(), (height + 1) * rest.length))
            }
            _ => Ok(rest.total.scaled(counts[..class].iter().sum(), rest.length)),
        }
    }

    /// Reads a word, each of whose classes `choose` finds. It also takes the count of those passed.
    fn read<N: Count>(
        &self,
        mut rest: Rest<N>,
        mut choose: impl FnMut(&mut Rest<N>) -> Result<(usize, N)>,
    ) -> Result<()> {
        while rest.length > 0 {
            let is_mixed = rest.counts.len() == 2 && !rest.counts.contains(&0);
            match &mut rest.counter {
                Counter::Bits(bits) if is_mixed => rest.sums.push(bits.split()?.1.clone()),
                Counter::Bits(_) => rest.counter = Counter::Free,
                _ => {}
            }
            let (class, passed) = choose(&mut rest)?;
            let mut total = self.below(&mut rest, class + 1)?;
            total -= &passed;
            match &mut rest.counter {
                Counter::Bits(bits) => bits.strip(class == 1)?,
                Counter::Dips(dips) if rest.counts[0] > 0 => dips.remove(&rest.counts, class)?,
                _ => {}
            }
            rest.counts[class] -= 1;
            rest.height += self.content.slope.rise(self.content.symbols[class]);
            (rest.length, rest.total) = (rest.length - 1, total);
            rest.sums.clear();
        }
        Ok(())
    }

    fn rank_in<N: Count>(&self, counter: Counter<N>, path: &[u32]) -> Result<Rank> {
        let mut symbols = path.iter().skip(usize::from(self.has_final_zero && !self.from_left));
        let mut rank = N::zero();
        self.read(self.start(counter)?, |rest| {
            let class = symbols.next().and_then(|&symbol| self.content.class(symbol)).unwrap_or(0);
            let passed = self.below(rest, class)?;
            rank += &passed;
            Ok((class, passed))
        })?;
        Ok(rank.into_rank())
    }

    fn unrank_in<N: Count>(&self, counter: Counter<N>, rank: &Rank) -> Result<Word> {
        let (mut rank, mut path) = (N::from_rank(rank), Word::new());
        self.read(self.start(counter)?, |rest| {
            let (mut class, mut end, mut passed) = (0, rest.counts.len(), N::zero());
            while end - class > 1 {
                let middle = class.midpoint(end);
                match self.below(rest, middle)? {
                    below if below <= rank => (class, passed) = (middle, below),
                    _ => end = middle,
                }
            }
            rank -= &passed;
            path.push(self.content.symbols[class]);
            Ok((class, passed))
        })?;
        if self.has_final_zero {
            path.insert(if self.from_left { path.len() } else { 0 }, 0);
        }
        Ok(path)
    }

    fn is_small(&self) -> bool {
        self.bits < SMALL_BITS as f64 && !self.needs_counter()
    }
}

impl Ranker for Splits {
    fn rank(&self, path: &[u32]) -> Result<Rank> {
        match self.is_small() {
            true => self.rank_in::<u128>(Counter::Free, path),
            false => self.rank_in(self.counter()?, path),
        }
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        match self.is_small() {
            true => self.unrank_in::<u128>(Counter::Free, rank),
            false => self.unrank_in(self.counter()?, rank),
        }
    }

    fn cost(&self) -> f64 {
        let (length, classes) = (self.content.length as f64, self.content.symbols.len() as f64);
        match self.needs_counter() {
            true if self.is_slow() => (4.0 * self.cool_lex.rank_cost())
                .max(length * length / 16.0 * operation_cost(self.bits)),
            true => 4.0 * self.cool_lex.rank_cost(),
            false => length * (classes + 1.0).log2() * (classes + 4.0 * operation_cost(self.bits)),
        }
    }
}
