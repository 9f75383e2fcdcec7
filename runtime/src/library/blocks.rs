//! The list of every block that the runtime of a library has allocated, so that closing can free them all.
//!
//! A program never frees some of its tables, since the end of the process does that. In a library each block has
//! a header that links it to the others.

use super::is_library;
use crate::failure::out_of_memory;
use crate::global::Global;
use core::alloc::{GlobalAlloc, Layout};
use core::ptr::null_mut;

/// An allocator that keeps the list in a library, and otherwise is just the one inside.
pub struct Listed<A>(pub A);

#[repr(align(16))]
struct Header {
    newer: *mut Header,
    older: *mut Header,
    /// Of the whole block.
    layout: Layout,
}

static NEWEST: Global<*mut Header> = Global::new(null_mut());

fn with_header(size: usize) -> Layout {
    let whole = size.saturating_add(size_of::<Header>());
    Layout::from_size_align(whole, align_of::<Header>()).unwrap_or_else(|_| out_of_memory())
}

/// Gives the part of the block that follows its header.
///
/// # Safety
/// The block has this layout, and is not in the list.
unsafe fn link(block: *mut u8, layout: Layout) -> *mut u8 {
    let (header, older) = (block.cast::<Header>(), NEWEST.get());
    NEWEST.set(header);
    // SAFETY: the block starts with room for a header, and the list holds only blocks that have not been freed.
    unsafe {
        header.write(Header { newer: null_mut(), older, layout });
        if let Some(older) = older.as_mut() {
            older.newer = header;
        }
        header.add(1).cast()
    }
}

/// Gives the whole block and its layout.
///
/// # Safety
/// `contents` came from `link`.
unsafe fn unlink(contents: *mut u8) -> (*mut u8, Layout) {
    // SAFETY: the header comes just before the contents, and its neighbours are in the list.
    unsafe {
        let header = contents.cast::<Header>().sub(1);
        let Header { newer, older, layout } = header.read();
        if let Some(older) = older.as_mut() {
            older.newer = newer;
        }
        match newer.as_mut() {
            Some(newer) => newer.older = older,
            None => NEWEST.set(older),
        }
        (header.cast(), layout)
    }
}

impl<A: GlobalAlloc> Listed<A> {
    /// # Safety
    /// No block will be used or freed again.
    pub unsafe fn free_all(&self) {
        while !NEWEST.get().is_null() {
            // SAFETY: the list holds only blocks that have not been freed.
            unsafe { self.dealloc(NEWEST.get().add(1).cast(), Layout::new::<u8>()) };
        }
    }
}

// SAFETY: the allocator inside never gives null, and a header keeps the greatest alignment that it allows. Whether
// this is a library never changes. Inlined, these would add kilobytes to every executable.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Listed<A> {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe {
            if !is_library() {
                return self.0.alloc(layout);
            }
            let whole = with_header(layout.size());
            link(self.0.alloc(whole), whole)
        }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe {
            if !is_library() {
                return self.0.alloc_zeroed(layout);
            }
            let whole = with_header(layout.size());
            link(self.0.alloc_zeroed(whole), whole)
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller got the block from this allocator.
        unsafe {
            if !is_library() {
                return self.0.realloc(block, layout, size);
            }
            let ((block, old), new) = (unlink(block), with_header(size));
            link(self.0.realloc(block, old, new.size()), new)
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller got the block from this allocator.
        unsafe {
            let (block, layout) = if is_library() { unlink(block) } else { (block, layout) };
            self.0.dealloc(block, layout)
        }
    }
}
