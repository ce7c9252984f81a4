//! The words of a list, in lex or colex order.

use std::sync::Arc;

use super::choices::{Binary, Choices};
use super::splits::Splits;
use super::table::Table;
use super::{Cursor, Ranker};
use crate::counting::Rank;
use crate::error::Result;
use crate::interrupt::tick;
use crate::list::{
    AnyList, Bounds, End, List, Moves, Outline, PositionTable, RankTable, RowSource, Sorting,
    Stepper, Tree,
};
use crate::set::{Sampler, Shape, Word};

/// A table of so few nodes is made in no time, and is then the fastest way to a rank.
const FEW_NODES: f64 = 4096.0;

/// The words of `twin`, compared from one end. For choices, `bits` is the list of their bit words;
/// it is given back in the same order. A list with no shape is left as it is.
pub fn sorted(
    twin: &AnyList,
    from: End,
    bits: Option<&AnyList>,
) -> Result<(AnyList, Option<AnyList>)> {
    // The subset that has the first item comes first, and its bit word begins with a one.
    let bits = bits.map(|bits| Sorted::list(bits, from, from == End::First, None)).transpose()?;
    Ok((Sorted::list(twin, from, false, bits.clone())?, bits))
}

struct Sorted {
    sorting: Sorting,
    ranker: Box<dyn Ranker>,
}

impl Sorted {
    fn list(twin: &AnyList, from: End, descending: bool, bits: Option<AnyList>) -> Result<AnyList> {
        let (Some(shape), Some(Bounds { high, .. })) = (twin.shape(), twin.log2_size()?) else {
            return Ok(twin.clone());
        };
        let from_left = from == End::First;
        let words = Tree { branches: shape.branches(from_left)?, from, descending };
        let has_few_nodes = words.branches.most_nodes() <= FEW_NODES;
        let ranker: Option<Box<dyn Ranker>> = match (&shape, bits.clone()) {
            (&Shape::Choices { chosen, .. }, Some(bits)) => Some(Box::new(Choices {
                table: PositionTable { bits, chosen },
                from_left,
                bits: high,
            })),
            _ if has_few_nodes => None,
            (Shape::Content(content), _) => {
                Splits::new(content, from_left, twin, high).map(|it| Box::new(it) as _)
            }
            (&Shape::Bits { length, fewest: 0, most }, _) if most == length => {
                Some(Box::new(Binary(length)))
            }
            _ => None,
        };
        let ranker = ranker.unwrap_or_else(|| Box::new(Table::new(words.clone(), high)));
        let bits = bits.and_then(|bits| match bits.row_source() {
            RowSource::Sorted(sorting) => Some(sorting.words),
            _ => None,
        });
        Ok(Arc::new(Self { sorting: Sorting { words, bits, twin: twin.clone() }, ranker }))
    }

    fn tree(&self) -> &Tree {
        &self.sorting.words
    }

    /// A word as it is read, or the other way about.
    fn turned(&self, mut word: Word) -> Word {
        if self.tree().from == End::Last {
            word.reverse();
        }
        word
    }

    /// Between this order and that of ascending symbols.
    fn turned_rank(&self, rank: Rank) -> Result<Rank> {
        Ok(if self.tree().descending { &(&self.size()? - &Rank::ONE) - &rank } else { rank })
    }

    fn end(&self, backward: bool) -> Result<Option<Word>> {
        let mut cursor = Cursor::new(self.tree(), backward);
        cursor.complete().map(|()| Some(self.turned(cursor.path)))
    }

    fn step(&self, word: &mut Word, backward: bool) -> Result<bool> {
        let mut cursor = Cursor::new(self.tree(), backward);
        for symbol in self.turned(word.clone()) {
            cursor.push(symbol);
            tick(16)?;
        }
        let Some(symbol) = cursor.climb()? else { return Ok(false) };
        cursor.push(symbol);
        cursor.complete()?;
        *word = self.turned(cursor.path);
        Ok(true)
    }
}

impl List for Sorted {
    fn outline(&self) -> Outline {
        Outline { moves: Moves::None, ..self.sorting.twin.outline() }
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        self.sorting.twin.log2_size()
    }

    fn size(&self) -> Result<Rank> {
        self.sorting.twin.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.sorting.twin.check(word)
    }

    fn first(&self) -> Result<Option<Word>> {
        self.end(false)
    }

    fn last(&self) -> Result<Option<Word>> {
        self.end(true)
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        self.step(word, false)
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        self.step(word, true)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        // Past the limit on sizes, ranks are refused too.
        self.size()?;
        self.turned_rank(self.ranker.rank(&self.turned(word.to_vec()))?)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        Ok(self.turned(self.ranker.unrank(&self.turned_rank(rank.clone())?)?))
    }

    fn rank_cost(&self) -> f64 {
        self.ranker.cost()
    }

    fn stepper(&self, _: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(None)
    }

    fn skip(&self, word: &mut Word, steps: u64) -> Result<u64> {
        let (mut cursor, mut taken) = (Cursor::new(self.tree(), false), 0);
        self.turned(word.clone()).into_iter().for_each(|symbol| cursor.push(symbol));
        while taken < steps {
            let Some(symbol) = cursor.climb()? else {
                *word = self.last()?.unwrap_or_default();
                return Ok(taken);
            };
            cursor.push(symbol);
            cursor.complete()?;
            taken += 1;
            tick(32)?;
        }
        *word = self.turned(cursor.path);
        Ok(taken)
    }

    fn row_source(&self) -> RowSource {
        RowSource::Sorted(self.sorting.clone())
    }

    fn word_in_part(&self, word: &[u32]) -> Option<Word> {
        let mut plain = word.to_vec();
        if let Some(bits) = &self.sorting.bits {
            plain = vec![0; bits.branches.root().left];
            word.iter().for_each(|&position| plain[position as usize] = 1);
        }
        if self.tree().from == End::First {
            plain.reverse();
        }
        Some(plain)
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        self.sorting.twin.sampler()
    }

    fn rank_table(&self) -> Result<Option<&dyn RankTable>> {
        self.ranker.rank_table()
    }
}
