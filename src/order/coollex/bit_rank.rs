//! Rank and unrank for two symbols, one count per position.
//!
//! Of the prefixes of one content, those that end in a zero come first, except for the sorted
//! word, which is last; those that end in a one lie between. Both functions count from 1.

use super::steps;
use crate::base::error::Result;
use crate::formula::{BitCounter, Count};
use crate::machine::{Content, Word};

pub fn rank<N: Count>(
    counter: &mut dyn BitCounter<N>,
    content: &Content,
    word: &[u32],
) -> Result<N> {
    let unit = N::from(1);
    let mut place = N::zero();
    for &symbol in word[steps::sorted_prefix(word)..].iter().rev() {
        let one = symbol == content.symbols[1];
        let (_, ending_in_zero) = counter.split()?;
        if one {
            place += ending_in_zero;
            place -= &unit;
        }
        counter.strip(one)?;
    }
    place += counter.split()?.0;
    place -= &unit;
    Ok(place)
}

pub fn unrank<N: Count>(
    counter: &mut dyn BitCounter<N>,
    content: &Content,
    rank: N,
) -> Result<Word> {
    let unit = N::from(1);
    let mut place = rank;
    place += &unit;
    let mut word = vec![content.symbols[0]; content.length];
    let mut ones = content.counts[1];
    for symbol in word.iter_mut().rev() {
        let (count, ending_in_zero) = counter.split()?;
        if place == *count {
            break;
        }
        let one = place >= *ending_in_zero;
        if one {
            place -= ending_in_zero;
            place += &unit;
            *symbol = content.symbols[1];
            ones -= 1;
        }
        counter.strip(one)?;
    }
    word[..ones].fill(content.symbols[1]);
    Ok(word)
}
