//! Statistics of any word, and of any lattice path.

use crate::error::Result;
use crate::interrupt::tick;
use crate::set::Slope;

pub fn inversions(word: &[u32]) -> Result<i64> {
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

pub fn descents(word: &[u32]) -> i64 {
    word.windows(2).filter(|pair| pair[0] > pair[1]).count() as i64
}

pub fn descent_sum(word: &[u32]) -> i64 {
    word.windows(2).zip(1..).map(|(pair, place)| place * i64::from(pair[0] > pair[1])).sum()
}

fn heights(word: &[u32], slope: Slope) -> impl Iterator<Item = i64> {
    word.iter().scan(0, move |height, &symbol| {
        *height += slope.rise(symbol);
        Some(*height)
    })
}

pub fn peaks(word: &[u32], slope: Slope) -> i64 {
    word.windows(2).filter(|pair| (slope.rise(pair[0]) > 0) & (slope.rise(pair[1]) < 0)).count()
        as i64
}

pub fn returns(word: &[u32], slope: Slope) -> i64 {
    let steps = word.iter().zip(heights(word, slope));
    steps.filter(|&(&symbol, height)| (slope.rise(symbol) < 0) & (height == 0)).count() as i64
}
