//! Whole subtrees of packed bit necklaces, which take fewer tests than their steps do.
//!
//! A word whose leading ones outrun all its other runs is a necklace, and one whose ones fall short is
//! none. Only a tie needs rotations, and then the word has no children.

use super::beads::Packed;

/// Subtrees are listed for prefixes up to this long.
const LONGEST: u32 = 16;

/// Of a prefix, by its length and its ones.
const ARRANGEMENTS: [[u16; LONGEST as usize + 1]; LONGEST as usize + 1] = {
    let (mut table, mut cell) = ([[1; LONGEST as usize + 1]; LONGEST as usize + 1], 0);
    while cell < table.len() * table.len() {
        let (length, ones) = (cell / table.len(), cell % table.len());
        if 0 < ones && ones < length {
            table[length][ones] = table[length - 1][ones - 1] + table[length - 1][ones];
        }
        cell += 1;
    }
    table
};

/// The runs of ones after a sorted prefix.
#[derive(Clone, Copy, Default)]
struct BeadRuns {
    first: u32,
    longest: u32,
    /// Where the longest ones start.
    rivals: u64,
}

fn bit(position: u32) -> u64 {
    1 << 63 >> position
}

impl BeadRuns {
    fn of(suffix: u64, start: u32) -> Self {
        let (mut runs, mut starts) =
            (Self { first: suffix.unbounded_shl(start).leading_ones(), ..Self::default() }, suffix);
        while starts != 0 {
            (runs.longest, runs.rivals) = (runs.longest + 1, starts);
            starts &= starts << 1;
        }
        runs
    }

    /// With a run of this length in front, which starts at this bit.
    #[inline(always)]
    fn after(self, first: u32, start: u64) -> Self {
        let kept = if first <= self.longest { self.rivals } else { 0 };
        let rivals = kept | if first >= self.longest { start } else { 0 };
        Self { first, longest: first.max(self.longest), rivals }
    }
}

struct Lister<'a> {
    length: u32,
    strictly: bool,
    words: &'a mut Vec<u64>,
}

impl Lister<'_> {
    /// The children of a word from the one with `from` zeros in its prefix, and then the word.
    fn list(&mut self, word: u64, [ones, zeros]: [u32; 2], from: u32, runs: BeadRuns) {
        // No necklace ends in a one.
        for passed in from..=zeros - u32::from(ones + zeros == self.length) {
            let moved = bit(ones - 1 + passed);
            let child = word ^ bit(ones - 1) ^ moved;
            let runs = runs.after(if passed == zeros { runs.first + 1 } else { 1 }, moved);
            if ones - 1 > runs.longest {
                self.list(child, [ones - 1, passed], 1, runs);
            } else if ones - 1 == runs.longest
                && Packed::<1>::beats(child, self.length as usize, runs.rivals, self.strictly)
            {
                self.words.push(child);
            } else {
                break;
            }
        }
        self.words.push(word);
    }
}

/// Adds the words that follow this one as far as its parent, if they cannot be more than `room`.
pub fn rest_of_parent(
    word: u64,
    length: u32,
    strictly: bool,
    room: usize,
    words: &mut Vec<u64>,
) -> bool {
    let ones = word.leading_ones();
    let rise = ones + (word << ones).leading_zeros();
    if rise >= length.min(LONGEST) {
        return false;
    }
    let end = (rise + 1 + (word << rise << 1).leading_zeros()).min(length);
    if end > LONGEST || ARRANGEMENTS[end as usize][ones as usize + 1] as usize > room {
        return false;
    }
    let (parent, suffix) = (word ^ bit(ones) ^ bit(rise), word & u64::MAX >> end);
    let mut lister = Lister { length, strictly, words };
    lister.list(parent, [ones + 1, end - ones - 1], rise - ones + 1, BeadRuns::of(suffix, end));
    true
}
