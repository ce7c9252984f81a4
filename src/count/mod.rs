//! A list and some local scores as one machine, whose diagram gives answers that need no listing.
//!
//! Counting gives up where a scan would be quicker or the diagram too large. The answer is the same
//! either way.

mod best;
mod frames;
mod laws;
mod question;
mod reading;
mod ruled;
mod rules;
mod scored;
mod stretch;
mod tables;
#[cfg(test)]
mod tests;
mod walk;

pub use best::Winner;
pub use frames::by_frames;
pub use laws::by_law;
pub use question::{InSteps, Question};
pub use reading::Reading;
pub use scored::Bounded;
pub use stretch::Stretch;
pub use tables::{Reach, Tables};
pub use walk::{Found, Target, Walk};
