//! Growing a large memory in few steps.
//!
//! The standard allocator grows the memory by just what it lacks. Once that is large, V8 collects
//! all its garbage each time, which took most of the time of building a large mesh.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    arch::wasm32::memory_size,
    hint::black_box,
};

const PAGE: usize = 1 << 16;
/// From this many pages on, the memory grows by at least an eighth.
const LARGE: usize = 512;

struct Heap;

#[global_allocator]
static HEAP: Heap = Heap;

/// Follows an allocation that grew the memory by a spare one, which is freed at once.
#[inline(always)]
fn with_spare(allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let before = memory_size::<0>();
    let (pointer, pages) = (allocate(), memory_size::<0>());
    if pages > before.max(LARGE) {
        reserve(before / 8 * PAGE);
    }
    pointer
}

#[cold]
fn reserve(bytes: usize) {
    if let Ok(layout) = Layout::array::<u8>(bytes.max(1)) {
        // SAFETY: the size is not zero, and only what was allocated is freed, with its own layout.
        unsafe {
            let spare = black_box(System.alloc(layout));
            if !spare.is_null() {
                System.dealloc(spare, layout);
            }
        }
    }
}

// SAFETY: each call goes on to the standard allocator as it came.
unsafe impl GlobalAlloc for Heap {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        with_spare(|| unsafe { System.alloc(layout) })
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        with_spare(|| unsafe { System.alloc_zeroed(layout) })
    }

    #[inline(never)]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        with_spare(|| unsafe { System.realloc(pointer, layout, size) })
    }

    #[inline(never)]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}
