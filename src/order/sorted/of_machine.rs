//! A whole list from nothing but a machine.

use std::sync::Arc;

use super::list::{Ranking, Sorted};
use super::ranker::{ByDiagram, Ranker};
use crate::base::error::{Result, reject};
use crate::diagram::{Budget, Diagram, Reversed};
use crate::formula::Rank;
use crate::list::{
    Access, AnyList, Bounds, Contents, Moves, Order, Outline, RankTable, Sorting, empty,
};
use crate::machine::{Cursor, Machine, SymbolOrder, Word, check_symbols};

/// Its words in lex or colex order, whichever end it reads from. They have one length, which is not 0.
pub fn of_machine(machine: &dyn Machine, order: Order) -> Result<AnyList> {
    let (width, budget) = (machine.root().left, &mut Budget::new(f64::INFINITY));
    let mut diagram = Diagram::of(machine, budget)?;
    let Some(largest_symbol) = diagram.edges.iter().map(|edge| edge.symbol).max() else {
        return Ok(empty(width));
    };
    if diagram.from != order.from() {
        diagram = Diagram::of(&Reversed::new(&diagram), budget)?;
    }
    let bits = diagram.counts()?[0].bits() as f64;
    let (contents, access, moves) = (Contents::Several, Access::Ranked, Moves::None);
    let outline = Outline { width, largest_symbol, contents, access, moves };
    let order = SymbolOrder::ascending(Arc::new(diagram));
    let sorting = Sorting::plain(order.clone(), outline);
    let ranks = ByDiagram::new(sorting.clone(), bits);
    Ok(Sorted::list(sorting, Compiled { order, width, bits, ranks }))
}

struct Compiled {
    order: SymbolOrder,
    width: usize,
    bits: f64,
    ranks: ByDiagram,
}

impl Ranking for Compiled {
    fn log2_size(&self) -> Bounds {
        Bounds::between(self.bits - 1.0, self.bits)
    }

    fn size(&self) -> Result<Rank> {
        self.ranks.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        check_symbols(word, Some(self.width), u32::MAX)?;
        let (mut cursor, positions) =
            (Cursor::new(&self.order, false), (0..self.width as u32).collect());
        for position in self.order.turned(positions) {
            let symbol = word[position as usize];
            if !cursor.push(symbol) {
                reject!("the symbol {symbol} cannot stand at position {position} with the others");
            }
        }
        Ok(())
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        self.ranks.rank(&self.order.turned(word.to_vec()))
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        self.ranks.unrank(rank).map(|path| self.order.turned(path))
    }

    fn rank_cost(&self) -> f64 {
        self.ranks.cost()
    }

    fn rank_table(&self, ranks: usize) -> Result<Option<&dyn RankTable>> {
        Ok(self.ranks.table(ranks)?.map(|table| table as _))
    }
}
