//! An allocator that holds some address space back, since a failed allocation aborts Rust.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::time::Duration;

use crate::base::error::{Error, Result};

/// Only its first word is ever touched, so it takes no real memory. That word holds its size.
static RESERVE: AtomicPtr<usize> = AtomicPtr::new(null_mut());

/// Well above what is allocated without asking for room first.
const MOST: usize = 48 << 20;
const LEAST: usize = MOST / 8;
const TRIES: u64 = 12;

fn layout_of(bytes: usize) -> Layout {
    Layout::array::<usize>(bytes / size_of::<usize>()).unwrap_or(Layout::new::<usize>())
}

fn replace_reserve(new: *mut usize) {
    let old = RESERVE.swap(new, Ordering::AcqRel);
    if !old.is_null() {
        // SAFETY: `renew` allocated it with the size that it holds, and the swap made it ours.
        unsafe { System.dealloc(old.cast(), layout_of(old.read())) };
    }
}

#[cold]
fn renew() -> Result<()> {
    for bytes in [MOST, MOST / 2, MOST / 4, LEAST] {
        // SAFETY: the layout is not empty, and is aligned for the word that is written.
        unsafe {
            let block = System.alloc(layout_of(bytes)).cast::<usize>();
            if !block.is_null() {
                block.write(bytes);
                replace_reserve(block);
                return Ok(());
            }
        }
    }
    Err(Error::Memory("the process has run out of memory".into()))
}

/// Fails if the reserve has been used, and there is no memory to renew it.
#[inline]
pub fn check_reserve() -> Result<()> {
    if RESERVE.load(Ordering::Relaxed).is_null() { renew() } else { Ok(()) }
}

pub struct WithReserve;

#[inline]
fn with_retry(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if block.is_null() { from_reserve(&allocate) } else { block }
}

/// One try is not enough: another thread may be midway through freeing the reserve, or renew it.
/// A lock would settle that, but a forked child could inherit it locked.
#[cold]
fn from_reserve(allocate: &dyn Fn() -> *mut u8) -> *mut u8 {
    for pause in 0..TRIES {
        std::thread::sleep(Duration::from_millis(pause));
        replace_reserve(null_mut());
        let block = allocate();
        if !block.is_null() {
            return block;
        }
    }
    null_mut()
}

// SAFETY: each call goes to `System` with the caller's arguments. One that fails changes nothing,
// and so may be repeated.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        with_retry(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        with_retry(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        with_retry(|| unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn an_allocation_outlasts_a_passing_shortage_only() {
        let (failures, block) = (Cell::new(5u32), std::ptr::dangling_mut());
        let allocate = || match failures.replace(failures.get().saturating_sub(1)) {
            0 => block,
            _ => null_mut(),
        };
        assert_eq!(with_retry(allocate), block);
        assert!(with_retry(null_mut).is_null());
    }
}
