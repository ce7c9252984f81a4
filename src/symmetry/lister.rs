//! Orderly generation: a search through the words of digits, which drops a beginning as soon as one of
//! its images is known to be greater.

use std::sync::Arc;

use super::action::Action;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::vectorised;
use crate::list::{ContentEngine, Layout, List, Sink};
use crate::machine::Word;

pub struct Lister {
    action: Arc<Action>,
    /// Which of the shape's sums it is going through.
    size: usize,
    digits: Word,
    /// The same in the family's own symbols. Where it has not got to, the digits are 0.
    pub word: Word,
    images: Vec<i64>,
    sum: usize,
    /// By position, the most that the digits from there on add up to.
    room: Vec<usize>,
    copies: Option<Vec<usize>>,
    /// Whether a word is complete once its sum is reached.
    ends_early: bool,
    work: usize,
}

impl Lister {
    pub fn new(action: Arc<Action>) -> Self {
        let shape = &action.shape;
        let mut room = vec![0; shape.length() + 1];
        (0..shape.length()).rev().for_each(|at| room[at] = room[at + 1] + shape.top(at) as usize);
        let symbols = (0..shape.length()).map(|at| shape.symbol(at, 0));
        let has_forced_picks = shape.is_selection && symbols.clone().any(|count| count > 0);
        Self {
            word: symbols.filter(|_| !shape.is_selection).collect(),
            ends_early: action.keeps_digits && shape.copies.is_none() && !has_forced_picks,
            copies: shape.copies.clone(),
            images: vec![0; action.images()],
            digits: Word::new(),
            action,
            room,
            size: 0,
            sum: 0,
            work: 0,
        }
    }

    #[inline(always)]
    fn is_complete(&self) -> bool {
        let shape = &self.action.shape;
        self.digits.len() == shape.length()
            || (self.ends_early && self.sum == shape.sums[self.size][1])
    }

    /// A 0 changes no image, and so cannot make one greater than the word.
    #[inline(always)]
    fn is_silent(&self, digit: u32) -> bool {
        digit == 0 && self.action.keeps_digits
    }

    /// The digit to try at the next position, after the one that has been `tried`.
    #[inline(always)]
    fn next_digit(&self, tried: Option<u32>, backward: bool) -> Option<u32> {
        let (at, [least, most]) = (self.digits.len(), self.action.shape.sums[self.size]);
        let low = least.saturating_sub(self.sum + self.room[at + 1]) as u32;
        let high = (most - self.sum).min(self.room[at] - self.room[at + 1]) as u32;
        let is_left = |&digit: &u32| self.copies.as_ref().is_none_or(|it| it[digit as usize] > 0);
        match backward {
            false => (low..tried.unwrap_or(high + 1)).rfind(is_left),
            true => (tried.map_or(low, |it| it + 1)..high + 1).find(is_left),
        }
    }

    /// `false` if no representative begins so.
    #[inline(always)]
    fn push(&mut self, digit: u32) -> bool {
        let (action, position) = (&*self.action, self.digits.len());
        self.digits.push(digit);
        if !self.is_silent(digit) {
            self.work += self.images.len() / 2;
            if action.is_beaten(&self.images, &self.digits) {
                self.digits.pop();
                return false;
            }
        }
        self.sum += digit as usize;
        self.copies.iter_mut().for_each(|left| left[digit as usize] -= 1);
        match action.shape.symbol(position, digit) {
            count if action.shape.is_selection => {
                (0..count).for_each(|_| self.word.push(position as u32))
            }
            symbol => self.word[position] = symbol,
        }
        // Nothing is compared with the images of a complete word.
        if !self.is_silent(digit) && !self.is_complete() {
            action.toggle(&mut self.images, position, digit);
        }
        true
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u32> {
        let was_complete = self.is_complete();
        let (digit, position) = (self.digits.pop()?, self.digits.len());
        if !self.is_silent(digit) && !was_complete {
            self.action.toggle(&mut self.images, position, digit);
        }
        self.sum -= digit as usize;
        self.copies.iter_mut().for_each(|left| left[digit as usize] += 1);
        let shape = &self.action.shape;
        match shape.is_selection {
            true => self.word.truncate(self.word.len() - shape.symbol(position, digit) as usize),
            false => self.word[position] = shape.symbol(position, 0),
        }
        Some(digit)
    }

    /// Goes on to a representative; `false` if none is left. With `leaves`, it first takes back a digit.
    #[inline(always)]
    fn search(&mut self, mut tried: Option<u32>, mut leaves: bool, backward: bool) -> Result<bool> {
        loop {
            if leaves {
                tried = self.pop();
                if tried.is_none() {
                    let next = self.size.wrapping_add_signed(if backward { -1 } else { 1 });
                    if next >= self.action.shape.sums.len() {
                        return Ok(false);
                    }
                    self.size = next;
                }
            }
            if tried.is_none() && self.is_complete() {
                return Ok(true);
            }
            let digit = self.next_digit(tried, backward);
            (leaves, tried) = match digit {
                Some(digit) if self.push(digit) => (false, None),
                _ => (digit.is_none(), digit),
            };
            self.work += 8;
            if self.work > 1 << 15 {
                tick(std::mem::take(&mut self.work))?;
            }
        }
    }

    fn go_on(&mut self, tried: Option<u32>, leaves: bool, backward: bool) -> Result<bool> {
        vectorised(
            #[inline(always)]
            || self.search(tried, leaves, backward),
        )
    }

    /// From one representative to its neighbour.
    pub fn step(&mut self, backward: bool) -> Result<bool> {
        self.go_on(None, true, backward)
    }

    /// A new one goes to the first representative, or to the last.
    pub fn begin(&mut self, backward: bool) -> Result<bool> {
        let Some(last) = self.action.shape.sums.len().checked_sub(1) else { return Ok(false) };
        self.size = if backward { last } else { 0 };
        self.go_on(None, false, backward)
    }

    /// A new one goes to the first representative from this word of the family on.
    pub fn seek(&mut self, word: &[u32]) -> Result<bool> {
        let mut digits = Word::new();
        self.action.shape.read(word, &mut digits);
        let sum = digits.iter().map(|&it| it as usize).sum();
        self.size = self.action.shape.sums.partition_point(|it| it[1] < sum);
        while !self.is_complete() {
            let digit = digits[self.digits.len()];
            if !self.push(digit) {
                return self.go_on(Some(digit), false, false);
            }
            tick(8 + std::mem::take(&mut self.work))?;
        }
        Ok(true)
    }
}

pub struct ListerRows {
    pub lister: Lister,
    pub layout: Layout,
    /// Whether the lister's word has had its row.
    pub is_offered: bool,
}

impl ContentEngine for ListerRows {
    fn start(&mut self, _: &dyn List, word: &[u32]) -> Result<bool> {
        self.lister.seek(word)
    }

    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool> {
        while sink.wanted > 0 {
            if std::mem::replace(&mut self.is_offered, true) && !self.lister.step(false)? {
                return Ok(true);
            }
            if let Some(row) = sink.offer() {
                self.layout.write(&self.lister.word, row);
            }
        }
        Ok(false)
    }

    fn final_word(&self) -> Option<Word> {
        None
    }
}
