//! The number of orbits, and uniform ones, from the words that each element leaves as they are.

use num_bigint::BigUint;
use rand::RngExt;
use rustc_hash::FxHashMap;

use super::action::Action;
use super::fixed::{Cycle, Fixed};
use super::group::Group;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::machine::{Random, Word, random_below};

/// Sorted, so that the cycles of elements that look alike correspond.
fn cycles(permutation: &[u32], colours: &[usize]) -> Vec<Cycle> {
    let (mut is_seen, mut cycles) = (vec![false; permutation.len()], Vec::new());
    for (start, &colour) in colours.iter().enumerate() {
        let (mut point, mut length) = (start, 0);
        while !std::mem::replace(&mut is_seen[point], true) {
            (point, length) = (permutation[point] as usize, length + 1);
        }
        cycles.extend((length > 0).then_some(Cycle { length, colour, start }));
    }
    cycles.sort_unstable();
    cycles
}

/// The elements of a group, sorted by their *look*: the lengths and colours of their cycles.
struct Looks {
    colours: Vec<usize>,
    alike: Vec<Vec<usize>>,
}

impl Looks {
    fn new(group: &Group, colours: Vec<usize>) -> Result<Self> {
        let (mut numbers, mut alike) = (FxHashMap::default(), Vec::new());
        for element in 0..group.size {
            let cycles = cycles(group.element(element), &colours);
            let look: Vec<_> = cycles.iter().map(|it| (it.length, it.colour)).collect();
            let number = *numbers.entry(look).or_insert(alike.len());
            alike.resize(alike.len().max(number + 1), Vec::new());
            alike[number].push(element);
            tick(256 + 16 * colours.len())?;
        }
        Ok(Self { colours, alike })
    }
}

pub struct Burnside {
    moves: Looks,
    renamings: Looks,
    /// For each look of a move and of a renaming: their numbers, and the words that such a pair fixes.
    pairs: Vec<([usize; 2], Fixed)>,
    /// The running total of the words fixed by all elements.
    totals: Vec<BigUint>,
}

impl Burnside {
    pub fn new(action: &Action) -> Result<Self> {
        let (shape, group) = (&action.shape, &action.renamings);
        let moves = Looks::new(&action.moves, shape.kinds.clone())?;
        // Items of one colour may stand as often, and at the same positions.
        let least_image = |item| (0..group.size).map(|it| group.element(it)[item] as usize).min();
        let orbits = || (0..group.element(0).len()).filter_map(least_image).collect();
        let renamings = Looks::new(group, shape.copies.clone().unwrap_or_else(orbits))?;
        let mut this = Self { moves, renamings, pairs: Vec::new(), totals: Vec::new() };
        let mut total = BigUint::ZERO;
        for (one, moves) in this.moves.alike.iter().enumerate() {
            for (other, renamings) in this.renamings.alike.iter().enumerate() {
                let [of_move, of_renaming] = this.cycles_of(action, [moves[0], renamings[0]]);
                let fixed = Fixed::new(action, &of_move, (renamings[0], &of_renaming))?;
                total += &fixed.count * (moves.len() * renamings.len());
                this.pairs.push(([one, other], fixed));
                this.totals.push(total.clone());
            }
        }
        Ok(this)
    }

    fn cycles_of(&self, action: &Action, [moved, renamed]: [usize; 2]) -> [Vec<Cycle>; 2] {
        [
            cycles(action.moves.element(moved), &self.moves.colours),
            cycles(action.renamings.element(renamed), &self.renamings.colours),
        ]
    }

    pub fn orbits(&self, action: &Action) -> BigUint {
        &self.totals[self.totals.len() - 1] / action.size()
    }

    /// A uniform pair of an element and a word that it fixes lies in a uniform orbit (Dixon and Wilf).
    pub fn draw(&self, action: &Action, rng: &mut Random) -> Result<Word> {
        let drawn = random_below(&self.totals[self.totals.len() - 1], rng);
        let ([one, other], fixed) = &self.pairs[self.totals.partition_point(|it| *it <= drawn)];
        let [moved, renamed] = [&self.moves.alike[*one], &self.renamings.alike[*other]]
            .map(|alike| alike[rng.random_range(0..alike.len())]);
        let [of_move, of_renaming] = self.cycles_of(action, [moved, renamed]);
        let mut digits = vec![0; action.shape.length()];
        let firsts = fixed.draw(action, &of_move, (renamed, &of_renaming), rng)?;
        for (cycle, mut digit) in of_move.iter().zip(firsts) {
            let mut position = cycle.start;
            for _ in 0..cycle.length {
                digits[position] = digit;
                let next = action.moves.element(moved)[position] as usize;
                (position, digit) = (next, action.carried(renamed, [position, next], digit));
            }
        }
        Ok(digits)
    }
}
