//! One word of each orbit, under a group that moves positions and renames symbols.
//!
//! All of it works on *digits*: see [`Shape`]. The representative of an orbit is its greatest word of
//! digits, which is the first in lex order.

mod action;
mod burnside;
mod fixed;
mod group;
mod list;
mod lister;
mod shape;

pub use action::{Action, Scratch};
pub use group::Group;
pub use list::Orbits;
pub use shape::{Alphabet, Shape};
