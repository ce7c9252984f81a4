//! Ranks of rows that a user gives, which may not be members.

use std::ops::{ControlFlow, Range};

use rustc_hash::FxHashMap;

use super::{Layout, Ranks, vectorised};
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::interrupt::tick;
use crate::list::{List, Selection, step_cost, visit_words, with_byte_count};
use crate::set::{Shape, Word};

/// Rows go through a table this many at a time.
const PIECE: usize = 1024;

/// Rows in any encoding.
pub trait GivenRows: Sync {
    /// Fails with the cause if the row is not that of any word.
    fn read(&self, number: usize, word: &mut Word) -> Result<()>;
    /// Ranks the rows in the whole list by a table; `false` if there is none, or one is no member.
    fn rank_by_table(
        &self,
        list: &dyn List,
        numbers: Range<usize>,
        ranks: &mut [u64],
    ) -> Result<bool>;
}

#[derive(Clone, Copy)]
pub struct SymbolRows<'a> {
    pub bytes: &'a [u8],
    pub layout: Layout,
    pub padded: bool,
}

impl SymbolRows<'_> {
    #[inline]
    fn row(&self, number: usize) -> &[u8] {
        &self.bytes[number * self.layout.row_bytes()..][..self.layout.row_bytes()]
    }
}

/// Turns rows of up to 64 bytes into bitmasks; `false` if some byte is no bit.
pub fn pack_bits(rows: SymbolRows<'_>, numbers: Range<usize>, masks: &mut Vec<u64>) -> bool {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let width = rows.layout.row_bytes();
    let bytes = &rows.bytes[numbers.start * width..numbers.end * width];
    // Eight bytes that are 0 or 1 are gathered into the top byte of a product.
    let gather = |bytes: &[u8; 8]| {
        (u64::from_le_bytes(*bytes) & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    fn pack<const BYTES: usize>(row: &[u8], gather: impl Fn(&[u8; 8]) -> u64) -> u64 {
        match row.last_chunk() {
            Some(last) => (0..BYTES - 1).fold(gather(last) << (row.len() - 8), |mask, at| {
                mask | gather(&row.as_chunks().0[at]) << (8 * at)
            }),
            None => row.iter().rev().fold(0, |mask, &bit| mask << 1 | u64::from(bit)),
        }
    }
    let mut all = 0;
    masks.clear();
    vectorised(
        #[inline(always)]
        || all = bytes.iter().fold(0, |all, byte| all | byte),
    );
    let rows = bytes.chunks_exact(width);
    with_byte_count!(width, BYTES => masks.extend(rows.map(|row| pack::<BYTES>(row, gather))));
    all <= 1
}

impl GivenRows for SymbolRows<'_> {
    fn read(&self, number: usize, word: &mut Word) -> Result<()> {
        self.layout.read(self.row(number), self.padded, word)
    }

    fn rank_by_table(
        &self,
        list: &dyn List,
        numbers: Range<usize>,
        ranks: &mut [u64],
    ) -> Result<bool> {
        let Some(table) = list.rank_table()?.filter(|_| self.layout.cell() == 1) else {
            return Ok(false);
        };
        if ranks.len() == PIECE
            && !matches!(list.shape(), Some(Shape::Picks(..)))
            && let Some(table) = list.mask_table()?
        {
            let mut masks = Vec::new();
            return Ok(pack_bits(*self, numbers, &mut masks) && table.rank_masks(&masks, ranks));
        }
        Ok(numbers
            .zip(ranks)
            .all(|(number, rank)| table.rank_row(self.row(number)).map(|it| *rank = it).is_some()))
    }
}

/// The positions in `selection` of the rows numbered `numbers`. A row that is not there is a failure
/// that names it or, if the ranking `is_lenient`, gets the position 0 and has its number returned.
pub fn rank_rows(
    selection: &Selection,
    rows: &dyn GivenRows,
    numbers: Range<usize>,
    is_lenient: bool,
) -> Result<(Ranks, Vec<usize>)> {
    let list = &*selection.list;
    let (width, mut word) = (list.outline().width, Word::new());
    let reach = selection.offset_limit().map_or(f64::INFINITY, |limit| limit.saturated() as f64);
    let mut walked = FxHashMap::default();
    // Each row is hashed and copied, and each word on the way is looked up.
    let (rows_count, per_word) =
        (numbers.len() as f64, step_cost(list.outline(), selection.from) + (64 + 2 * width) as f64);
    let walks_once =
        reach * per_word + rows_count * (1000 + 8 * width) as f64 <= rows_count * list.rank_cost();
    if walks_once {
        for number in numbers.clone() {
            tick(128 + 4 * width)?;
            match rows.read(number, &mut word).and_then(|()| list.check(&word)) {
                Ok(()) if walked.contains_key(&word) => {}
                Ok(()) => _ = walked.insert(word.clone(), None),
                Err(Error::NotMember(_)) if is_lenient => {}
                Err(error) => return Err(error.in_row(number)),
            }
        }
        rank_in_one_walk(selection, &mut walked)?;
    }
    let (mut small, mut large, mut absent) = (vec![0; numbers.len()], Vec::new(), Vec::new());
    for (first, ranks) in numbers.clone().step_by(PIECE).zip(small.chunks_mut(PIECE)) {
        let piece = first..first + ranks.len();
        // A bad row falls through to the general route, which finds the cause.
        if selection.is_whole() && rows.rank_by_table(list, piece.clone(), ranks)? {
            tick(PIECE * 32)?;
            continue;
        }
        for (number, rank) in piece.zip(ranks) {
            tick(128 + 4 * width)?;
            let position = rows.read(number, &mut word).and_then(|()| match walked.get(&word) {
                Some(&offset) if offset.is_some() || reach.is_finite() => {
                    selection.position_of_offset(offset.map(Rank::from))
                }
                _ => selection.position_of(&word),
            });
            *rank = 0;
            match position {
                Ok(position) => match position.to_u64() {
                    Some(position) => *rank = position,
                    None => large.push((number - numbers.start, position)),
                },
                Err(Error::NotMember(_)) if is_lenient => absent.push(number),
                Err(error) => return Err(error.in_row(number)),
            }
        }
    }
    if large.is_empty() {
        return Ok((Ranks::Small(small), absent));
    }
    let mut all: Vec<Rank> = small.into_iter().map(Rank::from).collect();
    large.into_iter().for_each(|(index, position)| all[index] = position);
    Ok((Ranks::Any(all), absent))
}

fn rank_in_one_walk(selection: &Selection, words: &mut FxHashMap<Word, Option<u64>>) -> Result<()> {
    let mut missing = words.len();
    let limit = selection.offset_limit().map_or(u128::MAX, |limit| limit.saturated());
    visit_words(&*selection.list, selection.from, |rank, word| {
        if let Some(found) = words.get_mut(word) {
            *found = Some(rank);
            missing -= 1;
        }
        let done = missing == 0 || u128::from(rank) >= limit;
        if done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })
    .map(drop)
}
