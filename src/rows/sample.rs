//! Uniform samples of a selection.

use rand::distr::{Distribution, Uniform};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scattered::answers_changed;
use super::sink::Sink;
use super::{Layout, Ranks};
use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::interrupt::tick;
use crate::list::Selection;
use crate::set::{Random, Word, random_below};

/// The most memory that `sample` takes for each draw, beside its row.
pub fn bytes_per_draw(selection: &Selection, replace: bool, layout: Layout) -> Result<usize> {
    // A hash table has up to 2.3 slots for an entry, and half as many again while it grows.
    let bits = selection.list.log2_size()?.map_or(0.0, |size| size.high);
    let (kept, remembered) = match bits < 63.0
        && !selection.list.outline().walks()
        && selection.list.sieve().is_none()
    {
        true => (8, 40),
        false => (128 + bits as usize / 4, 128 + layout.row_bytes().max(bits as usize / 8)),
    };
    Ok(kept + if replace { 0 } else { remembered })
}

/// Draws `count` objects, of which only a sieve may have too few. Either writes their rows and returns `None`,
/// or returns their positions for the caller to unrank.
pub fn sample(
    selection: &Selection,
    count: usize,
    replace: bool,
    rng: &mut Random,
    layout: Layout,
    out: &mut [u8],
) -> Result<Option<Ranks>> {
    let list = &*selection.list;
    // Ranks that fit a machine word are the faster way; beyond them a shuffle is.
    let large = list.log2_size()?.is_some_and(|size| size.low > 63.0);
    if let Some(sieve) = list.sieve().filter(|_| selection.is_whole()) {
        let mut drawer = sieve.drawer(if replace { 0 } else { count })?;
        if draw_rows(count, replace, layout, out, |was_wasted| drawer.draw(rng, was_wasted))? {
            return Ok(None);
        }
    } else if selection.is_whole()
        && (large || list.outline().walks())
        && let Some(draw) = list.sampler()?
    {
        return draw_rows(count, replace, layout, out, |_| draw(rng).map(Some)).map(|_| None);
    }
    let size = selection.size()?;
    if size < (if replace { count.min(1) } else { count }).into() {
        let (size, hint) = (size.saturated(), "; pass replace=True to allow repeats");
        let hint = if size > 0 { hint } else { "" };
        return Err(Error::Invalid(format!(
            "cannot sample {count} objects from this family, which has {size}{hint}"
        )));
    }
    Ok(Some(match size.to_u64() {
        Some(size) => Ranks::Small(small_positions(size, count, replace, rng)?),
        None => Ranks::Any(large_positions(&size, count, replace, rng)?),
    }))
}

/// `draw` is told whether its last word was a repeat. `false` if it gives up.
fn draw_rows(
    count: usize,
    replace: bool,
    layout: Layout,
    out: &mut [u8],
    mut draw: impl FnMut(bool) -> Result<Option<Word>>,
) -> Result<bool> {
    let mut sink = Sink::new(out, layout.row_bytes(), count);
    let (mut seen, mut row, mut is_repeat) =
        (FxHashSet::default(), vec![0; layout.row_bytes()], false);
    while sink.wanted > 0 {
        let Some(word) = draw(is_repeat)? else { return Ok(false) };
        layout.write(&word, &mut row);
        is_repeat = !(replace || seen.insert(row.clone()));
        if !is_repeat {
            sink.take(1).copy_from_slice(&row);
        }
    }
    Ok(true)
}

fn small_positions(size: u64, count: usize, replace: bool, rng: &mut Random) -> Result<Vec<u64>> {
    // Without replacement: the start of a shuffle of all positions, storing only those displaced.
    let mut displaced = FxHashMap::default();
    displaced.reserve(if replace { 0 } else { count });
    let mut positions = Vec::with_capacity(count);
    for drawn in 0..count as u64 {
        tick(32)?;
        let low = if replace { 0 } else { drawn };
        let mut pick = Uniform::new(low, size).map_err(|_| answers_changed())?.sample(rng);
        if !replace {
            let front = displaced.get(&drawn).copied().unwrap_or(drawn);
            pick = displaced.insert(pick, front).unwrap_or(pick);
        }
        positions.push(pick);
    }
    Ok(positions)
}

fn large_positions(
    size: &Rank,
    count: usize,
    replace: bool,
    rng: &mut Random,
) -> Result<Vec<Rank>> {
    let size = size.big();
    let (mut positions, mut seen) = (Vec::with_capacity(count), FxHashSet::default());
    while positions.len() < count {
        tick(128 + size.bits() as usize / 8)?;
        let position = Rank::from(random_below(&size, rng));
        if replace || seen.insert(position.clone()) {
            positions.push(position);
        }
    }
    Ok(positions)
}
