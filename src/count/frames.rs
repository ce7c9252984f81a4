//! The size under rules alone, where a frame says all: on products, and on arrangements of distinct items.
//!
//! It goes depth first and makes no diagram. The count of a frame is kept only in those layers where that
//! pays. So queens, whose frames all differ, take a plain search, and a grid takes a transfer matrix.

use super::reading::Reading;
use super::rules::Rules;
use crate::base::error::Result;
use crate::base::keys::Keys;
use crate::diagram::Budget;
use crate::formula::Rank;
use crate::machine::Limit;
use crate::plan::counting::{FRAME_BYTES, keeps_counts};
use crate::score::{Distance, Rule};

/// It calls itself for each position.
const DEEPEST: usize = 1000;
/// Its time is reported after so many steps.
const REPORT: u64 = 1 << 12;

type Quad = [u64; 4];

/// The frames that have equally much unread.
#[derive(Default)]
struct Layer {
    frames: Keys,
    counts: Vec<u128>,
    is_kept: bool,
    /// The frames that have been counted, and all the steps that they took.
    counted: u64,
    steps: u64,
    /// The frames that have been looked for, and found.
    sought: u64,
    found: u64,
}

struct Counter<'a> {
    rules: &'a Rules,
    layers: Vec<Layer>,
    steps: u64,
    bytes: usize,
    budget: &'a mut Budget,
    when_full: &'a dyn Fn() -> Result<()>,
}

impl Counter<'_> {
    /// `stack` begins with the frame, and has room for those below. A count that overflows is `u128::MAX`.
    fn count(&mut self, stack: &mut [Quad], left: usize) -> Result<u128> {
        let (rules, layer) = (self.rules, &mut self.layers[left]);
        let (quads, below) = stack.split_at_mut(rules.size.div_ceil(4));
        if layer.counted % 16 == 0 {
            layer.is_kept = keeps_counts((layer.counted, layer.steps), (layer.sought, layer.found));
        }
        let (frame, is_kept) = (&quads.as_flattened()[..rules.size], layer.is_kept);
        if is_kept {
            layer.sought += 1;
            if let Some(number) = layer.frames.find(bytemuck::cast_slice(frame)) {
                layer.found += 1;
                return Ok(layer.counts[number]);
            }
        }
        let (mut count, steps) = (0u128, self.steps);
        for word in 0..rules.words {
            let mut open = !rules.closed(frame, left - 1, word);
            while open != 0 && count < u128::MAX {
                let symbol = 64 * word as u32 + open.trailing_zeros();
                (open, self.steps) = (open & (open - 1), self.steps + 1);
                if self.steps.is_multiple_of(REPORT) {
                    self.budget.spend(REPORT as usize * (24 + rules.size))?;
                }
                below.iter_mut().zip(&*quads).for_each(|(copy, quad)| *copy = *quad);
                if rules.step(below.as_flattened_mut(), left - 1, symbol) {
                    count = count.saturating_add(if left == 1 {
                        1
                    } else {
                        self.count(below, left - 1)?
                    });
                }
            }
        }
        let layer = &mut self.layers[left];
        (layer.counted, layer.steps) = (layer.counted + 1, layer.steps + self.steps - steps);
        if is_kept { self.keep(frame, left, count) } else { Ok(()) }.map(|()| count)
    }

    fn keep(&mut self, frame: &[u64], left: usize, count: u128) -> Result<()> {
        self.layers[left].frames.number_of(bytemuck::cast_slice(frame));
        self.layers[left].counts.push(count);
        let bytes = 48 + 12 * frame.len();
        self.bytes += bytes;
        self.budget.hold(bytes)?;
        if self.bytes > FRAME_BYTES {
            // The search moves on, so the latest counts are worth more than the first.
            self.layers
                .iter_mut()
                .for_each(|layer| (layer.frames, layer.counts) = Default::default());
            self.budget.release(std::mem::take(&mut self.bytes));
            (self.when_full)()?;
        }
        Ok(())
    }
}

/// `None` if the reading needs more than frames, or the count more than 127 bits.
pub fn by_frames(
    reading: &Reading,
    budget: &mut Budget,
    when_full: &dyn Fn() -> Result<()>,
) -> Result<Option<Rank>> {
    let width = reading.parts().width;
    if !reading.scores.is_empty() || reading.sorting.is_none() || width > DEEPEST {
        return Ok(None);
    }
    let cells = reading.cells()?.filter(|it| it.limit == Limit::None || it.distinct().is_some());
    let (Some(cells), rules) = (cells, &**reading.rules()?) else { return Ok(None) };
    if rules.words == 0 || !rules.others.is_empty() {
        return Ok(None);
    }
    let layers = (0..=width).map(|_| Layer::default()).collect();
    let mut counter = Counter { rules, layers, steps: 0, bytes: 0, budget, when_full };
    let mut stack = vec![Quad::default(); rules.size.div_ceil(4) * (width + 1)];
    let is_circle = |it: &(_, Rule)| matches!(it.1, Rule::Pairs(_, Distance::NextInCircle));
    let count = if cells.are_permutations() && reading.ruled.iter().all(is_circle) {
        // Round a table, any guest takes the first seat in equally many ways.
        let first = (0..)
            .find(|&symbol| rules.allows(stack.as_flattened(), width - 1, symbol))
            .unwrap_or(0);
        match rules.step(stack.as_flattened_mut(), width - 1, first) {
            true => counter.count(&mut stack, width - 1)?.saturating_mul(width as u128),
            false => 0,
        }
    } else {
        counter.count(&mut stack, width)?
    };
    Ok((count < 1 << 127).then_some(Rank::Small(count)))
}
