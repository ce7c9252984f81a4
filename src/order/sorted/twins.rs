//! The words of a list in cool-lex order, its *twin*, put in lex or colex order.

use super::choices::{Binary, Choices};
use super::splits::Splits;
use super::table::Table;
use super::{Definition, Sorted};
use crate::counting::Rank;
use crate::error::Result;
use crate::list::{
    AnyList, Bounds, Form, Order, PositionTable, RankTable, RowSource, Sorting, Tree,
};
use crate::set::{Sampler, Shape, Word};
use crate::switch;

/// A table of so few nodes is made in no time, and is then the fastest way to a rank.
const FEW_NODES: f64 = 4096.0;
/// One of so many is soon repaid, if ranks without it are slow.
const MANY_NODES: f64 = 250_000.0;

/// Ranks the *paths* of a tree: its words with their symbols as they are read. Smaller ones come first.
pub(super) trait Ranker: Send + Sync {
    fn rank(&self, path: &[u32]) -> Result<Rank>;
    fn unrank(&self, rank: &Rank) -> Result<Word>;
    /// Roughly the nanoseconds of either.
    fn cost(&self) -> f64;

    /// For words as they appear, in the order of the list.
    fn rank_table(&self) -> Result<Option<&dyn RankTable>> {
        Ok(None)
    }
}

/// For subsets, `bits` is the list of their bit words, which is given back in the same order.
/// A list with no shape is left as it is.
pub fn sorted(
    twin: &AnyList,
    order: Order,
    bits: Option<&AnyList>,
) -> Result<(AnyList, Option<AnyList>)> {
    // The subset that has the first item comes first, and its bit word begins with a one.
    let bits = bits.map(|bits| list(bits, order, order == Order::Lex, None)).transpose()?;
    Ok((list(twin, order, false, bits.clone())?, bits))
}

fn list(twin: &AnyList, order: Order, descending: bool, bits: Option<AnyList>) -> Result<AnyList> {
    let (Some(shape), Some(size), true) =
        (twin.shape(), twin.log2_size()?, order != Order::CoolLex)
    else {
        return Ok(twin.clone());
    };
    let (tree, from_left) = (Tree { descending, ..Tree::new(&shape, order)? }, order == Order::Lex);
    let ranker: Option<Box<dyn Ranker>> = match (&shape, bits.clone()) {
        (&Shape::Picks(_, chosen), Some(bits)) => Some(Box::new(Choices {
            table: PositionTable { bits, chosen },
            from_left,
            bits: size.high,
        })),
        _ if tree.branches.most_nodes() <= FEW_NODES && !switch::takes("Formulas") => None,
        (Shape::Content(content), _) => Splits::new(content, from_left, twin, size.high)
            .filter(|it| !it.is_slow() || tree.branches.most_nodes() > MANY_NODES)
            .map(|it| Box::new(it) as _),
        (&Shape::Bits { length, fewest: 0, most }, _) if most == length => {
            Some(Box::new(Binary(length)))
        }
        _ => None,
    };
    let ranker = ranker.unwrap_or_else(|| Box::new(Table::new(tree.clone(), size.high)));
    let form = match bits.map(|bits| bits.row_source()) {
        Some(RowSource::Sorted(bits)) => Form::WithBits(bits.tree),
        _ => Form::Plain,
    };
    let sorting =
        Sorting { tree: tree.clone(), form, outline: twin.outline(), twin: Some(twin.clone()) };
    Ok(Sorted::list(sorting, Twin { twin: twin.clone(), size, tree, ranker }))
}

struct Twin {
    twin: AnyList,
    size: Bounds,
    tree: Tree,
    ranker: Box<dyn Ranker>,
}

impl Twin {
    /// Between this order and that of ascending symbols.
    fn turned(&self, rank: Rank) -> Result<Rank> {
        Ok(if self.tree.descending { &(&self.size()? - &Rank::ONE) - &rank } else { rank })
    }
}

impl Definition for Twin {
    fn log2_size(&self) -> Bounds {
        self.size
    }

    fn size(&self) -> Result<Rank> {
        self.twin.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.twin.check(word)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        // Past the limit on sizes, ranks are refused too.
        self.size()?;
        self.turned(self.ranker.rank(&self.tree.turned(word.to_vec()))?)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        Ok(self.tree.turned(self.ranker.unrank(&self.turned(rank.clone())?)?))
    }

    fn rank_cost(&self) -> f64 {
        self.ranker.cost()
    }

    fn rank_table(&self) -> Result<Option<&dyn RankTable>> {
        self.ranker.rank_table()
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        self.twin.sampler()
    }
}
