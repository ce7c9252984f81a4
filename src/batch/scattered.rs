//! Rows for ranks that are not consecutive, and ranks for rows.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::sink::Sink;
use super::{Layout, cells, with_cell};
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::interrupt::tick;
use crate::order::{Language, PAD, Selection, Word, visit_words, word_at};

/// A list of ranks, in machine words where they all fit.
pub enum Ranks {
    Small(Vec<u64>),
    Any(Vec<Rank>),
}

impl Ranks {
    /// The language's ranks for `count` positions of a selection, from `first`.
    pub fn spaced(selection: &Selection, first: &Rank, count: usize) -> Self {
        let ends =
            [first, &(first + &count.saturating_sub(1).into())].map(|at| selection.rank_at(at));
        if let ([Some(start), Some(_)], Some(stride)) =
            (ends.map(|end| end.to_u64()), selection.stride.to_u64())
        {
            let rank = |offset: u64| {
                if selection.backward { start - offset * stride } else { start + offset * stride }
            };
            return Self::Small((0..count as u64).map(rank).collect());
        }
        let ranks = (0..count).map(|offset| selection.rank_at(&(first + &offset.into())));
        Self::from(ranks.collect::<Vec<_>>())
    }

    /// Turns positions in a selection into its language's ranks.
    pub fn in_language(self, selection: &Selection) -> Self {
        if selection.start == Rank::ZERO && selection.stride == Rank::ONE && !selection.backward {
            return self;
        }
        Self::from((0..self.len()).map(|at| selection.rank_at(&self.get(at))).collect::<Vec<_>>())
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Small(ranks) => ranks.len(),
            Self::Any(ranks) => ranks.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, index: usize) -> Rank {
        match self {
            Self::Small(ranks) => ranks[index].into(),
            Self::Any(ranks) => ranks[index].clone(),
        }
    }

    pub fn followed_by(self, more: Self) -> Self {
        match (self, more) {
            (Self::Small(mut ranks), Self::Small(more)) => {
                ranks.extend(more);
                Self::Small(ranks)
            }
            (ranks, more) => {
                let both =
                    [&ranks, &more].into_iter().flat_map(|it| (0..it.len()).map(|at| it.get(at)));
                Self::Any(both.collect())
            }
        }
    }

    pub fn part(&self, range: std::ops::Range<usize>) -> Self {
        match self {
            Self::Small(ranks) => Self::Small(ranks[range].to_vec()),
            Self::Any(ranks) => Self::Any(ranks[range].to_vec()),
        }
    }
}

impl From<Vec<Rank>> for Ranks {
    fn from(ranks: Vec<Rank>) -> Self {
        ranks.iter().map(Rank::to_u64).collect::<Option<_>>().map_or(Self::Any(ranks), Self::Small)
    }
}

/// Reads a row of symbols into `word`, without its padding.
pub fn read_word(row: &[u8], cell: usize, padded: bool, word: &mut Word) -> Result<()> {
    word.clear();
    with_cell!(cell, C => word.extend(cells::<C>(row)?.iter().map(|&symbol| Into::<u32>::into(symbol))));
    while padded && word.last() == Some(&PAD) {
        word.pop();
    }
    Ok(())
}

fn vanished() -> Error {
    Error::Invalid("the membership function has changed its answers".into())
}

/// Writes one row per rank. Every rank is below the size.
pub fn unrank_rows(
    language: &dyn Language,
    ranks: &Ranks,
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    const LANES: usize = 8;
    let row_bytes = layout.row_bytes();
    if language.outline().walks {
        return unrank_in_one_walk(language, ranks, layout, out);
    }
    let mut sink = Sink::new(out, row_bytes, ranks.len(), 0, 0);
    if let (Ranks::Small(ranks), Layout::Symbols { cell: 1, .. }) = (ranks, layout)
        && let Some(table) = language.bit_table()?
    {
        for &group in ranks.as_chunks::<LANES>().0 {
            table.unrank(group, |symbol| symbol as u8, sink.take(LANES));
            tick(LANES * row_bytes)?;
        }
    }
    for index in ranks.len() - sink.wanted..ranks.len() {
        layout.write(&word_at(language, &ranks.get(index))?.ok_or_else(vanished)?, sink.take(1));
        tick(128 + 4 * row_bytes)?;
    }
    Ok(())
}

fn unrank_in_one_walk(
    language: &dyn Language,
    ranks: &Ranks,
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    let mut wanted: Vec<_> =
        (0..ranks.len()).map(|index| (ranks.get(index).saturated(), index)).collect();
    wanted.sort_unstable_by(|a, b| b.cmp(a));
    let row_bytes = layout.row_bytes();
    visit_words(language, |rank, word| {
        while let Some((_, index)) = wanted.pop_if(|next| next.0 == u128::from(rank)) {
            layout.write(word, &mut out[index * row_bytes..][..row_bytes]);
        }
        if wanted.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    if wanted.is_empty() { Ok(()) } else { Err(vanished()) }
}

/// The positions in `selection` of the rows numbered `numbers`; a failure names its row.
pub fn rank_rows(
    selection: &Selection,
    rows: &[u8],
    layout: Layout,
    numbers: std::ops::Range<usize>,
) -> Result<Ranks> {
    let (language, row_bytes) = (&*selection.language, layout.row_bytes());
    let outline = language.outline();
    let row = |number: usize| &rows[number * row_bytes..][..row_bytes];
    if layout.cell() == 1
        && selection.is_whole()
        && let Some(table) = language.bit_table()?
    {
        // A bad row falls through to the general route, which finds the cause.
        let rank = |number| tick(2 * row_bytes).map(|()| table.rank(row(number)));
        if let Some(ranks) = numbers.clone().map(rank).collect::<Result<_>>()? {
            return Ok(Ranks::Small(ranks));
        }
    }
    let mut word = Word::new();
    let mut walked = FxHashMap::default();
    if outline.walks {
        for number in numbers.clone() {
            read_word(row(number), layout.cell(), outline.padded, &mut word)?;
            language.check(&word).map_err(|error| error.in_row(number))?;
            walked.insert(word.clone(), None);
        }
        rank_in_one_walk(selection, &mut walked)?;
    }
    let positions = numbers.map(|number| {
        tick(128 + 4 * row_bytes)?;
        read_word(row(number), layout.cell(), outline.padded, &mut word)?;
        let position = match walked.get(&word) {
            Some(Some(rank)) => selection.position_of_rank(Some(Rank::from(*rank))),
            _ => selection.position_of(&word),
        };
        position.map_err(|error| error.in_row(number))
    });
    positions.collect::<Result<Vec<_>>>().map(Ranks::from)
}

fn rank_in_one_walk(selection: &Selection, words: &mut FxHashMap<Word, Option<u64>>) -> Result<()> {
    let mut missing = words.len();
    let limit = selection.rank_limit().map_or(u128::MAX, |limit| limit.saturated());
    visit_words(&*selection.language, |rank, word| {
        if let Some(found) = words.get_mut(word) {
            *found = Some(rank);
            missing -= 1;
        }
        let done = missing == 0 || u128::from(rank) >= limit;
        if done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })
    .map(drop)
}
