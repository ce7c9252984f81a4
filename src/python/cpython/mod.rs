//! All that knows how CPython lays out its objects.

mod calls;
mod exclusive;
mod objects;
mod shortcut;
mod slots;
mod tuples;

pub use calls::{call, call_method, call_on};
pub use exclusive::Exclusive;
pub use objects::{int_tuple, new_float, new_int, new_tuple};
pub use shortcut::{QuickIterator, install_shortcut};
pub use slots::{REUSES_OBJECTS, is_unshared};
pub use tuples::Tuples;
