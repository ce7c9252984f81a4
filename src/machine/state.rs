//! What a machine remembers of the symbols that it has read.
//!
//! A state is changed in place, since a word may have millions of symbols and a copy for each would
//! not fit. It notes each change in a journal, so that any step can be taken back.

pub type Word = Vec<u32>;

/// How the terms of a score make its value. Both start from 0.
#[derive(Clone, Copy, PartialEq)]
pub enum Fold {
    Sum,
    Max,
}

impl Fold {
    #[inline(always)]
    pub fn join(self, a: i64, b: i64) -> i64 {
        match self {
            Self::Sum => a.wrapping_add(b),
            Self::Max => a.max(b),
        }
    }

    /// The same for bounds, which may lie past any value.
    #[inline(always)]
    pub fn bound(self, a: i64, b: i64) -> i64 {
        match self {
            Self::Sum => a.saturating_add(b),
            Self::Max => a.max(b),
        }
    }
}

/// One score, as far as the word has been read.
#[derive(Clone, Copy, Default)]
pub struct Tracked {
    /// What the last symbol added.
    pub term: i64,
    /// The least and the most that it has come to. They differ where a state stands for many words.
    pub range: [i64; 2],
    /// What its later terms depend on.
    pub memory: u64,
    /// Bounds on the rest that all its branches share, once one of them has worked those out.
    pub shared: Option<[i64; 2]>,
}

impl Tracked {
    pub fn starting_at(value: i64, memory: u64) -> Self {
        Self { term: value, range: [value; 2], memory, shared: None }
    }

    #[inline]
    pub fn after(self, fold: Fold, term: i64, memory: u64) -> Self {
        Self { term, range: self.range.map(|value| fold.join(value, term)), memory, shared: None }
    }
}

#[derive(Clone, Copy)]
enum Change {
    /// An index, and the count that stood there.
    Count(u32, u32),
    AllCounts,
    /// A symbol, and what was added to its tally.
    Tally(u32, i32),
    Frame,
}

#[derive(Clone, Default)]
pub struct State {
    /// How much of the word is unread; at 0 it is whole.
    pub left: usize,
    /// A height, a count or a position, as the machine needs.
    pub level: i64,
    /// Whether its branches are met in the opposite order, as in a reflected Gray code.
    pub is_reflected: bool,
    /// Those of each step, one after another; see [`super::Machine::folds`].
    pub scores: Vec<Tracked>,
    /// Likewise for what rules remember: a frame of so many numbers for each step.
    frames: Vec<u64>,
    frame_size: usize,
    counts: Vec<u32>,
    tally: Vec<[u32; 2]>,
    journal: Vec<Change>,
    replaced_counts: Vec<Vec<u32>>,
}

/// What is needed to go back to an earlier state.
#[derive(Clone, Copy)]
pub struct Mark {
    level: i64,
    left: u32,
    changes: u32,
    scores: u32,
    is_reflected: bool,
}

impl State {
    pub fn new(left: usize, level: i64) -> Self {
        Self { left, level, ..Self::default() }
    }

    pub fn with_counts(self, counts: Vec<u32>) -> Self {
        Self { counts, ..self }
    }

    pub(super) fn with_tally(self, tally: Vec<[u32; 2]>) -> Self {
        Self { tally, ..self }
    }

    pub fn with_frame(self, frame: Vec<u64>) -> Self {
        Self { frame_size: frame.len(), frames: frame, ..self }
    }

    /// From the first. A state that has come from a key has only the last.
    pub fn frames(&self) -> impl Iterator<Item = &[u64]> {
        self.frames.chunks(self.frame_size.max(1))
    }

    #[inline]
    pub fn frame(&self) -> &[u64] {
        &self.frames[self.frames.len() - self.frame_size..]
    }

    #[inline]
    pub fn frame_mut(&mut self) -> &mut [u64] {
        let start = self.frames.len() - self.frame_size;
        &mut self.frames[start..]
    }

    /// The new one is a copy of the last.
    #[inline]
    pub fn push_frame(&mut self) {
        self.frames.extend_from_within(self.frames.len() - self.frame_size..);
        self.journal.push(Change::Frame);
    }

    /// Any further numbers that the machine needs.
    #[inline]
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    #[inline]
    pub fn set_count(&mut self, index: usize, count: u32) {
        let before = std::mem::replace(&mut self.counts[index], count);
        self.journal.push(Change::Count(index as u32, before));
    }

    pub fn replace_counts(&mut self, counts: Vec<u32>) {
        self.replaced_counts.push(std::mem::replace(&mut self.counts, counts));
        self.journal.push(Change::AllCounts);
    }

    /// A multiset: symbols, ascending, each with a positive count.
    #[inline]
    pub fn tally(&self) -> &[[u32; 2]] {
        &self.tally
    }

    pub fn tally_of(&self, symbol: u32) -> u32 {
        self.tally.binary_search_by_key(&symbol, |run| run[0]).map_or(0, |at| self.tally[at][1])
    }

    #[inline]
    pub fn add_to_tally(&mut self, symbol: u32, change: i32) {
        if change != 0 {
            self.change_tally(symbol, change);
            self.journal.push(Change::Tally(symbol, change));
        }
    }

    #[inline]
    fn change_tally(&mut self, symbol: u32, change: i32) {
        match self.tally.binary_search_by_key(&symbol, |run| run[0]) {
            Err(at) => self.tally.insert(at, [symbol, change as u32]),
            Ok(at) => match self.tally[at][1].wrapping_add_signed(change) {
                0 => _ = self.tally.remove(at),
                count => self.tally[at][1] = count,
            },
        }
    }

    /// The present values of so many scores.
    #[inline]
    pub fn tracked(&self, scores: usize) -> &[Tracked] {
        &self.scores[self.scores.len() - scores..]
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        let (changes, scores) = (self.journal.len() as u32, self.scores.len() as u32);
        Mark {
            level: self.level,
            left: self.left as u32,
            changes,
            scores,
            is_reflected: self.is_reflected,
        }
    }

    #[inline]
    pub fn rewind(&mut self, mark: Mark) {
        (self.level, self.left) = (mark.level, mark.left as usize);
        self.is_reflected = mark.is_reflected;
        self.scores.truncate(mark.scores as usize);
        while self.journal.len() > mark.changes as usize {
            match self.journal.pop() {
                Some(Change::Count(index, count)) => self.counts[index as usize] = count,
                Some(Change::Tally(symbol, change)) => self.change_tally(symbol, -change),
                Some(Change::Frame) => self.frames.truncate(self.frames.len() - self.frame_size),
                _ => self.counts = self.replaced_counts.pop().unwrap_or_default(),
            }
        }
    }

    /// Adds numbers that are the same for two states only if all words go on from them alike.
    #[inline]
    pub fn write_key(&self, scores: usize, key: &mut Vec<u32>) {
        let [low, high] = bytemuck::cast(self.level);
        key.extend([
            self.left as u32,
            low,
            high,
            2 * self.counts.len() as u32 + u32::from(self.is_reflected),
        ]);
        for tracked in self.tracked(scores) {
            key.extend(bytemuck::cast::<u64, [u32; 2]>(tracked.memory));
        }
        if self.frame_size > 0 {
            key.extend_from_slice(bytemuck::cast_slice(self.frame()));
        }
        key.extend_from_slice(&self.counts);
        key.extend_from_slice(self.tally.as_flattened());
    }

    /// Becomes the state of a key of its own machine, whose scores have come to these ranges.
    #[inline]
    pub fn read_key(&mut self, key: &[u32], ranges: &[[i64; 2]]) {
        (self.left, self.level) = (key[0] as usize, bytemuck::cast([key[1], key[2]]));
        let (memories, rest) = key[4..].split_at(2 * ranges.len());
        let (frame, rest) = rest.split_at(2 * self.frame_size);
        self.frames.truncate(self.frame_size);
        bytemuck::cast_slice_mut(&mut self.frames).copy_from_slice(frame);
        let (counts, tally) = rest.split_at(key[3] as usize / 2);
        self.is_reflected = key[3] % 2 == 1;
        self.scores.clear();
        for (&memory, &range) in memories.as_chunks::<2>().0.iter().zip(ranges) {
            self.scores.push(Tracked {
                term: 0,
                range,
                memory: bytemuck::cast(memory),
                shared: None,
            });
        }
        counts.clone_into(&mut self.counts);
        tally.as_chunks().0.clone_into(&mut self.tally);
    }
}
