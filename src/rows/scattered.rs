//! Rows for ranks that are not consecutive.

use rustc_hash::FxHashMap;

use super::Layout;
use super::sink::Sink;
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::interrupt::tick;
use crate::list::{End, LANES, Selection, seek_cost, walk_cost, walk_on, word_at};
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
    Error::Invalid("the function that decides membership has changed its answers".into())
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
    let is_near = |position: &P| offset(position).to_u64().is_some();
    let is_costly = list.rank_cost() > COSTLY_RANK || list.sieve().is_some();
    if is_costly && positions.iter().all(is_near) {
        let offsets = positions.iter().map(|position| offset(position).saturated() as u64);
        return unrank_in_order(selection, offsets, layout, sink.take(positions.len()));
    }
    for position in positions {
        let word = word_at(list, &offset(position), selection.from)?;
        layout.write(&word.ok_or_else(answers_changed)?, sink.take(1));
        tick(128 + 4 * row_bytes)?;
    }
    Ok(())
}

/// Walks from each offset to the next larger one, where that is cheaper than seeking it.
fn unrank_in_order(
    selection: &Selection,
    offsets: impl Iterator<Item = u64> + Clone,
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    let (list, from, row_bytes) = (&*selection.list, selection.from, layout.row_bytes());
    // The first row that wants each offset is written, and the others are copies of it.
    let mut first_rows = FxHashMap::default();
    for (row, offset) in offsets.clone().enumerate() {
        first_rows.entry(offset).or_insert(row);
        tick(64)?;
    }
    let mut previous: Option<(u64, Word)> = None;
    let mut members = list.sieve().map(|sieve| sieve.members(from, None)).transpose()?;
    let mut ascending: Vec<_> = first_rows.iter().map(|(&offset, &row)| (offset, row)).collect();
    ascending.sort_unstable();
    for (offset, row) in ascending {
        tick(128 + 4 * row_bytes)?;
        let word = match (&mut members, previous.map(|(at, word)| (Rank::from(offset - at), word)))
        {
            (Some(members), previous) => {
                let gap = previous.map_or(offset.into(), |(gap, _)| &gap - &Rank::ONE);
                let (_, mut word) = (members.skip(Some(&gap))?, Word::new());
                members.next(&mut word)?.then_some(word)
            }
            (_, Some((gap, mut word)))
                if gap <= Rank::Small(16)
                    || walk_cost(list.outline(), &gap, from)
                        <= seek_cost(list, &offset.into(), from)? =>
            {
                walk_on(list, &mut word, &gap, from)?.then_some(word)
            }
            _ => word_at(list, &offset.into(), from)?,
        };
        let word = word.ok_or_else(answers_changed)?;
        layout.write(&word, &mut out[row * row_bytes..][..row_bytes]);
        previous = Some((offset, word));
    }
    for (row, offset) in offsets.enumerate() {
        let source = first_rows[&offset] * row_bytes;
        out.copy_within(source..source + row_bytes, row * row_bytes);
        tick(64 + row_bytes)?;
    }
    Ok(())
}
