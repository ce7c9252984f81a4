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
