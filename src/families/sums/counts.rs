//! Ranks of partitions and compositions, from tables of the ways to finish a word.
//!
//! For partitions, *layer* i counts the ways that use only the first i values. So of the words that may
//! still use value i, those that do not come first, and layer i says how many they are. Where the layers
//! are too many to keep, each is got back from the one above it, by taking its value out again.

use std::sync::{Arc, OnceLock};

use super::machine::{Kind, PartRules, Parts};
use crate::base::error::{Result, reject};
use crate::base::interrupt::{cached, tick};
use crate::formula::Rank;
use crate::list::{Access, Bounds, operation_cost};
use crate::machine::{End, Word};
use crate::order::sorted::Ranking;
use crate::plan::counting::{counts_at_once, is_quick_to_tabulate, keeps_layers};

pub(super) struct ByCounts {
    parts: Arc<Parts>,
    bounds: Bounds,
    /// All of them, or only the last.
    layers: OnceLock<Vec<Vec<Rank>>>,
}

impl ByCounts {
    pub fn new(parts: Arc<Parts>) -> Result<Self> {
        let total = parts.rules.total as f64;
        // Hardy and Ramanujan's exponent is a bound for every total.
        let unlimited =
            if parts.rules.kind == Kind::Compositions { total } else { 3.71 * total.sqrt() };
        let high = unlimited.min(parts.longest as f64 * (parts.values() as f64 + 1.0).log2());
        let mut this = Self { parts, bounds: Bounds::between(0.0, high), layers: OnceLock::new() };
        if counts_at_once(this.parts.work()) {
            let size = this.size()?;
            let (bits, log) = (size.bits() as f64, (size.saturated() as f64).log2());
            let (low, high) = if bits < 128.0 { (log, log) } else { (bits - 1.0, bits) };
            this.bounds = Bounds::between(low, high);
        }
        Ok(this)
    }

    pub fn access(&self) -> Access {
        if is_quick_to_tabulate(self.parts.work()) { Access::Ranked } else { Access::Searched }
    }

    fn layers(&self) -> Result<&[Vec<Rank>]> {
        let parts = &*self.parts;
        let fill = || {
            parts.check_work(self.bounds.high / 2.0)?;
            let (mut layers, mut layer) = (Vec::new(), parts.first_layer(Rank::ONE, Rank::ZERO));
            if parts.rules.kind == Kind::Compositions {
                return self.of_compositions(layer).map(|layer| vec![layer]);
            }
            for index in 0..parts.values() {
                layers.extend(keeps_layers(parts.work()).then(|| layer.clone()));
                parts.sweep(parts.value(index), parts.rules.total, false, |cell, shorter| {
                    layer[cell] = &layer[cell] + &layer[shorter];
                })?;
            }
            layers.push(layer);
            Ok(layers)
        };
        cached(&self.layers, fill).map(|it| &it[..])
    }

    /// The ways for a rest are those for a window of smaller ones, which moves on by one each time.
    fn of_compositions(&self, mut ways: Vec<Rank>) -> Result<Vec<Rank>> {
        let (parts, PartRules { total, least, most, .. }) = (&*self.parts, &self.parts.rules);
        for class in (0..parts.cell(1, 0)).rev() {
            let (after, mut window) = (parts.class_after(class), Rank::ZERO);
            for rest in *least..=*total {
                window = &window + &ways[parts.cell(rest - least, after)];
                if let Some(passed) = rest.checked_sub(most + 1) {
                    window = &window - &ways[parts.cell(passed, after)];
                }
                ways[parts.cell(rest, class)] = window.clone();
                tick(64 + window.bits() as usize / 16)?;
            }
        }
        Ok(ways)
    }

    /// Makes a word, with its parts as they are read. At each choice `passes` is told the word so far, a
    /// part, and how many words would be passed over: for a composition those that take the part, and
    /// for a partition those that do not.
    fn descend(&self, mut passes: impl FnMut(&[u32], u32, &Rank) -> bool) -> Result<Word> {
        let (parts, layers, mut word) = (&*self.parts, self.layers()?, Word::new());
        let (PartRules { kind, least, .. }, mut rest, mut class) =
            (&parts.rules, parts.rules.total, 0);
        while *kind == Kind::Compositions && rest > 0 {
            let mut part = *least;
            class = parts.class_after(class);
            while passes(&word, part as u32, &layers[0][parts.cell(rest - part, class)]) {
                part += 1;
            }
            word.push(part as u32);
            rest -= part;
            tick(part * (16 + self.bounds.high as usize / 16))?;
        }
        let mut undone = (layers.len() == 1 && rest > 0).then(|| layers[0].clone());
        for index in (0..parts.values()).rev() {
            let part = parts.value(index);
            if rest == 0 {
                break;
            } else if let Some(layer) = &mut undone {
                parts.sweep(part, rest, true, |cell, shorter| {
                    layer[cell] = &layer[cell] - &layer[shorter];
                })?;
            }
            let layer = undone.as_ref().unwrap_or_else(|| &layers[index]);
            while part <= rest && passes(&word, part as u32, &layer[parts.cell(rest, class)]) {
                word.push(part as u32);
                (rest, class) = (rest - part, parts.class_after(class));
                if *kind == Kind::Distinct {
                    break;
                }
            }
        }
        tick(8 * parts.values()).map(|()| word)
    }

    /// From the right the values of a partition descend, so its ranks run the other way.
    fn turned(&self, rank: Rank) -> Result<Rank> {
        let is_turned = self.parts.from == End::Last && self.parts.rules.kind != Kind::Compositions;
        Ok(if is_turned { &(&self.size()? - &Rank::ONE) - &rank } else { rank })
    }
}

impl Ranking for ByCounts {
    fn log2_size(&self) -> Bounds {
        self.bounds
    }

    fn size(&self) -> Result<Rank> {
        let layers = self.layers()?;
        Ok(layers[layers.len() - 1][self.parts.cell(self.parts.rules.total, 0)].clone())
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        let rules @ PartRules { kind, total, least, most, allowed, .. } = &self.parts.rules;
        let sum: usize = word.iter().map(|&part| part as usize).sum();
        let is_allowed = |part: usize| match allowed {
            Some(allowed) => allowed.binary_search(&part).is_ok(),
            None => (*least..=*most).contains(&part),
        };
        if sum != *total {
            reject!("the sum is {sum}, not {total}");
        } else if let Some(position) = word.iter().position(|&part| !is_allowed(part as usize)) {
            reject!("the part {} at position {position} is not allowed", word[position]);
        } else if !rules.allows_number(word.len()) {
            reject!("no member has {} parts", word.len());
        } else if *kind != Kind::Compositions && !word.is_sorted_by(|a, b| a >= b) {
            reject!("the parts of a partition descend");
        }
        match word.windows(2).find(|pair| *kind == Kind::Distinct && pair[0] == pair[1]) {
            Some(pair) => reject!("the part {} is repeated", pair[0]),
            None => Ok(()),
        }
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let (mut rank, is_composition) = (Rank::ZERO, self.parts.rules.kind == Kind::Compositions);
        self.descend(|read, part, words| {
            let at = if self.parts.from == End::First {
                read.len()
            } else {
                word.len() - 1 - read.len()
            };
            let passes = (word[at] == part) != is_composition;
            if passes {
                rank = &rank + words;
            }
            passes
        })?;
        self.turned(rank)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let mut rank = self.turned(rank.clone())?;
        let mut word = self.descend(|_, _, words| {
            let passes = rank >= *words;
            if passes {
                rank = &rank - words;
            }
            passes
        })?;
        if self.parts.from == End::Last {
            word.reverse();
        }
        Ok(word)
    }

    fn rank_cost(&self) -> f64 {
        let (parts, work) = (&self.parts, self.parts.work());
        let is_kept = parts.rules.kind == Kind::Compositions || keeps_layers(work);
        let steps =
            if is_kept && self.layers.get().is_some() { parts.rules.total as f64 } else { work };
        steps * operation_cost(self.bounds.high)
    }
}
