//! The named statistics of trees, read from their words wherever that is local.

use std::sync::Arc;

use super::interface::{AnyScore, ByReading, Local, Memory, OfNodes, Score, Step, Workspace};
use super::names::{heights, of_path};
use super::occurrences::Factors;
use crate::base::error::Result;
use crate::machine::End;
use crate::machine::Fold;
use crate::machine::Slope;
use crate::trees::{NodeArray, TreeKind};

/// A state has a bit for each slot of the root.
const MAX_LOCAL_ARITY: usize = 64;

/// The children of the root of a k-ary tree. Its slots start where the path first comes down to the
/// heights `k - 1` to 0, and one is filled if a rise comes next.
struct FilledSlots(i64);

impl Local for FilledSlots {
    #[inline(always)]
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory) {
        let height = step.sum * self.0 - step.position as i64;
        match from {
            _ if step.position == 0 || height >= self.0 => (0, state),
            // The state counts the slots that were met.
            End::First if height == self.0 - 1 - state as i64 => (step.symbol.into(), state + 1),
            End::First => (0, state),
            // The state has what came next on the leftmost visit to each lower height.
            End::Last => (0, state & ((1 << height) - 1) | Memory::from(step.symbol) << height),
        }
    }

    fn reads_heights(&self) -> bool {
        true
    }

    fn finish(&self, state: Memory, from: End) -> i64 {
        if from == End::Last { state.count_ones().into() } else { 0 }
    }
}

/// A statistic of child counts in preorder, which lack the last leaf's 0.
#[derive(Clone, Copy)]
enum OfDegrees {
    Leaves,
    RootDegree,
}

impl Local for OfDegrees {
    fn read(&self, state: Memory, Step { position, symbol, .. }: Step, _: End) -> (i64, Memory) {
        let term = match self {
            Self::Leaves => u32::from(symbol == 0),
            Self::RootDegree => symbol * u32::from(position == 0),
        };
        (term.into(), state)
    }

    fn finish(&self, _: Memory, _: End) -> i64 {
        matches!(self, Self::Leaves).into()
    }
}

/// A score of Dyck words, and the same of child counts.
struct WithDegrees(AnyScore, AnyScore);

fn with_degrees(score: AnyScore, same: OfDegrees) -> AnyScore {
    Arc::new(WithDegrees(score, Arc::new(ByReading(same, None))))
}

impl Score for WithDegrees {
    fn of(&self, word: &[u32], workspace: &mut Workspace) -> Result<i64> {
        self.0.of(word, workspace)
    }

    fn local(&self) -> Option<&dyn Local> {
        self.0.local()
    }

    fn of_degrees(&self) -> Option<AnyScore> {
        Some(self.1.clone())
    }
}

pub fn of_tree(name: &str, kind: TreeKind) -> Option<AnyScore> {
    let (slope, is_ordered) = (Slope::kary(kind.arity()), kind == TreeKind::Ordered);
    let of_nodes = |array, value| Arc::new(OfNodes(kind, array, value)) as AnyScore;
    // A leaf is a one and then its zeros, in the word with the symbols that it leaves out.
    let leaves = |zeros: usize, before| {
        let leaf = [vec![1], vec![0; zeros]].concat();
        Arc::new(ByReading(Factors::new(&[leaf]).framed(before, Some(0)), None))
    };
    Some(match name {
        "leaves" if is_ordered => with_degrees(leaves(1, Some(1)), OfDegrees::Leaves),
        "height" if is_ordered => of_path(name, slope, 1)?,
        "root_degree" if is_ordered => {
            with_degrees(of_path("returns", slope, 1)?, OfDegrees::RootDegree)
        }
        "path_length" if is_ordered => {
            heights(Fold::Sum, slope, |before, after| after * i64::from(after > before))
        }
        "leaves" if kind.arity() <= MAX_LOCAL_ARITY => leaves(kind.arity(), None),
        "root_degree" if kind.arity() <= MAX_LOCAL_ARITY => {
            Arc::new(ByReading(FilledSlots(slope.gain), None))
        }
        "leaves" => {
            of_nodes(NodeArray::Degrees, |all| all.iter().filter(|&&it| it == 0).count() as i64)
        }
        "height" => of_nodes(NodeArray::Depths, |all| all.iter().max().map_or(0, |&it| it.into())),
        "root_degree" => of_nodes(NodeArray::Degrees, |all| all.first().map_or(0, |&it| it.into())),
        "path_length" => {
            of_nodes(NodeArray::Depths, |all| all.iter().map(|&it| i64::from(it)).sum())
        }
        _ => return None,
    })
}
