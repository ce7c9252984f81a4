//! The intersection of a machine with conditions on some local scores.
//!
//! It adds up each score as it reads, and refuses a symbol once no ending could bring a score within
//! its bounds. With 5 positions unread, each worth 0 or 1, a score of 2 cannot reach 8.

use std::ops::RangeInclusive;

use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::base::switch;
use crate::diagram::{Interval, UNREACHED, Verdict, hull};
use crate::list::Alphabet;
use crate::machine::{AnyMachine, End, Fold, Machine, State, Tracked, Unread};
use crate::score::{AnyScore, Local, PlainReader};

/// Past so many pairs of a position and a symbol, all that is known of a term is its sign.
const MOST_TERMS: usize = 1 << 22;
/// With so many different symbols, it tells much which of them are unread.
const MANY_SYMBOLS: usize = 20;

/// A score, and the values that a word must have.
pub type Bounded = (AnyScore, Interval);

/// One score, with the least and the most that the unread part can add.
struct Term {
    score: AnyScore,
    interval: Interval,
    fold: Fold,
    /// By the number of unread symbols. The last stands for any more.
    rests: Vec<[i64; 2]>,
    /// By that number, and then by symbol: what one of it adds at any unread position. Often empty.
    of_symbols: Vec<[i64; 2]>,
}

pub struct Scored {
    inner: AnyMachine,
    reader: PlainReader,
    terms: Vec<Term>,
    reads_unread: bool,
}

pub fn local_of(score: &AnyScore) -> &dyn Local {
    score.local().expect("only local scores are read")
}

/// The join of two ranges, where an end of `i64` stands for no bound.
#[inline]
fn joined(fold: Fold, range: [i64; 2], rest: [i64; 2]) -> [i64; 2] {
    [(0, i64::MIN), (1, i64::MAX)].map(|(end, none)| {
        match range[end] == none || rest[end] == none {
            true => none,
            false => fold.bound(range[end], rest[end]),
        }
    })
}

impl Term {
    fn new((score, interval): Bounded, reader: &PlainReader) -> Result<Self> {
        let (local, width) = (local_of(&score), reader.parts.width);
        let symbols = match reader.parts.alphabet {
            Alphabet::Two(symbols) => symbols.to_vec(),
            Alphabet::UpTo(largest) => (0..=largest.min(MOST_TERMS as u32)).collect(),
        };
        let (fold, mut rests, mut of_symbols) = (local.fold(), vec![[0i64; 2]], Vec::new());
        if !interval.is_bounded() || width * symbols.len() > MOST_TERMS {
            rests.push([if local.may_fall() { i64::MIN } else { 0 }, i64::MAX]);
            return Ok(Self { score, interval, fold, rests, of_symbols });
        }
        let knows_symbols = fold == Fold::Sum
            && matches!(reader.parts.alphabet, Alphabet::UpTo(_))
            && symbols.len() >= switch::threshold(MANY_SYMBOLS, 2)
            && 4 * width * symbols.len() <= MOST_TERMS;
        let mut anywhere = vec![UNREACHED; symbols.len()];
        for unread in 0..width {
            let mut here = UNREACHED;
            for (&symbol, anywhere) in symbols.iter().zip(&mut anywhere) {
                let range = reader.term_range(local, unread, symbol);
                (here, *anywhere) = (hull(here, range), hull(*anywhere, range));
            }
            rests.push(joined(fold, rests[unread], here));
            of_symbols.extend_from_slice(if knows_symbols { &anywhere } else { &[] });
            tick(8 * symbols.len())?;
        }
        if of_symbols.as_flattened().iter().any(|it| [i64::MIN, i64::MAX].contains(it)) {
            of_symbols.clear();
        }
        Ok(Self { score, interval, fold, rests, of_symbols })
    }

    #[inline]
    fn verdict(&self, range: [i64; 2], unread: usize) -> Verdict {
        self.interval.verdict_on(joined(
            self.fold,
            range,
            self.rests[unread.min(self.rests.len() - 1)],
        ))
    }

    /// Whether the unread symbols can bring the score within its bounds, if each stands where it is worth
    /// the least or the most. The entry `at` of the state's scores has just read `symbol`.
    fn is_within_reach(
        &self,
        state: &mut State,
        (before, at): (usize, usize),
        symbol: u32,
        machine: &dyn Machine,
    ) -> bool {
        let symbols = self.of_symbols.len() / (self.rests.len() - 1);
        let ranges = &self.of_symbols[(state.left - 1) * symbols..];
        // With the symbol counted in, the total is the same for every branch.
        let shared = state.scores[before].shared.or_else(|| {
            let mut total = [0i128; 2];
            let mut add = |symbol: u32, count: u32| {
                (0..2).for_each(|end| {
                    total[end] += i128::from(ranges[symbol as usize][end]) * i128::from(count)
                });
            };
            machine.unread_content(state, &mut add).then_some(())?;
            add(symbol, 1);
            Some([total[0].try_into().ok()?, total[1].try_into().ok()?])
        });
        state.scores[before].shared = shared;
        let Some(shared) = shared else { return true };
        let [least, most] = [0, 1].map(|end| {
            i128::from(state.scores[at].range[end]) + i128::from(shared[end])
                - i128::from(ranges[symbol as usize][end])
        });
        least <= self.interval.high.into() && most >= self.interval.low.into()
    }
}

impl Scored {
    pub fn new(inner: AnyMachine, reader: PlainReader, scores: &[Bounded]) -> Result<Self> {
        if !scores.iter().all(|(score, _)| reader.can_read(local_of(score))) {
            return Err(Error::Limit("a score has too many states, read from this end".into()));
        }
        let terms =
            scores.iter().map(|it| Term::new(it.clone(), &reader)).collect::<Result<_>>()?;
        let mut locals = scores.iter().map(|(score, _)| local_of(score));
        let reads_unread = locals.any(|it| it.reads_inversions() || it.reads_heights());
        Ok(Self { inner, reader, terms, reads_unread })
    }

    #[inline]
    fn may_pass(&self, state: &State) -> bool {
        let mut each = self.terms.iter().zip(state.tracked(self.terms.len()));
        each.all(|(term, tracked)| term.verdict(tracked.range, state.left) != Verdict::Fail)
    }
}

impl Machine for Scored {
    /// It has no scores yet, as those may depend on the content: see `root_of`.
    fn root(&self) -> State {
        self.inner.root()
    }

    fn root_of(&self, sorted: &[u32]) -> Option<State> {
        let mut state = self.inner.root_of(sorted)?;
        let starts = self.terms.iter().map(|it| self.reader.start(local_of(&it.score), sorted));
        state.scores.extend(starts.map(|(value, memory)| Tracked::starting_at(value, memory)));
        self.may_pass(&state).then_some(state)
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        self.inner.symbols(state)
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        self.inner.symbol_from(state, start, downward)
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        if !self.inner.step(state, symbol) {
            return false;
        }
        let unread = match self.reads_unread {
            true => self.inner.unread(state, symbol),
            false => Unread::of_length(state.left),
        };
        for Term { score, fold, .. } in &self.terms {
            let before = state.scores[state.scores.len() - self.terms.len()];
            let (term, memory) =
                self.reader.read_to_end(local_of(score), before.memory, unread, symbol);
            state.scores.push(before.after(*fold, term, memory));
        }
        let first = state.scores.len() - self.terms.len();
        self.may_pass(state)
            && self.terms.iter().zip(first..).all(|(term, at)| {
                term.of_symbols.is_empty()
                    || state.left == 0
                    || term.is_within_reach(
                        state,
                        (at - self.terms.len(), at),
                        symbol,
                        &*self.inner,
                    )
            })
    }

    fn from(&self) -> End {
        self.inner.from()
    }

    fn folds(&self) -> Vec<Fold> {
        self.terms.iter().map(|it| it.fold).collect()
    }
}
