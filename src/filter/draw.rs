//! Uniform members without ranks: drawn from the parent until one passes, or by counts of paths.
//!
//! Every choice of a way depends on the parameters and the draws alone, never on what is cached, and
//! treats all members alike.

use std::sync::Arc;

use super::condition::keep_members;
use super::counted::Counted;
use super::scanned::Scanned;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::log::note;
use crate::count::{Reading, Tables};
use crate::diagram::Budget;
use crate::formula::Rank;
use crate::list::{Chunk, Layout, Slice, is_one_part};
use crate::machine::{Draws, Random, Sampler, Word, random_below};
use crate::plan::counting::rank_time;
use crate::plan::samples::{PATIENCE, SYMBOL_TIME, allowance, is_short, rejects, symbols_per_draw};
use crate::rows::{Ranks, draw_positions, unrank_rows};

const BATCH_BYTES: usize = 256 << 10;

enum Method<'a> {
    /// Holds the factor on the allowance.
    Rejection(f64),
    Paths(&'a Reading, &'a Tables),
    Ranks,
}

struct Rejection<'a> {
    scanned: &'a Scanned,
    counted: Option<&'a Counted>,
    draws: Draws,
    /// Of the size of the parent.
    bits: f64,
    of_parent: Option<Sampler<'a>>,
    method: Method<'a>,
    drawn: usize,
    found: usize,
    /// The time for which tables of ranks have been tried.
    tried: f64,
    /// The members of the last batch, and how many of them have been handed out.
    members: Chunk,
    taken: usize,
}

/// `None` if ranks are the better way from the start.
pub fn sampler<'a>(
    scanned: &'a Scanned,
    counted: Option<&'a Counted>,
    draws: Draws,
) -> Result<Option<Sampler<'a>>> {
    let parent = &scanned.parent;
    let Some(bits) = parent.log2_size()?.map(|it| it.high).filter(|&bits| rejects(bits, draws))
    else {
        return Ok(None);
    };
    let any = Draws { are_distinct: false, ..draws };
    let of_parent = parent.sampler(any)?;
    let (method, members) = (Method::Rejection(1.0), Chunk::default());
    let mut this = Rejection {
        scanned,
        counted,
        draws,
        bits,
        of_parent,
        method,
        drawn: 0,
        found: 0,
        tried: 0.0,
        members,
        taken: 0,
    };
    let mut calls = 0;
    Ok(Some(Box::new(move |rng| {
        // So many repeats show that the members are few, or even too few.
        calls += 1;
        if calls > 2 * draws.count + 64 { Ok(None) } else { this.draw(rng) }
    })))
}

/// The path of a uniform rank, in an order of the diagram's own. There is one.
fn draw_path(reading: &Reading, tables: &Tables, rng: &mut Random) -> Result<Option<Word>> {
    let (constrained, budget) = (tables.constrained(), &mut Budget::new(f64::INFINITY));
    let Some((mut place, length)) = constrained.root_at(0) else { return Ok(None) };
    let size = tables.counter.count(&place, length, budget)?;
    let Some(size) = size.filter(|size| *size != Rank::ZERO) else { return Ok(None) };
    let (mut rank, mut plain) = (Rank::from(random_below(&size.big(), rng)), vec![0; length]);
    for length in (0..length).rev() {
        for edge in constrained.diagram.edges_of(place.node) {
            let Some(next) = constrained.follow(&place, edge) else { continue };
            let Some(count) = tables.counter.count(&next, length, budget)? else { return Ok(None) };
            tick(128 + count.bits() as usize / 8)?;
            if rank < count {
                (place, plain[length]) = (next, constrained.diagram.edges[edge].symbol);
                break;
            }
            rank = &rank - &count;
        }
    }
    let mut word = Word::new();
    reading.show(&plain, &mut word);
    Ok(Some(word))
}

impl<'a> Rejection<'a> {
    /// The way to go on, once the first allowance is spent.
    fn second_method(&self) -> Result<Method<'a>> {
        let Some(counted) = self.counted else {
            return Ok(if is_short(self.bits) {
                Method::Ranks
            } else {
                Method::Rejection(PATIENCE)
            });
        };
        let (is_small, reading) =
            (|tables: &Tables| tables.counter.is_small(self.bits), &*counted.reading);
        if let Some((reading, tables)) =
            counted.unordered.within(f64::INFINITY)?.map(|it| &**it).filter(|it| is_small(&it.1))
        {
            return Ok(Method::Paths(reading, tables));
        } else if counted.is_better_scanned()? {
            return Ok(Method::Ranks);
        }
        Ok(match counted.tables.within(f64::INFINITY)?.map(Arc::as_ref).filter(|it| is_small(it)) {
            Some(tables) if is_one_part(&*reading.list) && !reading.parts().reversed => {
                Method::Paths(reading, tables)
            }
            None if !is_short(self.bits) && !counted.is_quick_from_scratch()? => {
                Method::Rejection(PATIENCE)
            }
            _ => Method::Ranks,
        })
    }

    /// Whether tables of ranks take less time than all the draws would, at the rate so far or by descents.
    fn ranks_pay(&mut self, symbols: f64) -> Result<bool> {
        let draws_per_member = (self.drawn + 1) as f64 / (self.found + 1) as f64;
        let by_descent = self.counted.map_or(0.0, |it| rank_time(it.reading.parts().width));
        let time =
            self.draws.count as f64 * by_descent.min(draws_per_member * symbols * SYMBOL_TIME);
        // Their counts must fit a machine word.
        let may_fit = self.bits - draws_per_member.log2() < 64.0 || self.found == 0;
        let Some(counted) =
            self.counted.filter(|_| may_fit && self.drawn > 0 && time > 4.0 * self.tried)
        else {
            return Ok(false);
        };
        self.tried = time;
        Ok(counted.ranks.within(time)?.is_some())
    }

    /// Draws a batch from the parent, and keeps its members; `false` if the parent is empty.
    fn refill(&mut self, rng: &mut Random) -> Result<bool> {
        let (parent, outline) =
            (Slice::whole(self.scanned.parent.clone()), self.scanned.parent.outline());
        let (layout, missing) =
            (Layout::symbols(outline), self.draws.count.saturating_sub(self.found).max(1));
        let (row_bytes, needed) =
            (layout.row_bytes(), missing.saturating_mul(self.drawn + 1) / (self.found + 1));
        let count = needed.min(64 + 4 * self.drawn).min(BATCH_BYTES / row_bytes.max(16)).max(1);
        let (mut out, mut left) = (self.members.resize(count, row_bytes), count);
        while left > 0
            && let Some(draw) = &mut self.of_parent
        {
            match draw(rng)? {
                Some(word) => {
                    layout.write(&word, out.split_off_mut(..row_bytes).unwrap_or_default());
                    left -= 1;
                }
                None => self.of_parent = None,
            }
        }
        match (left > 0).then(|| parent.size()).transpose()? {
            Some(Rank::ZERO) => return Ok(false),
            Some(size) => match draw_positions(&size, left, true, rng)? {
                Ranks::Small(ranks) => unrank_rows(&parent, &ranks, layout, out)?,
                Ranks::Any(ranks) => unrank_rows(&parent, &ranks, layout, out)?,
            },
            None => {}
        }
        keep_members(&self.scanned.conditions, outline, &mut self.members)?;
        (self.drawn, self.found, self.taken) =
            (self.drawn + count, self.found + self.members.rows(), 0);
        Ok(true)
    }

    /// `None` gives up.
    fn draw(&mut self, rng: &mut Random) -> Result<Option<Word>> {
        let outline = self.scanned.parent.outline();
        let symbols = symbols_per_draw(outline.width);
        while self.taken == self.members.rows() {
            if matches!(self.method, Method::Rejection(_)) && self.ranks_pay(symbols)? {
                self.method = Method::Ranks;
            }
            match self.method {
                Method::Paths(reading, tables) => return draw_path(reading, tables, rng),
                Method::Rejection(factor)
                    if (self.drawn - self.found) as f64 * symbols
                        <= factor * allowance(self.found) =>
                {
                    note!("samples: drawn from all objects, and kept if they pass");
                    if !self.refill(rng)? {
                        return Ok(None);
                    }
                }
                Method::Rejection(1.0) => self.method = self.second_method()?,
                _ => {
                    note!("samples: by ranks, as that is quicker than drawing until one passes");
                    return Ok(None);
                }
            }
        }
        let mut word = Word::new();
        self.taken += 1;
        Layout::symbols(outline)
            .read(self.members.row(self.taken - 1), &mut word)
            .map(|()| Some(word))
    }
}
