//! Rows for ranks that are not consecutive.

use super::encoded::write_encoded;
use super::pieces::{cast, layout_of_piece};
use super::stream::Rows;
use super::unrank::{unrank_by_table, unrank_each};
use super::widen::widen_row;
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{Chunk, Fill, Layout, Pieces, RowSource, Slice, seek_cost};
use crate::machine::End;
use crate::plan::rows::{census_for, passes_over, sorts_ranks};

/// So many rows of an inner list are made before they are encoded.
const RELAYED: usize = 1024;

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
    if let RowSource::Joined(pieces) = selection.list.row_source()
        && selection.from == End::First
        && positions.len() > pieces.all().len()
    {
        let ranks = positions.iter().map(|it| selection.offset_at(&it.clone().into()));
        return unrank_in_pieces(&*pieces, ranks.collect(), layout, out);
    } else if unrank_by_table(selection, positions, layout, out)? {
        return Ok(());
    } else if let RowSource::Through(inner, code) = selection.list.row_source()
        && inner.rank_table(positions.len())?.is_some()
    {
        let (form, outer) = (Layout::symbols(inner.outline()), (selection.list.outline(), layout));
        let (inner, mut chunk) = (Slice { list: inner, ..selection.clone() }, Chunk::default());
        for (start, some) in (0..).step_by(RELAYED).zip(positions.chunks(RELAYED)) {
            unrank_rows(&inner, some, form, chunk.resize(some.len(), form.row_bytes()))?;
            let out = &mut out[start * layout.row_bytes()..][..some.len() * layout.row_bytes()];
            write_encoded(&*code, (&chunk, form), outer, out)?;
        }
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

/// Hands each piece the ranks that lie in it.
fn unrank_in_pieces(
    pieces: &dyn Pieces,
    ranks: Vec<Rank>,
    layout: Layout,
    out: &mut [u8],
) -> Result<()> {
    // Once they are all counted, a rank is located by bisection.
    pieces.starts()?;
    let mut shares = vec![(Vec::new(), Vec::new()); pieces.all().len()];
    for (row, rank) in ranks.iter().enumerate() {
        let (number, within) =
            pieces.locate(rank, End::First)?.ok_or_else(Error::answers_changed)?;
        shares[number].0.push(row);
        shares[number].1.push(within);
        tick(32)?;
    }
    let (mut own, mut cells) = (Chunk::default(), Chunk::default());
    for (piece, (rows, ranks)) in pieces.all().iter().zip(shares).filter(|it| !it.1.0.is_empty()) {
        let piece = Slice::whole(piece.clone());
        let narrow = layout_of_piece(&piece, layout);
        unrank_rows::<Rank>(&piece, &ranks, narrow, own.resize(rows.len(), narrow.row_bytes()))?;
        if let Some(cast) = cast(narrow, layout) {
            cast.apply(
                own.bytes(),
                cells.resize(rows.len(), cast.output_bytes(narrow.row_bytes())),
            )?;
            std::mem::swap(&mut own, &mut cells);
        }
        for (number, row) in rows.into_iter().enumerate() {
            widen_row(own.row(number), layout, &mut out[row * layout.row_bytes()..]);
        }
    }
    Ok(())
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
    let mut rest = &offsets[..];
    while !rest.is_empty() {
        let mut near = 1;
        while let Some(&(next, _)) = rest.get(near)
            && passes_over(&all, next - rest[near - 1].0, || {
                seek_cost(&*all.list, &next.into(), all.from)
            })?
        {
            near += 1;
        }
        let run = rest.split_off(..near).unwrap_or_default();
        let (mut next, length) = (run[0].0, &Rank::from(run[near - 1].0 - run[0].0) + &Rank::ONE);
        // A stream has tables to make, so it is opened only if it will serve several times.
        let is_streamed = near >= 4 || (near > 1 && !all.list.outline().is_predictable());
        let mut stream =
            is_streamed.then(|| Rows::new(all.piece(&next.into(), length), layout)).transpose()?;
        for group in run.chunk_by(|a, b| a.0 == b.0) {
            let (offset, place) =
                (group[0].0, group[0].1 * row_bytes..(group[0].1 + 1) * row_bytes);
            match &mut stream {
                None => unrank_each(&all, &[offset], layout, &mut out[place.clone()])?,
                Some(rows) => {
                    rows.pass(offset - next);
                    (rows.fill(&mut out[place.clone()], 1)? == 1)
                        .then_some(())
                        .ok_or_else(Error::answers_changed)?;
                    next = offset.saturating_add(1);
                }
            }
            group[1..].iter().for_each(|copy| out.copy_within(place.clone(), copy.1 * row_bytes));
            tick(group.len() * (128 + row_bytes))?;
        }
    }
    Ok(())
}
