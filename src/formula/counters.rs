//! Counters that follow a content as it loses symbols, which is how a rank reads a word.

use crate::base::error::Result;

/// Counts the valid prefixes of a content of two symbols, a "one" and a smaller "zero".
pub trait BitCounter<N> {
    /// The number of valid prefixes, and of those that end in a zero.
    fn split(&mut self) -> Result<(&N, &N)>;
    /// Takes a one or a zero off the content. Each call follows one call of `split`.
    fn strip(&mut self, one: bool) -> Result<()>;
}

/// Counts the prefixes that never dip below zero, for a content whose class 0 is the only fall.
/// `counts` is the present content, by class.
pub trait DipCounter<N> {
    /// The valid prefixes with one `head` fewer than `counts`, summed over 1 to `zeros` falls.
    /// Ranking only asks for `zeros` of `counts[0]` or one less.
    fn cumulative(&mut self, counts: &[usize], head: usize, zeros: usize) -> Result<N>;
    /// Called before `counts[class]` is lowered by one.
    fn remove(&mut self, counts: &[usize], class: usize) -> Result<()>;
}

/// How the valid prefixes of a content are counted.
pub enum Counter<N> {
    /// For exactly two distinct symbols.
    Bits(Box<dyn BitCounter<N>>),
    /// For a path whose least symbol falls.
    Dips(Box<dyn DipCounter<N>>),
    /// Every arrangement is valid.
    Free,
}

/// The last number below `end` of which `holds`; it does of all that are less. It is not asked of 0.
pub fn last_where(mut end: usize, mut holds: impl FnMut(usize) -> Result<bool>) -> Result<usize> {
    let mut last = 0;
    while end - last > 1 {
        let middle = last.midpoint(end);
        if holds(middle)? { last = middle } else { end = middle }
    }
    Ok(last)
}
