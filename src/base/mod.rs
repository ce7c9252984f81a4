//! What any part may need: how a call fails, stops or is refused, memory, and the CPU's own loops.

pub mod error;
pub mod interrupt;
pub mod kernel;
pub mod keys;
pub mod limits;
pub mod log;
pub mod memory;
pub mod switch;
