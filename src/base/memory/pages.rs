//! Large pages, which spare most of the faults on new memory.

/// Advises the system on all the capacity of a vector, if that is large.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables, clippy::ptr_arg))]
pub fn ask_for_large_pages<T>(vector: &mut Vec<T>) {
    #[cfg(target_os = "linux")]
    {
        const PAGE: usize = 2 << 20;
        let (start, bytes) = (vector.as_mut_ptr().cast::<u8>(), vector.capacity() * size_of::<T>());
        let skipped = start.align_offset(PAGE);
        if let length @ PAGE.. = bytes.saturating_sub(skipped) / PAGE * PAGE {
            // SAFETY: the range lies in the vector's allocation, and the advice changes no contents.
            unsafe { libc::madvise(start.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
        }
    }
}
