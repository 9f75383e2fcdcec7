//! The heap: a nursery, an old space that is copied or compacted whole, and large sequences that never move.

mod ageing;
mod copy;
mod counts;
mod extent;
mod freeing;
mod large;
mod live_globals;
pub mod loans;
mod log;
mod major;
mod mark;
mod minor;
mod nursery;
mod old_space;
mod poison;
mod policy;
mod pressure;
mod recycling;
#[cfg(test)]
mod samples;
mod size;
mod slide;
mod stress;
mod verify;
mod weak;

pub use counts::Statistics;
pub use log::LOG_CURSOR;
pub use recycling::counters;
pub use size::size_of_contents;
pub use weak::WeakPointers;

use crate::budget;
use crate::failure::{fatal, out_of_memory};
use crate::settings::Settings;
use crate::stack::{FrameLink, Stack};
use crate::tables::Tables;
use ageing::Ageing;
use alloc::vec::Vec;
use bareml_abi::{ELEMENTS_OFFSET, MAX_REQUEST, Shape};
use copy::{ViewWork, WorkList};
use core::ops::Range;
use counts::nanoseconds;
use large::LargeSpace;
use live_globals::LiveGlobals;
use log::Log;
use nursery::Nursery;
use old_space::OldSpace;
use policy::Policy;
use pressure::{Pressure, Usage};
use stress::Stress;
use verify::{Extent, Verifier};

/// A program that is stopped at a safepoint.
pub struct Mutator {
    link: *mut FrameLink,
    /// The allocation pointer.
    pub pointer: usize,
}

impl Mutator {
    /// # Safety
    /// `link` belongs to a stub that was called from a safepoint, where `pointer` was the allocation pointer.
    pub unsafe fn new(link: *mut FrameLink, pointer: usize) -> Mutator {
        Mutator { link, pointer }
    }
}

pub struct Heap {
    tables: Tables,
    stack: Stack,
    nursery: Nursery,
    /// The bytes at the top of the nursery that the last collection left there. See `ageing`.
    kept: usize,
    old: OldSpace,
    large: LargeSpace,
    log: Log,
    weak: WeakPointers,
    /// A bit for each word of the nursery, all clear between collections.
    nursery_forwarded: Vec<u64>,
    work: WorkList,
    policy: Policy,
    ageing: Ageing,
    pressure: Pressure,
    stress: Option<Stress>,
    /// In a checked run, the regions of the nursery that were released. They are not handed out again, so
    /// that the verifier can tell a pointer into one.
    released: Vec<Range<usize>>,
    /// The sum of the nursery's sizes at each collection so far, which is added to the origin of marks. The
    /// whole size is counted, used or not. So a mark from before a collection always stands for an address
    /// above the nursery, which is how `release` knows that there was one.
    collected_bytes: usize,
    /// Its `allocated_bytes` leaves out what is now in the nursery, which `statistics` adds.
    statistics: Statistics,
}

impl Heap {
    pub fn new(tables: Tables, stack: Stack, settings: &Settings) -> Heap {
        let policy = Policy::new(settings);
        let stress = settings.stress.map(Stress::new);
        let mut work = WorkList::default();
        work.views.left_behind = if stress.is_some() { recycling::LEFT_BEHIND } else { 0 };
        let mut heap = Heap {
            tables,
            stack,
            nursery: Nursery::new(policy.nursery_size(), policy.largest_nursery(), stress.is_some()),
            kept: 0,
            old: OldSpace::new(policy.nursery_size(), policy.room_wanted(0)),
            large: LargeSpace::new(),
            log: Log::new(),
            weak: WeakPointers::default(),
            nursery_forwarded: Vec::new(),
            work,
            policy,
            ageing: Ageing::default(),
            pressure: Pressure::default(),
            stress,
            released: Vec::new(),
            collected_bytes: 0,
            statistics: Statistics::default(),
        };
        heap.reset_recycling();
        heap
    }

    /// The allocation pointer when the nursery is empty.
    pub fn allocation_pointer(&self) -> usize {
        self.nursery.top()
    }

    pub fn statistics(&self, pointer: usize) -> Statistics {
        let allocated_bytes = self.statistics.allocated_bytes + (self.nursery.top() - self.kept - pointer);
        let ViewWork { skipped_fields, remarked_cells, .. } = self.work.views;
        Statistics { allocated_bytes, skipped_fields, remarked_cells, ..self.statistics }
    }

    /// Allocates what a failed heap check wants. Compiled code subtracts that from the allocation pointer
    /// before it checks, so this first gives it back.
    pub fn refill(&mut self, mutator: &mut Mutator) {
        // SAFETY: a mutator's link is a stub's.
        let request = self.tables.request(unsafe { (*mutator.link).return_address });
        mutator.pointer += request;
        self.allocate_young(mutator, request);
    }

    /// Counts a heap check. Under stress, every one comes to the runtime.
    fn stress_is_due(&mut self) -> bool {
        self.stress.as_mut().is_some_and(Stress::is_due)
    }

    #[inline]
    pub fn allocate_young(&mut self, mutator: &mut Mutator, size: usize) -> usize {
        if self.stress_is_due() || !self.nursery.has_room(mutator.pointer, size) {
            self.collect(mutator, false, 0);
        }
        mutator.pointer -= size;
        mutator.pointer
    }

    /// The pointers in the new sequence are zero.
    pub fn new_sequence(&mut self, mutator: &mut Mutator, length: usize, shape: &Shape) -> usize {
        if length.checked_mul(shape.stride()).is_none_or(|bytes| bytes > self.policy.max_heap()) {
            self.exhausted();
        }
        let (size, has_pointers) = (shape.sequence_size(length), shape.pointers > 0);
        let address = if let Some(address) = self.young_sequence(mutator, size, has_pointers) {
            if has_pointers {
                // SAFETY: the bytes were just allocated.
                unsafe { (address as *mut u8).write_bytes(0, size) };
            }
            address
        } else {
            // A large sequence is old from the start, so each young pointer stored in it must be logged. It
            // is usually filled at once with values that exist already. A collection now makes those old too,
            // and keeps its slots out of the log.
            if has_pointers
                || self.stress_is_due()
                || self.policy.major_is_due(self.old_bytes() + size)
                || self.usage(mutator, size).is_some_and(Usage::is_short)
            {
                self.collect(mutator, false, size);
            }
            self.statistics.allocated_bytes += size;
            self.large.allocate(size, has_pointers).unwrap_or_else(|| {
                self.collect(mutator, true, size);
                self.large.allocate(size, has_pointers).unwrap_or_else(|| out_of_memory())
            })
        };
        const { assert!(ELEMENTS_OFFSET as usize == size_of::<usize>()) };
        // SAFETY: the word was just allocated.
        unsafe { *(address as *mut usize) = length };
        address
    }

    /// An old sequence keeps all that is stored in it until the next major collection. So one of pointers is
    /// born young even if it is large, provided that it leaves most of the nursery for its elements.
    fn young_sequence(&mut self, mutator: &mut Mutator, size: usize, has_pointers: bool) -> Option<usize> {
        if size <= MAX_REQUEST as usize {
            return Some(self.allocate_young(mutator, size));
        }
        if !has_pointers
            || size > self.policy.largest_young_sequence()
            || self.stress.as_mut().is_some_and(|stress| stress.one_in(2))
        {
            return None;
        }
        if self.stress_is_due() || !self.nursery.has_room(mutator.pointer, size) {
            self.collect(mutator, false, 0);
        }
        // A collection promises room only for what a heap check may ask.
        self.nursery.has_room(mutator.pointer, size).then(|| {
            mutator.pointer -= size;
            mutator.pointer
        })
    }

    /// # Safety
    /// `to` and `from` each address `count` elements of this shape.
    pub unsafe fn copy_elements(&mut self, to: *mut u8, from: *const u8, count: usize, shape: &Shape) {
        // SAFETY: the caller's promise. An element's pointers are its first words.
        unsafe {
            to.copy_from(from, count * shape.stride());
            if shape.pointers == 0 || self.nursery.contains(to as u64) {
                return;
            }
            for element in (0..count).map(|index| to.add(index * shape.stride()).cast::<u64>()) {
                for field in 0..shape.pointers as usize {
                    if self.nursery.contains(*element.add(field)) {
                        self.log.push(element.add(field), *shape.children.add(field), &self.nursery);
                    }
                }
            }
        }
    }

    pub fn stack(&mut self) -> &mut Stack {
        &mut self.stack
    }

    pub fn make_room_in_log(&mut self) {
        self.log.make_room(&self.nursery);
    }

    pub fn collect_all(&mut self, mutator: &mut Mutator) {
        self.collect(mutator, true, 0);
    }

    fn old_bytes(&self) -> usize {
        self.old.used().len() + self.large.bytes()
    }

    /// How the memory is being used, or `None` if the program is not metered (see `budget`).
    fn usage(&self, mutator: &Mutator, incoming: usize) -> Option<Usage> {
        budget::is_metered().then(|| Usage {
            total: budget::total(),
            free: budget::available() + self.old.idle_bytes(),
            size: self.old_bytes() + self.stack.depth(mutator.link),
            incoming,
        })
    }

    /// If memory is short, gives back what lies idle. Returns whether a major collection must find more.
    fn relieve_pressure(&mut self, mutator: &Mutator, incoming: usize) -> bool {
        if self.usage(mutator, incoming).is_some_and(Usage::is_short) {
            self.stack.trim(mutator.link);
            self.old.drop_spare();
        }
        self.usage(mutator, incoming).is_some_and(|usage| self.pressure.calls_for_major(usage))
    }

    /// Makes room in the nursery, and sees to it that a large sequence of `incoming` bytes is within the limit.
    fn collect(&mut self, mutator: &mut Mutator, force_major: bool, incoming: usize) {
        let started = nanoseconds();
        let size = self.old_bytes() + self.stack.depth(mutator.link) + (self.nursery.top() - mutator.pointer);
        let verifies = self.stress.as_mut().is_some_and(|stress| stress.verifies(size));
        if verifies {
            self.verify(mutator, Extent::EveryField);
        }
        // What is kept young would have to be promoted at once for a major collection, or logged if it is stored
        // in the incoming sequence.
        let can_keep = !force_major && incoming == 0;
        if can_keep && self.census_is_due(verifies) {
            self.census(mutator);
        }
        let may_keep = self.stress.as_mut().map_or(self.ageing.may_keep(), |stress| stress.one_in(3));
        self.minor(mutator, can_keep && may_keep);
        if verifies {
            self.verify(mutator, Extent::InUse);
        }
        let crowded = self.relieve_pressure(mutator, incoming) || !self.old.make_room(self.nursery.size());
        let forced = force_major || verifies && self.stress.as_mut().is_some_and(Stress::forces_major);
        if forced || crowded || self.policy.major_is_due(self.old_bytes() + incoming) {
            if self.kept > 0 {
                self.minor(mutator, false);
            }
            self.major(mutator, incoming);
            if !self.old.make_room(self.nursery.size()) {
                out_of_memory();
            }
            if let Some(usage) = self.usage(mutator, 0) {
                self.pressure.after_major(usage, self.policy.traced());
            }
            if verifies {
                self.verify(mutator, Extent::InUse);
            }
        }
        if self.kept == 0 {
            self.resize_nursery();
            mutator.pointer = self.nursery.top();
        }
        self.reset_recycling();
        self.statistics.live_bytes = self.old_bytes() + self.kept;
        if self.statistics.major_collections == 0 {
            self.statistics.max_live_bytes = self.old_bytes();
        }
        self.statistics.gc_nanoseconds += nanoseconds() - started;
    }

    /// A chain through dead cells shows as promotion of much that then dies. A census needs memory for its
    /// tables, which a metered program may not have.
    fn census_is_due(&mut self, verifies: bool) -> bool {
        let is_wanted = match &mut self.stress {
            Some(stress) => verifies && stress.one_in(4),
            None => self.policy.promoted_data_dies() && self.ageing.wants_census(self.policy.traced()),
        };
        is_wanted && budget::available() > (self.old.used().len() + self.nursery.size()) / 8
    }

    /// The nursery must be empty.
    fn resize_nursery(&mut self) {
        if self.old.make_room(self.policy.nursery_size()) {
            self.nursery.resize(self.policy.nursery_size());
        }
    }

    fn verify(&mut self, mutator: &Mutator, extent: Extent) {
        let spaces = [self.old.used(), mutator.pointer..self.nursery.top()];
        let mut verifier = Verifier::new(self.tables, spaces, &self.released, &self.large, extent);
        let mut globals = LiveGlobals::new(self.tables);
        // SAFETY: the roots are those of a safepoint, and the log has slots of old objects.
        unsafe {
            let mut check = |slot, descriptor| verifier.check(slot, descriptor);
            self.stack.visit_all_roots(self.tables, mutator.link, |call| globals.add_frame(call), &mut check);
            self.weak.visit_roots(&mut check);
            loans::visit_roots(&mut check);
            let globals = globals.finish().filter(|&(_, _, is_root)| is_root || extent == Extent::EveryField);
            // The log may have entries for dead objects, whose fields are not in use.
            let log = self.log.entries().filter(|_| extent == Extent::EveryField);
            for (slot, descriptor) in globals.map(|(slot, descriptor, _)| (slot, descriptor)).chain(log) {
                check(slot, descriptor);
            }
        }
    }

    fn exhausted(&self) -> ! {
        if self.policy.is_limited_by_system() {
            out_of_memory();
        }
        let limit = self.policy.max_heap();
        let setting = crate::settings::LIMITS_SET_BY.get().unwrap_or("BAREML_MAX_HEAP");
        fatal(format_args!("out of memory: the heap's limit is {limit} bytes (set {setting} to change it)"))
    }
}
