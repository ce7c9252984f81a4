//! Lists of several sizes, one after another, as the powerset is the subsets of 0, 1, 2... items.
//!
//! Each *piece* is a whole list with its own order, tables and conditions. Work on a slice is handed to
//! the pieces that it runs through: see [`super::Slice::in_first_of`].

use std::sync::{Arc, OnceLock};

use super::interface::{AnyList, List, Pieces, RowSource, Seeker};
use super::outline::{Access, Bounds, Contents, Moves, Outline};
use super::seek;
use crate::base::error::{Error, Result, reject};
use crate::base::interrupt::{cached, tick};
use crate::formula::Rank;
use crate::machine::{End, Word};

/// How the size of a word is told.
#[derive(Clone, Copy)]
pub enum Measure {
    /// Short rows are filled up with 0.
    Parts,
    /// They are filled up with the largest value of a cell.
    Items,
    /// The words are the counts of some items.
    Sum,
}

#[derive(Clone)]
pub struct Joined {
    pieces: Arc<[AnyList]>,
    /// Ascending.
    sizes: Arc<[usize]>,
    measure: Measure,
    outline: Outline,
    bounds: Option<Bounds>,
    rank_cost: f64,
    largest: usize,
    starts: Arc<OnceLock<Vec<Rank>>>,
}

/// The logarithm of a sum, from those of its terms.
fn log2_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    match terms.clone().fold(f64::NEG_INFINITY, f64::max) {
        f64::NEG_INFINITY => f64::NEG_INFINITY,
        most => most + terms.map(|it| (it - most).exp2()).sum::<f64>().log2(),
    }
}

impl Joined {
    /// There is a piece, and none walks.
    pub fn list(pieces: Vec<AnyList>, sizes: Arc<[usize]>, measure: Measure) -> Result<AnyList> {
        let outlines = || pieces.iter().map(|it| it.outline());
        let largest_symbol = outlines().map(|it| it.largest_symbol).max().unwrap_or(0);
        let spare = [0xff, 0xffff].into_iter().find(|&it| it > largest_symbol).unwrap_or(u32::MAX);
        let is_predictable = outlines().all(|it| it.is_predictable());
        let outline = Outline {
            width: outlines().map(|it| it.width).max().unwrap_or(0),
            largest_symbol,
            contents: match measure {
                Measure::Parts => Contents::SeveralLengths { pad: 0 },
                Measure::Items => Contents::SeveralLengths { pad: spare },
                Measure::Sum => Contents::Several,
            },
            access: if is_predictable { Access::Ranked } else { Access::Searched },
            moves: Moves::None,
        };
        let each: Option<Vec<_>> = pieces.iter().map(|it| it.log2_size()).collect::<Result<_>>()?;
        let highs = each.iter().flatten().map(|it| it.high);
        Ok(Arc::new(Self {
            largest: highs.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |it| it.0),
            bounds: each.map(|each| Bounds {
                low: log2_sum(each.iter().map(|it| it.low)),
                high: log2_sum(each.iter().map(|it| it.high)),
            }),
            rank_cost: 200.0 + pieces.iter().map(|it| it.rank_cost()).fold(0.0, f64::max),
            pieces: pieces.into(),
            sizes,
            measure,
            outline,
            starts: Arc::default(),
        }))
    }

    /// The numbers of the pieces, going away from an end.
    fn numbers(&self, from: End) -> impl Iterator<Item = usize> {
        let last = self.pieces.len() - 1;
        (0..=last).map(move |it| if from == End::First { it } else { last - it })
    }

    /// The first word of some pieces, going away from an end.
    fn first_of(&self, numbers: impl Iterator<Item = usize>, from: End) -> Result<Option<Word>> {
        let mut words = numbers.map(|it| seek::word_at(&*self.pieces[it], &Rank::ZERO, from));
        words.find_map(Result::transpose).transpose()
    }

    fn step(&self, word: &mut Word, from: End) -> Result<bool> {
        let own = self.number_of(word)?;
        let step = if from == End::First { List::advance } else { List::retreat };
        if step(&*self.pieces[own], word)? {
            return Ok(true);
        }
        let later = self.numbers(from).skip_while(|&it| it != own).skip(1);
        Ok(self.first_of(later, from)?.map(|next| *word = next).is_some())
    }
}

impl Pieces for Joined {
    fn all(&self) -> &[AnyList] {
        &self.pieces
    }

    fn largest(&self) -> &AnyList {
        &self.pieces[self.largest]
    }

    fn narrowed(&self, keep: &dyn Fn(&AnyList) -> Result<AnyList>) -> Result<AnyList> {
        let pieces = self.pieces.iter().map(|it| tick(4096).and_then(|()| keep(it)));
        Self::list(pieces.collect::<Result<_>>()?, self.sizes.clone(), self.measure)
    }

    fn starts(&self) -> Result<&[Rank]> {
        let add_up = || {
            let mut starts = vec![Rank::ZERO];
            for piece in &*self.pieces {
                starts.push(&starts[starts.len() - 1] + &piece.size()?);
                tick(1024)?;
            }
            Ok(starts)
        };
        cached(&self.starts, add_up).map(|it| &it[..])
    }

    fn number_of(&self, word: &[u32]) -> Result<usize> {
        let (size, noun) = match self.measure {
            Measure::Parts => (word.len(), "parts"),
            Measure::Items => (word.len(), "items"),
            Measure::Sum => (word.iter().map(|&count| count as usize).sum(), "items"),
        };
        match self.sizes.binary_search(&size) {
            Ok(number) => Ok(number),
            Err(_) => reject!("no member has {size} {noun}"),
        }
    }

    fn locate(&self, offset: &Rank, from: End) -> Result<Option<(usize, Rank)>> {
        if let Some(starts) = self.starts.get().filter(|_| from == End::First) {
            let number = starts.partition_point(|start| start <= offset) - 1;
            return Ok((number < self.pieces.len()).then(|| (number, offset - &starts[number])));
        }
        let mut offset = offset.clone();
        for number in self.numbers(from) {
            match seek::size_at_most(&*self.pieces[number], &(&offset + &Rank::ONE))? {
                size if size > offset => return Ok(Some((number, offset))),
                size => offset = &offset - &size,
            }
            tick(256)?;
        }
        Ok(None)
    }
}

impl List for Joined {
    fn outline(&self) -> Outline {
        self.outline
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        Ok(self.bounds)
    }

    fn size(&self) -> Result<Rank> {
        Ok(self.starts()?[self.pieces.len()].clone())
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.pieces[self.number_of(word)?].check(word)
    }

    fn first(&self) -> Result<Option<Word>> {
        self.first_of(self.numbers(End::First), End::First)
    }

    fn last(&self) -> Result<Option<Word>> {
        self.first_of(self.numbers(End::Last), End::Last)
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        self.step(word, End::First)
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        self.step(word, End::Last)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let number = self.number_of(word)?;
        Ok(&self.starts()?[number] + &self.pieces[number].rank(word)?)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        self.word_at(rank, End::First)?.ok_or_else(Error::answers_changed)
    }

    fn rank_cost(&self) -> f64 {
        self.rank_cost
    }

    fn row_source(&self) -> RowSource {
        RowSource::Joined(Arc::new(self.clone()))
    }

    fn seeker(&self) -> Option<&dyn Seeker> {
        self.pieces[0].seeker().map(|_| self as _)
    }
}

impl Seeker for Joined {
    fn word_at(&self, offset: &Rank, from: End) -> Result<Option<Word>> {
        let Some((number, offset)) = self.locate(offset, from)? else { return Ok(None) };
        seek::word_at(&*self.pieces[number], &offset, from)
    }

    fn offset_of(&self, word: &[u32], from: End, limit: Option<&Rank>) -> Result<Option<Rank>> {
        let (own, mut before) = (self.number_of(word)?, Rank::ZERO);
        for piece in self.numbers(from).take_while(|&it| it != own).map(|it| &*self.pieces[it]) {
            let size = limit.map_or_else(|| piece.size(), |limit| seek::size_at_most(piece, limit));
            before = &before + &size?;
            if limit.is_some_and(|limit| before >= *limit) {
                return Ok(None);
            }
        }
        let limit = limit.map(|limit| limit - &before);
        Ok(seek::offset_of(&*self.pieces[own], word, from, limit.as_ref())?.map(|it| &before + &it))
    }

    fn size_at_most(&self, limit: &Rank) -> Result<Rank> {
        let mut size = Rank::ZERO;
        for piece in &*self.pieces {
            if size < *limit {
                size = &size + &seek::size_at_most(&**piece, &(limit - &size))?;
            }
        }
        Ok(size)
    }

    fn is_quick_to_count(&self) -> Result<bool> {
        let mut verdicts = self.pieces.iter().map(|it| seek::is_quick_to_count(&**it));
        Ok(self.starts.get().is_some()
            || verdicts.find(|it| !matches!(it, Ok(true))).transpose()?.is_none())
    }
}
