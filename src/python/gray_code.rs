//! The state of a cursor: one object, its position, and a way back after a batch that fails.

use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::base::limits::{MAX_LENGTH, check_working_room};
use crate::base::memory::require_room;
use crate::formula::Rank;
use crate::list::{AnyList, Move, Notation, Slice, Stepper, Transform};
use crate::machine::Word;
use crate::rows::MoveTables;
use crate::trees::{self, TreeCursor, TreeKind, TreeMove};

/// Steps are taken this many at a time, between which a call can be interrupted.
pub const PIECE: usize = 1024;

pub enum Changed {
    Word(Box<dyn Stepper>, Notation),
    Tree(Box<dyn TreeCursor>, TreeKind),
    /// The family is empty.
    Nothing,
}

pub enum Made {
    Word(Move, Notation),
    Tree(TreeMove),
}

#[derive(Clone, Copy)]
enum Closing {
    Never,
    Due(Move),
    /// A stepper stays on the last word.
    Made,
}

enum Saved {
    Word(Word),
    Links(Vec<i32>),
}

/// Where a batch began.
#[derive(Clone, Copy)]
pub struct SavedCode(u64, Closing);

pub struct GrayCode {
    list: AnyList,
    pub structure: Changed,
    tables: Option<Box<MoveTables>>,
    /// The moves that have been made, and the most that the selection has, but for a closing one.
    steps: u64,
    most_steps: u64,
    closing: Closing,
    /// With its steps.
    saved: Option<(u64, Saved)>,
}

fn stepper(list: &AnyList, word: &[u32]) -> Result<Box<dyn Stepper>> {
    list.stepper(word)?.ok_or_else(|| Error::Invalid("a cursor needs a Gray code".into()))
}

impl GrayCode {
    /// Its moves are links if it has a kind of tree. Only a whole list may be `cyclic`.
    pub fn new(
        selection: &Slice,
        notation: Notation,
        kind: Option<TreeKind>,
        cyclic: bool,
    ) -> Result<Self> {
        let (list, mut tables) = (selection.list.clone(), None);
        let structure = match (selection.word_at(&Rank::ZERO)?, kind) {
            (None, _) => Changed::Nothing,
            (Some(word), Some(kind)) => {
                check_working_room(word.len(), 32)?;
                Changed::Tree(trees::cursor(kind, &word), kind)
            }
            (Some(word), None) => {
                tables = MoveTables::new(&list, notation).map(Box::new);
                Changed::Word(stepper(&list, &word)?, notation)
            }
        };
        let closing = if cyclic { list.closing_move()? } else { None };
        let count = selection.count.as_ref().and_then(Rank::to_u64).unwrap_or(u64::MAX);
        Ok(Self {
            list,
            structure,
            tables,
            steps: 0,
            most_steps: count.saturating_sub(1),
            closing: closing.map_or(Closing::Never, Closing::Due),
            saved: None,
        })
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn position(&self) -> u64 {
        if matches!(self.closing, Closing::Made) { 0 } else { self.steps }
    }

    pub fn is_yet_to_close(&self) -> bool {
        matches!(self.closing, Closing::Due(_))
    }

    pub fn word(&self) -> Result<Option<Word>> {
        Ok(match &self.structure {
            Changed::Word(..) if matches!(self.closing, Closing::Made) => self.list.first()?,
            Changed::Word(stepper, _) => Some(stepper.word()),
            Changed::Tree(cursor, _) => Some(cursor.word()),
            Changed::Nothing => None,
        })
    }

    #[inline]
    pub fn step(&mut self) -> Result<Option<Made>> {
        let made = match &mut self.structure {
            _ if self.steps == self.most_steps => None,
            Changed::Word(stepper, notation) => {
                stepper.step()?.map(|step| Made::Word(step, *notation))
            }
            Changed::Tree(cursor, _) => {
                let mut step = TreeMove::default();
                cursor.step(&mut step).then_some(Made::Tree(step))
            }
            Changed::Nothing => None,
        };
        self.steps += u64::from(made.is_some());
        Ok(made.or_else(|| self.close()))
    }

    #[cold]
    fn close(&mut self) -> Option<Made> {
        let Closing::Due(step) = self.closing else { return None };
        self.closing = Closing::Made;
        match &mut self.structure {
            Changed::Word(_, notation) => Some(Made::Word(step, *notation)),
            Changed::Tree(cursor, _) => {
                let mut step = TreeMove::default();
                cursor.close(&mut step);
                Some(Made::Tree(step))
            }
            Changed::Nothing => None,
        }
    }

    /// Fills `out` with moves of so many numbers, as far as there are any, and returns how many.
    pub fn record(&mut self, numbers: usize, out: &mut [i32]) -> Result<usize> {
        let wanted = (self.most_steps - self.steps).min((out.len() / numbers) as u64) as usize;
        let taken = self.record_steps(numbers, &mut out[..wanted * numbers])?;
        self.steps += taken as u64;
        let Some(slot) = out.chunks_mut(numbers).nth(taken) else { return Ok(taken) };
        match self.close() {
            Some(Made::Word(step, notation)) => {
                slot.copy_from_slice(&step.numbers(notation)[..numbers])
            }
            Some(Made::Tree(step)) => step.write(slot.as_chunks_mut().0),
            None => return Ok(taken),
        }
        Ok(taken + 1)
    }

    /// Copies what tables have, and steps from one stretch of that to the next.
    fn record_steps(&mut self, numbers: usize, out: &mut [i32]) -> Result<usize> {
        let (wanted, mut done, mut steps) = (out.len() / numbers, 0, 1);
        while let (Changed::Word(present, _), Some(tables)) =
            (&mut self.structure, &mut self.tables)
            && wanted - done >= tables.fewest_moves()
        {
            let mut word = present.word();
            let copied = tables.record(&mut word, &mut out[done * numbers..])?;
            *present = stepper(&self.list, &word)?;
            // Where tables give little, they are asked ever less often.
            steps = if copied >= tables.fewest_moves() {
                1
            } else {
                tables.fewest_moves().max(2 * steps)
            };
            done += copied;
            let stretch = steps.min(wanted - done);
            let taken =
                self.take_steps(numbers, &mut out[done * numbers..][..stretch * numbers])?;
            done += taken;
            if taken < stretch {
                break;
            }
            tick(16 * word.len())?;
        }
        Ok(done + self.take_steps(numbers, &mut out[done * numbers..])?)
    }

    fn take_steps(&mut self, numbers: usize, out: &mut [i32]) -> Result<usize> {
        let mut done = 0;
        for piece in out.chunks_mut(PIECE * numbers) {
            let taken = match &mut self.structure {
                Changed::Word(stepper, notation) => {
                    stepper.record(*notation, (Transform::default(), 0), piece)?
                }
                Changed::Tree(cursor, _) => cursor.record(numbers / 3, piece),
                Changed::Nothing => 0,
            };
            done += taken;
            if taken * numbers < piece.len() {
                break;
            }
            tick(8 * PIECE)?;
        }
        Ok(done)
    }

    /// Saving takes a pass over the object, so an older state is kept while replaying is cheaper.
    pub fn save(&mut self) -> Result<SavedCode> {
        let outline = self.list.outline();
        let lag = if outline.walks() { 0 } else { outline.width as u64 };
        if self.saved.as_ref().is_none_or(|(steps, _)| self.steps - steps > lag) {
            self.saved = None;
            require_room(
                16 * outline.width.min(MAX_LENGTH),
                "a state for this cursor to go back to",
            )?;
            self.saved = match &mut self.structure {
                Changed::Word(stepper, _) => Some((self.steps, Saved::Word(stepper.word()))),
                Changed::Tree(cursor, _) => Some((self.steps, Saved::Links(cursor.save()))),
                Changed::Nothing => None,
            };
        }
        Ok(SavedCode(self.steps, self.closing))
    }

    /// Returns to the last mark. The steps replayed are loopless, and cannot fail.
    pub fn go_back_to(&mut self, SavedCode(steps, closing): SavedCode) -> Result<()> {
        match (&mut self.structure, &self.saved) {
            _ if matches!(closing, Closing::Made) => {}
            (Changed::Word(present, _), Some((saved_at, Saved::Word(word)))) => {
                *present = stepper(&self.list, word)?;
                (*saved_at..steps).try_for_each(|_| present.step().map(drop))?;
            }
            (Changed::Tree(cursor, _), Some((saved_at, Saved::Links(links)))) => {
                cursor.restore(links);
                (*saved_at..steps).for_each(|_| _ = cursor.step(&mut TreeMove::default()));
            }
            _ => {}
        }
        (self.steps, self.closing) = (steps, closing);
        Ok(())
    }
}
