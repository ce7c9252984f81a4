//! Rows for ranks that are not consecutive, and ranks for rows.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::Layout;
use super::sink::Sink;
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::interrupt::tick;
use crate::list::{LANES, List, Selection, visit_words, word_at};
use crate::set::Word;

/// A list of ranks, in machine words where they all fit.
pub enum Ranks {
    Small(Vec<u64>),
    Any(Vec<Rank>),
}

impl Ranks {
    pub fn followed_by(self, more: Self) -> Self {
        let widened = |ranks| match ranks {
            Self::Small(ranks) => ranks.into_iter().map(Rank::from).collect(),
            Self::Any(ranks) => ranks,
        };
        match (self, more) {
            (Self::Small(mut ranks), Self::Small(more)) => {
                ranks.extend(more);
                Self::Small(ranks)
            }
            (ranks, more) => Self::Any(widened(ranks).into_iter().chain(widened(more)).collect()),
        }
    }
}

impl From<Vec<Rank>> for Ranks {
    fn from(ranks: Vec<Rank>) -> Self {
        ranks.iter().map(Rank::to_u64).collect::<Option<_>>().map_or(Self::Any(ranks), Self::Small)
    }
}

pub fn answers_changed() -> Error {
    Error::Invalid("the membership function has changed its answers".into())
}

/// Writes one row per position, each of which lies in the selection.
pub fn unrank_rows<P: Clone + Into<Rank>>(
    selection: &Selection,
    positions: &[P],
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    let (list, row_bytes) = (&*selection.list, layout.row_bytes());
    let rank = |position: &P| selection.rank_at(&position.clone().into());
    if list.outline().walks() {
        return unrank_in_one_walk(list, positions.iter().map(rank), layout, out);
    }
    let mut sink = Sink::new(out, row_bytes, positions.len());
    if matches!(layout, Layout::Symbols { cell: 1, .. })
        && let Some(table) = list.rank_table()?
    {
        for group in positions.as_chunks::<LANES>().0 {
            let ranks = group.each_ref().map(|position| rank(position).saturated() as u64);
            table.unrank_rows(ranks, sink.take(LANES));
            tick(LANES * row_bytes)?;
        }
    }
    for position in &positions[positions.len() - sink.wanted..] {
        layout.write(&word_at(list, &rank(position))?.ok_or_else(answers_changed)?, sink.take(1));
        tick(128 + 4 * row_bytes)?;
    }
    Ok(())
}

fn unrank_in_one_walk(
    list: &dyn List,
    ranks: impl Iterator<Item = Rank> + Clone,
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    let row_bytes = layout.row_bytes();
    // The first row that wants each rank is written by the walk, and the others are copies of it.
    let mut first_rows = FxHashMap::default();
    for (row, rank) in ranks.clone().enumerate() {
        first_rows.entry(rank.saturated()).or_insert(row);
        tick(64)?;
    }
    let mut missing = first_rows.len();
    visit_words(list, |rank, word| {
        if let Some(row) = first_rows.get(&rank.into()) {
            layout.write(word, &mut out[row * row_bytes..][..row_bytes]);
            missing -= 1;
        }
        if missing == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    if missing > 0 {
        return Err(answers_changed());
    }
    for (row, rank) in ranks.enumerate() {
        let source = first_rows[&rank.saturated()] * row_bytes;
        out.copy_within(source..source + row_bytes, row * row_bytes);
        tick(64 + row_bytes)?;
    }
    Ok(())
}

/// The positions in `selection` of the rows numbered `numbers`; a failure names its row.
pub fn rank_rows(
    selection: &Selection,
    rows: &[u8],
    layout: Layout,
    numbers: std::ops::Range<usize>,
) -> Result<Ranks> {
    let (list, row_bytes) = (&*selection.list, layout.row_bytes());
    let outline = list.outline();
    let row = |number: usize| &rows[number * row_bytes..][..row_bytes];
    if layout.cell() == 1
        && selection.is_whole()
        && let Some(table) = list.rank_table()?
    {
        // A bad row falls through to the general route, which finds the cause.
        let rank = |number| tick(2 * row_bytes).map(|()| table.rank_row(row(number)));
        if let Some(ranks) = numbers.clone().map(rank).collect::<Result<_>>()? {
            return Ok(Ranks::Small(ranks));
        }
    }
    let mut word = Word::new();
    let mut walked = FxHashMap::default();
    if outline.walks() {
        for number in numbers.clone() {
            layout.read(row(number), outline.padded(), &mut word)?;
            list.check(&word).map_err(|error| error.in_row(number))?;
            walked.insert(word.clone(), None);
        }
        rank_in_one_walk(selection, &mut walked)?;
    }
    let positions = numbers.map(|number| {
        tick(128 + 4 * row_bytes)?;
        layout.read(row(number), outline.padded(), &mut word)?;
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
    visit_words(&*selection.list, |rank, word| {
        if let Some(found) = words.get_mut(word) {
            *found = Some(rank);
            missing -= 1;
        }
        let done = missing == 0 || u128::from(rank) >= limit;
        if done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })
    .map(drop)
}
