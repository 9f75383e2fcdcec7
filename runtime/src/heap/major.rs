//! A major collection, which copies the old space or compacts it, and frees the dead large sequences.

use super::copy::{self, Copier};
use super::live_globals::LiveGlobals;
use super::mark::{Marker, Marks};
use super::slide::Slide;
use super::{Heap, Mutator, WeakPointers, loans};
use crate::mapping;
use crate::stack::Stack;
use crate::tables::Tables;
use alloc::vec;
use bareml_abi::Descriptor;

impl Heap {
    /// The nursery must be empty.
    pub(super) fn major(&mut self, mutator: &Mutator, incoming: usize) {
        self.empty_weak_pointers(mutator);
        let (before, stack_bytes) = (self.old_bytes(), self.stack.depth(mutator.link));
        let room_wanted = self.policy.room_wanted(before + stack_bytes);
        let compacts = self.stress.as_mut().is_some_and(|stress| stress.one_in(2))
            || self.policy.prefers_compacting(self.old.used().len(), before);
        if !compacts && let Some(to) = self.old.begin_copy(self.nursery.size(), room_wanted) {
            self.copy_old_space(mutator, to);
        } else {
            self.compact_old_space(mutator, room_wanted);
        }
        let unscanned = self.large.sweep(self.stress.is_some());
        self.stack.release_unused();
        self.work.shrink();

        let live = self.old_bytes();
        if self.statistics.major_collections == 0 || live > self.statistics.max_live_bytes {
            self.statistics.max_live_bytes = live;
        }
        self.statistics.major_collections += 1;
        self.policy.note_deaths(before, live);
        if !self.policy.after_major(live + incoming, live - unscanned + stack_bytes) {
            self.exhausted();
        }
    }

    fn copy_old_space(&mut self, mutator: &Mutator, to: usize) {
        let (from, left_behind) = (self.old.used(), self.work.views.left_behind);
        let mut forwarded = vec![0; copy::bitmap_words(from.len())];
        // SAFETY: the new space has room for all of the old one, and the roots are those of a safepoint.
        let end = unsafe {
            let moves = loans::settle(&from, &mut self.large);
            let mut copier =
                Copier::major(from, &mut forwarded, to, &mut self.work, &self.large, self.tables);
            copier.forward(&moves);
            visit_roots(
                self.tables,
                &self.stack,
                &mut self.weak,
                mutator,
                left_behind,
                |slot, descriptor| copier.trace(slot, descriptor),
            );
            copier.finish()
        };
        self.old.end_move(end, self.stress.is_some());
    }

    fn compact_old_space(&mut self, mutator: &Mutator, room_wanted: usize) {
        self.old.prepare_to_compact();
        let (marks, used) = (self.mark(mutator), self.old.used().len());
        let must_move = self.stress.as_mut().is_some_and(|stress| stress.one_in(2));
        let to = self.old.begin_slide(marks.live_bytes, self.nursery.size(), room_wanted, must_move);
        let (slide, left_behind) =
            (Slide { marks: &marks, from: self.old.used().start, to }, self.work.views.left_behind);
        // SAFETY: these are the slots that were marked from, and each is visited once. The steps go upwards, and
        // each has room made for it.
        unsafe {
            visit_roots(
                self.tables,
                &self.stack,
                &mut self.weak,
                mutator,
                left_behind,
                |slot, descriptor| slide.update(slot, descriptor),
            );
            slide.update_large_sequences();
            for offset in (0..used).step_by(mapping::step()) {
                let next = offset + mapping::step();
                self.old.continue_slide(offset, slide.live_below(next));
                slide.move_words(offset..next);
            }
        }
        self.old.end_move(to + marks.live_bytes, self.stress.is_some());
        self.statistics.compacting_collections += 1;
    }

    /// Marks all that is alive, young or old. The large sequences must be swept afterwards.
    pub(super) fn mark(&mut self, mutator: &Mutator) -> Marks {
        let (young, left_behind) = (mutator.pointer..self.nursery.top(), self.work.views.left_behind);
        let mut marker = Marker::new(self.old.used(), young, &self.large, self.tables.statics());
        // SAFETY: the roots are those of a safepoint.
        unsafe {
            visit_roots(
                self.tables,
                &self.stack,
                &mut self.weak,
                mutator,
                left_behind,
                |slot, descriptor| {
                    marker.trace(slot, descriptor);
                },
            );
        }
        let marks = marker.finish(left_behind);
        self.work.views.skipped_fields += marks.skipped_fields;
        marks
    }
}

/// Visits the roots of every frame, the weak pointers, the loans to C, and the globals that may still be read.
///
/// # Safety
/// The mutator runs on this stack.
unsafe fn visit_roots(
    tables: Tables,
    stack: &Stack,
    weak: &mut WeakPointers,
    mutator: &Mutator,
    left_behind: u64,
    mut visit: impl FnMut(*mut u64, Descriptor),
) {
    let mut globals = LiveGlobals::new(tables);
    // SAFETY: a mutator is stopped at a safepoint, and a global is writable.
    unsafe {
        stack.visit_all_roots(tables, mutator.link, |call| globals.add_frame(call), &mut visit);
        weak.visit_roots(&mut visit);
        loans::visit_roots(&mut visit);
        for (slot, descriptor, is_root) in globals.finish() {
            // The value of a dead global is freed. Minor collections still look at the global, so it must not
            // be left pointing there.
            if is_root { visit(slot, descriptor) } else { *slot = left_behind }
        }
    }
}
