//! The stack that ML code runs on: its limit, and finding the roots and handlers in its frames.
//!
//! After a collection that promotes, no frame has a young root, and a frame cannot change until control comes back to
//! it. So a scan replaces a return address now and then by a *mark*, a stub that pops the real address
//! from a list and goes there, and the next minor collection stops at the first mark that is left.
//! Arguments are never passed on the stack, so a tail call leaves a return address where it is.

use crate::failure::out_of_memory;
use crate::faults::{self, GUARD};
use crate::global::Global;
use crate::mapping::{HUGE_PAGE, Mapping, PAGE};
use crate::stack_memory::STACK;
use crate::tables::Tables;
use crate::{budget, frames, library, machine};
use alloc::boxed::Box;
use alloc::vec::Vec;
use bareml_abi::{Descriptor, Handler, Root};

const DEFAULT_SIZE: usize = 4 << 30;
/// A return through a mark is mispredicted, so they are far enough apart for that not to matter.
const FRAMES_PER_MARK: usize = 128;

/// Just past the real return address of the youngest mark. The stub moves it down.
pub static MARKS_END: Global<*const usize> = Global::new(core::ptr::null());

/// What a frame pointer points to, on every target.
#[repr(C)]
pub struct FrameLink {
    /// The caller's frame pointer. In the link of `main` it is null.
    pub caller: *mut FrameLink,
    pub return_address: usize,
}

pub struct Stack {
    memory: &'static Mapping,
    /// The return addresses that marks replaced, oldest first. Those from `MARKS_END` on are spent.
    marks: Vec<usize>,
    /// The greatest depths that collections have seen, since and before the last `release_unused`.
    recent_depth: usize,
    earlier_depth: usize,
}

impl Stack {
    /// Reserves the size asked for or a generous default, or as much of it as the system allows.
    pub fn reserve(limit: Option<usize>) -> Stack {
        let limits = budget::limits();
        let wanted = limit.unwrap_or(DEFAULT_SIZE.min(limits.physical / 2).min(limits.address_space / 4));
        // A library has no handler of faults to extend its stack, so all of that is usable from the start.
        let is_fixed = library::is_library();
        let wanted = if is_fixed && limit.is_none() { wanted.min(budget::total() / 4) } else { wanted };
        let mut sizes =
            core::iter::successors(Some(wanted.min(1 << 46)), |&size| (size > PAGE).then_some(size / 2));
        let reserve = |size| {
            let memory = Mapping::guarded(size, GUARD)?;
            if is_fixed && memory.extend(0..memory.size()).is_none() {
                memory.drop_with_guard(GUARD);
                return None;
            }
            Some(memory)
        };
        let Some(mut memory) = sizes.find_map(reserve) else { out_of_memory() };
        let size = memory.size();
        memory.prefer_huge_pages(size.saturating_sub(HUGE_PAGE));
        // A metered stack grows by faults, which disturb debuggers. Under a cgroup alone a generous start costs
        // nothing, since the collector takes it back when memory is short.
        let is_free = limits.data.min(limits.commit) == usize::MAX;
        let first = if is_free { budget::total() / 8 } else { (budget::total() / 64).min(4 * HUGE_PAGE) };
        memory.extend(size.saturating_sub(first.max(PAGE))..size).unwrap_or_else(|| out_of_memory());
        let memory = Box::leak(Box::new(memory));
        STACK.set(Some(memory));
        if !is_fixed {
            faults::catch();
        }
        let marks = Vec::new();
        MARKS_END.set(marks.as_ptr());
        Stack { memory, marks, recent_depth: 0, earlier_depth: 0 }
    }

    pub fn top(&self) -> usize {
        self.memory.end()
    }

    pub fn depth(&self, link: *mut FrameLink) -> usize {
        self.top() - link as usize
    }

    fn live_marks(&self) -> usize {
        (MARKS_END.get() as usize - self.marks.as_ptr() as usize) / size_of::<usize>()
    }

    /// Visits the roots of the frames that have run since they were marked, and returns the number of those
    /// frames. If `leaves_old`, the visit must leave their roots old, and they are marked in their turn.
    ///
    /// # Safety
    /// `link` belongs to a stub that was called from a safepoint.
    pub unsafe fn visit_recent_roots(
        &mut self,
        tables: Tables,
        mut link: *mut FrameLink,
        leaves_old: bool,
        mut visit: impl FnMut(*mut u64, Descriptor),
    ) -> usize {
        self.recent_depth = self.recent_depth.max(self.depth(link));
        let old_marks = self.live_marks();
        self.marks.truncate(old_marks);
        let mut reader = FrameReader::new(tables);
        let mut frames = 0;
        // SAFETY: compiled code keeps frame pointers, so the links form a chain that ends at `main`.
        unsafe {
            while !(*link).caller.is_null() && (*link).return_address != machine::mark_address() {
                reader.visit((*link).caller, (*link).return_address, &mut visit);
                frames += 1;
                if frames % FRAMES_PER_MARK == 0 && leaves_old {
                    self.marks.push(core::mem::replace(&mut (*link).return_address, machine::mark_address()));
                }
                link = (*link).caller;
            }
        }
        visit_rest(visit);
        self.marks[old_marks..].reverse();
        MARKS_END.set(self.marks.as_ptr_range().end);
        frames
    }

    /// Visits the return address and the roots of every frame.
    ///
    /// # Safety
    /// As for `visit_recent_roots`.
    pub unsafe fn visit_all_roots(
        &self,
        tables: Tables,
        mut link: *mut FrameLink,
        mut visit_frame: impl FnMut(usize),
        mut visit: impl FnMut(*mut u64, Descriptor),
    ) {
        let mut marks_end = MARKS_END.get();
        let mut reader = FrameReader::new(tables);
        // SAFETY: the links form a chain that ends at `main`, and it passes the marks youngest first.
        unsafe {
            while !(*link).caller.is_null() {
                let return_address = real_return_address(link, &mut marks_end);
                visit_frame(return_address);
                reader.visit((*link).caller, return_address, &mut visit);
                link = (*link).caller;
            }
        }
        visit_rest(visit);
    }

    /// For when all the frames are given up.
    pub fn drop_marks(&mut self) {
        MARKS_END.set(self.marks.as_ptr());
    }

    /// Gives back the memory of deep frames, if the program has stopped going that deep.
    pub fn release_unused(&mut self) {
        let (size, kept) = (self.memory.size(), 2 * self.recent_depth + 2 * HUGE_PAGE);
        if self.earlier_depth > kept {
            self.keep_usable(kept);
            self.memory.release(0..size - kept);
            self.earlier_depth = 0;
        }
        self.earlier_depth = self.earlier_depth.max(core::mem::take(&mut self.recent_depth));
    }

    /// Leaves a metered program charged only for the frames that it has now, and for the collector's.
    pub fn trim(&self, link: *mut FrameLink) {
        self.keep_usable(self.depth(link) + GUARD);
    }

    fn keep_usable(&self, bytes: usize) {
        let size = self.memory.size();
        if !library::is_library() {
            self.memory.trim(size.saturating_sub(bytes)..size);
        }
    }
}

/// The frames below the stack, which a capture has moved to the heap.
fn visit_rest(mut visit: impl FnMut(*mut u64, Descriptor)) {
    if frames::REST.get() != 0 {
        visit(frames::REST.as_ptr(), frames::SHAPES.get());
    }
}

/// Visits each link from this one that has a caller, with its return address. Returns the last, which has none.
///
/// # Safety
/// `link` is a frame's, and no younger link has a mark.
pub unsafe fn for_each_frame(
    mut link: *mut FrameLink,
    mut visit: impl FnMut(*mut FrameLink, usize),
) -> *mut FrameLink {
    let mut marks_end = MARKS_END.get();
    // SAFETY: the links form a chain, which passes the marks youngest first.
    unsafe {
        while !(*link).caller.is_null() {
            visit(link, real_return_address(link, &mut marks_end));
            link = (*link).caller;
        }
    }
    link
}

/// # Safety
/// The root is one of this frame's.
#[inline]
pub unsafe fn descriptor_of(tables: Tables, frame: *const FrameLink, root: &Root) -> Descriptor {
    match root.descriptor & Root::IN_FRAME {
        0 => tables.descriptor(root.descriptor),
        // SAFETY: the frame keeps a descriptor for as long as the word that it describes.
        _ => unsafe { *frame.wrapping_byte_sub((root.descriptor - Root::IN_FRAME) as usize).cast() },
    }
}

/// # Safety
/// `link` is a frame's, and `marks_end` is past the youngest mark that is not younger than it.
#[inline]
unsafe fn real_return_address(link: *mut FrameLink, marks_end: &mut *const usize) -> usize {
    // SAFETY: each mark on the stack has an entry in the list.
    unsafe {
        if (*link).return_address != machine::mark_address() {
            return (*link).return_address;
        }
        *marks_end = marks_end.sub(1);
        **marks_end
    }
}

/// The nearest handler and its frame pointer. The marks of the frames on the way are dropped.
///
/// # Safety
/// `link` describes a call from compiled code, and control goes on to the handler.
#[inline]
pub unsafe fn unwind(tables: Tables, mut link: *mut FrameLink) -> Option<(&'static Handler, usize)> {
    // SAFETY: the links form a chain that ends at `main`.
    unsafe {
        while !(*link).caller.is_null() {
            if let Some(handler) = tables.handler(real_return_address(link, &mut *MARKS_END.as_ptr())) {
                return Some((handler, (*link).caller as usize));
            }
            link = (*link).caller;
        }
    }
    None
}

/// Visits the return addresses from that of `link` to the one in `frame`, as `unwind` has just passed them.
///
/// # Safety
/// `marks_end` is what `MARKS_END` was before `unwind`, which was given `link` and gave `frame`.
pub unsafe fn retrace(
    mut link: *mut FrameLink,
    frame: usize,
    mut marks_end: *const usize,
    mut visit: impl FnMut(usize),
) {
    // SAFETY: nothing has written to those frames or to the list of marks.
    unsafe {
        while link as usize != frame {
            visit(real_return_address(link, &mut marks_end));
            link = (*link).caller;
        }
    }
}

/// Remembers the last look-up, since a deep stack repeats itself.
struct FrameReader {
    tables: Tables,
    return_address: usize,
    roots: &'static [Root],
}

impl FrameReader {
    fn new(tables: Tables) -> FrameReader {
        FrameReader { tables, return_address: 0, roots: &[] }
    }

    #[inline]
    fn visit(
        &mut self,
        frame: *mut FrameLink,
        return_address: usize,
        visit: &mut impl FnMut(*mut u64, Descriptor),
    ) {
        if return_address != self.return_address {
            (self.return_address, self.roots) = (return_address, self.tables.roots(return_address));
        }
        for root in self.roots {
            // SAFETY: these are the roots of the frame.
            let descriptor = unsafe { descriptor_of(self.tables, frame, root) };
            visit(frame.wrapping_byte_sub(root.depth as usize).cast(), descriptor);
        }
    }
}
