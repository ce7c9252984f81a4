//! The words that the last few walks ended at, with their ranks. Later walks start from them.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard};

use crate::machine::Word;

const MOST_MILESTONES: usize = 16;
/// A word that is longer is not kept.
const LONGEST_WORD: usize = 1 << 16;

#[derive(Default)]
pub struct Milestones(Mutex<VecDeque<(u64, Word)>>);

impl Milestones {
    /// `None` while another thread has them, as one may have for ever in a forked child.
    fn all(&self) -> Option<MutexGuard<'_, VecDeque<(u64, Word)>>> {
        self.0.try_lock().ok()
    }

    pub fn add(&self, rank: u64, word: &[u32]) {
        if let Some(mut all) = self.all().filter(|_| word.len() <= LONGEST_WORD) {
            all.retain(|it| it.0 != rank);
            all.truncate(MOST_MILESTONES - 1);
            all.push_front((rank, word.to_vec()));
        }
    }

    /// The last one that is not past this rank.
    pub fn before(&self, rank: u64) -> Option<(u64, Word)> {
        self.all()?.iter().filter(|it| it.0 <= rank).max_by_key(|it| it.0).cloned()
    }
}
