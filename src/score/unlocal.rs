//! The named statistics that cannot be added up while reading the word.

use super::interface::{OfNodes, Score, Workspace};
use crate::base::error::Result;
use crate::base::interrupt::tick;

/// Writes every position and keeps those of ones, which needs no branch.
fn find_ones(bits: &[u32], ones: &mut Vec<u32>) -> Result<()> {
    ones.resize(bits.len() + 1, 0);
    let mut count = 0;
    for (position, &bit) in (0..).zip(bits) {
        ones[count] = position;
        count += bit as usize;
    }
    ones.truncate(count);
    tick(4 * bits.len())
}

/// A statistic of Dyck words, from the heights at which their up steps start.
#[derive(Clone, Copy)]
pub enum OfStarts {
    Bounce,
    Dinv,
}

impl OfStarts {
    /// `seen` has a cell more than `starts`.
    #[inline(always)]
    fn value(self, starts: &[u32], seen: &mut [u32]) -> i64 {
        match self {
            Self::Bounce => {
                let bounce = |&ups: &usize| ups.checked_sub(1).map(|up| up - starts[up] as usize);
                std::iter::successors(Some(starts.len()), bounce).skip(1).sum::<usize>() as i64
            }
            Self::Dinv => {
                seen.fill(0);
                let earlier = |&height: &u32| {
                    let height = height as usize;
                    seen[height] += 1;
                    i64::from(seen[height] - 1 + seen[height + 1])
                };
                starts.iter().map(earlier).sum()
            }
        }
    }
}

impl Score for OfStarts {
    fn of(&self, word: &[u32], workspace: &mut Workspace) -> Result<i64> {
        let Workspace { word: starts, counts, .. } = workspace;
        find_ones(word, starts)?;
        (0..).zip(starts.iter_mut()).for_each(|(up, at)| *at = 2 * up - *at);
        counts.resize(starts.len() + 1, 0);
        Ok(self.value(starts, counts))
    }

    fn of_masks(&self, masks: &[u64], values: &mut [i64]) -> bool {
        let (mut starts, mut seen) = ([0; 32], [0; 33]);
        let starts = &mut starts[..masks.first().map_or(0, |mask| mask.count_ones() as usize)];
        for (mut mask, value) in masks.iter().copied().zip(values) {
            for (up, start) in (0..).zip(starts.iter_mut()) {
                *start = 2 * up - mask.trailing_zeros();
                mask &= mask - 1;
            }
            *value = self.value(starts, &mut seen);
        }
        true
    }
}

impl Score for OfNodes {
    fn of(&self, word: &[u32], workspace: &mut Workspace) -> Result<i64> {
        let (&Self(kind, array, value), Workspace { word: ones, nodes, scratch, .. }) =
            (self, workspace);
        find_ones(word, ones)?;
        nodes.resize(kind.nodes(word.len()), 0);
        kind.encode(array, ones, scratch, nodes);
        Ok(value(nodes))
    }

    fn of_nodes(&self) -> Option<OfNodes> {
        Some(*self)
    }
}
