//! Rows for ranks that are not consecutive, and ranks for rows.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::Layout;
use super::sink::Sink;
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::interrupt::tick;
use crate::list::{End, LANES, Selection, seek_cost, visit_words, walk_cost, walk_on, word_at};
use crate::set::Word;

/// Past this cost of a rank, it pays to sort ranks and see which lie close together.
const COSTLY_RANK: f64 = 2e4;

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
    let offset = |position: &P| selection.offset_at(&position.clone().into());
    let mut sink = Sink::new(out, row_bytes, positions.len());
    if matches!(layout, Layout::Symbols { cell: 1, .. })
        && selection.from == End::First
        && let Some(table) = list.rank_table()?
    {
        for group in positions.as_chunks::<LANES>().0 {
            let ranks = group.each_ref().map(|position| offset(position).saturated() as u64);
            table.unrank_rows(ranks, sink.take(LANES));
            tick(LANES * row_bytes)?;
        }
    }
    let positions = &positions[positions.len() - sink.wanted..];
    if list.rank_cost() > COSTLY_RANK {
        let offsets = positions.iter().map(offset).zip(0..).collect();
        return unrank_in_order(selection, offsets, layout, sink.take(positions.len()));
    }
    for position in positions {
        let word = word_at(list, &offset(position), selection.from)?;
        layout.write(&word.ok_or_else(answers_changed)?, sink.take(1));
        tick(128 + 4 * row_bytes)?;
    }
    Ok(())
}

/// Takes offsets with their rows, and walks from each to the next where that is cheaper.
fn unrank_in_order(
    selection: &Selection,
    mut offsets: Vec<(Rank, usize)>,
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    let (list, from, row_bytes) = (&*selection.list, selection.from, layout.row_bytes());
    offsets.sort_unstable();
    let mut previous: Option<(Rank, Word)> = None;
    for (offset, row) in offsets {
        tick(128 + 4 * row_bytes)?;
        let word = match previous.map(|(at, word)| (&offset - &at, word)) {
            Some((gap, mut word))
                if walk_cost(list.outline(), &gap, from) <= seek_cost(list, &offset, from)? =>
            {
                walk_on(list, &mut word, &gap, from)?.then_some(word)
            }
            _ => word_at(list, &offset, from)?,
        };
        let word = word.ok_or_else(answers_changed)?;
        layout.write(&word, &mut out[row * row_bytes..][..row_bytes]);
        previous = Some((offset, word));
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
    let reach = selection.offset_limit().map_or(f64::INFINITY, |limit| limit.saturated() as f64);
    let one_walk = reach * (32 + outline.width) as f64;
    if selection.from == End::First && one_walk <= numbers.len() as f64 * list.rank_cost() {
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
            Some(Some(rank)) => selection.position_of_offset(Some(Rank::from(*rank))),
            _ => selection.position_of(&word),
        };
        position.map_err(|error| error.in_row(number))
    });
    positions.collect::<Result<Vec<_>>>().map(Ranks::from)
}

fn rank_in_one_walk(selection: &Selection, words: &mut FxHashMap<Word, Option<u64>>) -> Result<()> {
    let mut missing = words.len();
    let limit = selection.offset_limit().map_or(u128::MAX, |limit| limit.saturated());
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
