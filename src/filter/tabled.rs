//! Ranks in bulk for any list that has a small diagram, by the tables that conditions use.

use std::sync::{Arc, Mutex};

use super::list::Filtered;
use crate::base::error::Result;
use crate::base::switch;
use crate::list::{AnyList, Recoded, RowSource};

/// Fewer ranks are not worth a thought.
const FEWEST_RANKS: usize = 64;

/// The last list that was asked about, and the same under no conditions.
#[derive(Default)]
pub struct Tabled(Mutex<Option<(AnyList, Arc<Filtered>)>>);

impl Tabled {
    /// A list with the same words in the same order. It has a table, if ranks have now paid for that.
    pub fn list(&self, list: &AnyList, ranks: usize) -> Result<AnyList> {
        if let RowSource::Through(inner, code) = list.row_source() {
            let tabled = self.list(&inner, ranks)?;
            let is_same = Arc::ptr_eq(&tabled, &inner);
            return Ok(if is_same { list.clone() } else { Arc::new(Recoded::new(tabled, code)) });
        }
        let fits = ranks >= FEWEST_RANKS
            && list.outline().is_predictable()
            && list.log2_size()?.is_some_and(|size| size.high > 1.0 && size.low < 64.0);
        if !fits || list.rank_table(ranks)?.is_some() {
            return Ok(list.clone());
        }
        // Another thread may have the lock, and in a forked child for ever.
        let known = self.0.try_lock().ok().and_then(|it| it.clone());
        let twin = match known.filter(|it| Arc::ptr_eq(&it.0, list)) {
            Some((_, twin)) => twin,
            None => Arc::new(Filtered::new(list, Vec::new(), true)?),
        };
        self.0.try_lock().into_iter().for_each(|mut it| *it = Some((list.clone(), twin.clone())));
        let stake = if switch::takes("RankTables") { 1e9 } else { ranks as f64 * list.rank_cost() };
        let table = twin.counted.as_ref().map(|it| it.ranks.after(stake)).transpose()?.flatten();
        Ok(if table.is_some() { twin } else { list.clone() })
    }
}
