//! How often some factors occur in a word, by an Aho-Corasick automaton for each direction.

use std::collections::VecDeque;
use std::sync::Arc;

use super::interface::{AnyScore, ByReading, Local, Memory, Step};
use crate::base::error::Result;
use crate::base::memory::require_room;
use crate::machine::End;
use crate::machine::Word;

/// A state is the longest end of what has been read that is the start of a factor.
struct Automaton {
    /// By state, then by letter.
    next: Vec<u32>,
    /// By state: how many factors end there.
    endings: Vec<i64>,
}

impl Automaton {
    fn new(factors: impl Iterator<Item = impl Iterator<Item = usize>>, letters: usize) -> Self {
        let (mut next, mut endings) = (vec![0u32; letters], vec![0]);
        for factor in factors {
            let mut state = 0;
            for letter in factor {
                if next[state * letters + letter] == 0 {
                    next[state * letters + letter] = endings.len() as u32;
                    endings.push(0);
                    next.resize(endings.len() * letters, 0);
                }
                state = next[state * letters + letter] as usize;
            }
            endings[state] += 1;
        }
        // Each state comes with the state of its own longest proper end, which is already whole.
        let first = next[..letters].iter().filter(|&&state| state != 0);
        let mut pending: VecDeque<(usize, usize)> =
            first.map(|&state| (state as usize, 0)).collect();
        while let Some((state, shorter)) = pending.pop_front() {
            endings[state] += endings[shorter];
            for letter in 0..letters {
                let instead = next[shorter * letters + letter];
                match next[state * letters + letter] {
                    0 => next[state * letters + letter] = instead,
                    child => pending.push_back((child as usize, instead as usize)),
                }
            }
        }
        Self { next, endings }
    }
}

pub struct Factors {
    /// The symbols that the factors have, ascending. All others are one more letter.
    alphabet: Vec<u32>,
    /// By the end that is read from, as is `frame`.
    automata: [Automaton; 2],
    frame: [Option<u32>; 2],
    /// The most factors that one symbol completes.
    most: i64,
}

fn alphabet_of(factors: &[Word]) -> Vec<u32> {
    let mut alphabet = factors.concat();
    alphabet.sort_unstable();
    alphabet.dedup();
    alphabet
}

impl Factors {
    /// No factor is empty.
    pub fn new(factors: &[Word]) -> Self {
        let alphabet = alphabet_of(factors);
        let letter = |symbol: &u32| alphabet.partition_point(|known| known < symbol);
        let automata = [
            Automaton::new(factors.iter().map(|it| it.iter().map(letter)), alphabet.len() + 1),
            Automaton::new(
                factors.iter().map(|it| it.iter().rev().map(letter)),
                alphabet.len() + 1,
            ),
        ];
        let most = automata.iter().flat_map(|it| &it.endings).fold(0, |most, &it| it.max(most));
        Self { alphabet, automata, frame: [None; 2], most }
    }

    /// As if each word stood between these symbols, neither of which is a factor by itself.
    pub fn framed(self, before: Option<u32>, after: Option<u32>) -> Self {
        Self { frame: [before, after], ..self }
    }

    #[inline]
    fn follow(&self, state: Memory, symbol: u32, from: End) -> (i64, Memory) {
        let (automaton, known) = (&self.automata[from as usize], self.alphabet.len());
        let letter = self.alphabet.binary_search(&symbol).unwrap_or(known);
        let next = automaton.next[state as usize * (known + 1) + letter];
        (automaton.endings[next as usize], next.into())
    }
}

impl Local for Factors {
    #[inline]
    fn read(&self, state: Memory, step: Step, from: End) -> (i64, Memory) {
        self.follow(state, step.symbol, from)
    }

    fn start(&self, from: End) -> Memory {
        self.frame[from as usize].map_or(0, |symbol| self.follow(0, symbol, from).1)
    }

    fn reads_positions(&self) -> bool {
        false
    }

    fn most_states(&self) -> Memory {
        self.automata.iter().map(|it| it.endings.len() as Memory).max().unwrap_or(1)
    }

    fn term_range(&self, _: usize, _: u32, unread: usize) -> [i64; 2] {
        [0, self.most << u32::from(unread == 0)]
    }

    fn finish(&self, state: Memory, from: End) -> i64 {
        self.frame[from.other() as usize].map_or(0, |symbol| self.follow(state, symbol, from).0)
    }
}

/// No factor is empty.
pub fn occurrences(factors: &[Word]) -> Result<AnyScore> {
    let states: usize = factors.iter().map(Vec::len).sum();
    require_room(16 * states * (alphabet_of(factors).len() + 4), "a search for these factors")?;
    Ok(Arc::new(ByReading(Factors::new(factors), None)))
}
