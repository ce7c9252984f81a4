//! Orders: each turns a set of words into a [`crate::list::List`].

pub mod coollex;
mod descent;
pub mod sorted;

pub use descent::{Descent, Entry};
