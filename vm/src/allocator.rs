//! Lets a program say something useful when the system refuses memory, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, with a function to call instead of failing.
pub struct Supervised {
    pub on_refusal: fn() -> !,
}

impl Supervised {
    fn granted(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() {
            // An allocator must not unwind: a panic cannot leave an `extern "C"` function.
            #[allow(improper_ctypes_definitions)]
            extern "C" fn without_unwinding(on_refusal: fn() -> !) -> ! {
                on_refusal()
            }
            without_unwinding(self.on_refusal)
        }
        memory
    }
}

// SAFETY: every request goes to `System` unchanged, and no method unwinds.
unsafe impl GlobalAlloc for Supervised {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller's promise is the one that `System` needs.
        self.granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller's promise is the one that `System` needs.
        self.granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: `memory` came from `System`, through the methods above.
        self.granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: `memory` came from `System`, through the methods above.
        unsafe { System.dealloc(memory, layout) }
    }
}
