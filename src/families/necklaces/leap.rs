//! From a necklace to one that comes a good deal later.

use crate::base::error::Result;
use crate::list::List;
use crate::machine::Word;

/// Finding a subtree takes a pass over the word, so only so many are passed in one leap.
const MOST_SUBTREES: usize = 32;

/// The longest beginning that has at most `reach` arrangements, and a larger symbol than follows it.
/// The words with the same ending are then consecutive. Returns its length, and that number.
fn subtree(word: &[u32], reach: f64) -> (usize, f64) {
    let (mut found, mut arrangements) = ((0, 1.0), 1.0);
    let mut seen = std::collections::BTreeMap::new();
    for (position, &symbol) in word.iter().enumerate() {
        let count: &mut f64 = seen.entry(symbol).or_default();
        *count += 1.0;
        arrangements *= (position + 1) as f64 / *count;
        if arrangements > reach {
            break;
        } else if word.get(position + 1) < seen.keys().next_back() {
            found = (position + 1, arrangements);
        }
    }
    found
}

/// See [`crate::list::Walker::leap`]. A subtree ends with the word whose beginning is sorted.
pub fn leap(necklaces: &dyn List, word: &[u32], reach: u64) -> Result<Option<Word>> {
    let (mut word, mut reach, spare) = (word.to_vec(), reach as f64, reach as f64 / 2.0);
    for _ in 0..MOST_SUBTREES {
        let (length, most) = subtree(&word, reach);
        word[..length].sort_unstable();
        if !necklaces.advance(&mut word)? {
            return Ok(None);
        }
        reach -= most;
        if reach <= spare {
            break;
        }
    }
    Ok(Some(word))
}
