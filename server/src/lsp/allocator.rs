//! Has the system's allocator give back what a finished search has freed.

/// By default glibc raises both thresholds to fit the largest table that was ever freed, and each
/// thread's arena then keeps up to 64 MB for good.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn release_freed_memory() {
    const MEGABYTE: libc::c_int = 1 << 20;
    // SAFETY: `mallopt` only stores a setting, and no other thread runs yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, MEGABYTE);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * MEGABYTE);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn release_freed_memory() {}
