//! What the tree cursors share: arrays of links that others may watch, and the form of a move.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use crate::machine::Word;

/// No node.
pub const NONE: i32 = -1;

/// Node numbers. Clones share the memory, which lives as long as any of them, so a watcher outlasts
/// its cursor safely. Relaxed atomics compile to plain loads and stores.
#[derive(Clone)]
pub struct Links(Arc<[AtomicI32]>);

#[cfg(test)]
thread_local! {
    /// Reads and writes of any links on this thread.
    pub static ACCESSES: std::cell::Cell<(usize, usize)> = const { std::cell::Cell::new((0, 0)) };
}

impl Links {
    pub fn new(links: impl IntoIterator<Item = i32>) -> Self {
        Self(links.into_iter().map(AtomicI32::new).collect())
    }

    #[inline(always)]
    pub fn get(&self, index: i32) -> i32 {
        #[cfg(test)]
        ACCESSES.set((ACCESSES.get().0 + 1, ACCESSES.get().1));
        self.0[index as usize].load(Relaxed)
    }

    #[inline(always)]
    pub fn set(&self, index: i32, node: i32) {
        #[cfg(test)]
        ACCESSES.set((ACCESSES.get().0, ACCESSES.get().1 + 1));
        self.0[index as usize].store(node, Relaxed);
    }

    pub fn as_slice(&self) -> &[AtomicI32] {
        &self.0
    }
}

/// Pulls `[node, old parent, new parent]`, or link writes `[parent, slot, child]`.
#[derive(Clone, Copy)]
pub struct TreeMove {
    entries: [[i32; 3]; 6],
    count: usize,
}

impl Default for TreeMove {
    fn default() -> Self {
        Self { entries: [[NONE; 3]; 6], count: 0 }
    }
}

impl TreeMove {
    #[inline(always)]
    pub fn push(&mut self, entry: [i32; 3]) {
        self.entries[self.count] = entry;
        self.count += 1;
    }

    /// Fills a slot that has room for it, padded with -1.
    #[inline(always)]
    pub fn write(&self, slot: &mut [[i32; 3]]) {
        for (index, entry) in slot.iter_mut().enumerate() {
            *entry = self.entries.get(index).copied().unwrap_or([NONE; 3]);
        }
    }

    pub fn entries(&self) -> &[[i32; 3]] {
        &self.entries[..self.count]
    }
}

pub trait TreeCursor: Send + Sync {
    /// Relinks the tree into the next and describes that in `step`; `false` on the last tree.
    fn step(&mut self, step: &mut TreeMove) -> bool;
    /// Relinks the last tree, a path, into the first, which is another. No move may follow.
    fn close(&mut self, step: &mut TreeMove);
    fn word(&self) -> Word;
    fn root(&self) -> i32;
    /// Its arrays, by name.
    fn links(&self) -> Vec<(&'static str, Links)>;

    /// All its state that is not in `links`.
    fn registers(&mut self) -> Vec<&mut i32>;

    fn save(&mut self) -> Vec<i32> {
        let mut saved: Vec<i32> = self.registers().into_iter().map(|value| *value).collect();
        for (_, links) in self.links() {
            saved.extend(links.as_slice().iter().map(|link| link.load(Relaxed)));
        }
        saved
    }

    /// Goes back to what `save` returned, in the same memory.
    fn restore(&mut self, saved: &[i32]) {
        let mut saved = saved.iter().copied();
        self.registers()
            .into_iter()
            .zip(&mut saved)
            .for_each(|(register, value)| *register = value);
        for (_, links) in self.links() {
            links.as_slice().iter().zip(&mut saved).for_each(|(link, to)| link.store(to, Relaxed));
        }
    }

    /// Steps until `out` is full of moves of 2 or 8 entries, padded with -1; returns how many.
    fn record(&mut self, entries: usize, out: &mut [i32]) -> usize {
        if entries == 2 { record::<2>(self, out) } else { record::<8>(self, out) }
    }
}

#[inline(always)]
fn record<const ENTRIES: usize>(cursor: &mut (impl TreeCursor + ?Sized), out: &mut [i32]) -> usize {
    let slots = out.as_chunks_mut::<3>().0.as_chunks_mut::<ENTRIES>().0;
    for (taken, slot) in slots.iter_mut().enumerate() {
        let mut step = TreeMove::default();
        if !cursor.step(&mut step) {
            return taken;
        }
        step.write(slot);
    }
    slots.len()
}

/// The word of a k-ary tree whose slots are read by `child(node, slot)`.
pub fn kary_word(root: i32, k: usize, child: impl Fn(i32, usize) -> i32) -> Word {
    let (mut word, mut pending) = (Word::new(), vec![root]);
    while let Some(node) = pending.pop() {
        word.push(u32::from(node != NONE));
        if node != NONE {
            pending.extend((0..k).rev().map(|slot| child(node, slot)));
        }
    }
    word.pop();
    word
}

pub fn leading_ones(word: &[u32]) -> i32 {
    word.iter().take_while(|&&bit| bit == 1).count() as i32
}

/// Counting the ones of `word` from 0, the first that follows a zero.
pub fn first_branch(word: &[u32]) -> Option<i32> {
    Some(leading_ones(word)).filter(|&leading| 2 * (leading as usize) < word.len())
}
