//! What a score must provide, and the structure that it may have.

use std::sync::Arc;

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::diagram::Interval;
use crate::list::{Cell, Layout};
use crate::machine::{End, Fold, Word};
use crate::rows::SymbolRows;
use crate::trees::{NodeArray, Scratch, TreeKind};

pub type AnyScore = Arc<dyn Score>;

/// Every score is an integer, so that all routes to it agree to the bit. Sums may wrap on the way,
/// but a whole score is never `i64::MIN`.
pub trait Score: Send + Sync {
    /// The value on a member. A workspace serves one score.
    fn of(&self, word: &[u32], workspace: &mut Workspace) -> Result<i64>;

    /// For a real score, the number that the value 1 stands for: a power of two.
    fn unit(&self) -> Option<f64> {
        None
    }

    /// Whether its words are positions, while `local` and `terms` read the bits that those set.
    fn is_of_choices(&self) -> bool {
        false
    }

    fn local(&self) -> Option<&dyn Local> {
        None
    }

    /// The same score of an ordered tree, read from its child counts.
    fn of_degrees(&self) -> Option<AnyScore> {
        None
    }

    fn terms(&self) -> Option<&dyn Terms> {
        None
    }

    /// Those of the entries of x, where its words are another form of that.
    fn entry_terms(&self) -> Option<&dyn Terms> {
        self.terms()
    }

    fn law(&self) -> Option<Law> {
        None
    }

    /// The condition that it lies in the interval, if that is a rule.
    fn rule(&self, _interval: Interval) -> Option<Rule> {
        None
    }

    fn neighbours(&self) -> Option<&dyn Neighbours> {
        None
    }

    /// Scores bit words that have position i in bit i; `false` if it has no way of its own to.
    fn of_masks(&self, _masks: &[u64], _values: &mut [i64]) -> bool {
        false
    }

    /// The same for rows with no padding.
    fn of_rows(&self, _rows: SymbolRows<'_>, _values: &mut [i64]) -> Result<bool> {
        Ok(false)
    }

    /// For a score of trees that is made from an array over their nodes.
    fn of_nodes(&self) -> Option<OfNodes> {
        None
    }
}

/// Takes the symbol on the left, and then that on the right.
pub type Forbids = Arc<dyn Fn(u32, u32) -> bool + Send + Sync>;
/// Whether a word may begin so. It has been shown all shorter beginnings.
pub type MayBegin = Arc<dyn Fn(&[u32]) -> Result<bool> + Send + Sync>;

/// A condition that a word either obeys or not, so that nothing has to be added up.
#[derive(Clone)]
pub enum Rule {
    /// A local score that gives a negative term as soon as the word fails, and else finishes with 1.
    /// It may look at only some positions, which ascend.
    Read(AnyScore, Option<Vec<usize>>),
    /// Some pairs of symbols may not stand so far apart.
    Pairs(Forbids, Distance),
    /// Only the score of a whole word tells, but some beginnings may be ruled out.
    Asked(Option<MayBegin>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Distance {
    Any,
    Next,
    /// The first is also next to the last.
    NextInCircle,
}

/// A statistic of trees, from an array over their nodes.
#[derive(Clone, Copy)]
pub struct OfNodes(pub TreeKind, pub NodeArray, pub fn(&[i32]) -> i64);

/// A statistic whose distribution over all the arrangements of a multiset is known.
#[derive(Clone, Copy, PartialEq)]
pub enum Law {
    /// This and the next go by the q-multinomial coefficient.
    Inversions,
    DescentSum,
    /// By the Eulerian numbers, if no symbol repeats.
    Descents,
    /// By the rencontres numbers, likewise.
    FixedPoints,
}

/// Buffers that one thread reuses from word to word.
#[derive(Default)]
pub struct Workspace {
    pub(super) word: Word,
    pub(super) counts: Vec<u32>,
    pub(super) sums: Vec<i64>,
    pub(super) nodes: Vec<i32>,
    pub(super) scratch: Scratch,
}

/// One symbol of a word, as a [`Local`] score meets it.
#[derive(Clone, Copy)]
pub struct Step {
    pub position: usize,
    pub symbol: u32,
    /// The sum of the symbols to its left.
    pub sum: i64,
    /// How many inversions it makes with the symbols that are still unread.
    pub inversions: i64,
}

/// What a local score remembers of the symbols that it has read.
pub type Memory = u64;

/// A score that is made while reading a word, from either end, with a little state.
pub trait Local: Send + Sync {
    /// The term of one step, and the state after it.
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory);

    fn fold(&self) -> Fold {
        Fold::Sum
    }

    fn start(&self, _from: End) -> Memory {
        0
    }

    /// To find out may take a moment.
    fn reads_from(&self, _end: End) -> bool {
        true
    }

    fn reads_inversions(&self) -> bool {
        false
    }

    /// Whether it looks at [`Step::sum`].
    fn reads_heights(&self) -> bool {
        false
    }

    /// Whether a position matters to it in more than the height that it gives with the sum.
    fn reads_positions(&self) -> bool {
        true
    }

    /// The states are below this, or below the largest symbol plus 2.
    fn most_states(&self) -> Memory {
        1
    }

    /// Roughly how many states may meet at one place in the words.
    fn likely_states(&self) -> f64 {
        self.most_states() as f64
    }

    /// Whether a term may be negative.
    fn may_fall(&self) -> bool {
        false
    }

    /// The least and the most that this symbol adds, `finish` included, whatever the others are.
    fn term_range(&self, _position: usize, _symbol: u32, _unread: usize) -> [i64; 2] {
        [0, i64::MAX]
    }

    /// A last term, once the word is read.
    fn finish(&self, _state: Memory, _from: End) -> i64 {
        0
    }
}

/// The value of a local score that does not look at inversions.
#[inline]
pub fn read_word(local: &impl Local, word: &[u32]) -> Result<i64> {
    tick(2 * word.len()).map(|()| read_cells(local, word))
}

#[inline(always)]
fn read_cells(local: &impl Local, word: &[impl Cell]) -> i64 {
    let (mut value, mut state, mut sum) = (0, local.start(End::First), 0);
    for (position, &cell) in word.iter().enumerate() {
        let symbol = cell.into();
        let term;
        (term, state) =
            local.read(state, Step { position, symbol, sum, inversions: 0 }, End::First);
        (value, sum) = (local.fold().join(value, term), sum + i64::from(symbol));
    }
    local.fold().join(value, local.finish(state, End::First))
}

/// The score that a [`Local`] defines.
pub struct ByReading<L>(pub L, pub Option<Law>);

impl<L: Local> Score for ByReading<L> {
    fn of(&self, word: &[u32], _: &mut Workspace) -> Result<i64> {
        read_word(&self.0, word)
    }

    fn of_rows(&self, rows: SymbolRows<'_>, values: &mut [i64]) -> Result<bool> {
        let Layout::Symbols { cell: 1, width: width @ 1.., .. } = rows.layout else {
            return Ok(false);
        };
        let rows = rows.bytes.chunks_exact(width);
        values.iter_mut().zip(rows).for_each(|(value, row)| *value = read_cells(&self.0, row));
        Ok(true)
    }

    fn local(&self) -> Option<&dyn Local> {
        Some(&self.0)
    }

    fn law(&self) -> Option<Law> {
        self.1
    }
}

/// A score that is a sum over the pairs of neighbours.
pub trait Neighbours {
    fn weight(&self, left: u32, right: u32) -> i64;

    /// Whether the last symbol stands before the first.
    fn is_cyclic(&self) -> bool;
}

/// A score that is a sum over the positions, and perhaps over their pairs.
pub trait Terms: Send + Sync {
    fn single(&self, position: usize, symbol: u32) -> i64;

    fn has_pairs(&self) -> bool {
        false
    }

    /// The positions differ, and their order does not matter.
    fn pair(&self, _positions: [usize; 2], _symbols: [u32; 2]) -> i64 {
        0
    }

    /// Whether every pair that has this symbol is known to add nothing.
    fn is_in_no_pair(&self, _symbol: u32) -> bool {
        false
    }
}
