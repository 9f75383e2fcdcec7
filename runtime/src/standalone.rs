//! What Rust's standard library would otherwise supply: `main`, an allocator and a panic handler.

use crate::library::Listed;
use crate::mapping::Mapping;
use crate::numbers::wide_division;
use crate::tagging::malloc_tags_addresses;
use crate::{budget, failure, process};
use bareml_abi::Program;
use core::alloc::{GlobalAlloc, Layout};
use core::ffi::{c_char, c_int};

unsafe extern "C" {
    pub static bareml_program: Program;
}

#[unsafe(no_mangle)]
extern "C" fn main(argc: c_int, argv: *const *const c_char) -> c_int {
    // SAFETY: the compiler made the program, and the C library made the arguments.
    unsafe { process::start(&bareml_program, core::slice::from_raw_parts(argv, argc as usize)) }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    failure::internal_error(format_args!("{}", info.message()))
}

/// The precompiled `core` names this, although nothing unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

// It names this too, which would make every executable need libgcc_s. The symbol is local to the runtime's one
// object, so that the user's C and C++ code still get the real function.
core::arch::global_asm!(".set _Unwind_Resume, {}", sym never_unwinds);

extern "C" fn never_unwinds() -> ! {
    failure::internal_error(format_args!("the runtime cannot unwind"))
}

// Rust divides 128-bit numbers by calling these, which are in libgcc and not in the C library. They are local too.
core::arch::global_asm!(
    ".set __udivti3, {}",
    ".set __umodti3, {}",
    sym wide_division::quotient,
    sym wide_division::remainder,
);

pub struct Malloc;

#[global_allocator]
pub static ALLOCATOR: Listed<Malloc> = Listed(Malloc);

const MALLOC_ALIGNMENT: usize = 16;

fn charged(size: usize, allocate: impl FnOnce() -> *mut libc::c_void) -> *mut u8 {
    let block = budget::charge(size).map_or(core::ptr::null_mut(), |()| allocate());
    if block.is_null() { failure::out_of_memory() } else { block.cast() }
}

/// `memset` clears a block of this size by whole cache lines, and QEMU 7 crashes if their address has a tag.
fn needs_own_pages(size: usize) -> bool {
    size >= 128 && malloc_tags_addresses()
}

fn own_pages(size: usize) -> *mut u8 {
    Mapping::usable(size).unwrap_or_else(|| failure::out_of_memory()).into_raw()
}

// SAFETY: the C allocator's blocks have the size asked for, and their alignment is checked. A block's size says
// where it came from. Inlined, these would add kilobytes to every executable.
unsafe impl GlobalAlloc for Malloc {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        assert!(layout.align() <= MALLOC_ALIGNMENT);
        let size = layout.size();
        // SAFETY: any size may be asked for.
        if needs_own_pages(size) { own_pages(size) } else { charged(size, || unsafe { libc::malloc(size) }) }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        assert!(layout.align() <= MALLOC_ALIGNMENT);
        let size = layout.size();
        // SAFETY: any size may be asked for.
        if needs_own_pages(size) {
            own_pages(size)
        } else {
            charged(size, || unsafe { libc::calloc(size, 1) })
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller got the block from this allocator, and the size suits the alignment.
        unsafe {
            if needs_own_pages(size.max(layout.size())) {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
                return moved;
            }
            budget::refund(layout.size());
            charged(size, || libc::realloc(block.cast(), size))
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller got the block from this allocator.
        unsafe {
            if needs_own_pages(layout.size()) {
                return drop(Mapping::from_raw(block, layout.size()));
            }
            budget::refund(layout.size());
            libc::free(block.cast())
        }
    }
}
