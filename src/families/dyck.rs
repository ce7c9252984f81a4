//! k-ary Dyck words and prefixes, in which a one allows k - 1 zeros (the k-ary paper, Table 3),
//! and the same words in CoolK order (its section 3.2).

use super::bit_state::BitState;
use super::reciprocal::{reciprocal_dyck_words, reciprocal_prefixes};
use crate::base::error::Result;
use crate::base::limits::check_length;
use crate::formula::{Ballot, ClosedForm, Count, Counter, KaryBand, KaryRow, KaryStake};
use crate::list::{AnyList, Code, List, Move, Outline, Parts, Recoded, Stepper, Transform, empty};
use crate::machine::{Content, Slope, Word};
use crate::order::coollex::{Cells, Definition, Fixed};

/// `k` is positive, here and below.
pub fn dyck_words(ones: usize, k: usize) -> Result<AnyList> {
    check_length(ones.saturating_mul(k))?;
    dyck_prefixes(ones, (k - 1) * ones, k)
}

pub fn dyck_prefixes(ones: usize, zeros: usize, k: usize) -> Result<AnyList> {
    if zeros > (k - 1).saturating_mul(ones) {
        return Ok(empty(ones.saturating_add(zeros)));
    }
    check_length(ones.saturating_add(zeros))?;
    // Once a single one allows all the zeros, a larger k changes nothing.
    let k = k.min(zeros + 1);
    if k == 2 {
        return Ok(reciprocal_prefixes(ones, zeros, 2));
    }
    let content = Content::of_bits(ones, zeros, Slope::kary(k));
    let size = (content.height() == 0).then(|| ClosedForm::complete(&content.counts, zeros));
    Ok(Fixed::list(Kary { content, size, k, stake: KaryStake::default() }))
}

/// The counter for `ones` steps of k - 1 up and `zeros` of 1 down. `size` is the closed form, which
/// exists for k = 2 and for complete words.
pub(super) fn kary_counter<N: Count>(
    ones: usize,
    zeros: usize,
    k: usize,
    size: Option<&ClosedForm>,
) -> Result<Counter<N>> {
    Ok(Counter::Bits(match size {
        Some(size) if k == 2 => Box::new(Ballot::new(ones, zeros, 1, size)?),
        Some(size) => Box::new(KaryBand::new(ones, k, size)?),
        None => Box::new(KaryRow::new(ones, zeros, |ones| (k - 1) * ones)?),
    }))
}

/// The operations of that counter, which are mostly additions.
pub(super) fn kary_operations(ones: usize, zeros: usize, k: usize) -> f64 {
    if k == 2 { (ones + zeros) as f64 } else { ones as f64 * zeros as f64 / 4.0 }
}

struct Kary {
    content: Content,
    size: Option<ClosedForm>,
    k: usize,
    stake: KaryStake,
}

impl Definition for Kary {
    fn content(&self) -> &Content {
        &self.content
    }

    fn closed_form(&self) -> Option<&ClosedForm> {
        self.size.as_ref()
    }

    fn counter<N: Count>(&self) -> Result<Counter<N>> {
        let (ones, zeros) = (self.content.count(1), self.content.count(0));
        match self.stake.table(ones, zeros, self.k)? {
            Some(table) => Ok(Counter::Bits(Box::new(table))),
            None => kary_counter(ones, zeros, self.k, self.size.as_ref()),
        }
    }

    fn rank_operations(&self) -> f64 {
        kary_operations(self.content.count(1), self.content.count(0), self.k)
    }

    fn stepper(&self, word: &[u32]) -> Box<dyn Stepper> {
        let state = BitState::new(word);
        let later = (state.rise + 1..word.len()).rev().filter(|&at| word[at - 1] < word[at]);
        let mut rises: Vec<u32> =
            [word.len()].into_iter().chain(later).map(|at| at as u32).collect();
        let depth = rises.len();
        rises.resize(self.content.count(1) + 2, 0);
        Box::new(CoolKat {
            state,
            allowance: self.k - 1,
            rises: rises.into_iter().collect(),
            depth,
        })
    }
}

/// After (3b) any number of zeros may come before the next rise, so the rises are kept in an array.
struct CoolKat {
    state: BitState,
    allowance: usize,
    /// A stack of the rises after the first, the nearest on top, above the length of the word.
    rises: Cells<u32>,
    depth: usize,
}

impl Stepper for CoolKat {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        let state = &mut self.state;
        if state.is_last() {
            return Ok(None);
        }
        let rise = state.rise;
        if state.is_one(rise + 1) {
            return Ok(Some(state.join(1, rise + 1))); // (3a)
        }
        let next_rise = self.rises[self.depth - 1] as usize;
        if self.allowance * state.ones == state.zeros() {
            self.depth -= 1;
            return Ok(Some(state.join(1, next_rise))); // (3b)
        }
        // (3c): the one moves right, and may meet the next run of ones.
        if next_rise == rise + 2 && self.depth > 1 {
            self.depth -= 1;
        }
        if state.ones > 1 {
            self.rises[self.depth] = rise as u32 + 1;
            self.depth += 1;
        }
        Ok(Some(state.send_zero(1)))
    }

    fn word(&self) -> Word {
        self.state.word()
    }
}

pub fn coolk_words(ones: usize, k: usize) -> Result<AnyList> {
    let inner = reciprocal_dyck_words(ones, k)?;
    let slope = Slope::kary(if ones == 0 { 1 } else { k });
    Ok(Recoded::list(inner, ReverseComplement(Content::of_bits(ones, (k - 1) * ones, slope))))
}

/// Holds the content of the k-ary words.
struct ReverseComplement(Content);

impl Code for ReverseComplement {
    fn encode(&self, inner: &[u32]) -> Word {
        inner.iter().rev().map(|bit| bit ^ 1).collect()
    }

    fn decode(&self, word: &[u32]) -> Word {
        self.encode(word)
    }

    fn check(&self, _: &dyn List, word: &[u32]) -> Result<()> {
        self.0.check(word)
    }

    fn outline(&self, inner: Outline) -> Outline {
        Outline { largest_symbol: 1, ..inner }
    }

    fn transform(&self) -> Transform {
        Transform { mirror: true, complement: true, positions: false }
    }

    fn recode_parts(&self, inner: Parts) -> Option<Parts> {
        Some(Parts { transform: self.transform(), ..inner })
    }
}
