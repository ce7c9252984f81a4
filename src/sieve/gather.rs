//! Choosing among rows by a bitmap.

use crate::rows::vectorised;

/// Clears the bit of each value that fails. The bitmap has a word for every 64 values.
#[inline]
pub fn keep_where(bitmap: &mut [u64], values: &[i64], passes: impl Fn(i64) -> bool) {
    vectorised(
        #[inline(always)]
        move || {
            let bits = |values: &[i64]| {
                (0..values.len()).fold(0, |bits, at| bits | u64::from(passes(values[at])) << at)
            };
            let (whole, rest) = values.as_chunks::<64>();
            for (word, values) in bitmap.iter_mut().zip(whole) {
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

/// Makes `places` those of the ones.
pub fn list_ones(bitmap: &[u64], places: &mut Vec<u32>) {
    places.clear();
    for (first, mut word) in (0..).step_by(64).zip(bitmap.iter().copied()) {
        while word != 0 {
            places.push(first + word.trailing_zeros());
            word &= word - 1;
        }
    }
}

/// Copies the rows with these numbers to `out`, and may spoil what follows them there.
pub fn gather(rows: &[u8], row_bytes: usize, numbers: &[u32], out: &mut [u8]) {
    // A copy of a fixed length is no call. What it writes past its row, the next one writes over.
    fn by<const N: usize>(rows: &[u8], row_bytes: usize, numbers: &[u32], out: &mut [u8]) {
        for (place, &number) in numbers.iter().enumerate() {
            let (row, out) = (&rows[number as usize * row_bytes..], &mut out[place * row_bytes..]);
            match (row.first_chunk::<N>(), out.first_chunk_mut::<N>()) {
                (Some(row), Some(out)) if row_bytes <= N => *out = *row,
                _ => out[..row_bytes].copy_from_slice(&row[..row_bytes]),
            }
        }
    }
    match row_bytes {
        ..=16 => by::<16>(rows, row_bytes, numbers, out),
        17..=32 => by::<32>(rows, row_bytes, numbers, out),
        _ => by::<64>(rows, row_bytes, numbers, out),
    }
}
