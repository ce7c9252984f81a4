//! Pairs of symbols that are out of order.

use super::interface::{Law, Local, Memory, Score, Step, Workspace};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::machine::End;

pub struct Inversions;

impl Local for Inversions {
    fn read(&self, state: Memory, step: Step, _: End) -> (i64, Memory) {
        (step.inversions, state)
    }

    fn reads_inversions(&self) -> bool {
        true
    }

    fn reads_positions(&self) -> bool {
        false
    }

    fn term_range(&self, _: usize, _: u32, unread: usize) -> [i64; 2] {
        [0, unread as i64]
    }
}

impl Score for Inversions {
    fn of(&self, word: &[u32], _: &mut Workspace) -> Result<i64> {
        inversions(word)
    }

    fn local(&self) -> Option<&dyn Local> {
        Some(self)
    }

    fn law(&self) -> Option<Law> {
        Some(Law::Inversions)
    }
}

fn inversions(word: &[u32]) -> Result<i64> {
    if word.iter().all(|&symbol| symbol <= 1) {
        let mut ones = 0;
        let passed = |&bit: &u32| {
            ones += i64::from(bit);
            ones * i64::from(1 - bit)
        };
        return Ok(word.iter().map(passed).sum());
    }
    if word.len() <= 64 {
        Ok(pairwise(word))
    } else {
        sort_counting(&mut word.to_vec(), &mut Vec::new())
    }
}

fn pairwise(word: &[u32]) -> i64 {
    let larger_before = |at: usize| word[..at].iter().filter(|&&symbol| symbol > word[at]).count();
    (0..word.len()).map(larger_before).sum::<usize>() as i64
}

/// Merge sort, counting how many symbols each one overtakes.
fn sort_counting(word: &mut [u32], spare: &mut Vec<u32>) -> Result<i64> {
    if word.len() <= 16 {
        let count = pairwise(word);
        word.sort_unstable();
        return Ok(count);
    }
    let middle = word.len() / 2;
    let mut count =
        sort_counting(&mut word[..middle], spare)? + sort_counting(&mut word[middle..], spare)?;
    tick(4 * word.len())?;
    word[..middle].clone_into(spare);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let place = left + right - middle;
        if right < word.len() && word[right] < spare[left] {
            word[place] = word[right];
            count += (middle - left) as i64;
            right += 1;
        } else {
            word[place] = spare[left];
            left += 1;
        }
    }
    Ok(count)
}
