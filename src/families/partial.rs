//! The arrangements of some of the symbols of a multiset. In cool-lex order they are a chain: the
//! selections in colex order, each with all its arrangements.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::{combinations, multiset_permutations, selections, subsets};
use crate::counting::{ClosedForm, Rank, partial};
use crate::error::{Result, reject};
use crate::interrupt::{cached, tick};
use crate::limits::{check_length, check_size_bits, check_table};
use crate::list::{
    Access, Alphabet, AnyList, Bounds, Chain, Contents, Form, Moves, Order, Outline, Parts,
    RowSource, Segments, Sorting, Tree, empty, operation_cost,
};
use crate::order::sorted::{Definition, Sorted, sorted};
use crate::set::{Caps, Content, Sampler, Shape, Slope, Word, check_symbols};

/// The words of this length. `runs` pairs each distinct symbol with its count.
pub fn partial_permutations(runs: &[(u32, usize)], length: usize, order: Order) -> Result<AnyList> {
    let content = Content::new(runs.iter().copied(), Slope::FREE);
    if length > content.length {
        return Ok(empty(length));
    } else if length == 0 || length == content.length {
        return Ok(sorted(
            &multiset_permutations(if length == 0 { &[] } else { runs })?,
            order,
            None,
        )?
        .0);
    }
    check_length(content.length)?;
    let words = Words::new(content, length, order);
    if order == Order::CoolLex {
        return Ok(Arc::new(Chain(ByContent::new(words)?)));
    }
    let tree = Tree::new(&Shape::Partial(words.content.clone(), length), order)?;
    Ok(Sorted::list(
        Sorting { tree, form: Form::Plain, outline: words.outline(), twin: None },
        words,
    ))
}

/// The set, with its ranks in lex or colex order.
struct Words {
    content: Content,
    length: usize,
    order: Order,
    bounds: Bounds,
    size: OnceLock<Rank>,
}

impl Words {
    fn new(content: Content, length: usize, order: Order) -> Self {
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
        Self { content, length, order, bounds: Bounds::between(low, high), size: OnceLock::new() }
    }

    fn is_distinct(&self) -> bool {
        self.content.symbols.len() == self.content.length
    }

    fn outline(&self) -> Outline {
        let largest_symbol = self.content.symbols.last().copied().unwrap_or(0);
        let (contents, access, moves) = (Contents::Several, Access::Ranked, Moves::OnWord);
        Outline { width: self.length, largest_symbol, contents, access, moves }
    }

    fn classes(&self, word: &[u32]) -> Word {
        word.iter().map(|&symbol| self.content.class(symbol).unwrap_or(0) as u32).collect()
    }

    fn turned(&self, mut word: Word) -> Word {
        if self.order == Order::Colex {
            word.reverse();
        }
        word
    }

    /// Goes through the classes that may be read next, while `passes` says so of one and of its number
    /// of words, and returns those that it stops at.
    fn read(&self, mut passes: impl FnMut(usize, usize, &BigUint) -> bool) -> Result<Word> {
        let (mut counts, mut path) = (self.content.counts.clone(), Word::new());
        for left in (0..self.length).rev() {
            // Symbols with equally many copies have equally many words.
            let mut known = BTreeMap::new();
            for class in 0..counts.len() {
                let Some(fewer) = counts[class].checked_sub(1) else { continue };
                counts[class] = fewer;
                if !known.contains_key(&fewer) {
                    known.insert(fewer, partial::of_length(&counts, left)?);
                }
                if !passes(path.len(), class, &known[&fewer]) {
                    path.push(self.content.symbols[class]);
                    break;
                }
                counts[class] += 1;
                tick(32 + self.bounds.high as usize / 32)?;
            }
        }
        Ok(path)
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

impl Definition for Words {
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
            partial::of_length(&self.content.counts, self.length).map(Rank::from)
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
        let (_, classes, mut rank) = (self.size()?, self.turned(self.classes(word)), BigUint::ZERO);
        if self.is_distinct() {
            return self.rank_of_distinct(&classes).map(Rank::from);
        }
        self.read(|read, class, words| {
            (class < classes[read] as usize).then(|| rank += words).is_some()
        })?;
        Ok(rank.into())
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let mut rank = rank.big().into_owned();
        Ok(self.turned(match self.is_distinct() {
            true => self.unrank_of_distinct(rank)?,
            false => self.read(|_, _, words| (rank >= *words).then(|| rank -= words).is_some())?,
        }))
    }

    fn rank_cost(&self) -> f64 {
        let (length, each) = (self.length as f64, 50.0 + operation_cost(self.bounds.high));
        length
            * if self.is_distinct() {
                length + each
            } else {
                length * self.content.length as f64 * each
            }
    }
}

/// A key has the classes of a content, ascending.
struct ByContent {
    words: Words,
    keys: AnyList,
    /// With repeats: by the number of classes, then by length, how many words those make.
    table: OnceLock<Vec<Vec<BigUint>>>,
}

impl ByContent {
    fn new(words: Words) -> Result<Self> {
        let (Content { counts, .. }, length) = (&words.content, words.length);
        let keys = match words.is_distinct() {
            true => {
                sorted(
                    &subsets(counts.len(), length)?,
                    Order::Colex,
                    Some(&combinations(counts.len(), length)?),
                )?
                .0
            }
            false => selections(Caps::of_each(counts.iter().copied()), length, Order::Colex)?.0,
        };
        Ok(Self { words, keys, table: OnceLock::new() })
    }

    fn table(&self) -> Result<&Vec<Vec<BigUint>>> {
        cached(&self.table, || {
            let Words { content, length, bounds, .. } = &self.words;
            check_table(content.counts.len() as f64 * *length as f64, bounds.high / 2.0)?;
            let mut table = vec![partial::of_distinct(0, *length)?];
            for (class, &copies) in content.counts.iter().enumerate() {
                table.push(partial::with_symbol(&table[class], copies)?);
            }
            Ok(table)
        })
    }

    /// Reads a key from its largest class, adding a copy while `passes` says so of the class, of the
    /// copies so far, and of the rank that the words with one more would start at.
    fn read(&self, mut passes: impl FnMut(usize, usize, &BigUint) -> bool) -> Result<(Word, Rank)> {
        let (table, mut left) = (self.table()?, self.words.length);
        let (mut key, mut start, mut ways) = (Word::new(), BigUint::ZERO, BigUint::from(1u8));
        for class in (0..table.len() - 1).rev() {
            for (copies, split) in partial::by_copies(&table[class], left).enumerate() {
                let (places, words) = split?;
                let next = &start + words * &ways;
                if !passes(class, copies, &next) {
                    key.extend(std::iter::repeat_n(class as u32, copies));
                    (left, ways) = (left - copies, ways * places);
                    break;
                }
                start = next;
            }
        }
        key.reverse();
        Ok((key, start.into()))
    }

    fn neighbour(&self, key: &Word, is_after: bool) -> Result<Option<Word>> {
        let mut key = key.clone();
        let moved =
            if is_after { self.keys.advance(&mut key)? } else { self.keys.retreat(&mut key)? };
        Ok(moved.then_some(key))
    }

    fn arrangements(&self) -> Result<Rank> {
        ClosedForm::multinomial(&vec![1; self.words.length]).exact().cloned()
    }
}

impl Segments for ByContent {
    type Key = Word;

    fn first(&self) -> Result<Word> {
        self.keys.first().map(Option::unwrap_or_default)
    }

    fn last(&self) -> Result<Word> {
        self.keys.last().map(Option::unwrap_or_default)
    }

    fn after(&self, key: &Word) -> Result<Option<Word>> {
        self.neighbour(key, true)
    }

    fn before(&self, key: &Word) -> Result<Option<Word>> {
        self.neighbour(key, false)
    }

    fn list(&self, key: &Word) -> AnyList {
        let runs = key
            .chunk_by(|a, b| a == b)
            .map(|run| (self.words.content.symbols[run[0] as usize], run.len()));
        super::multiset::of_content(Content::new(runs, Slope::FREE))
    }

    fn key_of(&self, word: &[u32]) -> Result<Word> {
        let mut key = self.words.classes(word);
        key.sort_unstable();
        Ok(key)
    }

    fn start(&self, key: &Word) -> Result<Rank> {
        self.size()?;
        if self.words.is_distinct() {
            return Ok(&self.keys.rank(key)? * &self.arrangements()?);
        }
        let content = Content::of_word(key, Slope::FREE);
        Ok(self.read(|class, copies, _| copies < content.count(class as u32))?.1)
    }

    fn locate(&self, rank: &Rank) -> Result<(Word, Rank)> {
        if self.words.is_distinct() {
            let (number, within) = rank.div_rem(&self.arrangements()?);
            return Ok((self.keys.unrank(&number)?, rank - &within));
        }
        let rank = rank.big();
        self.read(|_, _, next| *next <= *rank)
    }

    fn outline(&self) -> Outline {
        self.words.outline()
    }

    fn log2_size(&self) -> Result<Bounds> {
        Ok(self.words.bounds)
    }

    fn size(&self) -> Result<Rank> {
        self.words.size()
    }

    fn rank_cost(&self) -> f64 {
        let (length, each) = (self.words.length as f64, operation_cost(self.words.bounds.high));
        2000.0 + self.keys.rank_cost() + length * length * each
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.words.check(word)
    }

    fn row_source(&self) -> RowSource {
        let Outline { width, largest_symbol, .. } = self.outline();
        RowSource::Parts(Parts::plain(Slope::FREE, Alphabet::UpTo(largest_symbol), width))
    }

    fn path_symbols(&self) -> Option<&[u32]> {
        None
    }

    fn shape(&self) -> Shape {
        Shape::Partial(self.words.content.clone(), self.words.length)
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        Ok(None)
    }
}
