//! Words under test for being necklaces. Their symbols are *levels*, which run against the symbols of
//! the family. So a necklace is the greatest of its rotations, and the sorted word is one.

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::machine::Word;
use crate::order::coollex::steps;

pub trait Beads: Send + Sync + Sized {
    fn length(&self) -> usize;
    fn at(&self, position: usize) -> u32;
    /// The length of the non-increasing prefix.
    fn sorted_prefix(&self) -> usize;
    /// How many of the first `sorted` levels are above this one.
    fn count_above(&self, level: u32, sorted: usize) -> usize;
    /// Takes a level out, and puts it back further left.
    fn shift(&mut self, source: usize, target: usize);
    /// Whether that would give a necklace; `strictly`, one that repeats no shorter word.
    fn allows_shift(&mut self, source: usize, target: usize, strictly: bool) -> Result<bool>;
}

/// The period of `word` if it is its own greatest rotation (Duval's scan).
pub fn period_if_greatest(word: &[u32]) -> Option<usize> {
    let mut period = 1;
    for (position, &level) in word.iter().enumerate().skip(1) {
        let earlier = word[position - period];
        if level > earlier {
            return None;
        }
        period = if level < earlier { position + 1 } else { period };
    }
    word.len().is_multiple_of(period).then_some(period)
}

pub fn is_greatest(word: &[u32], strictly: bool) -> Result<bool> {
    tick(16 + word.len())?;
    Ok(word.is_empty()
        || period_if_greatest(word).is_some_and(|period| !strictly || period == word.len()))
}

/// Where the greatest rotation of `word` starts, by elimination between two candidates.
pub fn greatest_rotation(word: &[u32]) -> usize {
    let length = word.len();
    let at = |position: usize| word[if position < length { position } else { position - length }];
    let (mut best, mut rival, mut matched) = (0, 1, 0);
    while rival < length && matched < length {
        match at(best + matched).cmp(&at(rival + matched)) {
            std::cmp::Ordering::Equal => matched += 1,
            std::cmp::Ordering::Greater => (rival, matched) = (rival + matched + 1, 0),
            std::cmp::Ordering::Less => {
                best = rival.max(best + matched + 1);
                (rival, matched) = (best + 1, 0);
            }
        }
    }
    best
}

impl Beads for Word {
    fn length(&self) -> usize {
        self.len()
    }

    fn at(&self, position: usize) -> u32 {
        self[position]
    }

    fn sorted_prefix(&self) -> usize {
        steps::sorted_prefix(self)
    }

    fn count_above(&self, level: u32, sorted: usize) -> usize {
        self[..sorted].partition_point(|&other| other > level)
    }

    fn shift(&mut self, source: usize, target: usize) {
        self[target..=source].rotate_right(1);
    }

    fn allows_shift(&mut self, source: usize, target: usize, strictly: bool) -> Result<bool> {
        self.shift(source, target);
        let is_member = is_greatest(self, strictly);
        self[target..=source].rotate_left(1);
        is_member
    }
}

/// Levels of `BITS` bits from the top of a machine word down. The highest level has all its bits set,
/// and is not the only one.
#[derive(Clone, Copy)]
pub struct Packed<const BITS: usize> {
    pub word: u64,
    length: usize,
}

impl<const BITS: usize> Packed<BITS> {
    pub const TOP: u32 = (1 << BITS) - 1;
    /// The first bit of every level.
    const STARTS: u64 = {
        let (mut starts, mut place) = (0, 0);
        while place < 64 {
            (starts, place) = (starts | 1 << 63 >> place, place + BITS);
        }
        starts
    };

    /// `None` unless they fit. The levels are those below `classes`, and are raised to the top.
    pub fn new(levels: &[u32], classes: usize) -> Option<Self> {
        let fits = (2..=1 << BITS).contains(&classes) && levels.len() * BITS <= 64;
        fits.then(|| {
            let raised =
                levels.iter().map(|level| u64::from(level + Self::TOP + 1 - classes as u32));
            let word = raised.zip(1..).map(|(level, count)| level << (64 - BITS * count)).sum();
            Self { word, length: levels.len() }
        })
    }

    /// Only rotations that start with as long a run of the highest level can compete, and there are few.
    #[inline(always)]
    fn is_greatest(self, strictly: bool) -> bool {
        let (word, bits) = (self.word, self.length * BITS);
        let run = word.leading_ones() as usize / BITS * BITS;
        if run == 0 || self.at(self.length - 1) == Self::TOP {
            return false;
        }
        // Where 1, 2, 4... ones in a row start; two such runs make one of any length.
        let mut runs = [word; 6];
        (1..6).for_each(|power| {
            runs[power] = runs[power - 1] & runs[power - 1] << (1 << (power - 1))
        });
        let power = run.ilog2() as usize;
        let rivals = runs[power] & runs[power] << (run - (1 << power)) & Self::STARTS >> BITS;
        // Two starts in a row are those of a longer run.
        rivals & rivals << BITS == 0 && Self::beats(word, bits, rivals, strictly)
    }

    /// Whether a word of so many bits is no less than its rotations that start at these.
    #[inline(always)]
    pub fn beats(word: u64, bits: usize, mut rivals: u64, strictly: bool) -> bool {
        while rivals != 0 {
            let shift = 63 - rivals.trailing_zeros() as usize;
            let rotation = (word << shift | word >> (bits - shift)) & u64::MAX << (64 - bits);
            if rotation > word || (strictly && rotation == word) {
                return false;
            }
            rivals &= rivals - 1;
        }
        true
    }
}

impl<const BITS: usize> Beads for Packed<BITS> {
    #[inline(always)]
    fn length(&self) -> usize {
        // Saying so spares the checks on shifts.
        self.length.min(64 / BITS)
    }

    #[inline(always)]
    fn at(&self, position: usize) -> u32 {
        (self.word << (BITS * position) >> (64 - BITS)) as u32
    }

    #[inline(always)]
    fn sorted_prefix(&self) -> usize {
        // Where the next level is higher, found from the last bit of each level to its first.
        let (word, next) = (self.word, self.word << BITS);
        let rises =
            (0..BITS).fold(0, |lower: u64, _| (!word & next) | (!(word ^ next) & lower << 1));
        ((rises & Self::STARTS).leading_zeros() as usize / BITS + 1).min(self.length)
    }

    #[inline(always)]
    fn count_above(&self, level: u32, sorted: usize) -> usize {
        match BITS {
            1 => self.word.leading_ones() as usize * usize::from(level == 0),
            _ => (0..sorted).take_while(|&position| self.at(position) > level).count(),
        }
    }

    #[inline(always)]
    fn shift(&mut self, source: usize, target: usize) {
        let from = |position: usize| u64::MAX.unbounded_shr((BITS * position) as u32);
        let (span, moved) = (from(target) ^ from(source + 1), from(source) ^ from(source + 1));
        let inside = (self.word & (span ^ moved)) >> BITS
            | (self.word & moved) << (BITS * (source - target));
        self.word = self.word & !span | inside;
    }

    #[inline(always)]
    fn allows_shift(&mut self, source: usize, target: usize, strictly: bool) -> Result<bool> {
        let mut shifted = *self;
        shifted.shift(source, target);
        Ok(shifted.is_greatest(strictly))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree_with_the_definition<const BITS: usize>(classes: u32, longest: u32) {
        for (length, number) in
            (1..=longest).flat_map(|n| (0..classes.pow(n)).map(move |it| (n, it)))
        {
            let word: Word =
                (0..length).map(|place| number / classes.pow(place) % classes).collect();
            let rotation = |start: usize| [&word[start..], &word[..start]].concat();
            let greatest = (0..word.len()).map(rotation).max().unwrap();
            let is_member = [word == greatest, (1..word.len()).all(|start| rotation(start) < word)];
            assert_eq!(rotation(greatest_rotation(&word)), greatest);
            assert_eq!(
                [false, true].map(|strictly| is_greatest(&word, strictly).unwrap()),
                is_member
            );
            if greatest[0] == classes - 1 && word.iter().any(|&level| level != greatest[0]) {
                let packed = Packed::<BITS>::new(&word, classes as usize).unwrap();
                assert_eq!([false, true].map(|strictly| packed.is_greatest(strictly)), is_member);
                assert_eq!(packed.sorted_prefix(), word.sorted_prefix());
            }
        }
    }

    #[test]
    fn all_the_routines_agree_with_the_definition() {
        agree_with_the_definition::<1>(2, 13);
        agree_with_the_definition::<2>(3, 9);
        agree_with_the_definition::<3>(6, 5);
        agree_with_the_definition::<4>(11, 4);
    }
}
