//! Copying what is reachable out of one range of addresses, guided by descriptors.
//!
//! Objects have no headers, so the copies cannot be scanned in order as in Cheney's algorithm. The copier
//! goes depth first instead: it follows an object's first pointer at once and keeps the others on a stack
//! of slots. Layouts put recursive fields last, so a list needs no more stack than one of its elements.
//! A copied object has a bit set in a side table, and its first word replaced by the new address.

mod views;

pub use views::{ViewWork, open as open_view};

use super::extent::Extent;
use super::large::{self, LargeSpace};
use crate::tables::Tables;
use crate::terms;
use alloc::vec::Vec;
use bareml_abi::{ADDRESS_MASK, Descriptor, ELEMENTS_OFFSET, SMALL_INT_BIT, Shape, TermKind, tag_of};
use core::ops::Range;

/// Copying a fixed number of bytes is quicker than copying a cell's exact size. So small cells are copied in
/// blocks of this size, which may run past the cell, and every space must be followed by this many usable
/// bytes.
pub const OVERRUN: usize = 32;
/// The elements of one sequence that are traced before turning to the sequences found in them.
const ELEMENTS_PER_STEP: usize = 256;

/// The size of the forwarding table for a space of this size.
pub fn bitmap_words(bytes: usize) -> usize {
    bytes.div_ceil(8 * 64)
}

/// What a collection has yet to trace. It is kept between collections so that its vectors need not be
/// allocated again.
#[derive(Default)]
pub struct WorkList {
    slots: Vec<(*mut u64, Descriptor)>,
    /// The first, the number and the shape of elements that are yet to be traced.
    elements: Vec<(usize, usize, Descriptor)>,
    pub views: ViewWork,
}

impl WorkList {
    pub fn shrink(&mut self) {
        self.slots.shrink_to(4096);
        self.elements.shrink_to(4096);
        self.views.shrink();
    }
}

/// The space being emptied, and its forwarding table.
#[derive(Clone, Copy)]
struct FromSpace {
    extent: Extent,
    forwarded: *mut u64,
}

impl FromSpace {
    fn new(range: Range<usize>, forwarded: &mut [u64]) -> FromSpace {
        FromSpace { extent: Extent::new(range), forwarded: forwarded.as_mut_ptr() }
    }

    /// Marks an object of this space as copied, and returns whether it has yet to be.
    #[inline(always)]
    unsafe fn claim(self, object: *mut u64) -> bool {
        let word = (object as usize - self.extent.start) / 8;
        // SAFETY: the table has a bit for each word of the space.
        let (bits, bit) = (unsafe { &mut *self.forwarded.add(word / 64) }, 1 << (word % 64));
        core::mem::replace(bits, *bits | bit) & bit == 0
    }
}

pub struct Copier<'a, const MAJOR: bool> {
    from: FromSpace,
    to: usize,
    next_free: usize,
    /// The copies that were made by following a view. Some of their fields may not have been traced, so such
    /// a copy must be visited again if an ordinary descriptor reaches it: see `views`.
    marked: Extent,
    work: &'a mut WorkList,
    /// In a major collection, where large sequences may be, and how to tell them from constants.
    large: Extent,
    tables: Option<Tables>,
}

impl<'a> Copier<'a, false> {
    /// # Safety
    /// `to` has room for all of `from`, and `forwarded` is a clear table for it.
    pub unsafe fn minor(
        from: Range<usize>,
        forwarded: &'a mut [u64],
        to: usize,
        work: &'a mut WorkList,
    ) -> Self {
        let (from, nothing) = (FromSpace::new(from, forwarded), Extent::new(0..0));
        Copier { from, to, next_free: to, marked: nothing, work, large: nothing, tables: None }
    }
}

impl<'a> Copier<'a, true> {
    /// Also marks the large sequences that are reached.
    ///
    /// # Safety
    /// As for `minor`. The nursery is empty, and no slot will be traced twice.
    pub unsafe fn major(
        from: Range<usize>,
        forwarded: &'a mut [u64],
        to: usize,
        work: &'a mut WorkList,
        large: &LargeSpace,
        tables: Tables,
    ) -> Self {
        let large = Extent::new(large.span());
        let (from, marked) = (FromSpace::new(from, forwarded), Extent::new(0..0));
        Copier { from, to, next_free: to, marked, work, large, tables: Some(tables) }
    }
}

impl<const MAJOR: bool> Copier<'_, MAJOR> {
    /// Updates a root. Some of what it leads to may be left for `finish`.
    ///
    /// # Safety
    /// The slot holds a value that the descriptor describes.
    #[inline(always)]
    pub unsafe fn trace(&mut self, slot: *mut u64, descriptor: Descriptor) {
        // SAFETY: the caller's promise.
        unsafe {
            if self.must_copy(self.from.extent, slot, descriptor) {
                self.copy_from(slot, descriptor);
            }
        }
    }

    /// Has each of these sequences count as copied to the address beside it.
    ///
    /// # Safety
    /// They are in the space being emptied, and have no pointers. Nothing has been traced yet.
    pub unsafe fn forward(&mut self, moves: &[(usize, usize)]) {
        for &(sequence, copy) in moves {
            // SAFETY: the caller's promise.
            unsafe {
                self.from.claim(sequence as *mut u64);
                *(sequence as *mut usize) = copy;
            }
        }
    }

    /// The end of the copies so far.
    pub fn end(&self) -> usize {
        self.next_free
    }

    /// Traces what was left for later, and returns the end of the copies.
    pub fn finish(mut self) -> usize {
        self.trace_elements();
        if !self.work.views.partly.is_empty() {
            self.trace_views();
        }
        self.next_free
    }

    /// Traces the sequences that have been reached so far.
    pub fn trace_elements(&mut self) {
        while let Some((first, count, descriptor)) = self.work.elements.pop() {
            // SAFETY: these are elements of a live sequence that will not move again.
            unsafe {
                let shape = *descriptor;
                let step = count.min(ELEMENTS_PER_STEP);
                if step < count {
                    self.work.elements.push((first + step * shape.stride(), count - step, descriptor));
                }
                for element in (0..step).map(|index| (first + index * shape.stride()) as *mut u64) {
                    for field in 0..shape.pointers as usize {
                        self.trace(element.add(field), *shape.children.add(field));
                    }
                }
            }
        }
    }

    /// Whether a value points into the space being emptied. One that is a large sequence is dealt with here.
    #[inline(always)]
    unsafe fn must_copy(&mut self, from: Extent, slot: *mut u64, descriptor: Descriptor) -> bool {
        // SAFETY: the descriptor describes the slot.
        unsafe {
            if from.holds(*slot) {
                return true;
            }
            if MAJOR
                && self.large.holds(*slot)
                && (*descriptor).is_sequence()
                && let Some(descriptor) = terms::resolve(slot, descriptor)
                && (*descriptor).is_sequence()
            {
                self.reach_large(*slot, descriptor);
            }
        }
        false
    }

    #[cold]
    unsafe fn reach_large(&mut self, value: u64, descriptor: Descriptor) {
        let address = value as usize;
        if value & SMALL_INT_BIT != 0 || self.tables.is_some_and(|tables| tables.is_static(address)) {
            return;
        }
        // SAFETY: a sequence that is neither a constant nor in the old space is large.
        unsafe {
            if !large::set_mark(address, true) {
                self.schedule_elements(address, descriptor);
            }
        }
    }

    unsafe fn schedule_elements(&mut self, sequence: usize, descriptor: Descriptor) {
        // SAFETY: a sequence starts with its length.
        let (pointers, length) = unsafe { ((*descriptor).pointers, *(sequence as *const usize)) };
        if pointers > 0 && length > 0 {
            self.work.elements.push((sequence + ELEMENTS_OFFSET as usize, length, descriptor));
        }
    }

    /// Copies the cells that are reachable from a slot for which `must_copy` holds.
    #[inline(never)]
    unsafe fn copy_from(&mut self, mut slot: *mut u64, mut descriptor: Descriptor) {
        // The Rust compiler must assume that any store to the heap may change `self`, and would load these
        // again after each. So they are kept in locals.
        let (from, mut next_free) = (self.from, self.next_free);
        // SAFETY: descriptors are exact, so each slot holds a pointer to an object of the shape that its
        // tag selects, or a small `IntInf`. Both spaces allow for `OVERRUN`.
        unsafe {
            let mut value = *slot;
            loop {
                let (cell, tag_bits) = ((value & ADDRESS_MASK) as *mut u64, value & !ADDRESS_MASK);
                if (*descriptor).is_sequence() {
                    if !(*descriptor).is_term() {
                        next_free += self.copy_sequence(slot, descriptor, next_free);
                    } else if (*descriptor).is(TermKind::View) {
                        self.work.views.partly.push((slot, descriptor));
                    } else if let Some(resolved) = terms::resolve(slot, descriptor) {
                        descriptor = resolved;
                        continue;
                    }
                } else if !from.claim(cell) {
                    *slot = *cell | tag_bits;
                    if self.marked.holds(*cell) {
                        self.work.views.wholly.push((slot, descriptor));
                    }
                } else {
                    *slot = next_free as u64 | tag_bits;
                    let shape = *descriptor.add(tag_of(value));
                    let size = shape.size as usize;
                    if shape.pointers == 1 && *shape.children == descriptor && size <= OVERRUN {
                        next_free = copy_chain(from, cell, tag_bits, size, next_free);
                        slot = (next_free - size) as *mut u64;
                        value = *slot;
                        if from.extent.holds(value) {
                            continue;
                        }
                    } else {
                        let child = self.first_child(from.extent, cell, next_free as *mut u64, shape);
                        move_object(cell, next_free, size);
                        next_free += size;
                        if let Some(child) = child {
                            (slot, descriptor, value) = child;
                            continue;
                        }
                    }
                }
                let Some(waiting) = self.work.slots.pop() else { break };
                (slot, descriptor) = waiting;
                value = *slot;
            }
        }
        self.next_free = next_free;
    }

    /// Updates a slot that holds a sequence or an `IntInf`, and returns the bytes that it used at `to`.
    #[inline(never)]
    unsafe fn copy_sequence(&mut self, slot: *mut u64, descriptor: Descriptor, to: usize) -> usize {
        // SAFETY: as in `copy_from`.
        unsafe {
            let sequence = *slot as *mut u64;
            if *slot & SMALL_INT_BIT != 0 {
                return 0;
            }
            if !self.from.claim(sequence) {
                *slot = *sequence;
                return 0;
            }
            let size = (*descriptor).sequence_size(*sequence as usize);
            *slot = to as u64;
            move_object(sequence, to, size);
            self.schedule_elements(to, descriptor);
            size
        }
    }

    /// The first field of a cell that must be copied in its turn, as a slot of the cell's copy, with its
    /// descriptor and its value. The others go on the stack.
    #[inline(always)]
    unsafe fn first_child(
        &mut self,
        from: Extent,
        cell: *mut u64,
        copy: *mut u64,
        shape: Shape,
    ) -> Option<(*mut u64, Descriptor, u64)> {
        // SAFETY: a cell's pointers are its first words, and its shape has a child for each.
        unsafe {
            let mut fields = (0..shape.pointers as usize).rev();
            let mut first =
                fields.find(|&field| self.must_copy(from, cell.add(field), *shape.children.add(field)))?;
            for field in fields {
                if self.must_copy(from, cell.add(field), *shape.children.add(field)) {
                    self.work.slots.push((copy.add(first), *shape.children.add(first)));
                    first = field;
                }
            }
            Some((copy.add(first), *shape.children.add(first), *cell.add(first)))
        }
    }
}

/// The quick way for a list of scalars: copies a claimed cell whose only pointer is its first word, and
/// as many more with the same tag as follow it. Returns the end of the copies.
#[inline(never)]
unsafe fn copy_chain(
    from: FromSpace,
    mut cell: *mut u64,
    tag_bits: u64,
    size: usize,
    mut to: usize,
) -> usize {
    // SAFETY: a pointer with the same type and tag leads to a cell of the same size, at most `OVERRUN`.
    unsafe {
        loop {
            let (next, copy) = (*cell, to as *mut u64);
            move_object(cell, to, OVERRUN);
            to += size;
            cell = (next ^ tag_bits) as *mut u64;
            if next & !ADDRESS_MASK != tag_bits || !from.extent.holds(next) || !from.claim(cell) {
                return to;
            }
            *copy = to as u64 | tag_bits;
        }
    }
}

/// Copies an object, and leaves its new address in its first word.
#[inline(always)]
unsafe fn move_object(from: *mut u64, to: usize, size: usize) {
    let (source, target) = (from.cast::<u8>(), to as *mut u8);
    // SAFETY: the caller has an object at `from` and room at `to`, and `OVERRUN` bytes after each.
    unsafe {
        if size <= OVERRUN {
            target.copy_from_nonoverlapping(source, OVERRUN);
        } else if size <= 2 * OVERRUN {
            target.copy_from_nonoverlapping(source, 2 * OVERRUN);
        } else {
            target.copy_from_nonoverlapping(source, size);
        }
        *source.cast::<usize>() = to;
    }
}

#[cfg(test)]
mod tests;
