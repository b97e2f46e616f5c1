//! On Linux the allocator is mimalloc, which answers a hole a tenth sooner than glibc's.

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// By default mimalloc waits for a later allocation, which an idle server never makes.
pub fn release_freed_memory() {
    #[cfg(target_os = "linux")]
    mimalloc::option_set(mimalloc::sys::mi_option_purge_delay, 0);
}
