//! All that knows how CPython lays out its objects.

mod exclusive;
mod shortcut;
mod slots;
mod tuples;

pub use exclusive::Exclusive;
pub use shortcut::{QuickIterator, install_shortcut};
pub use slots::{REUSES_OBJECTS, is_unshared};
pub use tuples::Tuples;
