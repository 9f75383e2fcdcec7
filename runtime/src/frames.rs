//! Frames in the heap, for continuations and threads.
//!
//! A *capture* moves every frame of the stack to the heap, as a list of immutable cells with the youngest first.
//! Whatever lies below the stack's lowest frame is then `REST`. That frame returns to a stub, which copies the next
//! one back. So a frame is moved once however often it is captured, and to resume a list only makes it `REST`.
//!
//! ```text
//! cell:  return address | the next cell | the frame's words, from the stack pointer up
//! ```
//!
//! A cell is like that of a datatype with a constructor for each layout of a frame, whose number is in the pointer's
//! high tag. The shapes are made as they are needed, so the collector needs no knowledge of frames.
//!
//! This relies on a frame holding no address in the stack, and on a call losing every register.

use crate::failure::{fatal, out_of_memory};
use crate::global::Global;
use crate::heap::{Heap, Mutator};
use crate::machine;
use crate::mapping::Mapping;
use crate::running::{HEAP, TABLES};
use crate::stack::{self, FrameLink};
use crate::tables::Tables;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use bareml_abi::{ADDRESS_MASK, Descriptor, HIGH_TAG_SHIFT, MAX_REQUEST, Root, Shape, TermKind};
use core::ptr::{null, null_mut};

/// The frames below those on the stack, or 0. It is a root.
pub static REST: Global<u64> = Global::new(0);
/// The descriptor of a list of frames. It is null until there is one.
pub static SHAPES: Global<*mut Shape> = Global::new(null_mut());
/// Just above the link of the stack's lowest frame.
static BASE: Global<usize> = Global::new(0);
static CAPTURER: Global<*mut Capturer> = Global::new(null_mut());
static NO_POINTER: Global<Shape> =
    Global::new(Shape { size: TermKind::Bits.size(), pointers: 8, children: null() });

/// The words of a cell before the frame's.
const HEAD: usize = 2;
// The stub that copies a frame back knows these.
const _: () = assert!(HEAD == 2 && size_of::<Shape>() == 16 && core::mem::offset_of!(Shape, size) == 0);
const MOST_SHAPES: usize = 1 << (64 - HIGH_TAG_SHIFT);
const CACHED_SITES: usize = 512;

struct Capturer {
    /// The tag for each size of a cell and descriptors of its words.
    tags: BTreeMap<(usize, Vec<Descriptor>), u64>,
    /// The tags of some return addresses.
    cache: [(usize, u64); CACHED_SITES],
    /// The frames that are being moved, each as the link of its callee and its return address.
    found: Vec<(*mut FrameLink, usize)>,
}

/// The stub's entry point for a capture. With `KEEPS_ALL` it moves every frame, and otherwise it drops all but
/// the youngest. The function that called the stub is left out: its caller gets the list as the result.
pub unsafe extern "C" fn capture<const KEEPS_ALL: bool>(link: *mut FrameLink, pointer: usize) -> ! {
    // SAFETY: only the stub calls this, with its own frame pointer, from a function that does nothing else.
    // Entry points never nest.
    unsafe {
        let (heap, mut mutator, capturer) = (&mut *HEAP.get(), Mutator::new(link, pointer), Capturer::get());
        let mut found = core::mem::take(&mut capturer.found);
        let lowest = stack::for_each_frame((*link).caller, |callee, return_address| {
            if KEEPS_ALL || found.is_empty() {
                found.push((callee, return_address));
            }
        });
        BASE.set(lowest.add(1) as usize);
        if !KEEPS_ALL {
            REST.set(0);
        }
        // A collection may come at any cell. It updates both the frames and the cells that were made from them.
        while let Some((callee, return_address)) = found.pop() {
            capturer.move_frame(heap, &mut mutator, callee, return_address);
        }
        found.shrink_to(1024);
        capturer.found = found;
        resume(REST.get(), mutator.pointer)
    }
}

/// Drops the stack, and returns to a list of frames with that list as the result.
pub unsafe extern "C" fn resume(frames: u64, pointer: usize) -> ! {
    // SAFETY: the list came from a capture.
    unsafe { enter(frames, 0, frames, pointer) }
}

/// Drops the stack, rebuilds the first of the frames, and goes to `code` with the value, or with 0 for that, returns.
#[inline(always)]
unsafe fn enter(frames: u64, code: usize, value: u64, pointer: usize) -> ! {
    REST.set(frames);
    // SAFETY: the collector is not running, and the stack's frames are given up.
    unsafe {
        (*HEAP.get()).stack().drop_marks();
        machine::rebuild(BASE.get(), code, value, pointer)
    }
}

/// Goes to the nearest handler in `REST`, if there is one. `passed` gets the return addresses on the way.
///
/// # Safety
/// The frames on the stack have no handler.
#[cold]
pub unsafe fn raise(tables: Tables, exception: u64, pointer: usize, mut passed: impl FnMut(usize)) {
    let mut frames = REST.get();
    while frames != 0 {
        // SAFETY: a list is null or a cell, and a handler expects only its frame and the exception.
        unsafe {
            let [return_address, next] = *((frames & ADDRESS_MASK) as *const [u64; HEAD]);
            passed(return_address as usize);
            if let Some(handler) = tables.handler(return_address as usize) {
                enter(frames, tables.code(handler.code), exception, pointer);
            }
            frames = next;
        }
    }
}

/// For a library that closes.
///
/// # Safety
/// No frame is used or captured again.
#[cfg(all(feature = "standalone", not(test)))]
pub unsafe fn unmap_shapes() {
    if !SHAPES.get().is_null() {
        // SAFETY: `Capturer::get` made the mapping with this size.
        drop(unsafe { Mapping::from_raw(SHAPES.get().cast(), MOST_SHAPES * size_of::<Shape>()) });
    }
}

impl Capturer {
    /// # Safety
    /// The result is dropped before this is called again.
    unsafe fn get() -> &'static mut Capturer {
        #[cold]
        fn install() {
            let shapes = Mapping::usable(MOST_SHAPES * size_of::<Shape>()).unwrap_or_else(|| out_of_memory());
            SHAPES.set(shapes.into_raw().cast());
            let capturer = Capturer { tags: BTreeMap::new(), cache: [(0, 0); _], found: Vec::new() };
            CAPTURER.set(Box::into_raw(Box::new(capturer)));
        }
        if CAPTURER.get().is_null() {
            install();
        }
        // SAFETY: it is never freed, and the caller has the only reference.
        unsafe { &mut *CAPTURER.get() }
    }

    /// Puts a copy of the frame that called `callee` in front of `REST`.
    ///
    /// # Safety
    /// `callee` is a link of the stack at which the mutator has stopped.
    #[inline]
    unsafe fn move_frame(
        &mut self,
        heap: &mut Heap,
        mutator: &mut Mutator,
        callee: *mut FrameLink,
        site: usize,
    ) {
        // SAFETY: no argument is passed on the stack, so a frame is all that lies between the two links.
        unsafe {
            let start = callee.add(1).cast::<u64>();
            let frame = core::ptr::slice_from_raw_parts(
                start,
                (*callee).caller.cast::<u64>().offset_from_unsigned(start),
            );
            let tag = match self.cache[site % CACHED_SITES] {
                (cached, tag) if cached == site => tag,
                _ => self.tag(site, frame),
            };
            let cell = heap.allocate_young(mutator, 8 * (HEAD + frame.len())) as *mut u64;
            cell.cast::<[u64; HEAD]>().write([site as u64, REST.get()]);
            // Most frames are so small that a call of `memcpy` would cost more. And they were just written by words, so
            // a wider load would have to wait for those stores.
            for word in 0..frame.len() {
                cell.add(HEAD + word).write(start.add(word).read_volatile());
            }
            REST.set(cell as u64 | tag);
        }
    }

    /// # Safety
    /// The frame is stopped at this return address.
    #[cold]
    unsafe fn tag(&mut self, site: usize, frame: *const [u64]) -> u64 {
        let (words, no_pointer) = (HEAD + frame.len(), NO_POINTER.as_ptr().cast_const());
        if 8 * words > MAX_REQUEST as usize {
            fatal(format_args!(
                "a continuation or a thread cannot hold a frame of {} bytes",
                8 * frame.len()
            ));
        }
        let (mut children, mut is_fixed) = (vec![no_pointer; words], true);
        children[1] = SHAPES.get();
        if let Some(tables) = TABLES.get() {
            let top = frame.cast::<u64>().wrapping_add(frame.len());
            for root in tables.roots(site) {
                // SAFETY: the caller's promise.
                children[words - root.depth as usize / 8] =
                    unsafe { stack::descriptor_of(tables, top.cast(), root) };
                is_fixed &= root.descriptor & Root::IN_FRAME == 0;
            }
        }
        while children.pop_if(|child| *child == no_pointer).is_some() {}
        let number = self.tags.len();
        let tag = *self.tags.entry((words, children)).or_insert_with_key(|(_, children)| {
            if number == MOST_SHAPES {
                fatal(format_args!("continuations and threads have frames of over {MOST_SHAPES} layouts"));
            }
            let (size, pointers) = (8 * words as u32, children.len() as u32);
            // SAFETY: the table has room, and a key of the map keeps its memory for good.
            unsafe { SHAPES.get().add(number).write(Shape { size, pointers, children: children.as_ptr() }) };
            (number as u64) << HIGH_TAG_SHIFT
        });
        if is_fixed {
            self.cache[site % CACHED_SITES] = (site, tag);
        }
        tag
    }
}
