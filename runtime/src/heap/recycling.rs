//! The runtime's side of freeing and reusing linear cells, most of which compiled code does by itself.

use crate::global::Global;
use bareml_abi::{FREE_LISTS, Recycling};
use core::ops::Range;

/// Fills a cell that was freed under stress. It is no address, whatever its tag is taken to be.
pub const FREED: u64 = 0xDEAD_F4EE_DCE1_1DA8;

#[unsafe(export_name = "bareml_recycling")]
static RECYCLING: Global<Recycling> = Global::new(Recycling {
    fixed_start: 0,
    fixed_size: 0,
    origin: 0,
    release_origin: 0,
    counters: [0; 3],
    lists: [0; FREE_LISTS],
});

fn update(change: impl FnOnce(&mut Recycling)) {
    // SAFETY: compiled code is stopped, and nothing else refers to it.
    change(unsafe { &mut *RECYCLING.as_ptr() })
}

/// For an empty nursery. Compiled code may overwrite any cell outside `fixed`, and asks to release a region
/// that has more bytes than `least_released`.
pub fn reset(fixed: Range<usize>, origin: usize, least_released: usize) {
    update(|recycling| {
        (recycling.fixed_start, recycling.fixed_size) = (fixed.start, fixed.len());
        (recycling.origin, recycling.release_origin) = (origin, origin - least_released);
    });
    empty_lists();
}

pub fn empty_lists() {
    update(|recycling| recycling.lists = [0; FREE_LISTS]);
}

/// Until the next `reset`.
pub fn stop_releasing() {
    update(|recycling| recycling.release_origin = 0);
}

pub fn counters() -> [usize; 3] {
    // SAFETY: as in `update`.
    unsafe { (*RECYCLING.as_ptr()).counters }
}

/// # Safety
/// The cell is in the heap, and has no further use.
pub unsafe fn poison_cell(cell: usize, size: usize) {
    // SAFETY: the caller's promise.
    unsafe { core::slice::from_raw_parts_mut(cell as *mut u64, size / 8) }.fill(FREED);
}
