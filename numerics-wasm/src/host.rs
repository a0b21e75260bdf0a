//! What the module asks of its host. Either call may throw, which ends the export as a trap does.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A few milliseconds.
const WORK_BETWEEN_POLLS: usize = 1 << 18;

static WORK: AtomicUsize = AtomicUsize::new(0);

/// Long loops report their work here, in products of tiles or the like, so that the host can stop them.
#[inline]
pub fn worked(amount: usize) {
    let total = WORK.load(Relaxed).saturating_add(amount);
    WORK.store(if total < WORK_BETWEEN_POLLS { total } else { 0 }, Relaxed);
    #[cfg(target_arch = "wasm32")]
    if total >= WORK_BETWEEN_POLLS {
        wasm::poll();
    }
}

/// Like `vec!`, but a length past what the addresses can hold is a want of memory, and no panic.
pub fn filled<T: Clone>(value: T, length: usize) -> Vec<T> {
    #[cfg(target_arch = "wasm32")]
    if std::alloc::Layout::array::<T>(length).is_err() {
        wasm::out_of_memory();
    }
    vec![value; length]
}

#[cfg(target_arch = "wasm32")]
mod wasm {
    use std::alloc::{GlobalAlloc, Layout, System};

    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        pub safe fn poll();
        pub safe fn out_of_memory();
    }

    /// The usual allocator, which tells the host when it fails. Rust would only trap, as it does on any fault.
    struct Reporting;

    #[global_allocator]
    static ALLOCATOR: Reporting = Reporting;

    fn reported(block: *mut u8) -> *mut u8 {
        if block.is_null() {
            out_of_memory();
        }
        block
    }

    // SAFETY: every call is passed to `System` unchanged.
    unsafe impl GlobalAlloc for Reporting {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            reported(System.alloc(layout))
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            reported(System.alloc_zeroed(layout))
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            reported(System.realloc(block, layout, size))
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            System.dealloc(block, layout)
        }
    }
}
