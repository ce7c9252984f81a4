//! Statistics in bulk: over given rows, and over a whole selection in constant memory.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Measure;
use super::measure::Workspace;
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::Selection;
use crate::rows::{Chunk, Layout, Rows, cells, rank_rows, run_all, threads_for_run};
use crate::set::Word;

/// Rows are measured this many bytes at a time, so that they and their values stay in cache.
const CHUNK_BYTES: usize = 8 << 10;
const DENSE_BITS: usize = 16;

/// The values on the rows numbered `numbers`; fails, naming the row, on one that is not a member.
pub fn measure_rows(
    selection: &Selection,
    measure: Measure,
    rows: &[u8],
    layout: Layout,
    numbers: Range<usize>,
) -> Result<Vec<i64>> {
    let (list, row_bytes) = (&*selection.list, layout.row_bytes());
    let padded = list.outline().padded();
    // Membership of a slice takes ranks, which are found for all rows together.
    let whole = selection.has_all();
    if !whole {
        rank_rows(selection, rows, layout, numbers.clone())?;
    }
    let table = list.rank_table()?.filter(|_| layout.cell() == 1);
    let (mut word, mut workspace) = (Word::new(), Workspace::default());
    let value = |number: usize| {
        let row = &rows[number * row_bytes..][..row_bytes];
        layout.read(row, padded, &mut word)?;
        if whole && table.and_then(|table| table.rank_row(row)).is_none() {
            list.check(&word).map_err(|error| error.in_row(number))?;
        }
        tick(32 + 8 * row_bytes)?;
        measure.of(&word, &mut workspace)
    };
    numbers.map(value).collect()
}

/// How many objects have each combination of values.
pub fn distribution(
    selection: &Selection,
    measures: &[Measure],
    allowed_threads: Option<usize>,
) -> Result<FxHashMap<Vec<i64>, u64>> {
    let mut pieces = vec![selection.clone()];
    if !selection.list.outline().walks() {
        let size = selection.size()?;
        let threads = threads_for_run(
            selection,
            &size,
            size.saturated().saturating_mul(32),
            allowed_threads,
        )?;
        let cut = |part: usize| (&size * &part.into()).div_rem(&Rank::from(threads)).0;
        pieces = (0..threads).map(|i| selection.piece(&cut(i), &cut(i + 1) - &cut(i))).collect();
    }
    let mut total = FxHashMap::default();
    for (values, count) in run_all(pieces, |piece| tally(piece, measures))?.into_iter().flatten() {
        *total.entry(values).or_insert(0) += count;
    }
    Ok(total)
}

fn tally(selection: Selection, measures: &[Measure]) -> Result<Vec<(Vec<i64>, u64)>> {
    let outline = selection.list.outline();
    let on_masks = outline.width <= 64 && measures.iter().all(|m| matches!(m, Measure::Dyck(_)));
    let layout = if on_masks { Layout::Bitmask } else { Layout::symbols(outline) };
    if selection.size_at_most(&Rank::ONE)? == Rank::ZERO {
        return Ok(Vec::new());
    }
    let mut columns = vec![Vec::new(); measures.len()];
    let (mut word, mut workspace) = (Word::new(), Workspace::default());
    let mut counts = Counts::new(measures.len());
    let mut rows = Rows::new(selection, layout)?;
    Chunk::default().relay(&mut rows, usize::MAX, CHUNK_BYTES, |chunk, _| {
        columns.iter_mut().for_each(|column| column.resize(chunk.rows(), 0));
        if on_masks {
            for (measure, column) in measures.iter().zip(&mut columns) {
                if let Measure::Dyck(statistic) = measure {
                    statistic.of_masks(cells(chunk.bytes())?, outline.width / 2, column);
                }
            }
        } else {
            for row in 0..chunk.rows() {
                layout.read(chunk.row(row), outline.padded(), &mut word)?;
                for (measure, column) in measures.iter().zip(&mut columns) {
                    column[row] = measure.of(&word, &mut workspace)?;
                }
            }
        }
        counts.add(&columns, chunk.rows());
        tick(4 * chunk.bytes().len() * measures.len())
    })?;
    Ok(counts.into_pairs())
}

/// Counts by tuple of values. Small values index an array together; others go to a map.
struct Counts {
    bits_each: usize,
    values: Vec<i64>,
    dense: Vec<u64>,
    sparse: FxHashMap<Vec<i64>, u64>,
}

impl Counts {
    fn new(measures: usize) -> Self {
        let (values, dense) = (vec![0; measures], vec![0; 1 << DENSE_BITS]);
        Self {
            bits_each: DENSE_BITS / measures.max(1),
            values,
            dense,
            sparse: FxHashMap::default(),
        }
    }

    fn add(&mut self, columns: &[Vec<i64>], rows: usize) {
        let bits = self.bits_each;
        let fit = columns
            .iter()
            .all(|column| column[..rows].iter().fold(0, |all, v| all | v) >> bits == 0);
        match columns {
            [column] if fit => {
                column[..rows].iter().for_each(|&value| self.dense[value as usize] += 1)
            }
            _ if fit => (0..rows).for_each(|row| {
                self.dense
                    [columns.iter().fold(0, |key, column| key << bits | column[row] as usize)] += 1;
            }),
            _ => (0..rows).for_each(|row| {
                self.values
                    .iter_mut()
                    .zip(columns)
                    .for_each(|(value, column)| *value = column[row]);
                match self.sparse.get_mut(&self.values) {
                    Some(count) => *count += 1,
                    None => drop(self.sparse.insert(self.values.clone(), 1)),
                }
            }),
        }
    }

    fn into_pairs(self) -> Vec<(Vec<i64>, u64)> {
        let (bits, measures) = (self.bits_each, self.values.len());
        let unpack = |key: usize| {
            (0..measures).rev().map(|i| (key >> (i * bits)) as i64 % (1 << bits)).collect()
        };
        let dense = self.dense.iter().enumerate().filter(|&(_, &count)| count > 0);
        dense.map(|(key, &count)| (unpack(key), count)).chain(self.sparse).collect()
    }
}
