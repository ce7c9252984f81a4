//! Lukasiewicz words and prefixes, in which the symbol d is a step of d - 1: rule (7.1) of the
//! thesis, on a linked list with a stack of the increases.

use std::sync::{Arc, OnceLock};

use super::complete_contents::complete_contents;
use super::contents::ByContent;
use super::dyck::{kary_counter, kary_operations};
use super::linked_word::LinkedWord;
use crate::base::error::{Error, Result, reject};
use crate::base::limits::check_length;
use crate::formula::{ClosedForm, Count, Counter, FirstDips, Flats, Memo, Reflection, SMALL_BITS};
use crate::list::{AnyList, Code, Contents, List, Move, Outline, Parts, Recoded, Stepper};
use crate::machine::{AnyMachine, Arrangements, Content, End, Slope, Word};
use crate::order::coollex::{Cells, Definition, Fixed, steps};

/// `runs` pairs each distinct symbol with its count. A content that ends at height -1 keeps its
/// final 0; one that ends above 0 gives prefixes.
pub fn lukasiewicz_words(runs: &[(u32, usize)]) -> Result<AnyList> {
    let content = Content::new(runs.iter().copied(), Slope::LUKASIEWICZ);
    check_length(content.length)?;
    match content.height() {
        0.. => Ok(of_content(content)),
        -1 => {
            let shorter =
                content.runs().map(|(symbol, count)| (symbol, count - usize::from(symbol == 0)));
            let inner = of_content(Content::new(shorter, Slope::LUKASIEWICZ));
            Ok(Recoded::list(inner, FinalZero(Content { slope: Slope::FREE, ..content })))
        }
        _ => Err(Error::Invalid("the content has too many zeros".into())),
    }
}

/// Every content of length and sum `n`; `symbols` is ascending and distinct.
pub fn lukasiewicz_of_length(n: usize, symbols: Option<&[usize]>) -> Result<AnyList> {
    check_length(n)?;
    let contents = match symbols {
        Some(symbols) => complete_contents(n, symbols.iter().copied())?,
        None => complete_contents(n, 0..=n)?,
    };
    Ok(ByContent::chain(contents, n, Contents::Several, of_content))
}

fn of_content(content: Content) -> AnyList {
    Fixed::list(Lukasiewicz::new(content))
}

pub(super) struct Lukasiewicz {
    content: Content,
    size: Option<ClosedForm>,
    memo: OnceLock<Option<Memo>>,
}

impl Lukasiewicz {
    pub(super) fn new(content: Content) -> Self {
        let (zeros, twos) = (content.count(0), content.count(2));
        let size = if content.height() == 0 || zeros == 0 {
            Some(ClosedForm::complete(&content.counts, zeros))
        } else if content.symbols.last() == Some(&2) {
            Some(ClosedForm::multinomial(&content.counts).times(twos - zeros + 1, twos + 1))
        } else {
            None
        };
        Self { content, size, memo: OnceLock::new() }
    }

    fn is_large(counts: &[usize]) -> bool {
        ClosedForm::multinomial(counts).log2() >= SMALL_BITS as f64
    }

    fn memo(&self) -> Option<Memo> {
        let Content { counts, .. } = &self.content;
        let build = || {
            (!Self::is_large(counts)).then(|| Memo::new(&self.content.rises(), counts)).flatten()
        };
        self.memo.get_or_init(build).clone()
    }
}

impl Definition for Lukasiewicz {
    fn content(&self) -> &Content {
        &self.content
    }

    fn closed_form(&self) -> Option<&ClosedForm> {
        self.size.as_ref()
    }

    fn counter<N: Count>(&self) -> Result<Counter<N>> {
        let Content { symbols, counts, .. } = &self.content;
        let rises = self.content.rises();
        Ok(match symbols[..] {
            [least, ..] if least > 0 => Counter::Free,
            [0, k] => kary_counter(counts[1], counts[0], k as usize, self.size.as_ref())?,
            [0, 1, 2] => Counter::Dips(Box::new(Reflection::new(counts)?)),
            _ => Counter::Dips(match self.memo() {
                Some(memo) => Box::new(memo),
                None if Flats::suits(&rises, counts) => Box::new(Flats::new(&rises, counts)?),
                None => Box::new(FirstDips::new(&rises, counts)?),
            }),
        })
    }

    fn rank_operations(&self) -> f64 {
        let Content { symbols, counts, length, .. } = &self.content;
        let (simple, sloping) =
            ((length * symbols.len()) as f64, (length - self.content.count(1)) as f64);
        match symbols[..] {
            [0, k @ (2..)] => kary_operations(counts[1], counts[0], k as usize),
            [0, _, (3..), ..] | [0, _, _, _, ..] if Self::is_large(counts) => {
                simple * sloping + sloping.powi(3)
            }
            _ => 2.0 * simple,
        }
    }

    fn stepper(&self, word: &[u32]) -> Box<dyn Stepper> {
        let found = (1..word.len()).rev().filter(|&at| word[at - 1] < word[at]);
        let bottom = Increase { node: u32::MAX, prefix: word.len() as u32 };
        let mut increases = vec![bottom];
        increases.extend(found.map(|at| Increase { node: at as u32 - 1, prefix: at as u32 }));
        let depth = increases.len();
        increases.resize(word.len() + 1, bottom);
        Box::new(LeftShifts {
            list: LinkedWord::new(word),
            increases: increases.into_iter().collect(),
            depth,
            prefix_sum: word[..steps::sorted_prefix(word)].iter().map(|&s| u64::from(s)).sum(),
        })
    }
}

/// A node that is followed by a larger symbol, and the length of the word up to and including it.
#[derive(Clone, Copy)]
struct Increase {
    node: u32,
    prefix: u32,
}

struct LeftShifts {
    list: LinkedWord,
    /// A stack with the first increase on top, above an entry for the end of the word.
    increases: Cells<Increase>,
    depth: usize,
    /// The sum of the non-increasing prefix.
    prefix_sum: u64,
}

impl LeftShifts {
    /// Records `node`, which ends a prefix of that length, if a larger symbol follows it.
    #[inline]
    fn push_if_increase(&mut self, node: usize, prefix: usize) -> bool {
        let increases = self.list.symbol(node) < self.list.symbol(self.list.next(node));
        if increases {
            self.increases[self.depth] = Increase { node: node as u32, prefix: prefix as u32 };
            self.depth += 1;
        }
        increases
    }
}

impl Stepper for LeftShifts {
    #[inline(always)]
    fn step(&mut self) -> Result<Option<Move>> {
        if self.depth == 1 {
            return Ok(None);
        }
        self.depth -= 1;
        let top = self.increases[self.depth];
        let (last, m) = (top.node as usize, top.prefix as usize);
        let list = &mut self.list;
        let increase = list.next(last);
        let beyond = list.symbol(list.next(increase));
        let takes_increase = m + 1 == list.length
            || list.symbol(last) < beyond
            || (beyond == 0 && self.prefix_sum == m as u64);
        let (from, source, target) = match beyond {
            _ if takes_increase => (last, m, 0), // (7.1b)
            1.. => (increase, m + 1, 0),         // (7.1c)
            0 => (increase, m + 1, 1),           // (7.1d)
        };
        let head = list.next(list.front());
        let moved = list.move_after(from, if target == 0 { list.front() } else { head });

        // Only the pairs beside the gap and after the moved symbol are new; record them right to left.
        if self.increases[self.depth - 1].node as usize == moved {
            self.depth -= 1;
        }
        if !takes_increase {
            self.push_if_increase(increase, m + 2);
        }
        if m > target {
            self.push_if_increase(last, m + 1);
        }
        let symbol = u64::from(self.list.symbol(moved));
        self.prefix_sum = match self.push_if_increase(moved, target + 1) {
            true if target == 0 => symbol,
            true => self.list.symbol(head).into(),
            false => self.prefix_sum + symbol,
        };
        Ok(Some(Move::shift(source, target)))
    }

    fn word(&self) -> Word {
        self.list.word()
    }
}

/// Appends the 0 that ends a preorder degree sequence. Holds the content with that 0.
struct FinalZero(Content);

impl Code for FinalZero {
    fn encode(&self, inner: &[u32]) -> Word {
        [inner, &[0]].concat()
    }

    fn decode(&self, word: &[u32]) -> Word {
        word[..word.len() - 1].to_vec()
    }

    fn check(&self, inner: &dyn List, word: &[u32]) -> Result<()> {
        self.0.check(word)?;
        match word.split_last() {
            Some((0, shorter)) => inner.check(shorter),
            _ => reject!("the last symbol must be 0"),
        }
    }

    fn outline(&self, inner: Outline) -> Outline {
        Outline { width: self.0.length, ..inner }
    }

    fn machine(&self, from: End) -> Option<AnyMachine> {
        let content = Content { slope: Slope::LUKASIEWICZ, ..self.0.clone() };
        Some(Arc::new(Arrangements::new(content, from)))
    }

    fn recode_parts(&self, inner: Parts) -> Option<Parts> {
        Some(Parts { width: self.0.length, filler: 0, ..inner })
    }
}
