//! Notes on which route some work takes, and why. They are kept for the host to pass on.

use std::cell::RefCell;

thread_local! {
    /// `None` while nobody listens, as is always so in a worker.
    static NOTES: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// Takes a format string, whose arguments are evaluated only if somebody listens.
macro_rules! note {
    ($($text:tt)*) => {
        $crate::base::log::add(|| format!($($text)*))
    };
}
pub(crate) use note;

/// A note that repeats the last is left out.
#[inline]
pub fn add(text: impl FnOnce() -> String) {
    if NOTES.with_borrow(Option::is_some) {
        let text = text();
        NOTES.with_borrow_mut(|notes| {
            notes.iter_mut().find(|notes| notes.last() != Some(&text)).map(|notes| notes.push(text))
        });
    }
}

/// The notes since the last call.
pub fn take() -> Vec<String> {
    NOTES.with_borrow_mut(|notes| notes.as_mut().map(std::mem::take).unwrap_or_default())
}

/// Runs `work`, and returns the notes on it that have not been taken meanwhile.
pub fn listening<R>(work: impl FnOnce() -> R) -> (R, Vec<String>) {
    let outer = NOTES.replace(Some(Vec::new()));
    (work(), NOTES.replace(outer).unwrap_or_default())
}
