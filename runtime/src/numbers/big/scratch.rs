//! Working memory for one operation: on the stack if it is little, and otherwise from the runtime's allocator, which
//! keeps to the system's limits and stops the program with a message if there is none.

use crate::failure::out_of_memory;
use crate::global::Global;
use crate::{budget, running};
use alloc::vec::Vec;
use core::mem::MaybeUninit;

/// Work on more words than this takes so much longer than `malloc` that a call of it does not show.
const MOST_ON_STACK: usize = 256;
const LEAST_COUNTED: usize = 1 << 20;

static COUNTED_BYTES: Global<usize> = Global::new(0);

/// The system grants more than it has, and kills the process that uses it. The heap's limit guards against that for
/// the heap alone, and an operation may need several times the size of its result. So large blocks are counted too.
pub fn note_allocation(bytes: usize) {
    if bytes >= LEAST_COUNTED {
        COUNTED_BYTES.set(COUNTED_BYTES.get() + bytes);
        if COUNTED_BYTES.get() + running::statistics().live_bytes > budget::limits().physical {
            out_of_memory();
        }
    }
}

pub fn note_release(bytes: usize) {
    if bytes >= LEAST_COUNTED {
        COUNTED_BYTES.set(COUNTED_BYTES.get() - bytes);
    }
}

/// The words hold whatever was there before.
#[inline(always)]
pub fn with_scratch<T>(count: usize, work: impl FnOnce(&mut [u64]) -> T) -> T {
    let mut on_stack = MaybeUninit::<[u64; MOST_ON_STACK]>::uninit();
    let mut allocated = Vec::new();
    let start = if count <= MOST_ON_STACK {
        on_stack.as_mut_ptr().cast::<u64>()
    } else {
        note_allocation(8 * count);
        allocated.reserve_exact(count);
        allocated.as_mut_ptr()
    };
    // SAFETY: there is room for the words. For all that Rust knows the empty assembly code has written them, so
    // they count as initialised, and any bits make a word.
    let words = unsafe {
        core::arch::asm!("/* {} */", in(reg) start, options(nostack, preserves_flags));
        core::slice::from_raw_parts_mut(start, count)
    };
    let result = work(words);
    note_release(8 * count);
    result
}
