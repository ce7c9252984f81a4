//! The time and memory that counting may take before it gives up.

use crate::error::{Error, Result};
use crate::interrupt::tick;
use crate::memory::require_room;

pub const MAX_BYTES: usize = 1 << 30;

#[derive(Clone)]
pub struct Budget {
    nanoseconds: f64,
    bytes: usize,
    most_bytes: usize,
    /// Up to here, there is known to be room.
    checked: usize,
}

fn exceeded() -> Error {
    Error::Limit("counting would cost too much".into())
}

impl Budget {
    pub fn new(nanoseconds: f64) -> Self {
        Self { nanoseconds, bytes: 0, most_bytes: MAX_BYTES, checked: 1 << 20 }
    }

    /// One that holds as much memory, with a time of its own.
    pub fn with_time(&self, nanoseconds: f64) -> Self {
        Self { nanoseconds, ..*self }
    }

    /// The same, with room for no more than so many bytes.
    pub fn with_room(self, most_bytes: usize) -> Self {
        Self { most_bytes, checked: self.checked.min(most_bytes), ..self }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn time_left(&self) -> f64 {
        self.nanoseconds
    }

    pub fn is_out_of_time(&self) -> bool {
        self.nanoseconds < 0.0
    }

    /// Fails unless so much time is left, and spends none.
    pub fn expect(&mut self, nanoseconds: f64) -> Result<()> {
        if nanoseconds <= self.nanoseconds {
            return Ok(());
        }
        self.nanoseconds = -1.0;
        Err(exceeded())
    }

    #[inline]
    pub fn spend(&mut self, nanoseconds: usize) -> Result<()> {
        self.nanoseconds -= nanoseconds as f64;
        self.expect(0.0)?;
        tick(nanoseconds)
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
