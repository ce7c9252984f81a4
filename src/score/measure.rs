//! Which statistics fit which family, and their values on one word.

use super::dyck::DyckStatistic;
use super::{climb, word};
use crate::error::Result;
use crate::set::Slope;
use crate::trees::{NodeArray, Scratch, TreeKind};

/// What the words of a family stand for.
#[derive(Clone, Copy, Debug)]
pub enum Subject {
    Word,
    Path(Slope),
    DyckWord,
    Tree(TreeKind),
}

/// A statistic, bound to what it needs to know about the family.
#[derive(Clone, Copy, Debug)]
pub enum Measure {
    Inversions,
    Word(fn(&[u32]) -> i64),
    Path(fn(&[u32], Slope) -> i64, Slope),
    Dyck(DyckStatistic),
    Tree(TreeKind, NodeArray, fn(&[i32]) -> i64),
}

/// Buffers that one thread reuses from word to word.
#[derive(Default)]
pub struct Workspace {
    ones: Vec<u32>,
    seen: Vec<u32>,
    nodes: Vec<i32>,
    scratch: Scratch,
}

impl Subject {
    pub fn measures(self) -> Vec<(&'static str, Measure)> {
        let mut measures = match self {
            Self::Word => Vec::new(),
            Self::Path(slope) => vec![
                ("height", Measure::Path(climb::height, slope)),
                ("peaks", Measure::Path(word::peaks, slope)),
                ("returns", Measure::Path(word::returns, slope)),
            ],
            Self::DyckWord => {
                DyckStatistic::NAMED.map(|(name, it)| (name, Measure::Dyck(it))).into()
            }
            Self::Tree(kind) => {
                let of = |array, value| Measure::Tree(kind, array, value);
                return vec![
                    (
                        "height",
                        of(NodeArray::Depths, |all| {
                            climb::height_of(
                                all.iter()
                                    .map(|&depth| climb::Climb { rise: 0, top: depth.into() }),
                            )
                        }),
                    ),
                    (
                        "leaves",
                        of(NodeArray::Degrees, |all| {
                            all.iter().filter(|&&d| d == 0).count() as i64
                        }),
                    ),
                    (
                        "root_degree",
                        of(NodeArray::Degrees, |all| all.first().map_or(0, |&d| d.into())),
                    ),
                    (
                        "path_length",
                        of(NodeArray::Depths, |all| all.iter().map(|&d| i64::from(d)).sum()),
                    ),
                ];
            }
        };
        measures.extend([
            ("inversions", Measure::Inversions),
            ("descents", Measure::Word(word::descents)),
            ("descent_sum", Measure::Word(word::descent_sum)),
        ]);
        measures
    }
}

impl Measure {
    /// The value on a member of the family.
    pub fn of(self, word: &[u32], workspace: &mut Workspace) -> Result<i64> {
        let Workspace { ones, seen, nodes, scratch } = workspace;
        Ok(match self {
            Self::Inversions => word::inversions(word)?,
            Self::Word(value) => value(word),
            Self::Path(value, slope) => value(word, slope),
            Self::Dyck(statistic) => {
                find_ones(word, ones);
                (0..).zip(ones.iter_mut()).for_each(|(up, at)| *at = 2 * up - *at);
                statistic.of(ones, seen)
            }
            Self::Tree(kind, array, value) => {
                find_ones(word, ones);
                nodes.resize(kind.nodes(word.len()), 0);
                kind.encode(array, ones, scratch, nodes);
                value(nodes)
            }
        })
    }
}

/// Writes every position and keeps those of ones, which needs no branch.
fn find_ones(bits: &[u32], ones: &mut Vec<u32>) {
    ones.resize(bits.len() + 1, 0);
    let mut count = 0;
    for (position, &bit) in (0..).zip(bits) {
        ones[count] = position;
        count += bit as usize;
    }
    ones.truncate(count);
}
