//! Sets of small numbers, a bit for each.

use crate::base::kernel::vectorised;

/// Makes a bitmap with so many ones.
pub fn fill_ones(bitmap: &mut Vec<u64>, count: usize) {
    bitmap.clear();
    bitmap.resize(count / 64, u64::MAX);
    bitmap.extend((!count.is_multiple_of(64)).then(|| (1 << (count % 64)) - 1));
}

pub fn count_ones(bitmap: &[u64]) -> usize {
    let mut count = 0;
    vectorised(
        #[inline(always)]
        || count = bitmap.iter().map(|word| word.count_ones() as usize).sum(),
    );
    count
}

/// Writes the places of the ones to the start of `places`, and returns how many there are.
pub fn list_ones(bitmap: &[u64], places: &mut Vec<u32>) -> usize {
    // Where ones are sparse, a branch on each would be guessed wrong. So words are first packed
    // without the empty ones, and each writes four places, needed or not.
    let (mut count, room) = (0, 64 * bitmap.len() + 4);
    places.resize(places.len().max(room), 0);
    vectorised(
        #[inline(always)]
        || {
            for (first, words) in (0..).step_by(64 * 64).zip(bitmap.chunks(64)) {
                let mut filled =
                    (0..words.len()).fold(0u64, |bits, at| bits | u64::from(words[at] != 0) << at);
                while filled != 0 {
                    let at = filled.trailing_zeros();
                    let (mut word, mut next) = (words[at as usize], count);
                    (count, filled) = (count + word.count_ones() as usize, filled & (filled - 1));
                    while next < count {
                        for place in &mut places[next..next + 4] {
                            *place = first + 64 * at + word.trailing_zeros();
                            word &= word.wrapping_sub(1);
                        }
                        next += 4;
                    }
                }
            }
        },
    );
    count
}
