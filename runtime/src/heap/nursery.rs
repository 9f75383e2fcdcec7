//! The young generation, placed so that compiled code tests addresses against it without loading anything.
//!
//! It lies in a *window* of addresses that is aligned to its own size and holds nothing else. So an address is
//! young just if its high bits are those of the allocation pointer. Addresses in the window have `ROOM_BIT` set
//! and those just below it do not, so a heap check only tests that bit of the new allocation pointer.

use super::copy::OVERRUN;
use crate::budget;
use crate::failure::out_of_memory;
use crate::mapping::{HUGE_PAGE, Mapping};
use bareml_abi::{ADDRESS_MASK, MAX_REQUEST, NURSERY_BITS, ROOM_BIT};

const WINDOW: usize = 1 << NURSERY_BITS;
pub const MIN_SIZE: usize = 2 * MAX_REQUEST as usize;
pub const MAX_SIZE: usize = WINDOW;
/// Under a low `ulimit -v` the whole window would take too much of the limit, so only the part that the
/// nursery can use is mapped, at this address. Nothing else may come to lie in the rest of the window.
/// Nothing does, because the system puts so small a process's mappings many gigabytes from here.
const REMOTE_WINDOW: usize = (1 << 37) + ROOM_BIT as usize;

/// Objects lie between the allocation pointer and `top`.
pub struct Nursery {
    window: Mapping,
    floor: usize,
    top: usize,
    size: usize,
    stressed: bool,
    /// Until the first collection, the pages from this offset on are small. That is where allocation starts, so a program
    /// that allocates little does not pay for a huge page.
    small_from: Option<usize>,
}

impl Nursery {
    /// Under stress every heap check must fail, so that the runtime can count it. So the window is put where
    /// addresses lack `ROOM_BIT`. Those just below the window then have that bit, so the nursery starts in
    /// its middle, from where no request reaches them.
    pub fn new(size: usize, largest_size: usize, stressed: bool) -> Nursery {
        let remainder = if stressed { 0 } else { ROOM_BIT as usize };
        let is_tight = !stressed && budget::limits().address_space < 16 * WINDOW;
        let part = is_tight.then(|| Mapping::at(REMOTE_WINDOW, largest_size)).flatten();
        let Some(mut window) = part.or_else(|| Mapping::placed(WINDOW, 2 * WINDOW, remainder)) else {
            out_of_memory()
        };
        let small_from = (!stressed && !budget::is_metered()).then(|| (size - 1) / HUGE_PAGE * HUGE_PAGE);
        window.prefer_huge_pages(small_from.unwrap_or(WINDOW));
        let offset = if stressed { WINDOW / 2 } else { 0 };
        window.extend(offset..offset + size).unwrap_or_else(|| out_of_memory());
        let floor = window.start() + offset;
        Nursery { window, floor, top: floor + size - OVERRUN, size, stressed, small_from }
    }

    pub fn top(&self) -> usize {
        self.top
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether a pointer, tagged or not, is young. A small `IntInf` may seem to be.
    pub fn contains(&self, value: u64) -> bool {
        ((value & ADDRESS_MASK) as usize).wrapping_sub(self.window.start()) < WINDOW
    }

    pub fn has_room(&self, pointer: usize, size: usize) -> bool {
        pointer - self.floor >= size
    }

    /// Forgets the objects from `pointer` up. Under stress their memory is poisoned and left alone for
    /// as long as possible, so that a stale pointer finds the poison.
    pub fn empty(&mut self, pointer: usize) {
        if self.stressed {
            // SAFETY: the survivors have been copied out.
            unsafe { super::poison::poison(pointer..self.top) };
            let can_go_on = self.has_room(pointer, MAX_REQUEST as usize);
            self.top = if can_go_on { pointer } else { self.floor + self.size - OVERRUN };
        }
    }

    /// The nursery must be empty. It stays as it is if there is no memory for more.
    pub fn resize(&mut self, size: usize) {
        if let Some(from) = self.small_from.take() {
            self.window.renew(from..from + HUGE_PAGE);
            self.window.prefer_huge_pages(WINDOW);
        }
        let offset = self.floor - self.window.start();
        if size != self.size && self.window.extend(offset..offset + size).is_some() {
            self.window.trim(offset..offset + size);
            self.window.release(size..self.size);
            (self.size, self.top) = (size, self.floor + size - OVERRUN);
        }
    }
}
