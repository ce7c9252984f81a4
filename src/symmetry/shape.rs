//! The words of a family as digits, where the digit 0 is the symbol that comes last in lex order.

use rustc_hash::FxHashMap;

use crate::machine::{Word, picks_of};

/// What may stand at some positions.
#[derive(Clone)]
pub struct Alphabet {
    /// By digit. They ascend or descend.
    symbols: Vec<u32>,
    /// By digit, the number of the item. Equal items of different pools have one number.
    pub(super) items: Vec<u32>,
    digits: FxHashMap<u32, u32>,
}

impl Alphabet {
    pub fn new(symbols: Vec<u32>, items: Vec<u32>) -> Self {
        Self { digits: items.iter().copied().zip(0..).collect(), symbols, items }
    }

    #[inline]
    fn digit(&self, symbol: u32) -> u32 {
        let guess = self.symbols[0].abs_diff(symbol);
        if self.symbols.get(guess as usize) == Some(&symbol) {
            return guess;
        }
        self.symbols.partition_point(|&other| other > symbol) as u32
    }

    pub(super) fn digit_of_item(&self, item: u32) -> u32 {
        self.digits[&item]
    }
}

#[derive(Clone)]
pub struct Shape {
    pub alphabets: Vec<Alphabet>,
    /// By position, the number of its alphabet.
    pub kinds: Vec<usize>,
    /// The least and the most that the digits add up to, for each size in turn. They ascend.
    pub sums: Vec<[usize; 2]>,
    /// For arrangements, how often each digit may stand.
    pub copies: Option<Vec<usize>>,
    /// Whether symbols are counts, and a word has each position that many times.
    pub is_selection: bool,
}

impl Shape {
    pub fn length(&self) -> usize {
        self.kinds.len()
    }

    #[inline]
    pub(super) fn alphabet(&self, position: usize) -> &Alphabet {
        &self.alphabets[self.kinds[position]]
    }

    pub(super) fn top(&self, position: usize) -> u32 {
        self.alphabet(position).items.len() as u32 - 1
    }

    #[inline]
    pub(super) fn symbol(&self, position: usize, digit: u32) -> u32 {
        self.alphabet(position).symbols[digit as usize]
    }

    /// Takes a member of the family.
    pub(super) fn read(&self, word: &[u32], digits: &mut Word) {
        digits.clear();
        if self.is_selection {
            digits.resize(self.length(), 0);
            word.iter().for_each(|&position| digits[position as usize] += 1);
            if self.alphabets.iter().all(|it| it.symbols[0] == 0) {
                return;
            }
        } else {
            digits.extend_from_slice(word);
        }
        digits.iter_mut().enumerate().for_each(|(at, it)| *it = self.alphabet(at).digit(*it));
    }

    pub(super) fn write(&self, digits: &[u32], word: &mut Word) {
        let symbols = digits.iter().enumerate().map(|(at, &digit)| self.symbol(at, digit));
        word.clear();
        word.extend(symbols);
        if self.is_selection {
            *word = picks_of(word, 0);
        }
    }
}
