//! What `std` would provide, from the firmware.

use core::alloc::{GlobalAlloc, Layout};
use core::panic::PanicInfo;

unsafe extern "C" {
    fn firmware_allocate(size: usize, align: usize) -> *mut u8;
    fn firmware_free(memory: *mut u8, size: usize);
    safe fn firmware_halt() -> !;
}

struct FirmwareHeap;

// SAFETY: the firmware's functions behave as `aligned_alloc` and `free` do.
unsafe impl GlobalAlloc for FirmwareHeap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { firmware_allocate(layout.size(), layout.align()) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { firmware_free(memory, layout.size()) }
    }
}

#[global_allocator]
static HEAP: FirmwareHeap = FirmwareHeap;

#[panic_handler]
fn halt(_: &PanicInfo<'_>) -> ! {
    firmware_halt()
}
