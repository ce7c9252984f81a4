//! Rows for ranks that are not consecutive.

use super::stream::Rows;
use super::unrank::{unrank_by_table, unrank_each};
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{Fill, Layout, Slice, seek_cost};
use crate::plan::rows::{census_for, passes_over, sorts_ranks};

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

/// Writes one row per position, each of which lies in the selection.
pub fn unrank_rows<P: Clone + Into<Rank>>(
    selection: &Slice,
    positions: &[P],
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    if unrank_by_table(selection, positions, layout, out)? {
        return Ok(());
    } else if let Some((parent, census)) = census_for(selection, positions.len())? {
        let in_parent = |position: &P| {
            census.in_parent(selection.offset_at(&position.clone().into()).saturated() as u64)
        };
        return unrank_rows(
            &parent,
            &positions.iter().map(in_parent).collect::<Vec<_>>(),
            layout,
            out,
        );
    }
    let offsets =
        positions.iter().map(|position| selection.offset_at(&position.clone().into()).to_u64());
    match sorts_ranks(selection)
        .then(|| offsets.zip(0..).map(|(it, row)| Some((it?, row))).collect())
    {
        Some(Some(offsets)) => unrank_in_order(selection, offsets, layout, out),
        _ => unrank_each(selection, positions, layout, out),
    }
}

/// Streams from each offset to the next larger one, where that is cheaper than seeking it.
/// Each offset comes with the number of its row.
fn unrank_in_order(
    selection: &Slice,
    mut offsets: Vec<(u64, usize)>,
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    let (all, row_bytes) =
        (Slice::all_from(selection.list.clone(), selection.from), layout.row_bytes());
    offsets.sort_unstable();
    // With the offset of its next row.
    let mut stream: Option<(Rows, u64)> = None;
    let mut groups = offsets.chunk_by(|a, b| a.0 == b.0).peekable();
    while let Some(group) = groups.next() {
        let (offset, row) = (group[0].0, &mut out[group[0].1 * row_bytes..][..row_bytes]);
        let is_near = |start: u64, end: u64| {
            passes_over(&all, end - start, || seek_cost(&*all.list, &end.into(), all.from))
        };
        let rows = match stream.take() {
            Some((mut rows, next)) if is_near(next, offset)? => {
                rows.pass(offset - next);
                Some(rows)
            }
            // A stream has tables to make, so it is opened only if it will serve again.
            _ if groups.peek().map_or(Ok(false), |next| is_near(offset + 1, next[0].0))? => {
                let length = Rank::from(offsets[offsets.len() - 1].0 - offset);
                Some(Rows::new(all.piece(&offset.into(), &length + &Rank::ONE), layout)?)
            }
            _ => None,
        };
        match rows {
            None => unrank_each(&all, &[offset], layout, row)?,
            Some(mut rows) => {
                (rows.fill(row, 1)? == 1).then_some(()).ok_or_else(Error::answers_changed)?;
                stream = Some((rows, offset.saturating_add(1)));
            }
        }
        for &(_, copy) in &group[1..] {
            out.copy_within(group[0].1 * row_bytes..(group[0].1 + 1) * row_bytes, copy * row_bytes);
        }
        tick(group.len() * (128 + row_bytes))?;
    }
    Ok(())
}
