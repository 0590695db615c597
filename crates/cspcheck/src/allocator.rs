//! The global allocator.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

// SAFETY: this is mimalloc's own declaration, and any thread may call it at any time.
#[allow(unsafe_code)]
unsafe extern "C" {
    safe fn mi_collect(force: bool);
}

/// Returns freed memory to the system. Until then it counts towards the next check's limit.
pub fn release() {
    mi_collect(true);
}
