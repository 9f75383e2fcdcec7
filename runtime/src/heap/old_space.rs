//! The old generation: a space that fills upwards, and a spare one that a major collection may move it to.

use super::copy::OVERRUN;
use crate::budget;
use crate::failure::out_of_memory;
use crate::mapping::{HUGE_PAGE, Mapping};
use core::ops::Range;

/// The most bytes that a space takes over from the one that it was copied from. Each huge page of them is a
/// mapping of its own to the system, which allows only so many.
const MOST_INHERITED: usize = 128 * HUGE_PAGE;

pub struct OldSpace {
    current: Mapping,
    next_free: usize,
    spare: Option<Mapping>,
    /// During a major collection, the space that this one is being moved to, if any.
    target: Option<Mapping>,
    /// The bytes at the start of this space that a slide to the target has given back.
    shed: usize,
    /// Under `ulimit -v`, address space counts against the limit even if it is never touched. So then no
    /// spare space is kept, and at most this much is reserved for growth.
    most_room: Option<usize>,
}

impl OldSpace {
    pub fn new(room_needed: usize, room_wanted: usize) -> OldSpace {
        let most_room =
            Some(budget::limits().address_space).filter(|&limit| limit != usize::MAX).map(|limit| limit / 8);
        let current = reserve(room_needed, room_wanted.min(most_room.unwrap_or(usize::MAX)))
            .unwrap_or_else(|| out_of_memory());
        current.extend(0..room_needed + OVERRUN).unwrap_or_else(|| out_of_memory());
        OldSpace { next_free: current.start(), current, spare: None, target: None, shed: 0, most_room }
    }

    pub fn used(&self) -> Range<usize> {
        self.current.start()..self.next_free
    }

    /// Returns whether there is now room for this many more bytes.
    pub fn make_room(&mut self, bytes: usize) -> bool {
        let size = self.used().len() + bytes + OVERRUN;
        size <= self.current.size() && self.current.extend(0..size).is_some()
    }

    /// The bytes here that a metered program is charged for, but that hold no object.
    pub fn idle_bytes(&self) -> usize {
        let spare = self.spare.as_ref().map_or(0, |spare| spare.usable_part().len());
        self.current.usable_part().len() - self.used().len() + spare
    }

    pub fn drop_spare(&mut self) {
        self.spare = None;
    }

    pub fn advance_to(&mut self, next_free: usize) {
        self.next_free = next_free;
    }

    /// The size of a space for `bytes`, with room for `room_needed` more, and if possible for `room_wanted`.
    fn size_for(&self, bytes: usize, room_needed: usize, room_wanted: usize) -> usize {
        bytes + room_wanted.min(self.most_room.unwrap_or(usize::MAX)).max(room_needed)
    }

    fn give_back_room(&mut self) {
        if self.most_room.is_some() {
            self.current.shrink(self.used().len() + OVERRUN);
        }
    }

    fn other_space(&mut self, needed: usize, wanted: usize) -> Option<Mapping> {
        self.give_back_room();
        if is_precious(self.used().len()) {
            self.current.trim(0..self.used().len() + OVERRUN);
        }
        self.spare.take().filter(|spare| spare.size() >= wanted + OVERRUN).or_else(|| reserve(needed, wanted))
    }

    /// Prepares a space to copy this one to, and returns its start. Fails unless there is memory for a copy of
    /// everything, and half as much again for the collector's tables.
    pub fn begin_copy(&mut self, room_needed: usize, room_wanted: usize) -> Option<usize> {
        let used = self.used().len();
        let target = self.other_space(used + room_needed, self.size_for(used, room_needed, room_wanted))?;
        if budget::available() + target.usable_part().len() < used + used / 2 {
            return None;
        }
        target.extend(0..used + OVERRUN)?;
        Some(self.target.insert(target).start())
    }

    /// Compacting is meant to save memory, which a large spare space would take again.
    pub fn prepare_to_compact(&mut self) {
        self.spare.take_if(|_| self.next_free - self.current.start() > HUGE_PAGE || budget::is_metered());
        self.give_back_room();
    }

    /// Returns where the `live` bytes are to slide to. That is the start of this space, unless it has too little
    /// room left to grow. A new one is then made far larger, since to move there costs a fault for each page.
    ///
    /// Under `ulimit -v` there may be no address space for two. So this one is enlarged, and may get a new start.
    pub fn begin_slide(
        &mut self,
        live: usize,
        room_needed: usize,
        room_wanted: usize,
        must_move: bool,
    ) -> usize {
        let (used, wanted) = (self.used().len(), self.size_for(live, room_needed, room_wanted));
        if self.most_room.is_some() && !budget::is_metered() {
            // The next collection needs address space for its tables, so as much is left as is taken.
            let lack = (wanted + OVERRUN).saturating_sub(self.current.size());
            if let Some(extra) = reserve(0, 2 * lack).map(|probe| probe.size() / 2).filter(|_| lack > 0) {
                self.current.grow(extra);
                self.next_free = self.current.start() + used;
            }
        } else if self.current.size() < wanted + OVERRUN {
            self.target =
                self.other_space(live + room_needed, self.size_for(live, room_needed, 8 * room_wanted));
        } else if must_move {
            self.target = self.other_space(live + room_needed, wanted);
        }
        self.target.as_ref().unwrap_or(&self.current).start()
    }

    /// Makes room for the first `needed` bytes of a slide. If that is to another space, the first `emptied` bytes
    /// of this one go back to the system, so that the two together take no more memory than one.
    pub fn continue_slide(&mut self, emptied: usize, needed: usize) {
        let Some(target) = &self.target else { return };
        if emptied > 0 {
            self.current.shed(emptied - self.shed);
            self.shed = emptied;
        }
        target.extend(0..needed + OVERRUN).unwrap_or_else(|| out_of_memory());
    }

    /// Ends a copy or a slide, which has filled its space up to `next_free`.
    pub fn end_move(&mut self, next_free: usize, poison: bool) {
        let (was_precious, is_whole) = (is_precious(self.used().len() + self.shed), self.shed == 0);
        let had_pages = self.used().len() / HUGE_PAGE * HUGE_PAGE;
        let emptied = if self.target.is_some() { self.used() } else { next_free..self.next_free };
        if poison {
            // SAFETY: the survivors have been moved out.
            unsafe { super::poison::poison(emptied) };
        }
        let left = self.target.take().map(|target| core::mem::replace(&mut self.current, target));
        (self.next_free, self.shed) = (next_free, 0);
        let live = self.used().len();
        // The next copy will probably need as many pages as this one did, and a space that was compacted will
        // grow by as many. So keeping that many does not raise the peak, and saves faulting them in again.
        if let Some(mut left) = left {
            // This space will probably grow as the other did, so it gets the other's pages for that.
            let kept = (live + 1).next_multiple_of(HUGE_PAGE);
            let end = had_pages
                .min(kept + (3 * kept).min(MOST_INHERITED))
                .min(self.current.size() / HUGE_PAGE * HUGE_PAGE);
            if kept < end && is_whole && !poison && self.most_room.is_none() && !budget::is_metered() {
                left.bequeath(kept..end, &self.current, kept);
            }
            left.trim(0..live + 1);
            left.release(kept..left.size());
            self.spare = Some(left).filter(|_| is_whole && self.most_room.is_none() && !is_precious(live));
        } else {
            if let Some(most_room) = self.most_room {
                self.current.shrink(live + most_room);
            }
            self.current.release((2 * live + 1).next_multiple_of(HUGE_PAGE)..self.current.size());
        }
        if was_precious {
            self.current.trim(0..live + OVERRUN);
        }
    }
}

/// Whether this much is too large a part of the budget to lie idle. The stack shares the budget, and can grow
/// at any moment without a collection that would give idle memory back.
fn is_precious(bytes: usize) -> bool {
    bytes > budget::total() / 32
}

/// Address space for `wanted` bytes, or failing that for fewer, down to `needed`.
fn reserve(needed: usize, wanted: usize) -> Option<Mapping> {
    let mut extra = wanted.saturating_sub(needed);
    loop {
        match Mapping::huge((needed + extra + OVERRUN).next_multiple_of(HUGE_PAGE)) {
            Some(mapping) => return Some(mapping),
            None if extra < HUGE_PAGE => return None,
            None => extra /= 2,
        }
    }
}
