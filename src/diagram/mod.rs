//! Decision diagrams: a machine with its equal states joined, so that its words are paths.
//!
//! One diagram counts the words, ranks them, gives the distribution of a score and bounds it.

mod budget;
mod compile;
mod constrained;
mod counter;
mod distribution;
mod graph;
mod interval;
mod multipliers;
mod peaks;
mod polynomial;
mod ranks;
mod reversed;
mod staircase;
mod sums;

pub use budget::{Budget, unless_too_costly};
pub use constrained::{Constrained, Include};
pub use counter::MemberCounter;
pub use distribution::{Distribution, MAX_SPAN, distribution};
pub use graph::{Diagram, END, Place, UNREACHED, hull};
pub use interval::{Interval, Verdict};
pub use multipliers::Multipliers;
pub use peaks::of_largest_term;
pub use ranks::{PathOrder, RankTables};
pub use reversed::Reversed;
