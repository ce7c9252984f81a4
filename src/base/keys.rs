//! Numbers short lists of integers in the order in which they are first met.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// The lists lie end to end, so a new one takes no allocation of its own.
#[derive(Default)]
pub struct Keys {
    values: Vec<u32>,
    ends: Vec<usize>,
    numbers: HashTable<u32>,
}

#[inline]
fn nth<'a>(values: &'a [u32], ends: &[usize], number: usize) -> &'a [u32] {
    &values[number.checked_sub(1).map_or(0, |before| ends[before])..ends[number]]
}

impl Keys {
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.ends.clear();
        self.numbers.clear();
    }

    /// With the room that its vectors keep for growth.
    pub fn bytes(&self) -> usize {
        6 * self.values.len() + 24 * self.ends.len()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u32] {
        nth(&self.values, &self.ends, number)
    }

    #[inline]
    pub fn find(&self, key: &[u32]) -> Option<usize> {
        let is_it = |&number: &u32| self.get(number as usize) == key;
        self.numbers.find(FxBuildHasher.hash_one(key), is_it).map(|&number| number as usize)
    }

    /// The key's number, which is the last if the key is new.
    #[inline]
    pub fn number_of(&mut self, key: &[u32]) -> usize {
        let Self { values, ends, numbers } = self;
        let entry = numbers.entry(
            FxBuildHasher.hash_one(key),
            |&number| nth(values, ends, number as usize) == key,
            |&number| FxBuildHasher.hash_one(nth(values, ends, number as usize)),
        );
        let number = *entry.or_insert(ends.len() as u32).get() as usize;
        if number == ends.len() {
            values.extend_from_slice(key);
            ends.push(values.len());
        }
        number
    }
}
