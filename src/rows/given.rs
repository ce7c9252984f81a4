//! Ranks of rows that a user gives, which may not be members.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::scattered::Ranks;
use super::stream::Rows;
use super::symbol_rows::{GivenRows, MANY_MASKS as PIECE, SymbolRows};
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{Chunk, Layout, NO_RANK, Pieces, RowSource, Slice};
use crate::machine::Word;
use crate::plan::rows::{census_for, ranks_by_one_walk};

/// The positions in `selection` of the rows numbered `numbers`. A row that is not there is a failure
/// that names it or, if the ranking `is_lenient`, gets the position 0 and has its number returned.
pub fn rank_rows(
    selection: &Slice,
    rows: &dyn GivenRows,
    numbers: Range<usize>,
    is_lenient: bool,
) -> Result<(Ranks, Vec<usize>)> {
    let list = &*selection.list;
    let (width, mut word) = (list.outline().width, Word::new());
    let reach = selection.offset_limit().map_or(f64::INFINITY, |limit| limit.saturated() as f64);
    let found = match list.row_source() {
        RowSource::Joined(pieces) => rank_in_pieces(selection, &*pieces, rows, numbers.clone())?,
        _ => rank_in_parent(selection, rows, numbers.clone())?,
    };
    let mut walked = FxHashMap::default();
    let are_found = found.is_some();
    if !are_found && ranks_by_one_walk(selection, numbers.len()) {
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
    let (mut small, mut large, mut absent) =
        (found.unwrap_or_else(|| vec![0; numbers.len()]), Vec::new(), Vec::new());
    for (first, ranks) in numbers.clone().step_by(PIECE).zip(small.chunks_mut(PIECE)) {
        let piece = first..first + ranks.len();
        // A bad row falls through to the general route, which finds the cause.
        let is_tabled = are_found
            || (selection.is_whole() && rows.rank_by_table(list, piece.clone(), ranks)?);
        tick(PIECE * (16 + width))?;
        if is_tabled && !ranks.contains(&NO_RANK) {
            continue;
        }
        for (number, rank) in piece.zip(ranks).filter(|(_, rank)| !is_tabled || **rank == NO_RANK) {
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

/// The positions of the rows, or [`NO_RANK`], if a census is the best way to them.
fn rank_in_parent(
    slice: &Slice,
    rows: &dyn GivenRows,
    numbers: Range<usize>,
) -> Result<Option<Vec<u64>>> {
    let has_no_table =
        slice.list.seeker().is_some() && slice.list.rank_table(numbers.len())?.is_none();
    let census = has_no_table.then(|| census_for(slice, numbers.len())).transpose()?.flatten();
    let Some((parent, census)) = census else { return Ok(None) };
    let (Ranks::Small(mut ranks), absent) = rank_rows(&parent, rows, numbers.clone(), true)? else {
        return Ok(None);
    };
    absent.into_iter().for_each(|number| ranks[number - numbers.start] = NO_RANK);
    for rank in &mut ranks {
        let position =
            census.rank_of(*rank).and_then(|it| slice.position_of_offset(Some(it.into())).ok());
        *rank = position.map_or(NO_RANK, |it| it.saturated() as u64);
        tick(64)?;
    }
    Ok(Some(ranks))
}

/// Likewise, if it pays to have each piece rank its own rows.
fn rank_in_pieces(
    slice: &Slice,
    pieces: &dyn Pieces,
    rows: &dyn GivenRows,
    numbers: Range<usize>,
) -> Result<Option<Vec<u64>>> {
    if !slice.is_whole() || numbers.len() <= pieces.all().len() || slice.size()?.bits() > 63 {
        return Ok(None);
    }
    let outlines: Vec<_> = pieces.all().iter().map(|it| it.outline()).collect();
    let (mut shares, mut word) = (vec![(Vec::new(), Word::new()); outlines.len()], Word::new());
    for number in numbers.clone() {
        match rows.read(number, &mut word).and_then(|()| pieces.number_of(&word)) {
            // A symbol that is too large might not fit the piece's cells.
            Ok(own) if word.iter().all(|&it| it <= outlines[own].largest_symbol) => {
                shares[own].0.push(number - numbers.start);
                shares[own].1.extend_from_slice(&word);
            }
            _ => {}
        }
        tick(32 + 4 * word.len())?;
    }
    let (mut ranks, mut chunk) = (vec![NO_RANK; numbers.len()], Chunk::default());
    for (own, (places, symbols)) in shares.into_iter().enumerate().filter(|it| !it.1.0.is_empty()) {
        let layout = Layout::symbols(outlines[own]);
        let cells = chunk.resize(places.len(), layout.row_bytes());
        Layout::plain(layout.cell(), symbols.len()).write(&symbols, cells);
        let (piece, given) =
            (Slice::whole(pieces.all()[own].clone()), SymbolRows { bytes: chunk.bytes(), layout });
        if let (Ranks::Small(within), absent) = rank_rows(&piece, &given, 0..places.len(), true)? {
            let start = pieces.starts()?[own].saturated() as u64;
            places.iter().zip(within).for_each(|(&place, rank)| ranks[place] = start + rank);
            absent.into_iter().for_each(|number| ranks[places[number]] = NO_RANK);
        }
    }
    Ok(Some(ranks))
}

/// Gives each of these members its offset, if that is within the slice's reach.
fn rank_in_one_walk(selection: &Slice, words: &mut FxHashMap<Word, Option<u64>>) -> Result<()> {
    let (outline, mut missing) = (selection.list.outline(), words.len());
    let (layout, limit) =
        (Layout::symbols(outline), selection.offset_limit().map_or(u128::MAX, |it| it.saturated()));
    let mut rows = Rows::new(Slice::all_from(selection.list.clone(), selection.from), layout)?;
    let (mut chunk, mut word, mut offset) = (Chunk::default(), Word::new(), 0u64);
    // A user's function is not asked about words past the last that is sought.
    let most = if outline.calls_host() { 1 } else { (8 << 10) / layout.row_bytes().max(1) };
    while missing > 0
        && u128::from(offset) < limit
        && chunk.refill(&mut rows, missing.max(offset as usize).min(most).max(1))? > 0
    {
        for row in 0..chunk.rows() {
            layout.read(chunk.row(row), &mut word)?;
            if let Some(found) = words.get_mut(&word) {
                (*found, missing) = (Some(offset), missing - 1);
            }
            offset += 1;
        }
        tick(chunk.rows() * (32 + outline.width))?;
    }
    Ok(())
}
