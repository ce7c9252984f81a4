//! Single steps in cool-lex order, on a plain word. See [`crate::order::Scuts`] for the tree.

use crate::list::Parts;
use crate::machine::{Slope, Word};

/// The length of the non-increasing prefix.
pub fn sorted_prefix<T: Copy + Ord>(word: &[T]) -> usize {
    const LANES: usize = 32;
    let mut start = 0;
    // Whole blocks are tested without an early exit, which the compiler turns into vector code.
    while let Some(block) = word[start..].first_chunk::<{ LANES + 1 }>()
        && (0..LANES).fold(true, |sorted, i| sorted & (block[i] >= block[i + 1]))
    {
        start += LANES;
    }
    let increase = word[start..].windows(2).position(|pair| pair[0] < pair[1]);
    increase.map_or(word.len(), |offset| start + offset + 1)
}

/// Turns the sorted word, which is last, into the first: its final symbol moves as far left as it may.
pub fn wrap_to_first(sorted: &mut [u32], slope: Slope) {
    let Some(&least) = sorted.last() else { return };
    let mut height = slope.rise(least);
    let mut target = 0;
    while height < 0 && target + 1 < sorted.len() {
        height += slope.rise(sorted[target]);
        target += 1;
    }
    sorted[target..].rotate_right(1);
}

/// Turns a word into the one before it. The first becomes the last, and `false` is returned.
pub fn retreat<T: Copy + Ord + Into<u32>>(word: &mut [T], slope: Slope) -> bool {
    let Ok(has_moved) = retreat_by(word, |word, from, prefix| {
        Ok::<_, std::convert::Infallible>(make_last_scut(&mut word[..prefix], from, slope))
    });
    has_moved
}

/// The same for any bubble language. `make_last_scut(word, from, prefix)` makes the last scut of the
/// sorted prefix that gives a member and whose head stands at `from` or later, if there is one.
pub fn retreat_by<T: Copy + Ord, E>(
    word: &mut [T],
    mut make_last_scut: impl FnMut(&mut [T], usize, usize) -> Result<bool, E>,
) -> Result<bool, E> {
    let mut prefix = sorted_prefix(word);
    let mut heads_from = 0;
    while !make_last_scut(word, heads_from, prefix)? {
        if prefix == word.len() {
            return Ok(false);
        }
        // The same head with a longer tail comes just before, if there is room for one.
        word.swap(prefix - 1, prefix);
        if prefix >= 2 && word[prefix - 2] < word[prefix - 1] {
            return Ok(true);
        }
        // Otherwise the head is home, and smaller heads of the longer prefix are tried.
        heads_from = prefix;
        prefix += sorted_prefix(&word[prefix..]);
    }
    Ok(true)
}

/// Makes the last valid scut of a sorted word whose head stands at `from` or later, if any.
fn make_last_scut<T: Copy + Ord + Into<u32>>(sorted: &mut [T], from: usize, slope: Slope) -> bool {
    let run_end = |start: usize| start + sorted[start..].partition_point(|&s| s == sorted[start]);
    let (mut height, mut start) = (0, 0);
    while slope != Slope::FREE && start < sorted.len() {
        let end = run_end(start);
        height += slope.rise(sorted[start].into()) * (end - start) as i64;
        start = end;
    }
    let mut start = from;
    while start < sorted.len() {
        let end = run_end(start);
        // Without its head the prefix may end below zero; the tail takes the zeros that cause it.
        let deficit = slope.rise(sorted[start].into()) - height;
        let tail =
            if deficit > 0 { (deficit as usize).div_ceil(slope.fall.max(1) as usize) } else { 0 };
        if end + tail < sorted.len() {
            let (head, place) = (sorted[start], sorted.len() - 1 - tail);
            sorted.copy_within(end..=place, end - 1);
            sorted[place] = head;
            return true;
        }
        start = end;
    }
    false
}

/// The word at which a traversal of the part of `plain` ends, as it appears if it is not mirrored or in
/// positions. `backward` is the direction in the plain list.
pub fn final_word(plain: Word, parts: Parts, backward: bool) -> Word {
    let mut sorted = plain;
    sorted.sort_unstable_by(|a, b| b.cmp(a));
    if backward {
        wrap_to_first(&mut sorted, parts.slope);
    } else if parts.reversed {
        retreat(&mut sorted, parts.slope);
    }
    sorted.iter().map(|symbol| symbol ^ u32::from(parts.transform.complement)).collect()
}
