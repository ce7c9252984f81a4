//! The images of a word of digits under all the elements of a group at once.
//!
//! As many digits of an image as fit are packed into one number, its *window*, with the first digit
//! highest. So images are compared in vectors, and only those that tie are read digit by digit.

use std::cmp::Ordering;
use std::sync::Arc;

use super::group::Group;
use super::shape::Shape;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::vectorised;
use crate::machine::Word;

/// Windows are compared this many at a time.
const LANES: usize = 8;
/// A window leaves the sign bit clear.
const WINDOW_BITS: usize = 63;

/// An element is a renaming with a move, since the two commute.
#[derive(Clone)]
pub struct Action {
    pub shape: Shape,
    /// The image of x under the move p is `x[p]`.
    pub(super) moves: Arc<Group>,
    /// Of items.
    pub(super) renamings: Arc<Group>,
    /// Whether a digit is the same digit in every image.
    pub(super) keeps_digits: bool,
    bits: usize,
    /// The number of digits in a window.
    window: usize,
    /// By position and move, how far its digit lands from the top of the window. The rows are filled
    /// up to whole vectors with the identity.
    shifts: Arc<[u8]>,
    lanes: usize,
}

#[derive(Default)]
pub struct Scratch {
    pub(super) digits: Word,
    renamed: Word,
    images: Vec<i64>,
    ties: Vec<usize>,
}

/// Adds a digit to each window, or takes it out again.
#[inline(always)]
fn toggle(images: &mut [i64], shifts: &[u8], top: u64) {
    for (image, &shift) in images.iter_mut().zip(shifts) {
        *image ^= top.wrapping_shr(shift.into()) as i64;
    }
}

/// The digit that more than half the positions have, if there is one.
fn majority(digits: &[u32]) -> u32 {
    let vote = |(leader, lead): (u32, i64), &digit: &u32| {
        let leader = if lead == 0 { digit } else { leader };
        (leader, lead + if digit == leader { 1 } else { -1 })
    };
    digits.iter().fold((0, 0), vote).0
}

impl Action {
    /// Both groups map the shape to itself.
    pub fn new(shape: Shape, moves: Group, renamings: Group) -> Result<Self> {
        let (length, lanes) = (shape.length(), moves.size.next_multiple_of(LANES));
        let most = shape.alphabets.iter().map(|it| it.items.len()).max().unwrap_or(0);
        let bits = (most.max(2) - 1).ilog2() as usize + 1;
        let (mut shifts, mut is_twisted) = (vec![WINDOW_BITS as u8; length * lanes], false);
        for lane in 0..lanes {
            let sources = moves.element(if lane < moves.size { lane } else { 0 });
            for (target, &source) in sources.iter().enumerate() {
                is_twisted |= shape.kinds[target] != shape.kinds[source as usize];
                if target < WINDOW_BITS / bits {
                    shifts[source as usize * lanes + lane] = (target * bits) as u8;
                }
            }
            tick(2 * length)?;
        }
        // Between pools that have their items in different orders, a digit depends on where it lands.
        let window = if is_twisted { 0 } else { length.min(WINDOW_BITS / bits) };
        if is_twisted {
            shifts.fill(WINDOW_BITS as u8);
        }
        Ok(Self {
            keeps_digits: renamings.size == 1 && !is_twisted,
            shape,
            moves: moves.into(),
            renamings: renamings.into(),
            bits,
            window,
            shifts: shifts.into(),
            lanes,
        })
    }

    pub fn size(&self) -> usize {
        self.moves.size * self.renamings.size
    }

    /// How many windows a word has. That of the identity is the first.
    pub(super) fn images(&self) -> usize {
        self.lanes * self.renamings.size
    }

    /// What a digit becomes on its way from one position to another.
    #[inline(always)]
    pub(super) fn carried(&self, renaming: usize, [from, to]: [usize; 2], digit: u32) -> u32 {
        if self.keeps_digits || (renaming == 0 && from == to) {
            return digit;
        }
        let item = self.shape.alphabet(from).items[digit as usize];
        self.shape.alphabet(to).digit_of_item(self.renamings.element(renaming)[item as usize])
    }

    /// A digit of an image. The digits that are not given count as 0.
    #[inline]
    fn digit_of(&self, image: usize, digits: &[u32], position: usize) -> u32 {
        let source = self.moves.element(image % self.lanes)[position] as usize;
        digits.get(source).map_or(0, |&it| self.carried(image / self.lanes, [source, position], it))
    }

    #[inline(always)]
    fn at_top(&self, digit: u32) -> u64 {
        u64::from(digit) << (WINDOW_BITS - self.bits)
    }

    #[inline(always)]
    fn shifts_of(&self, position: usize) -> &[u8] {
        &self.shifts[position * self.lanes..][..self.lanes]
    }

    /// Adds the digit at this position to all the images, or takes it out again.
    #[inline(always)]
    pub(super) fn toggle(&self, images: &mut [i64], position: usize, digit: u32) {
        for renaming in 0..self.renamings.size {
            let top = self.at_top(self.carried(renaming, [position; 2], digit));
            toggle(&mut images[renaming * self.lanes..], self.shifts_of(position), top);
        }
    }

    /// Whether no word that begins with these digits is the greatest of its orbit. `images` are those
    /// of all the digits but the last.
    #[inline(always)]
    pub(super) fn is_beaten(&self, images: &[i64], digits: &[u32]) -> bool {
        let (position, digit) = (digits.len() - 1, digits[digits.len() - 1]);
        let shifts = self.shifts_of(position);
        let own = images[0] ^ (self.at_top(digit) >> shifts[0]) as i64;
        let is_inside = position < self.window;
        // Inside the window, the word's own later digits may still be anything.
        let bar = if is_inside { own | i64::MAX >> (digits.len() * self.bits) } else { own - 1 };
        for renaming in 0..self.renamings.size {
            let top = self.at_top(self.carried(renaming, [position; 2], digit));
            let with_digit = |image: i64, shift: u8| image ^ top.wrapping_shr(shift.into()) as i64;
            let blocks = images[renaming * self.lanes..].as_chunks::<LANES>().0.iter();
            for (number, (block, shifts)) in blocks.zip(shifts.as_chunks::<LANES>().0).enumerate() {
                let window = |lane: usize| with_digit(block[lane], shifts[lane]);
                if (0..LANES).fold(0, |signs, lane| signs | (bar - window(lane))) >= 0 {
                    continue;
                }
                let first = number * LANES;
                let beats = |lane: usize| match window(lane).cmp(&own) {
                    Ordering::Equal => self.wins_tie(renaming * self.lanes + first + lane, digits),
                    order => order.is_gt(),
                };
                if is_inside || (0..LANES.min(self.moves.size - first)).any(beats) {
                    return true;
                }
            }
        }
        false
    }

    #[inline(never)]
    fn wins_tie(&self, image: usize, digits: &[u32]) -> bool {
        let rest = (self.window..digits.len()).map(|at| self.digit_of(image, digits, at));
        image > 0 && rest.gt(digits[self.window..].iter().copied())
    }

    /// Turns the digits of `scratch` into their greatest image. Returns how many elements give that.
    pub(super) fn raise(&self, scratch: &mut Scratch) -> Result<usize> {
        let Scratch { digits, renamed, images, ties } = scratch;
        images.resize(self.images(), 0);
        let best = vectorised(
            #[inline(always)]
            || {
                for (renaming, images) in images.chunks_exact_mut(self.lanes).enumerate() {
                    renamed.clone_from(digits);
                    for (at, digit) in renamed.iter_mut().enumerate().filter(|_| renaming > 0) {
                        *digit = self.carried(renaming, [at; 2], *digit);
                    }
                    self.fill_windows(renamed, images, ties);
                }
                let best = images.iter().copied().fold(0, i64::max);
                ties.clear();
                for (number, block) in images.as_chunks::<LANES>().0.iter().enumerate() {
                    if block.contains(&best) {
                        let tied = (number * LANES..).zip(block).filter(|it| *it.1 == best);
                        ties.extend(tied.map(|it| it.0));
                    }
                }
                best
            },
        );
        if self.lanes > self.moves.size {
            ties.retain(|image| image % self.lanes < self.moves.size);
        }
        tick(32 + (4 + images.len() / 4) * digits.len())?;
        renamed.clear();
        let field = |at: usize| (best << 1 << (at * self.bits)) as u64 >> (64 - self.bits);
        renamed.extend((0..self.window).map(|at| field(at) as u32));
        for position in self.window..digits.len() {
            let digit = |&image: &usize| self.digit_of(image, digits, position);
            let most = ties.iter().map(digit).max().unwrap_or(0);
            ties.retain(|image| digit(image) == most);
            renamed.push(most);
            tick(8 * ties.len())?;
        }
        std::mem::swap(digits, renamed);
        Ok(ties.len())
    }

    /// A word of one digit is its own image, so only the positions that have another take work.
    #[inline(always)]
    fn fill_windows(&self, digits: &[u32], images: &mut [i64], others: &mut Vec<usize>) {
        let (usual, mut count) = (majority(digits), 0);
        others.resize(digits.len() + 1, 0);
        for (position, &digit) in digits.iter().enumerate() {
            others[count] = position;
            count += usize::from(digit != usual);
        }
        let top = self.at_top(usual);
        let plain = (0..self.window).fold(0, |all, at| all | top >> (at * self.bits)) as i64;
        // A block stays in registers while all the positions are added to it.
        let (blocks, rest) = images.as_chunks_mut::<{ 4 * LANES }>();
        let change = |position: usize| self.at_top(digits[position] ^ usual);
        for (number, out) in blocks.iter_mut().enumerate() {
            let mut block = [plain; 4 * LANES];
            for &position in &others[..count] {
                let shifts = &self.shifts_of(position).as_chunks::<{ 4 * LANES }>().0[number];
                toggle(&mut block, shifts, change(position));
            }
            *out = block;
        }
        rest.fill(plain);
        for &position in others[..count].iter().filter(|_| !self.lanes.is_multiple_of(4 * LANES)) {
            toggle(rest, &self.shifts_of(position)[self.lanes - rest.len()..], change(position));
        }
    }

    /// Turns a word of the family into the representative of its orbit.
    pub fn make_canonical(&self, word: &mut Word, scratch: &mut Scratch) -> Result<()> {
        self.shape.read(word, &mut scratch.digits);
        self.raise(scratch).map(|_| self.shape.write(&scratch.digits, word))
    }
}
