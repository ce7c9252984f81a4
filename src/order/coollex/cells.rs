//! The only arrays that steppers use. Tests count each access to show that a step is loopless.

use std::ops::{Index, IndexMut};

pub struct Cells<T>(Vec<T>);

#[cfg(test)]
thread_local! {
    static ACCESSES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// The reads and writes on this thread since the last call.
#[cfg(test)]
pub fn accesses() -> usize {
    ACCESSES.take()
}

#[inline(always)]
fn count(_accesses: usize) {
    #[cfg(test)]
    ACCESSES.set(ACCESSES.get() + _accesses);
}

impl<T> Cells<T> {
    pub fn all(&self) -> &[T] {
        count(self.0.len());
        &self.0
    }
}

impl<T: Copy + Into<u32>> Cells<T> {
    /// The first `length` cells as a word.
    pub fn word(&self, length: usize) -> crate::machine::Word {
        self.all()[..length].iter().map(|&cell| cell.into()).collect()
    }
}

impl<T> FromIterator<T> for Cells<T> {
    fn from_iter<I: IntoIterator<Item = T>>(cells: I) -> Self {
        Self(cells.into_iter().collect())
    }
}

impl<T> Index<usize> for Cells<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        count(1);
        &self.0[index]
    }
}

impl<T> IndexMut<usize> for Cells<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        count(1);
        &mut self.0[index]
    }
}
