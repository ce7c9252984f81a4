//! The time and memory that counting may take before it gives up.

use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::base::memory::require_room;

pub const MAX_BYTES: usize = 1 << 30;

#[derive(Clone)]
pub struct Budget {
    nanoseconds: f64,
    bytes: usize,
    /// The least time that it could have been given, for all that has been asked of it.
    needed: f64,
    spent: f64,
    most_bytes: usize,
    /// Up to here, there is known to be room.
    checked: usize,
}

fn exceeded() -> Error {
    Error::Limit("counting would cost too much".into())
}

/// `None` if counting was refused its time or its memory.
pub fn unless_too_costly<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    match result {
        Err(Error::Limit(_) | Error::Memory(_)) => Ok(None),
        result => result,
    }
}

impl Budget {
    pub fn new(nanoseconds: f64) -> Self {
        Self {
            nanoseconds,
            bytes: 0,
            needed: 0.0,
            spent: 0.0,
            most_bytes: MAX_BYTES,
            checked: 1 << 20,
        }
    }

    /// One that holds as much memory, with a time of its own.
    pub fn with_time(&self, nanoseconds: f64) -> Self {
        Self { nanoseconds, ..*self }
    }

    /// Gives `work` no more than so much of its time. To run out of that is not to run out of its own.
    pub fn capped<T>(&mut self, most: f64, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (left, spent) = (self.nanoseconds, self.spent);
        self.nanoseconds = left.min(most);
        let result = work(self);
        if left > most {
            self.nanoseconds = left - (self.spent - spent);
        }
        result
    }

    /// The same, with room for no more than so many bytes.
    pub fn with_room(self, most_bytes: usize) -> Self {
        Self {
            most_bytes: most_bytes.min(MAX_BYTES),
            checked: self.checked.min(most_bytes),
            ..self
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn time_left(&self) -> f64 {
        self.nanoseconds
    }

    pub fn time_needed(&self) -> f64 {
        self.needed.max(self.spent)
    }

    pub fn is_out_of_time(&self) -> bool {
        self.nanoseconds < 0.0
    }

    /// Fails unless so much time is left, and spends none.
    pub fn expect(&mut self, nanoseconds: f64) -> Result<()> {
        self.needed = self.needed.max(self.spent + nanoseconds);
        if nanoseconds <= self.nanoseconds {
            return Ok(());
        }
        self.nanoseconds = -1.0;
        Err(exceeded())
    }

    #[inline]
    pub fn spend(&mut self, nanoseconds: usize) -> Result<()> {
        self.nanoseconds -= nanoseconds as f64;
        self.spent += nanoseconds as f64;
        if self.is_out_of_time() { Err(exceeded()) } else { tick(nanoseconds) }
    }

    /// Fails unless so much more could be held.
    pub fn check_room(&mut self, bytes: usize) -> Result<()> {
        self.hold(bytes)?;
        self.release(bytes);
        tick(1 << 16)
    }

    /// Called before the memory is taken.
    #[inline]
    pub fn hold(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > self.checked {
            if self.bytes > self.most_bytes {
                return Err(exceeded());
            }
            // Vectors grow by doubling.
            require_room(2 * self.bytes, "counting")?;
            self.checked = (self.bytes + self.bytes / 2).min(self.most_bytes);
        }
        Ok(())
    }

    pub fn release(&mut self, bytes: usize) {
        self.bytes -= bytes;
    }
}
