//! Every arrangement of a multiset, by prefix shifts in a linked list (the thesis, section 3.3).

use super::linked_word::LinkedWord;
use crate::base::error::Result;
use crate::base::limits::check_length;
use crate::formula::{Ballot, ClosedForm, Count, Counter};
use crate::list::{AnyList, Move, Stepper};
use crate::machine::{Content, Slope, Word};
use crate::order::coollex::{Definition, Fixed, steps};

/// `runs` pairs each distinct symbol with its count.
pub fn multiset_permutations(runs: &[(u32, usize)]) -> Result<AnyList> {
    let content = Content::new(runs.iter().copied(), Slope::FREE);
    check_length(content.length)?;
    Ok(of_content(content))
}

pub(super) fn of_content(content: Content) -> AnyList {
    Fixed::list(Multiset { size: ClosedForm::multinomial(&content.counts), content })
}

struct Multiset {
    content: Content,
    size: ClosedForm,
}

impl Definition for Multiset {
    fn content(&self) -> &Content {
        &self.content
    }

    fn closed_form(&self) -> Option<&ClosedForm> {
        Some(&self.size)
    }

    fn counter<N: Count>(&self) -> Result<Counter<N>> {
        Ok(match self.content.counts[..] {
            [zeros, ones] => Counter::Bits(Box::new(Ballot::new(ones, zeros, 0, &self.size)?)),
            _ => Counter::Free,
        })
    }

    fn stepper(&self, word: &[u32]) -> Box<dyn Stepper> {
        let prefix = steps::sorted_prefix(word);
        Box::new(PrefixShifts {
            list: LinkedWord::new(word),
            prefix,
            last: prefix.saturating_sub(1),
        })
    }
}

struct PrefixShifts {
    list: LinkedWord,
    /// The length of the non-increasing prefix, and its last node.
    prefix: usize,
    last: usize,
}

impl Stepper for PrefixShifts {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        let list = &mut self.list;
        if self.prefix == list.length {
            return Ok(None);
        }
        let increase = list.next(self.last);
        let skips_increase = self.prefix + 1 < list.length
            && list.symbol(list.next(increase)) <= list.symbol(self.last);
        let step = Move::shift(self.prefix + usize::from(skips_increase), 0);
        let moved =
            list.move_after(if skips_increase { increase } else { self.last }, list.front());
        if list.symbol(moved) < list.symbol(list.next(moved)) {
            (self.prefix, self.last) = (1, moved);
        } else {
            self.prefix += 1;
        }
        Ok(Some(step))
    }

    fn word(&self) -> Word {
        self.list.word()
    }
}
