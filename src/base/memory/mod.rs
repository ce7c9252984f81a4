//! Running out of memory is an error, never an abort. Large needs are checked before the work
//! begins. Small ones that fail are met from a reserve, and the work stops at its next poll.

mod pages;
mod reserve;
mod room;

pub use pages::ask_for_large_pages;
pub use reserve::{WithReserve, check_reserve};
pub use room::{has_room_for, require_room, room_for_threads};
