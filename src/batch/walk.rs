//! What the two block engines share: the word that they walk with, and the choice between them.

use super::Layout;
use super::bit_blocks::BitBlocks;
use super::blocks::Blocks;
use super::painter::Painter;
use super::sink::Sink;
use crate::error::Result;
use crate::order::{Outline, Part, Slope, Word, scuts};

/// Up to this width, tables pay for any content.
const MAX_WIDTH: usize = 512;
/// Rows of positions are short however long the word, but each block costs a pass over the word.
const MAX_POOL: usize = 4096;

pub trait BlockWalk: Send + Sync {
    /// Stands before the word of `part`, which is like the part that the walk was made for.
    fn start(&mut self, part: &Part);
    /// Writes rows until the sink is full (`false`) or the part has no more (`true`).
    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool>;
    fn course(&self) -> &Course;
}

/// The block engine for the parts of a language, if it has one that beats stepping.
pub fn block_walk(
    outline: Outline,
    layout: Layout,
    part: &Part,
    backward: bool,
    expected_rows: usize,
) -> Option<Box<dyn BlockWalk>> {
    let (low, high) =
        part.word.iter().fold((u32::MAX, 0), |(low, high), &s| (low.min(s), high.max(s)));
    let width = part.word.len() + part.padding.len();
    let painter = Painter::new(layout, part.view);
    let lists_positions = matches!(painter.layout, Layout::Positions { .. });
    if high > 0xff || (!lists_positions && outline.largest_symbol > 0xff) {
        return None;
    }
    let course = Course {
        word: Vec::new(),
        length: 0,
        slope: part.slope,
        backward: backward != part.reversed,
        omits_sorted: part.reversed,
        flip: part.view.complement.into(),
    };
    // Tables shared between numbers of zeros need rows to which a zero adds nothing of its own.
    let two_symbols = low < high
        && (outline.fixed_content || outline.largest_symbol == 1)
        && part.word.iter().all(|&symbol| symbol == low || symbol == high)
        && !(lists_positions && part.view.complement);
    // With hardly a table, the walk over two symbols is still the fastest way to go backwards.
    let widest = match (lists_positions, outline.moves_apply && !backward) {
        (true, _) => MAX_POOL,
        (false, true) => MAX_WIDTH,
        (false, false) => usize::MAX,
    };
    if two_symbols && width <= widest {
        Some(Box::new(BitBlocks::new(painter, course, [low as u8, high as u8], expected_rows)))
    } else if width <= MAX_WIDTH {
        Some(Box::new(Blocks::new(painter, course, expected_rows)))
    } else {
        None
    }
}

/// A walk through one part.
pub struct Course {
    /// A sorted prefix, followed by its suffix and any padding.
    pub word: Vec<u8>,
    /// Without the padding.
    pub length: usize,
    pub slope: Slope,
    /// In the plain list.
    pub backward: bool,
    omits_sorted: bool,
    flip: u32,
}

impl Course {
    /// Takes the part's word, and returns the length of its sorted prefix.
    pub fn start(&mut self, part: &Part) -> usize {
        self.word = part.word.iter().chain(&part.padding).map(|&symbol| symbol as u8).collect();
        self.length = part.word.len();
        self.prefix()
    }

    pub fn prefix(&self) -> usize {
        scuts::sorted_prefix(&self.word[..self.length])
    }

    /// Offers the sink the present word, whose sorted prefix has this length.
    #[inline]
    pub fn write_sorted(&self, painter: &Painter, prefix: usize, sink: &mut Sink<'_>) {
        if !(self.omits_sorted && prefix == self.length)
            && let Some(row) = sink.offer()
        {
            painter.write(&self.word, self.word.len(), true, row);
        }
    }

    /// Once the part is done, the last word that was passed, for a view with no mirror or positions.
    pub fn final_word(&self) -> Word {
        let mut word: Word = self.word[..self.length].iter().map(|&symbol| symbol.into()).collect();
        if self.backward {
            scuts::wrap_to_first(&mut word, self.slope);
        } else if self.omits_sorted {
            scuts::retreat(&mut word, self.slope);
        }
        word.iter().map(|symbol| symbol ^ self.flip).collect()
    }
}
