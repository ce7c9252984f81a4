//! The words that one element leaves as they are.
//!
//! Along a cycle of its move, each digit is the renaming of the one before. So such a word is known by
//! the first digit of each cycle, and that must come back to itself: it lies in a *ring* of the
//! renaming whose length divides that of the cycle.

use std::ops::Range;

use num_bigint::BigUint;
use rand::RngExt;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::action::Action;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::families::{selections, subsets};
use crate::formula::{ClosedForm, Rank};
use crate::list::{AnyList, Order};
use crate::machine::{Caps, Random, Word, random_below};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cycle {
    pub length: usize,
    pub colour: usize,
    pub start: usize,
}

/// The number of a renaming, and its rings.
type Renaming<'a> = (usize, &'a [Cycle]);

/// Cycles of one length and colour.
struct Bundle {
    cycles: Range<usize>,
    length: usize,
    top: usize,
}

impl Bundle {
    /// The ways to share a sum among the first digits, each as a cycle for every unit.
    fn shares(&self, sum: usize) -> Result<AnyList> {
        match (self.cycles.len(), self.top) {
            (items, ..=1) => subsets(items, sum),
            (items, cap) => Ok(selections(Caps::Uniform { items, cap }, sum, Order::Lex)?.0),
        }
    }
}

/// One choice in making a word. For a sum, it is what the first digits of a bundle add up to. For an
/// arrangement, it is how many cycles of a bundle get the items of a ring.
struct Layer {
    bundle: usize,
    ring: Option<usize>,
    /// The most that later layers add to the sum, or that later rings fill.
    later: usize,
}

/// For a sum, that alone. For an arrangement, the cycles that are left of each bundle, and then the
/// positions that the present ring has filled.
type State = Vec<usize>;

#[derive(Default)]
pub struct Fixed {
    pub count: BigUint,
    bundles: Vec<Bundle>,
    /// There are none if each cycle is free of the others.
    layers: Vec<Layer>,
    /// Before each layer and after the last, the ways to finish from each state.
    ways: Vec<FxHashMap<State, BigUint>>,
    /// By bundle and sum, the ways to share that among the first digits.
    shares: FxHashMap<(usize, usize), AnyList>,
}

/// The digits that a cycle can begin with.
fn first_digits(action: &Action, cycle: Cycle, renaming: usize) -> Word {
    let comes_back = |&digit: &u32| {
        let step = |&digit: &u32| Some(action.carried(renaming, [cycle.start; 2], digit));
        let mut later = std::iter::successors(step(&digit), step).take(cycle.length);
        later.position(|it| it == digit).is_some_and(|at| cycle.length.is_multiple_of(at + 1))
    };
    (0..=action.shape.top(cycle.start)).filter(comes_back).collect()
}

impl Fixed {
    pub fn new(action: &Action, cycles: &[Cycle], (renaming, rings): Renaming<'_>) -> Result<Self> {
        let (shape, mut this) = (&action.shape, Self::default());
        for alike in cycles.chunk_by(|a, b| (a.length, a.colour) == (b.length, b.colour)) {
            let first = this.bundles.last().map_or(0, |it| it.cycles.end);
            let (length, top) = (alike[0].length, shape.top(alike[0].start) as usize);
            this.bundles.push(Bundle { cycles: first..first + alike.len(), length, top });
        }
        let room = |bundle: &Bundle| bundle.cycles.len() * bundle.length * bundle.top;
        let (bundles, mut later) = (&this.bundles, this.bundles.iter().map(room).sum::<usize>());
        let has_sum = |sum| shape.sums.iter().any(|it| (it[0]..=it[1]).contains(&sum));
        let is_free = shape.sums.iter().map(|it| it[1] + 1 - it[0]).sum::<usize>() > later;
        if shape.copies.is_some() {
            later = rings.iter().map(|it| it.length * it.colour).sum();
            for (number, ring) in rings.iter().enumerate() {
                later -= ring.length * ring.colour;
                let layer = |bundle| Layer { bundle, ring: Some(number), later };
                this.layers.extend((0..bundles.len()).map(layer));
            }
        } else if renaming == 0 && !is_free {
            for (number, bundle) in bundles.iter().enumerate() {
                later -= room(bundle);
                this.layers.push(Layer { bundle: number, ring: None, later });
            }
        }
        if !this.layers.is_empty() {
            return this.count_ways(action, rings).map(|()| this);
        }
        // The only renaming that a sum allows is that of bits, whose fixed words are half ones.
        this.count = u8::from(is_free || has_sum(shape.length() / 2)).into();
        for Bundle { cycles: own, top, length } in bundles {
            let choices = first_digits(action, cycles[own.start], renaming).len();
            this.count *= BigUint::from(choices).pow(own.len() as u32);
            tick(256 + top * length)?;
        }
        Ok(this)
    }

    fn start(&self) -> State {
        let bundles = self.bundles.iter().filter(|_| self.layers[0].ring.is_some());
        bundles.map(|it| it.cycles.len()).chain([0]).collect()
    }

    /// The choices of a layer that may still lead to a word, with the state after each.
    fn choices<'a>(
        &'a self,
        (action, rings): (&Action, &[Cycle]),
        layer: &'a Layer,
        state: &'a State,
    ) -> impl Iterator<Item = (usize, State)> + use<'a> {
        let (Bundle { cycles, length, top }, last) = (&self.bundles[layer.bundle], state.len() - 1);
        let (least, most, available) = match layer.ring.map(|it| rings[it]) {
            None => {
                let sums = &action.shape.sums;
                let least = sums[0][0].saturating_sub(state[last]);
                (least, sums[sums.len() - 1][1], cycles.len() * top)
            }
            Some(ring) => {
                // What this ring leaves of the bundles so far must be filled by later rings.
                let so_far = self.bundles[..=layer.bundle].iter().zip(state);
                let unfilled = so_far.map(|(bundle, left)| bundle.length * left).sum();
                let fits = length.is_multiple_of(ring.length);
                (unfilled, ring.length * ring.colour, state[layer.bundle] * usize::from(fits))
            }
        };
        let fewest = least.saturating_sub(layer.later).div_ceil(*length);
        (fewest..=available.min((most - state[last]) / length)).map(move |choice| {
            let mut after = state.clone();
            after[last] += choice * length;
            if layer.ring.is_some() {
                after[layer.bundle] -= choice;
                after[last] *= usize::from(layer.bundle + 1 < last);
            }
            (choice, after)
        })
    }

    /// The ways to make a choice.
    fn weight(&self, rings: &[Cycle], layer: &Layer, state: &State, choice: usize) -> Result<Rank> {
        let Some(ring) = layer.ring else { return self.shares[&(layer.bundle, choice)].size() };
        let subsets = ClosedForm::multinomial(&[choice, state[layer.bundle] - choice]);
        Ok(subsets.exact()? * &BigUint::from(rings[ring].length).pow(choice as u32).into())
    }

    fn count_ways(&mut self, action: &Action, rings: &[Cycle]) -> Result<()> {
        let mut ways = vec![FxHashMap::from_iter([(self.start(), BigUint::ZERO)])];
        let mut shares = FxHashMap::default();
        for layer in &self.layers {
            let (mut next, bundle) = (FxHashMap::default(), &self.bundles[layer.bundle]);
            for state in ways[ways.len() - 1].keys() {
                for (choice, after) in self.choices((action, rings), layer, state) {
                    if layer.ring.is_none() && !shares.contains_key(&(layer.bundle, choice)) {
                        shares.insert((layer.bundle, choice), bundle.shares(choice)?);
                    }
                    next.insert(after, BigUint::ZERO);
                    tick(128)?;
                }
            }
            ways.push(next);
        }
        self.shares = shares;
        let sums = &action.shape.sums;
        for (state, count) in &mut ways[self.layers.len()] {
            let sum = state[state.len() - 1];
            *count = u8::from(sums[sums.partition_point(|it| it[1] < sum)][0] <= sum).into();
        }
        for (number, layer) in self.layers.iter().enumerate().rev() {
            let (before, later) = ways.split_at_mut(number + 1);
            for (state, count) in &mut before[number] {
                for (choice, after) in self.choices((action, rings), layer, state) {
                    *count += &later[0][&after] * &*self.weight(rings, layer, state, choice)?.big();
                    tick(512 + count.bits() as usize)?;
                }
            }
        }
        (self.count, self.ways) = (ways[0][&self.start()].clone(), ways);
        Ok(())
    }

    /// The first digit of each cycle of a uniform word, for any element of the same look.
    pub fn draw(
        &self,
        action: &Action,
        cycles: &[Cycle],
        (renaming, rings): Renaming<'_>,
        rng: &mut Random,
    ) -> Result<Word> {
        let mut digits = vec![0; cycles.len()];
        if self.layers.is_empty() {
            for Bundle { cycles: own, top, length } in &self.bundles {
                let choices = first_digits(action, cycles[own.start], renaming);
                digits[own.clone()].fill_with(|| choices[rng.random_range(0..choices.len())]);
                tick(256 + top * length)?;
            }
            return Ok(digits);
        }
        let (mut state, mut shuffled) = (self.start(), Vec::from_iter(0..cycles.len()));
        self.bundles.iter().for_each(|it| shuffled[it.cycles.clone()].shuffle(rng));
        for (number, layer) in self.layers.iter().enumerate() {
            let (mut drawn, mut chosen) = (random_below(&self.ways[number][&state], rng), None);
            for (choice, after) in self.choices((action, rings), layer, &state) {
                let weight = self.weight(rings, layer, &state, choice)?;
                let ways = &self.ways[number + 1][&after] * &*weight.big();
                tick(512 + ways.bits() as usize)?;
                if drawn < ways {
                    chosen = Some((choice, after, weight));
                    break;
                }
                drawn -= ways;
            }
            let (choice, after, weight) = chosen.expect("the ways of the choices add up");
            let first = self.bundles[layer.bundle].cycles.start;
            if let Some(Cycle { start, length, .. }) = layer.ring.map(|it| rings[it]) {
                let next = |item, _| action.renamings.element(renaming)[item as usize];
                for &cycle in &shuffled[first..][after[layer.bundle]..state[layer.bundle]] {
                    digits[cycle] = (0..rng.random_range(0..length)).fold(start as u32, next);
                }
            } else {
                let rank = random_below(&weight.big(), rng).into();
                let picks = self.shares[&(layer.bundle, choice)].unrank(&rank)?;
                picks.iter().for_each(|&cycle| digits[first + cycle as usize] += 1);
            }
            state = after;
        }
        Ok(digits)
    }
}
