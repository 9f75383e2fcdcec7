//! A minor collection, and the census that may come before one.

use super::ageing::Survey;
use super::copy::{self, Copier};
use super::poison::poison;
use super::{Heap, Mutator, loans};
use bareml_abi::MAX_REQUEST;
use core::ops::Range;

impl Heap {
    /// Moves everything that is live in the nursery to the old space. If `may_keep`, and `ageing` agrees, it
    /// then moves it back. Copying twice costs little, since only few survivors are ever kept. In return the
    /// nursery needs no second space, and the choice is made when the survivors' size is known.
    pub(super) fn minor(&mut self, mutator: &mut Mutator, may_keep: bool) {
        let (young, start) = (mutator.pointer..self.nursery.top(), self.old.used().end);
        let allocated = young.len() - self.kept;
        // SAFETY: the old space has room for a full nursery.
        let survey = unsafe { self.evacuate(mutator, young, start, self.kept, may_keep) };
        let (survey, end) = (Survey { allocated, ..survey }, start + survey.survived);
        self.old.advance_to(end);
        self.nursery.empty(mutator.pointer);
        self.released.clear();
        self.collected_bytes += self.nursery.size();
        self.statistics.allocated_bytes += allocated;
        self.statistics.minor_collections += 1;

        let keeps = self.stress.is_some() || self.plan_after_minor(survey, may_keep);
        let fits = self.nursery.has_room(self.nursery.top(), survey.survived + MAX_REQUEST as usize);
        self.kept = if may_keep && keeps && fits { survey.survived } else { 0 };
        mutator.pointer = self.nursery.top() - self.kept;
        if self.kept == 0 {
            self.statistics.promoted_bytes += survey.survived;
            self.log.clear();
            self.weak.forget_young();
            self.tables.forget_changed_globals();
            return;
        }
        // SAFETY: the nursery is empty and has room. The same slots lead to the survivors as a moment ago.
        unsafe { self.evacuate(mutator, start..end, mutator.pointer, 0, true) };
        self.old.advance_to(start);
        if self.stress.is_some() {
            // SAFETY: the survivors have been copied out.
            unsafe { poison(start..end) };
        }
        // The barrier does not log a slot that holds a young pointer already, so those must stay in the log.
        self.log.drop_needless(&self.nursery);
    }

    /// Tells the policies what was found, and returns whether the survivors are worth keeping young. If so,
    /// the nursery, which is empty, gets its size for that now.
    fn plan_after_minor(&mut self, survey: Survey, may_keep: bool) -> bool {
        self.policy.after_minor(survey.allocated, survey.survived);
        let room =
            if may_keep { self.policy.nursery_to_keep(survey.survived - survey.survived_again) } else { 0 };
        let keeps = self.ageing.keeps(survey, room, self.policy.traced());
        if keeps {
            self.policy.grow_nursery(room);
            self.resize_nursery();
        }
        keeps
    }

    /// Copies to `to` what the recent roots and the log lead to in `from`, whose last `aged` bytes have survived
    /// before. If the copies may end up young, no frame is marked as having only old roots.
    ///
    /// # Safety
    /// There is room at `to`, and any pointer into `from` in an old object outside it is in the log.
    unsafe fn evacuate(
        &mut self,
        mutator: &Mutator,
        from: Range<usize>,
        to: usize,
        aged: usize,
        may_be_young: bool,
    ) -> Survey {
        let bitmap_words = copy::bitmap_words(from.len());
        if self.nursery_forwarded.len() < bitmap_words {
            self.nursery_forwarded.resize(bitmap_words, 0);
        }
        let (forwarded, mut survey) = (&mut self.nursery_forwarded[..bitmap_words], Survey::default());
        // SAFETY: the caller's promise, and the roots are those of a safepoint.
        unsafe {
            let mut copier = Copier::minor(from.clone(), forwarded, to, &mut self.work);
            copier.forward(&loans::settle(&from, &mut self.large));
            let trace = |slot, descriptor| copier.trace(slot, descriptor);
            let frames = self.stack.visit_recent_roots(self.tables, mutator.link, !may_be_young, trace);
            let (globals, log) = (self.tables.changed_globals(), self.log.entries());
            (survey.log_entries, survey.roots) = (log.len(), frames + globals.len() + log.len());
            globals.for_each(|(slot, descriptor)| copier.trace(slot, descriptor));
            self.weak.visit_young_roots(|slot, descriptor| copier.trace(slot, descriptor));
            loans::visit_roots(|slot, descriptor| copier.trace(slot, descriptor));
            copier.trace_elements();
            let before_log = copier.end();
            log.for_each(|(slot, descriptor)| copier.trace(slot, descriptor));
            let end = copier.finish();
            (survey.survived, survey.through_log) = (end - to, end - before_log);
        }
        if aged > 0 {
            // The table has a bit for each object that was copied, which gives a fair estimate of their bytes.
            let count = |bits: &[u64]| {
                bits.iter().filter(|&&bits| bits != 0).map(|bits| bits.count_ones() as usize).sum()
            };
            let (fresh, again) = forwarded.split_at(copy::bitmap_words(from.len() - aged));
            let (fresh, again): (usize, usize) = (count(fresh), count(again));
            survey.survived_again = survey.survived * again / (fresh + again).max(1);
        }
        forwarded.fill(0);
        survey
    }

    /// Drops the log's entries for objects that are dead. Those objects stay where they are with pointers that
    /// will dangle, but nothing leads to them: marking clears the fields and the globals that it does not follow.
    pub(super) fn census(&mut self, mutator: &Mutator) {
        let marks = self.mark(mutator);
        self.log.retain(|slot| marks.may_be_link(slot));
        let unscanned = self.large.sweep(self.stress.is_some());
        let traced = marks.live_bytes + self.large.bytes() - unscanned + self.stack.depth(mutator.link);
        self.ageing.after_census(traced);
    }
}
