//! The words of a list in cool-lex order, put in lex or colex order. That list gives their number,
//! tells members and draws samples.

use super::choices::{Binary, Choices};
use super::list::{Ranking, Sorted};
use super::ranker::{ByDiagram, Ranker};
use super::splits::Splits;
use crate::base::error::Result;
use crate::formula::Rank;
use crate::list::{AnyList, Bounds, Form, Order, RankTable, RowSource, Sorting};
use crate::machine::{Arrangements, Bits, Draws, Sampler, SymbolOrder, Word};
use crate::plan::counting::ranks_by_diagram;

/// For subsets, `bits` is the list of their bit words, which is given back in the same order.
/// A list with no machine is left as it is.
pub fn sorted(
    cool_lex: &AnyList,
    order: Order,
    bits: Option<&AnyList>,
) -> Result<(AnyList, Option<AnyList>)> {
    // The subset that has the first item comes first, and its bit word begins with a one.
    let bits = bits.map(|bits| list(bits, order, order == Order::Lex, None)).transpose()?;
    Ok((list(cool_lex, order, false, bits.clone())?, bits))
}

fn list(
    cool_lex: &AnyList,
    order: Order,
    descending: bool,
    bits: Option<AnyList>,
) -> Result<AnyList> {
    let machine = if order == Order::CoolLex { None } else { cool_lex.machine(order.from())? };
    let (Some(machine), Some(size)) = (machine, cool_lex.log2_size()?) else {
        return Ok(cool_lex.clone());
    };
    let (outline, from_left, states) =
        (cool_lex.outline(), order == Order::Lex, machine.most_states());
    let form = match bits.as_ref().map(|bits| bits.row_source()) {
        Some(RowSource::Sorted(bits)) => Form::WithBits(bits.order),
        _ => Form::Plain,
    };
    let order = SymbolOrder { descending, ..order.of(machine.clone()) };
    let sorting = Sorting { order: order.clone(), form, outline };
    let diagram = || ByDiagram::new(sorting.clone(), size.high);
    let formula: Option<Box<dyn Ranker>> = match (bits, machine.downcast::<Arrangements>()) {
        (Some(words), _) => Some(Box::new(Choices {
            words,
            diagram: diagram(),
            chosen: outline.width,
            from_left,
            bits: size.high,
        })),
        _ if ranks_by_diagram(states, false) => None,
        (_, Some(Arrangements { content, .. })) => {
            Splits::new(content, from_left, cool_lex, size.high)
                .filter(|it| !ranks_by_diagram(states, it.is_slow()))
                .map(|it| Box::new(it) as _)
        }
        _ => machine
            .downcast()
            .is_some_and(Bits::has_all)
            .then(|| Box::new(Binary(outline.width)) as _),
    };
    let ranker = formula.unwrap_or_else(|| Box::new(diagram()));
    Ok(Sorted::list(sorting, Reordered { cool_lex: cool_lex.clone(), size, order, ranker }))
}

struct Reordered {
    cool_lex: AnyList,
    size: Bounds,
    order: SymbolOrder,
    ranker: Box<dyn Ranker>,
}

impl Reordered {
    /// Between this order and that of ascending symbols.
    fn turned(&self, rank: Rank) -> Result<Rank> {
        Ok(if self.order.descending { &(&self.size()? - &Rank::ONE) - &rank } else { rank })
    }
}

impl Ranking for Reordered {
    fn log2_size(&self) -> Bounds {
        self.size
    }

    fn size(&self) -> Result<Rank> {
        self.cool_lex.size()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.cool_lex.check(word)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        // Past the limit on sizes, ranks are refused too.
        self.size()?;
        if let Some(rank) = self.ranker.table(1)?.and_then(|table| table.rank(word)) {
            return Ok(rank.into());
        }
        self.turned(self.ranker.rank(&self.order.turned(word.to_vec()))?)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        if let Some(table) = self.ranker.table(1)? {
            return Ok(table.unrank(rank.saturated() as u64));
        }
        Ok(self.order.turned(self.ranker.unrank(&self.turned(rank.clone())?)?))
    }

    fn rank_cost(&self) -> f64 {
        self.ranker.cost()
    }

    fn rank_table(&self, ranks: usize) -> Result<Option<&dyn RankTable>> {
        Ok(self.ranker.table(ranks)?.map(|table| table as _))
    }

    fn sampler(&self, draws: Draws) -> Result<Option<Sampler<'_>>> {
        self.cool_lex.sampler(draws)
    }
}
