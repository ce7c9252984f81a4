//! Uniform samples of a selection.

use rand::distr::{Distribution, Uniform};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scattered::Ranks;
use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{Layout, Sink, Slice};
use crate::machine::{Draws, Random, Sampler, random_below};
use crate::plan::samples::draws_words;

/// The most memory that `sample` takes for each draw, beside its row.
pub fn bytes_per_draw(selection: &Slice, replace: bool, layout: Layout) -> Result<usize> {
    // A hash table has up to 2.3 slots for an entry, and half as many again while it grows.
    let bits = selection.list.log2_size()?.map_or(0.0, |size| size.high);
    let (kept, remembered) = match bits < 63.0 && selection.list.outline().is_predictable() {
        true => (8, 40),
        false => (128 + bits as usize / 4, 128 + layout.row_bytes().max(bits as usize / 8)),
    };
    Ok(kept + if replace { 0 } else { remembered })
}

/// Draws `count` objects, of which only a list with conditions may have too few. Either writes their rows and returns `None`,
/// or returns their positions for the caller to unrank.
pub fn sample(
    selection: &Slice,
    count: usize,
    replace: bool,
    rng: &mut Random,
    layout: Layout,
    out: &mut [u8],
) -> Result<Option<Ranks>> {
    if draws_words(selection)?
        && let Some(draw) = selection.list.sampler(Draws { count, are_distinct: !replace })?
        && draw_rows(count, replace, layout, out, (draw, rng))?
    {
        return Ok(None);
    }
    let size = selection.size()?;
    if size < (if replace { count.min(1) } else { count }).into() {
        let (size, hint) = (size.saturated(), "; pass replace=True to allow repeats");
        let hint = if size > 0 { hint } else { "" };
        return Err(Error::Invalid(format!(
            "cannot sample {count} objects from this family, which has {size}{hint}"
        )));
    }
    draw_positions(&size, count, replace, rng).map(Some)
}

/// Uniform positions below a size, which has enough of them.
pub fn draw_positions(size: &Rank, count: usize, replace: bool, rng: &mut Random) -> Result<Ranks> {
    Ok(match size.to_u64() {
        Some(size) => Ranks::Small(small_positions(size, count, replace, rng)?),
        None => Ranks::Any(large_positions(size, count, replace, rng)?),
    })
}

/// `false` if the sampler gives up.
fn draw_rows(
    count: usize,
    replace: bool,
    layout: Layout,
    out: &mut [u8],
    (mut draw, rng): (Sampler<'_>, &mut Random),
) -> Result<bool> {
    let mut sink = Sink::new(out, layout.row_bytes(), count);
    let (mut seen, mut row) = (FxHashSet::default(), vec![0; layout.row_bytes()]);
    while sink.wanted > 0 {
        let Some(word) = draw(rng)? else { return Ok(false) };
        layout.write(&word, &mut row);
        if replace || seen.insert(row.clone()) {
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
        let mut pick = Uniform::new(low, size).map_err(|_| Error::answers_changed())?.sample(rng);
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
