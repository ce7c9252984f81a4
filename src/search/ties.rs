//! The first members in the list's own order that have some value, where very many have it.
//!
//! The bound is made a machine, so that the list's own descent can follow it.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::bound::Branch;
use super::problem::Problem;
use super::tree::Tree;
use crate::base::error::Result;
use crate::base::interrupt::or_at_next_tick;
use crate::count::{Found, Reading, Walk};
use crate::list::{AnyList, RowSource};
use crate::machine::{End, Limit, Machine, PAD, Picks, State, Word};
use crate::score::compared;

/// The words of a reading whose bounds reach the need.
struct Reaching {
    reading: Arc<Reading>,
    problem: Arc<Problem>,
    need: f64,
    time: f64,
    /// With the branches at each depth on the way to the present state.
    tree: Mutex<Option<(Tree, Vec<Vec<Branch>>)>>,
}

impl Reaching {
    fn inner(&self) -> &dyn Machine {
        &**self.reading.scored().expect("it has been made")
    }

    fn tree(&self) -> MutexGuard<'_, Option<(Tree, Vec<Vec<Branch>>)>> {
        self.tree.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn shown(&self, symbol: u32) -> u32 {
        symbol ^ u32::from(self.reading.parts().transform.complement)
    }
}

impl Machine for Reaching {
    fn root(&self) -> State {
        self.inner().root()
    }

    /// A part or a piece has one number of ones, which makes for a far better bound.
    fn root_of(&self, sorted: &[u32]) -> Option<State> {
        let (mut problem, width) = (Problem::clone(&self.problem), self.problem.width());
        if problem.is_selection {
            problem.limit = Limit::Sum([self.reading.list.outline().width; 2]);
        } else if self.reading.sorting.is_none()
            && problem.has_two_options()
            && !matches!(problem.limit, Limit::Copies(_))
        {
            problem.limit = Limit::Sum(
                [sorted.iter().filter(|&&it| self.shown(it) == problem.symbols[1]).count(); 2],
            );
        }
        let order = (0..width)
            .map(|it| if self.reading.reader.from() == End::First { it } else { width - 1 - it });
        let mut tree = or_at_next_tick(Tree::new(&problem, Some(order.collect()), self.time))?;
        let mut branches = vec![Vec::new(); width];
        tree.branch(0, self.need, &mut branches[0]);
        *self.tree() = Some((tree, branches));
        self.inner().root_of(sorted)
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        self.inner().symbols(state)
    }

    fn symbol_from(&self, state: &State, start: u32, downward: bool) -> Option<u32> {
        self.inner().symbol_from(state, start, downward)
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        let (mut guard, depth) = (self.tree(), self.problem.width() - 1 - state.left);
        let Some((tree, branches)) = &mut *guard else { return false };
        let is_it = |it: &&Branch| {
            self.problem.symbols[tree.starts[depth] + it.option as usize] == self.shown(symbol)
        };
        let Some(&Branch { option, .. }) = branches[depth].iter().find(is_it) else { return false };
        let is_taken = self.inner().step(state, symbol);
        if let Some(next) = branches.get_mut(depth + 1).filter(|_| is_taken) {
            next.clear();
            tree.enter(depth, option);
            tree.branch(depth + 1, self.need, next);
        }
        is_taken
    }

    fn from(&self) -> End {
        self.inner().from()
    }
}

fn pieces(list: &AnyList) -> Vec<AnyList> {
    match list.row_source() {
        RowSource::Joined(pieces) => pieces.all().to_vec(),
        _ => vec![list.clone()],
    }
}

/// Whether the list's descent reads x itself.
pub fn has_order(problem: &Problem) -> Result<bool> {
    let last = pieces(&problem.base)
        .pop()
        .map(|it| Reading::new(&it, &[], Vec::new()))
        .transpose()?
        .flatten();
    Ok(last.is_some_and(|it| it.parts().filler == PAD && it.machine.downcast::<Picks>().is_none()))
}

pub struct Ties {
    problem: Arc<Problem>,
    /// As it is compared, and the least that is compared so.
    value: (i64, i64),
    wanted: usize,
    time: f64,
    /// Those that are not begun, from the last.
    pieces: Vec<AnyList>,
    walk: Option<Walk>,
    pub found: Vec<Word>,
}

impl Ties {
    /// There are so many.
    pub fn new(problem: Arc<Problem>, value: (i64, i64), wanted: usize, time: f64) -> Self {
        let pieces = pieces(&problem.base).into_iter().rev().collect();
        Self { problem, value, wanted, time, pieces, walk: None, found: Vec::new() }
    }

    fn judge(&mut self, word: Word) -> Result<()> {
        let value = self.problem.judge(&word, self.value.1)?;
        self.found.extend(
            value
                .filter(|&it| compared(it, self.problem.score.unit()) == self.value.0)
                .map(|_| word),
        );
        Ok(())
    }

    fn begin(&mut self, piece: &AnyList) -> Result<()> {
        let reading =
            self.problem.reading(piece)?.filter(|it| it.parts().width == self.problem.width());
        let Some(reading) = reading.map(Arc::new) else {
            // Only a piece of one word has no reading.
            return piece.first()?.map_or(Ok(()), |word| self.judge(word));
        };
        reading.scored()?;
        let (problem, need) = (self.problem.clone(), self.problem.need(self.value.1));
        let machine = Reaching {
            reading: reading.clone(),
            problem,
            need,
            time: self.time,
            tree: Mutex::default(),
        };
        self.walk = Some(Walk::new(reading, Arc::new(machine), End::First, piece.first()?)?);
        Ok(())
    }

    /// Goes on until about that time; `true` once all are found.
    pub fn advance(&mut self, end: Instant) -> Result<bool> {
        while self.found.len() < self.wanted {
            let Some(walk) = &mut self.walk else {
                let Some(piece) = self.pieces.pop() else { break };
                self.begin(&piece)?;
                continue;
            };
            if walk.work > 1 << 14 && std::mem::take(&mut walk.work) > 0 && Instant::now() > end {
                return Ok(false);
            }
            match walk.advance()? {
                Found::Entry if walk.is_word() => {
                    let mut word = Word::new();
                    walk.show(&mut word);
                    self.judge(word)?;
                }
                Found::Entry => walk.open(),
                Found::Nothing => {}
                Found::End => self.walk = None,
            }
        }
        Ok(true)
    }
}
