//! Address space from the system. A page takes memory only once it is touched.
//!
//! In a [metered](crate::budget) program only a part of a mapping is usable, at first none, and the program is
//! charged for that part. Otherwise all of it is, and `extend` and `trim` do nothing.

use crate::{budget, system_limits};
use core::cell::Cell;
use core::ops::Range;

pub const HUGE_PAGE: usize = 2 << 20;
/// A multiple of the page size on every target.
pub const PAGE: usize = 64 << 10;

const FLAGS: libc::c_int = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
const WRITABLE: libc::c_int = libc::PROT_READ | libc::PROT_WRITE;

/// The unit in which mappings become usable. Huge pages are faster, but too coarse for a small budget.
pub fn step() -> usize {
    if budget::total() >= 64 * HUGE_PAGE { HUGE_PAGE } else { PAGE }
}

/// Zeroed memory, which goes back to the system when this is dropped.
pub struct Mapping {
    start: usize,
    size: usize,
    /// The offsets at which the usable part starts and ends.
    usable: Cell<(usize, usize)>,
    /// Huge pages are preferred below this offset.
    huge_end: usize,
}

impl Mapping {
    /// One that is usable throughout.
    pub fn usable(size: usize) -> Option<Mapping> {
        let mapping = Mapping::near(0, size.checked_next_multiple_of(system_limits::page_size())?)?;
        mapping.extend(0..size).map(|()| mapping)
    }

    /// Gives up ownership.
    pub fn into_raw(self) -> *mut u8 {
        core::mem::ManuallyDrop::new(self).start as *mut u8
    }

    /// # Safety
    /// `start` came from `into_raw`, for a mapping that `usable` made with this size.
    #[cfg(all(feature = "standalone", not(test)))]
    pub unsafe fn from_raw(start: *mut u8, size: usize) -> Mapping {
        let size = size.next_multiple_of(system_limits::page_size());
        Mapping { start: start as usize, size, usable: Cell::new((0, size)), huge_end: 0 }
    }

    /// Any use of the `guard` bytes below it is a fault. Only `drop_with_guard` unmaps them.
    pub fn guarded(size: usize, guard: usize) -> Option<Mapping> {
        let whole = Mapping::near(0, size.checked_next_multiple_of(PAGE)?.checked_add(guard)?)?;
        // SAFETY: the pages are within the new mapping.
        if unsafe { libc::mprotect(whole.start as _, guard, libc::PROT_NONE) } != 0 {
            return None;
        }
        let whole = core::mem::ManuallyDrop::new(whole);
        Some(Mapping::owning(whole.start + guard, whole.size - guard))
    }

    /// Unmaps one that `guarded` made, and its guard.
    pub fn drop_with_guard(self, guard: usize) {
        drop(Mapping { start: self.start - guard, size: guard, usable: Cell::new((0, 0)), huge_end: 0 });
    }

    /// For pages as `near` maps them.
    fn owning(start: usize, size: usize) -> Mapping {
        let usable = Cell::new((0, if budget::is_metered() { 0 } else { size }));
        Mapping { start, size, usable, huge_end: 0 }
    }

    fn near(hint: usize, size: usize) -> Option<Mapping> {
        let protection = if budget::is_metered() { libc::PROT_NONE } else { WRITABLE };
        // SAFETY: without MAP_FIXED, nothing that exists is replaced.
        let start = unsafe { libc::mmap(hint as _, size, protection, FLAGS, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping::owning(start as usize, size))
    }

    pub fn at(start: usize, size: usize) -> Option<Mapping> {
        Mapping::near(start, size).filter(|found| found.start == start)
    }

    /// `size` bytes whose start leaves `remainder` when divided by `modulus`. All are multiples of `PAGE`.
    pub fn placed(size: usize, modulus: usize, remainder: usize) -> Option<Mapping> {
        let place_from = |address: usize| address + (modulus + remainder - address % modulus) % modulus;
        if let Some(wide) = Mapping::near(0, size.checked_add(modulus)?) {
            let start = place_from(wide.start);
            let wide = core::mem::ManuallyDrop::new(wide);
            drop(Mapping::owning(wide.start, start - wide.start));
            drop(Mapping::owning(start + size, wide.end() - (start + size)));
            return Some(Mapping::owning(start, size));
        }
        // Address space is short, so ask for exact places below the one that the system would choose.
        let first = place_from(Mapping::near(0, size)?.start);
        let mut hints = (1..64).filter_map(|step| first.checked_sub(step * modulus));
        hints.find_map(|hint| Mapping::near(hint, size).filter(|found| found.start % modulus == remainder))
    }

    /// At least `size` bytes in huge pages, where the system has them: they fault in much faster.
    pub fn huge(size: usize) -> Option<Mapping> {
        let mut mapping = Mapping::placed(size.checked_next_multiple_of(PAGE)?, HUGE_PAGE, 0)?;
        mapping.prefer_huge_pages(mapping.size);
        Some(mapping)
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.size
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn usable_part(&self) -> Range<usize> {
        let (from, to) = self.usable.get();
        from..to
    }

    /// Widens offsets to whole steps of the address, since only an aligned huge page can be one.
    fn in_steps(&self, offsets: Range<usize>) -> Range<usize> {
        let step = step();
        let from = ((self.start + offsets.start) / step * step).saturating_sub(self.start);
        from..((self.start + offsets.end).next_multiple_of(step) - self.start).min(self.size)
    }

    /// Makes these offsets usable, if the budget and the system allow. Every call for one mapping gives the same
    /// start, or else the same end.
    #[must_use]
    pub fn extend(&self, offsets: Range<usize>) -> Option<()> {
        let old = self.usable_part();
        if !budget::is_metered() || old.start <= offsets.start && offsets.end <= old.end {
            return Some(());
        }
        let new = self.in_steps(offsets);
        budget::charge(new.len() - old.len())?;
        // SAFETY: the pages are within this mapping, and none of them becomes less usable.
        if unsafe { libc::mprotect((self.start + new.start) as _, new.len(), WRITABLE) } != 0 {
            budget::refund(new.len() - old.len());
            return None;
        }
        self.usable.set((new.start, new.end));
        Some(())
    }

    /// Gives back the usable pages outside these offsets, which share an end with those of `extend`. Their
    /// contents are lost.
    pub fn trim(&self, kept: Range<usize>) {
        let (old, kept) = (self.usable_part(), self.in_steps(kept));
        let (from, to) = (kept.start.clamp(old.start, old.end), kept.end.clamp(old.start, old.end));
        let (lost, rest) = if from > old.start {
            (old.start..from, (from, old.end))
        } else {
            (to..old.end, (old.start, to))
        };
        if !budget::is_metered() || lost.is_empty() {
            return;
        }
        // Strict overcommit goes on charging for pages that are only protected, so they are mapped afresh.
        let (address, flags) = (self.start + lost.start, FLAGS | libc::MAP_FIXED);
        // SAFETY: the pages are within this mapping, and the caller has no use for them.
        if unsafe { libc::mmap(address as _, lost.len(), libc::PROT_NONE, flags, -1, 0) } != libc::MAP_FAILED
        {
            budget::refund(lost.len());
            self.usable.set(rest);
            self.advise(lost.start..lost.end.min(self.huge_end), libc::MADV_HUGEPAGE);
        }
    }

    /// For the first `size` bytes.
    pub fn prefer_huge_pages(&mut self, size: usize) {
        self.huge_end = size;
        self.advise(0..size, libc::MADV_HUGEPAGE);
    }

    /// Gives back the memory of the pages at these offsets, whose contents are lost.
    pub fn release(&self, offsets: Range<usize>) {
        self.advise(offsets, libc::MADV_DONTNEED);
    }

    /// Maps these offsets afresh, which loses their contents. Released pages would keep their page table, and so could not
    /// become a huge page. This is not for a metered program, whose pages may not all be usable.
    pub fn renew(&self, offsets: Range<usize>) {
        let (address, size) = (self.start + offsets.start, offsets.end.min(self.size) - offsets.start);
        // SAFETY: the pages are within this mapping, and the caller has no use for them.
        if unsafe { libc::mmap(address as _, size, WRITABLE, FLAGS | libc::MAP_FIXED, -1, 0) }
            == libc::MAP_FAILED
        {
            crate::failure::out_of_memory();
        }
    }

    fn advise(&self, offsets: Range<usize>, advice: libc::c_int) {
        let (from, to) = (offsets.start.next_multiple_of(PAGE), offsets.end.min(self.size) / PAGE * PAGE);
        if from < to {
            // SAFETY: the pages are within this mapping. Advice that is refused does no harm.
            unsafe { libc::madvise((self.start + from) as _, to - from, advice) };
        }
    }

    /// Gives back the address space past the first `size` bytes.
    pub fn shrink(&mut self, size: usize) {
        let size = size.next_multiple_of(PAGE).min(self.size);
        let (from, to) = self.usable.get();
        let tail = Mapping::owning(self.start + size, self.size - size);
        tail.usable.set((from.saturating_sub(size), to.saturating_sub(size)));
        self.usable.set((from.min(size), to.min(size)));
        self.size = size;
    }

    /// Adds `extra` bytes, a multiple of `PAGE`, if the system allows. The contents are kept, perhaps at a new
    /// start. This is not for a metered program, which would not be charged.
    pub fn grow(&mut self, extra: usize) {
        let size = self.size + extra;
        // SAFETY: this value owns the pages.
        let start = unsafe { libc::mremap(self.start as _, self.size, size, libc::MREMAP_MAYMOVE) };
        if start != libc::MAP_FAILED {
            (self.start, self.size) = (start as usize, size);
            self.usable.set((0, size));
        }
    }

    /// Moves the memory at these offsets to `heir`, from its offset `at` on, so that the system need not clear new
    /// pages for that. The contents of both places are lost, and so may be all of this mapping that follows
    /// `offsets.start`, which then gets shorter. All offsets are multiples of `HUGE_PAGE` within their mappings.
    /// This is not for a metered program, whose charges would not move.
    pub fn bequeath(&mut self, offsets: Range<usize>, heir: &Mapping, at: usize) {
        let size = self.size;
        self.shrink(offsets.end);
        // One call can only move pages that the system has as one piece, and earlier moves have cut them up.
        // They go from the end, so that this mapping has no hole that another thread's `mmap` could land in.
        for offset in offsets.clone().step_by(HUGE_PAGE).rev() {
            let (from, to) = (self.start + offset, heir.start + at + (offset - offsets.start));
            let how = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED;
            // SAFETY: the pages are within the two mappings, and the caller has no use for either's contents.
            if unsafe { libc::mremap(from as _, HUGE_PAGE, HUGE_PAGE, how, to) } == libc::MAP_FAILED {
                // SAFETY: the same pages. A move that fails may have unmapped its destination already.
                let again =
                    unsafe { libc::mmap(to as _, HUGE_PAGE, WRITABLE, FLAGS | libc::MAP_FIXED, -1, 0) };
                if again == libc::MAP_FAILED {
                    crate::failure::out_of_memory();
                }
                break;
            }
            self.size = offset;
        }
        if let Some(rest) = Mapping::at(self.end(), size - self.size) {
            core::mem::forget(rest);
            self.size = size;
            self.advise(offsets.start..self.huge_end, libc::MADV_HUGEPAGE);
        }
        self.usable.set((0, self.size));
    }

    /// Gives back the first `size` bytes, a multiple of `PAGE`, so that the mapping starts after them.
    pub fn shed(&mut self, size: usize) {
        let (from, to) = self.usable.get();
        let head = Mapping::owning(self.start, size);
        head.usable.set((from.min(size), to.min(size)));
        self.usable.set((from.saturating_sub(size), to.saturating_sub(size)));
        (self.start, self.size) = (self.start + size, self.size - size);
        self.huge_end = self.huge_end.saturating_sub(size);
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        budget::refund(self.usable_part().len());
        if self.size > 0 {
            // SAFETY: this value owns the pages.
            unsafe { libc::munmap(self.start as _, self.size) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pages_can_be_handed_back_and_forth() {
        let mut spaces = [0, 1].map(|_| Mapping::huge(6 * HUGE_PAGE).unwrap());
        let first_bytes =
            |space: &Mapping| (space.start()..space.end()).step_by(HUGE_PAGE).map(|at| at as *mut u8);
        for round in 1..5 {
            let [giver, heir] = &mut spaces;
            // SAFETY: each byte is within its mapping.
            unsafe {
                first_bytes(giver).for_each(|byte| *byte = round);
                first_bytes(heir).for_each(|byte| *byte = 0);
                giver.bequeath(HUGE_PAGE..3 * HUGE_PAGE, heir, 2 * HUGE_PAGE);
                assert_eq!(Vec::from_iter(first_bytes(heir).map(|byte| *byte)), [0, 0, round, round, 0, 0]);
                assert!(
                    first_bytes(giver)
                        .enumerate()
                        .all(|(page, byte)| *byte == if page == 0 { round } else { 0 })
                );
            }
            // Another test's thread may have taken the addresses that were free for a moment.
            if giver.size() < heir.size() {
                *giver = Mapping::huge(heir.size()).unwrap();
            }
            spaces.reverse();
        }
    }
}
