//! One score of each object of a selection, in order, by the route that was planned.

use std::sync::Arc;

use super::bit_form::BitForm;
use super::block::{Block, PartEngine};
use super::local::LocalEngine;
use super::route::{fits, parts_for, plan};
use super::rows::RowScorer;
use super::sorted_form::SortedFormEngine;
use super::sparse_form::SparseFormEngine;
use super::two_symbols::FormEngine;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::Rank;
use crate::list::{Alphabet, Parts, Pieces, RowSource, Slice, is_one_part};
use crate::machine::{Cursor, Word};
use crate::order::Scuts;
use crate::order::coollex::steps;
use crate::plan::rows::expected_rows;
use crate::plan::scores::{Route, local_table_words};
use crate::score::fitting::on_list;
use crate::score::interface::{AnyScore, Workspace};
use crate::score::plain::PlainReader;

/// So many scores of a slice with a step make a block.
const GATHERED: usize = 1024;

/// A score with its route, and what all threads share.
pub struct Planned {
    pub score: AnyScore,
    pub route: Route,
    form: Option<Arc<BitForm>>,
    rows: usize,
}

impl Planned {
    pub fn new(selection: &Slice, score: AnyScore, route: Route) -> Result<Self> {
        debug_assert!(fits(route, selection, &*score));
        let form = match (route, score.terms(), parts_for(selection, &*score)) {
            (
                Route::Form,
                Some(terms),
                Some(parts @ Parts { alphabet: Alphabet::Two(symbols), .. }),
            ) => Some(Arc::new(BitForm::new(terms, parts, symbols)?)),
            (Route::SortedForm | Route::SparseForm, Some(terms), _) => {
                match selection.list.row_source() {
                    RowSource::Sorted(sorting) => {
                        Some(Arc::new(BitForm::new(terms, sorting.parts(), [0, 1])?))
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        Ok(Self { score, route, form, rows: expected_rows(selection)? })
    }
}

/// Where a traversal of blocks stands.
enum ColumnPlace {
    Unstarted,
    Before(Word),
    /// In the part of this plain word.
    Within(Word),
    After(Word),
    End,
}

enum ColumnMaker {
    Blocks { engine: Box<dyn PartEngine>, parts: Parts, place: ColumnPlace, skip: usize },
    Rows(RowScorer),
    Pieces(Box<PieceColumn>),
}

/// The columns of a list's pieces, one after another.
struct PieceColumn {
    pieces: Arc<dyn Pieces>,
    memory: usize,
    /// That of the last piece that was read, with its number.
    column: Option<(usize, Column)>,
    /// How many scores it has given, unless it has yet to be started.
    given: Option<u128>,
}

impl PieceColumn {
    /// As for a column. `rest` begins in the present piece.
    fn advance(&mut self, rest: &mut Slice, score: &AnyScore, wanted: usize) -> Result<bool> {
        loop {
            if let (Some((_, column)), Some(given)) = (&mut self.column, &mut self.given) {
                if column.advance(wanted)? {
                    *given += column.block().table.len() as u128;
                    return Ok(true);
                }
                let given = Rank::Small(*given);
                *rest = rest.after(rest.count.as_ref().map_or(&given, |count| count.min(&given)));
            }
            self.given = None;
            let Some((number, part)) = rest.in_first_of(&*self.pieces)? else { return Ok(false) };
            match &mut self.column {
                Some((same, column)) if *same == number => column.restart(part),
                _ => {
                    let score = on_list(&*part.list, score)?;
                    let planned = Planned::new(&part, score.clone(), plan(&part, &*score)?)?;
                    self.column = Some((number, Column::new(&planned, part, self.memory)));
                }
            }
            self.given = Some(0);
        }
    }
}

pub struct Column {
    score: AnyScore,
    selection: Slice,
    maker: ColumnMaker,
    workspace: Workspace,
    /// The present scores, unless they are the engine's block.
    scores: Vec<i64>,
}

impl Column {
    pub fn new(planned: &Planned, selection: Slice, memory: usize) -> Self {
        let (score, backward, rows) = (planned.score.clone(), selection.backward, planned.rows);
        let blocks = |engine, parts| ColumnMaker::Blocks {
            engine,
            parts,
            place: ColumnPlace::Unstarted,
            skip: 0,
        };
        let most = local_table_words(planned.route, rows, memory);
        let maker = match (planned.route, parts_for(&selection, &*score), planned.form.clone()) {
            (_, Some(parts @ Parts { alphabet: Alphabet::Two(symbols), .. }), Some(form)) => {
                blocks(Box::new(FormEngine::new(form, parts, symbols, backward, rows)), parts)
            }
            (Route::Local, Some(parts), _) => {
                let tree = Scuts::new(parts.slope, backward != parts.reversed, parts.reversed);
                let reader = PlainReader::new(parts, &[]);
                blocks(
                    Box::new(LocalEngine::new(score.clone(), reader, tree, (most, memory))),
                    parts,
                )
            }
            (route, _, form) => match (selection.list.row_source(), form) {
                (RowSource::Sorted(sorting), Some(form)) if route == Route::SparseForm => blocks(
                    Box::new(SparseFormEngine::new(form, sorting.scored(), backward)),
                    sorting.parts(),
                ),
                (RowSource::Sorted(sorting), Some(form)) => blocks(
                    Box::new(SortedFormEngine::new(form, sorting.scored(), backward, rows)),
                    sorting.parts(),
                ),
                (RowSource::Sorted(sorting), _) if route == Route::Sorted => {
                    let reads_inversions = score.local().is_some_and(|it| it.reads_inversions());
                    let order = sorting
                        .for_scans(reads_inversions)
                        .expect("the plan has found that it can be");
                    let (parts, tree) = (sorting.parts(), Cursor::new(&order, backward));
                    let padded = |pad| PlainReader::padded(parts, pad);
                    let reader = sorting.outline.pad().map_or(PlainReader::new(parts, &[]), padded);
                    blocks(
                        Box::new(LocalEngine::new(score.clone(), reader, tree, (most, memory))),
                        parts,
                    )
                }
                (RowSource::Joined(pieces), _) => ColumnMaker::Pieces(Box::new(PieceColumn {
                    pieces,
                    memory,
                    column: None,
                    given: None,
                })),
                _ => ColumnMaker::Rows(RowScorer::new(&*selection.list, &*score, route)),
            },
        };
        Self { score, selection, maker, workspace: Workspace::default(), scores: Vec::new() }
    }

    /// Starts on another selection of the same list and direction, and keeps its tables.
    pub fn restart(&mut self, selection: Slice) {
        self.selection = selection;
        match &mut self.maker {
            ColumnMaker::Blocks { place, skip, .. } => {
                (*place, *skip) = (ColumnPlace::Unstarted, 0)
            }
            ColumnMaker::Rows(scorer) => scorer.restart(),
            ColumnMaker::Pieces(pieces) => pieces.given = None,
        }
    }

    #[inline]
    pub fn block(&self) -> Block<'_> {
        match &self.maker {
            ColumnMaker::Blocks { engine, .. } if self.scores.is_empty() => engine.block(),
            ColumnMaker::Pieces(pieces) => {
                pieces.column.as_ref().map_or(Block::plain(&[]), |(_, column)| column.block())
            }
            _ => Block::plain(&self.scores),
        }
    }

    /// Moves to the next block, which is not empty; `false` at the end of the list. It may run past
    /// the end of the selection, but makes no more than `wanted` words that are costly.
    #[inline]
    pub fn advance(&mut self, wanted: usize) -> Result<bool> {
        self.scores.clear();
        match &mut self.maker {
            ColumnMaker::Blocks { .. } if self.selection.stride == Rank::ONE => self.next_block(),
            ColumnMaker::Blocks { .. } => self.gather(wanted),
            ColumnMaker::Pieces(pieces) => pieces.advance(&mut self.selection, &self.score, wanted),
            ColumnMaker::Rows(scorer) => {
                scorer.score(&self.selection, &*self.score, wanted, &mut self.scores)?;
                Ok(!self.scores.is_empty())
            }
        }
    }

    /// Moves to the next block of consecutive words.
    #[inline]
    fn next_block(&mut self) -> Result<bool> {
        let ColumnMaker::Blocks { engine, parts, place, .. } = &mut self.maker else {
            return Ok(false);
        };
        let (list, backward) = (&*self.selection.list, self.selection.backward);
        while !(matches!(place, ColumnPlace::Within(_)) && engine.advance()?) {
            *place = match std::mem::replace(place, ColumnPlace::End) {
                ColumnPlace::Unstarted => self
                    .selection
                    .word_at(&Rank::ZERO)?
                    .map_or(ColumnPlace::End, ColumnPlace::Before),
                ColumnPlace::Before(word) => match list.word_in_part(&word) {
                    Some(plain) => engine.start(&plain).map(|()| ColumnPlace::Within(plain))?,
                    None => {
                        self.scores.push(self.score.of(&word, &mut self.workspace)?);
                        *place = ColumnPlace::After(word);
                        break;
                    }
                },
                ColumnPlace::Within(_) if is_one_part(list) => ColumnPlace::End,
                ColumnPlace::Within(plain) => {
                    ColumnPlace::After(steps::final_word(plain, *parts, backward != parts.reversed))
                }
                ColumnPlace::After(mut word) => {
                    tick(256 + 8 * word.len())?;
                    let moved =
                        if backward { list.retreat(&mut word)? } else { list.advance(&mut word)? };
                    if moved { ColumnPlace::Before(word) } else { ColumnPlace::End }
                }
                ColumnPlace::End => return Ok(false),
            };
        }
        Ok(true)
    }

    /// Takes every so many scores from the blocks.
    fn gather(&mut self, wanted: usize) -> Result<bool> {
        let (stride, mut gathered) = (self.selection.stride.saturated() as usize, Vec::new());
        let ColumnMaker::Blocks { mut skip, .. } = self.maker else { return Ok(false) };
        while gathered.len() < wanted.min(GATHERED) && self.next_block()? {
            let block = self.block();
            let before = gathered.len();
            gathered
                .extend((skip..block.table.len()).step_by(stride).map(|index| block.get(index)));
            skip = skip + (gathered.len() - before) * stride - block.table.len();
            tick(32 + block.table.len() / 4)?;
            self.scores.clear();
        }
        if let ColumnMaker::Blocks { skip: kept, .. } = &mut self.maker {
            *kept = skip;
        }
        self.scores = gathered;
        Ok(!self.scores.is_empty())
    }
}
