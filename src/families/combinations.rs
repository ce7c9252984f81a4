//! Bit words with a fixed number of ones (the k-ary paper, Table 0; the thesis, section 3.1).

use super::bit_state::BitState;
use crate::base::error::Result;
use crate::base::limits::check_length;
use crate::formula::{Ballot, ClosedForm, Count, Counter};
use crate::list::{AnyList, Move, Stepper, empty};
use crate::machine::{Content, Slope, Word};
use crate::order::coollex::{Definition, Fixed};

pub fn combinations(n: usize, ones: usize) -> Result<AnyList> {
    let Some(zeros) = n.checked_sub(ones) else { return Ok(empty(n)) };
    check_length(n)?;
    let content = Content::of_bits(ones, zeros, Slope::FREE);
    Ok(Fixed::list(Combinations { size: ClosedForm::multinomial(&content.counts), content }))
}

struct Combinations {
    content: Content,
    size: ClosedForm,
}

impl Definition for Combinations {
    fn content(&self) -> &Content {
        &self.content
    }

    fn closed_form(&self) -> Option<&ClosedForm> {
        Some(&self.size)
    }

    fn counter<N: Count>(&self) -> Result<Counter<N>> {
        let (ones, zeros) = (self.content.count(1), self.content.count(0));
        Ok(Counter::Bits(Box::new(Ballot::new(ones, zeros, 0, &self.size)?)))
    }

    fn stepper(&self, word: &[u32]) -> Box<dyn Stepper> {
        Box::new(CoolLex(BitState::new(word)))
    }
}

struct CoolLex(BitState);

impl Stepper for CoolLex {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        let state = &mut self.0;
        Ok(if state.is_last() {
            None
        } else if state.is_one(state.rise + 1) {
            Some(state.join(0, state.rise + 1)) // (0a), (0e)
        } else {
            Some(state.send_zero(0)) // (0c)
        })
    }

    fn word(&self) -> Word {
        self.0.word()
    }
}
