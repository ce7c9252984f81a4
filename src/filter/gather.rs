//! Choosing among rows by a bitmap.

use crate::base::kernel::vectorised;
use crate::diagram::Interval;

/// Clears the bit of each value outside the interval. The bitmap has a word for every 64 values.
#[inline]
pub fn keep_where(bitmap: &mut [u64], values: &[i64], interval: Interval) {
    vectorised(
        #[inline(always)]
        move || {
            let bits = |values: &[i64]| {
                (0..values.len())
                    .fold(0, |bits, at| bits | u64::from(interval.contains(values[at])) << at)
            };
            let (whole, rest) = values.as_chunks::<64>();
            for (word, values) in bitmap.iter_mut().zip(whole).filter(|(word, _)| **word != 0) {
                *word &= bits(values);
            }
            if let Some(word) = bitmap.get_mut(whole.len()) {
                *word &= bits(rest);
            }
        },
    );
}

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

/// Writes the rows with these numbers, each XOR `pattern`, which is a row. `out` has room for just those.
pub fn gather(rows: &[u8], numbers: &[u32], pattern: &[u8], out: &mut [u8]) {
    // A fixed length makes a few vector instructions. What passes its row, the next one writes over.
    fn by<const N: usize>(rows: &[u8], numbers: &[u32], pattern: &[u8], out: &mut [u8]) {
        let wide: [u8; N] = std::array::from_fn(|at| pattern.get(at).copied().unwrap_or(0));
        for (place, &number) in numbers.iter().enumerate() {
            let (row, out) =
                (&rows[number as usize * pattern.len()..], &mut out[place * pattern.len()..]);
            match (row.first_chunk::<N>(), out.first_chunk_mut::<N>()) {
                (Some(row), Some(out)) if pattern.len() <= N => {
                    *out = std::array::from_fn(|at| row[at] ^ wide[at])
                }
                _ => out.iter_mut().zip(row).zip(pattern).for_each(|((out, a), b)| *out = a ^ b),
            }
        }
    }
    match pattern.len() {
        ..=16 => by::<16>(rows, numbers, pattern, out),
        17..=32 => by::<32>(rows, numbers, pattern, out),
        _ => by::<64>(rows, numbers, pattern, out),
    }
}
