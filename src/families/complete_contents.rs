//! Every content whose length and sum are both `n`: the partitions of `n`, filled up with zeros.

use super::contents::ContentList;
use crate::base::error::Result;
use crate::base::interrupt::tick;

const UNREACHABLE: u32 = u32::MAX;

/// The contents over `allowed` (ascending, distinct), in the dictionary order of their sorted words.
pub fn complete_contents(n: usize, allowed: impl Iterator<Item = usize>) -> Result<ContentList> {
    crate::base::memory::require_room(16 * n, "finding the contents of this length")?;
    let mut allowed = allowed.take_while(|&symbol| symbol <= n).peekable();
    // With no zero to come down by, a word can only stay level.
    let largest = if allowed.next_if_eq(&0).is_some() { n } else { 1 };
    let mut search =
        Search { n, parts: Vec::new(), parts_needed: vec![UNREACHABLE; n + 1], runs: Vec::new() };
    search.parts_needed[0] = 0;

    // Counting first means that too many contents are refused before any is made.
    let mut ways = vec![0u32; n + 1];
    ways[0] = 1;
    for part in allowed.take_while(|&symbol| symbol <= largest) {
        search.parts.push(part);
        for sum in part..=n {
            ways[sum] = ways[sum].saturating_add(ways[sum - part]);
            if ways[sum] > 0 {
                search.parts_needed[sum] = search.parts_needed[sum].min(search.parts.len() as u32);
            }
        }
        ContentList::check_count(ways[n] as usize)?;
        tick(2 * (n + 1 - part))?;
    }
    crate::base::memory::require_room(256 * ways[n] as usize, "the list of contents")?;
    let mut contents = ContentList::default();
    search.extend(n, search.parts.len(), &mut contents)?;
    Ok(contents)
}

struct Search {
    n: usize,
    parts: Vec<usize>,
    /// By sum: how many of the smallest parts it takes to make it.
    parts_needed: Vec<u32>,
    runs: Vec<(usize, usize)>,
}

impl Search {
    /// Lists each way to add `sum` from the `usable` smallest parts. No branch is a dead end.
    fn extend(&mut self, sum: usize, usable: usize, contents: &mut ContentList) -> Result<()> {
        if sum == 0 {
            let zeros = self.n - self.runs.iter().map(|&(_, count)| count).sum::<usize>();
            contents.push(self.runs.iter().copied().chain([(0, zeros)]));
            return tick(64);
        }
        for index in 0..usable.min(self.parts.partition_point(|&part| part <= sum)) {
            let part = self.parts[index];
            // The smallest part has to finish the sum alone.
            let fewest = if index == 0 { sum / part } else { 1 };
            for count in fewest..=sum / part {
                if self.parts_needed[sum - count * part] <= index as u32 {
                    self.runs.push((part, count));
                    self.extend(sum - count * part, index, contents)?;
                    self.runs.pop();
                }
            }
            tick(4 * (1 + sum / part - fewest))?;
        }
        Ok(())
    }
}
