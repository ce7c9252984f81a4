//! Complete Lukasiewicz words of several contents, one content after another.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use crate::base::error::{Error, Result, reject};
use crate::base::interrupt::{cached, tick};
use crate::base::limits::{MAX_CONTENTS, check_size_bits};
use crate::formula::{ClosedForm, Rank};
use crate::list::{
    Access, Alphabet, AnyList, Bounds, Chain, Contents, Moves, Outline, Parts, RowSource, Segments,
    empty, operation_cost,
};
use crate::machine::{
    AnyMachine, Arrangements, Content, End, Paths, Sampler, Slope, Weights, check_symbols,
    complete_word,
};

/// With at most this many contents, each keeps its list and so its ranking tables.
const KEPT_LISTS: usize = 1024;
/// Memory for the ranks at which contents start; those in between are recomputed.
const MILESTONE_BITS: f64 = (1u64 << 26) as f64;

/// Contents as descending `(symbol, count)` runs, in ascending order.
#[derive(Default)]
pub struct ContentList {
    runs: Vec<(u32, u32)>,
    ends: Vec<u32>,
}

impl ContentList {
    pub fn check_count(contents: usize) -> Result<()> {
        if contents > MAX_CONTENTS {
            return Err(Error::Limit(
                "this family has more than 1,000,000 contents (multisets of symbols), which is \
                 the limit; fix the content or allow fewer symbols"
                    .into(),
            ));
        }
        Ok(())
    }

    pub fn push(&mut self, runs: impl IntoIterator<Item = (usize, usize)>) {
        let present = runs.into_iter().filter(|&(_, count)| count > 0);
        self.runs.extend(present.map(|(symbol, count)| (symbol as u32, count as u32)));
        self.ends.push(self.runs.len() as u32);
    }

    fn len(&self) -> usize {
        self.ends.len()
    }

    fn runs(&self, index: usize) -> &[(u32, u32)] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.runs[start as usize..self.ends[index] as usize]
    }

    fn content(&self, index: usize) -> Content {
        Content::new(self.runs(index).iter().map(|&(s, c)| (s, c as usize)), Slope::LUKASIEWICZ)
    }

    fn size(&self, index: usize) -> ClosedForm {
        let content = self.content(index);
        ClosedForm::complete(&content.counts, content.count(0))
    }

    fn find(&self, word: &[u32]) -> Option<usize> {
        let content = Content::of_word(word, Slope::LUKASIEWICZ);
        let runs: Vec<_> = content.runs().rev().map(|(s, count)| (s, count as u32)).collect();
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = (low + high) / 2;
            if self.runs(middle) < &runs[..] { low = middle + 1 } else { high = middle }
        }
        (low < self.len() && self.runs(low) == runs).then_some(low)
    }
}

/// Where one content lies in the chain.
#[derive(Clone)]
struct Span {
    index: usize,
    start: Rank,
    size: Rank,
}

pub struct ByContent {
    contents: ContentList,
    make: fn(Content) -> AnyList,
    outline: Outline,
    lists: Vec<OnceLock<AnyList>>,
    log2_size: OnceLock<f64>,
    typical_cost: OnceLock<f64>,
    /// Evenly spaced spans, and the last.
    milestones: OnceLock<Vec<Span>>,
}

impl ByContent {
    /// Unless they are of several lengths, the contents are all that their symbols can make.
    pub fn chain(
        contents: ContentList,
        width: usize,
        lengths: Contents,
        make: fn(Content) -> AnyList,
    ) -> AnyList {
        let Some(last) = contents.len().checked_sub(1) else { return empty(width) };
        let outline = Outline {
            width,
            largest_symbol: contents.runs(last).first().map_or(0, |&(symbol, _)| symbol),
            contents: lengths,
            access: Access::Ranked,
            moves: Moves::OnWord,
        };
        let kept = if contents.len() <= KEPT_LISTS { contents.len() } else { 0 };
        let (log2_size, typical_cost, milestones) = Default::default();
        let lists = vec![OnceLock::new(); kept];
        Arc::new(Chain(Self {
            contents,
            make,
            outline,
            lists,
            log2_size,
            typical_cost,
            milestones,
        }))
    }

    fn log2(&self) -> Result<f64> {
        let total = cached(&self.log2_size, || {
            (0..self.contents.len()).try_fold(f64::NEG_INFINITY, |total, index| {
                tick(256)?;
                let term = self.contents.size(index).log2();
                Ok(total.max(term) + (-(total - term).abs()).exp2().ln_1p() / 2f64.ln())
            })
        });
        total.copied()
    }

    fn next_span(&self, span: &Span) -> Result<Span> {
        tick(512)?;
        let index = span.index + 1;
        let size =
            self.contents.size(index).exact_from(&self.contents.size(span.index), &span.size)?;
        Ok(Span { index, start: &span.start + &span.size, size })
    }

    fn milestones(&self) -> Result<&[Span]> {
        let milestones = cached(&self.milestones, || {
            let bits = self.log2()?;
            check_size_bits(bits)?;
            let count = self.contents.len();
            let spacing = (count as f64 * (bits + 256.0) / MILESTONE_BITS).ceil() as usize;
            let size = self.contents.size(0).exact()?.clone();
            let mut span = Span { index: 0, start: Rank::ZERO, size };
            let mut kept = vec![span.clone()];
            while span.index + 1 < count {
                span = self.next_span(&span)?;
                if span.index.is_multiple_of(spacing) || span.index + 1 == count {
                    kept.push(span.clone());
                }
            }
            Ok(kept)
        });
        milestones.map(Vec::as_slice)
    }

    /// The first span for which `is_passed` is false.
    fn find_span(&self, is_passed: impl Fn(&Span) -> bool) -> Result<Span> {
        let milestones = self.milestones()?;
        let mut span = milestones[milestones.partition_point(&is_passed).saturating_sub(1)].clone();
        while is_passed(&span) {
            span = self.next_span(&span)?;
        }
        Ok(span)
    }
}

impl Segments for ByContent {
    type Key = usize;

    fn first(&self) -> Result<usize> {
        Ok(0)
    }

    fn last(&self) -> Result<usize> {
        Ok(self.contents.len() - 1)
    }

    fn after(&self, index: &usize) -> Result<Option<usize>> {
        Ok(Some(index + 1).filter(|&next| next < self.contents.len()))
    }

    fn before(&self, index: &usize) -> Result<Option<usize>> {
        Ok(index.checked_sub(1))
    }

    fn list(&self, &index: &usize) -> AnyList {
        let make = || (self.make)(self.contents.content(index));
        self.lists.get(index).map_or_else(make, |kept| kept.get_or_init(make).clone())
    }

    fn key_of(&self, word: &[u32]) -> Result<usize> {
        match self.contents.find(word) {
            Some(index) => Ok(index),
            None => reject!("no word of this family has these symbols in these numbers"),
        }
    }

    fn start(&self, index: &usize) -> Result<Rank> {
        Ok(self.find_span(|span| span.index < *index)?.start)
    }

    fn locate(&self, rank: &Rank) -> Result<(usize, Rank)> {
        let span = self.find_span(|span| &(&span.start + &span.size) <= rank)?;
        Ok((span.index, span.start))
    }

    fn outline(&self) -> Outline {
        self.outline
    }

    fn log2_size(&self) -> Result<Bounds> {
        self.log2().map(|log| Bounds::between(log, log))
    }

    fn size(&self) -> Result<Rank> {
        Ok(self.milestones()?.last().map_or(Rank::ZERO, |span| &span.start + &span.size))
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        let Outline { width, largest_symbol, .. } = self.outline;
        check_symbols(word, (!self.outline.padded()).then_some(width), largest_symbol)?;
        match Slope::LUKASIEWICZ.final_height(word)? {
            0 => self.key_of(word).map(drop),
            height => reject!("the path ends at height {height}, not 0"),
        }
    }

    fn rank_cost(&self) -> f64 {
        let one =
            self.typical_cost.get_or_init(|| self.list(&(self.contents.len() / 2)).rank_cost());
        // Finding where the contents start takes a pass over them all, once, which a short one repays.
        let pass =
            self.contents.len() as f64 * (500.0 + 10.0 * operation_cost(self.outline.width as f64));
        one + if pass < 5e7 || self.milestones.get().is_some() { 0.0 } else { pass }
    }

    fn machine(&self, from: End) -> Result<Option<AnyMachine>> {
        let (width, padded) = (self.outline.width, self.outline.padded());
        if self.contents.len() == 1 && !padded {
            return Ok(Some(Arc::new(Arrangements::new(self.contents.content(0), from))));
        }
        let present = self.contents.runs.iter().map(|&(symbol, _)| symbol);
        let symbols: BTreeSet<u32> = present.chain([0]).collect();
        let flat_width = if padded { 2 } else { 1 };
        Ok(Some(Arc::new(Paths::new(width, symbols.into_iter().collect(), flat_width, from)?)))
    }

    fn row_source(&self) -> RowSource {
        let Outline { width, largest_symbol, .. } = self.outline;
        RowSource::Parts(Parts::plain(Slope::LUKASIEWICZ, Alphabet::UpTo(largest_symbol), width))
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        let weights = Weights::new(self.contents.len(), |index| self.contents.size(index))?;
        Ok(Some(Box::new(move |rng| {
            complete_word(&self.contents.content(weights.choose(rng)?), rng).map(Some)
        })))
    }
}
