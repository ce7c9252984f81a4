//! 1/k-ary Dyck words, in which every zero needs k - 1 ones before it (the k-ary paper, Table 4).
//! For k = 2 the successor is CoolCat.

use super::bit_state::BitState;
use crate::base::error::Result;
use crate::base::limits::check_length;
use crate::formula::{Ballot, ClosedForm, Count, Counter};
use crate::list::{AnyList, Move, Stepper};
use crate::machine::{Content, Slope, Word};
use crate::order::coollex::{Definition, Fixed};

/// `k` is positive.
pub fn reciprocal_dyck_words(zeros: usize, k: usize) -> Result<AnyList> {
    check_length(zeros.saturating_mul(k))?;
    Ok(reciprocal_prefixes((k - 1) * zeros, zeros, if zeros == 0 { 1 } else { k }))
}

/// There are at least `(k - 1) * zeros` ones.
pub(super) fn reciprocal_prefixes(ones: usize, zeros: usize, k: usize) -> AnyList {
    Fixed::list(Reciprocal {
        content: Content::of_bits(ones, zeros, Slope::reciprocal(k)),
        size: ClosedForm::ballot(ones, zeros, k - 1),
        fall: k - 1,
    })
}

struct Reciprocal {
    content: Content,
    size: ClosedForm,
    fall: usize,
}

impl Definition for Reciprocal {
    fn content(&self) -> &Content {
        &self.content
    }

    fn closed_form(&self) -> Option<&ClosedForm> {
        Some(&self.size)
    }

    fn counter<N: Count>(&self) -> Result<Counter<N>> {
        let (ones, zeros) = (self.content.count(1), self.content.count(0));
        Ok(Counter::Bits(Box::new(Ballot::new(ones, zeros, self.fall, &self.size)?)))
    }

    fn stepper(&self, word: &[u32]) -> Box<dyn Stepper> {
        Box::new(CoolCat { state: BitState::new(word), fall: self.fall })
    }
}

struct CoolCat {
    state: BitState,
    fall: usize,
}

impl Stepper for CoolCat {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        let (state, fall) = (&mut self.state, self.fall);
        Ok(if state.is_last() {
            None
        } else if state.is_one(state.rise + 1) {
            Some(state.join(fall, state.rise + 1)) // (4a)
        } else if state.ones < fall * (state.zeros() + 1) {
            // (4b): the path is back at zero after that zero, so a one follows it.
            Some(state.join(fall, state.rise + 2))
        } else {
            Some(state.send_zero(fall)) // (4c)
        })
    }

    fn word(&self) -> Word {
        self.state.word()
    }
}
