//! A *profile* is a content without its symbols' names: the rise and the count of each class.
//! Contents with one profile have the same cool-lex list, but for those names.

use crate::order::Scuts;

/// A content with more distinct symbols has too many words for a table.
const MOST_CLASSES: usize = 8;

/// Of the unread prefix.
pub fn write_profile<S: Copy + Ord + Into<u32>>(tree: &Scuts<S>, key: &mut Vec<u32>) {
    let rise = |symbol: &S| tree.slope.rise((*symbol).into());
    // With nothing that falls, the rises make no difference.
    let falls = tree.prefix().last().is_some_and(|least| rise(least) < 0);
    for run in tree.prefix().chunk_by(|a, b| a == b) {
        key.extend([if falls { run[0].into().wrapping_add(1) } else { 0 }, run.len() as u32]);
    }
}

pub fn has_few_classes<S: Copy + Ord + Into<u32>>(tree: &Scuts<S>) -> bool {
    tree.prefix().chunk_by(|a, b| a == b).nth(MOST_CLASSES).is_none()
}
