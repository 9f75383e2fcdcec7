//! Sequences too large to copy. Each has a block of its own, whose first word marks it as reached.

use crate::mapping::{HUGE_PAGE, Mapping};
use crate::tagging::malloc_tags_addresses;
use crate::{budget, library};
use alloc::vec::Vec;
use core::ops::Range;

/// The mark, and padding that aligns the elements to 16 bytes.
const PREFIX: usize = 8;

pub struct LargeSpace {
    objects: Vec<Object>,
    bytes: usize,
    /// The part of those that came from `malloc`, and the most that may.
    pooled: usize,
    most_pooled: usize,
    /// Counts the sequences with pages of their own, round and round.
    staggered: usize,
}

struct Object {
    address: usize,
    size: usize,
    has_pointers: bool,
    /// The very largest have their own pages, and most others come from `malloc`.
    pages: Option<Mapping>,
}

/// The block of a large sequence without pointers, which the collector does not know of.
pub struct Detached(Object);

impl Detached {
    pub fn address(&self) -> usize {
        self.0.address
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        if self.pages.is_none() {
            // SAFETY: the block came from `malloc`, and the object is dead.
            unsafe { libc::free((self.address - PREFIX) as _) };
            budget::refund(self.size);
        }
    }
}

impl LargeSpace {
    pub fn new() -> LargeSpace {
        // By default the C library gives a large block back to the system as soon as it is freed, and the
        // next one must fault its pages in again. These thresholds make it keep such blocks for reuse.
        // In a library they are the host's to choose.
        if !library::is_library() {
            // SAFETY: no preconditions.
            unsafe {
                libc::mallopt(libc::M_MMAP_THRESHOLD, 2 * HUGE_PAGE as libc::c_int);
                libc::mallopt(libc::M_TRIM_THRESHOLD, 8 * HUGE_PAGE as libc::c_int);
            }
        }
        // The budget does not see the freed blocks that the C library keeps, so only a small part of it may
        // come from `malloc`. If `malloc` tags its addresses, none may: the collector would take the tag in
        // the top bits for a constructor's.
        let most_pooled = if malloc_tags_addresses() { 0 } else { budget::total() / 32 };
        LargeSpace { objects: Vec::new(), bytes: 0, pooled: 0, most_pooled, staggered: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The memory is zeroed if it is for pointers. Fails if the system has none to give.
    pub fn allocate(&mut self, size: usize, has_pointers: bool) -> Option<usize> {
        let (block, pages) = match self.pooled_block(size, has_pointers) {
            Some(block) => (block, None),
            None => {
                let stagger = self.next_stagger(size);
                own_pages(size.checked_add(stagger + PREFIX)?)
                    .map(|pages| (pages.start() + stagger, Some(pages)))?
            }
        };
        let address = block + PREFIX;
        // SAFETY: the block was just allocated.
        unsafe { set_mark(address, false) };
        self.objects.push(Object { address, size, has_pointers, pages });
        self.bytes += size;
        Some(address)
    }

    pub fn allocate_detached(&mut self, size: usize) -> Option<Detached> {
        self.allocate(size, false)?;
        let object = self.objects.pop()?;
        self.bytes -= size;
        self.pooled -= if object.pages.is_none() { size } else { 0 };
        Some(Detached(object))
    }

    pub fn attach(&mut self, Detached(object): Detached) {
        self.bytes += object.size;
        self.pooled += if object.pages.is_none() { object.size } else { 0 };
        self.objects.push(object);
    }

    /// How far into its pages a sequence starts. Huge pages are aligned, so without this the elements at one index
    /// of several arrays would all compete for one set in each cache.
    fn next_stagger(&mut self, size: usize) -> usize {
        const STEP: usize = 4096 + 5 * 64;
        self.staggered = (self.staggered + 1) % 12;
        if size < HUGE_PAGE { 0 } else { self.staggered * STEP }
    }

    fn pooled_block(&mut self, size: usize, zeroed: bool) -> Option<usize> {
        if size >= HUGE_PAGE || self.pooled + size > self.most_pooled {
            return None;
        }
        budget::charge(size)?;
        // SAFETY: any size may be asked for.
        let block =
            unsafe { if zeroed { libc::calloc(PREFIX + size, 1) } else { libc::malloc(PREFIX + size) } };
        if block.is_null() {
            budget::refund(size);
            return None;
        }
        self.pooled += size;
        Some(block as usize)
    }

    pub fn addresses(&self) -> impl Iterator<Item = usize> {
        self.objects.iter().map(|object| object.address)
    }

    /// A range that has the address of every object, and perhaps much else.
    pub fn span(&self) -> Range<usize> {
        self.addresses().min().unwrap_or(0)..self.addresses().max().map_or(0, |last| last + 1)
    }

    pub fn clear_marks(&mut self) {
        // SAFETY: the objects are allocated.
        self.addresses().for_each(|address| _ = unsafe { set_mark(address, false) });
    }

    /// Frees the objects that are not marked, and returns the bytes of the others that have no pointers.
    pub fn sweep(&mut self, poison: bool) -> usize {
        // SAFETY: the objects are allocated, and one that was not reached is dead.
        self.objects.retain(|object| unsafe {
            let reached = set_mark(object.address, false);
            if poison && !reached {
                super::poison::poison(object.address..object.address + object.size);
            }
            reached
        });
        self.bytes = self.objects.iter().map(|object| object.size).sum();
        self.pooled =
            self.objects.iter().filter(|object| object.pages.is_none()).map(|object| object.size).sum();
        self.objects.iter().filter(|object| !object.has_pointers).map(|object| object.size).sum()
    }
}

fn own_pages(size: usize) -> Option<Mapping> {
    if size < HUGE_PAGE {
        return Mapping::usable(size);
    }
    Mapping::huge(size).filter(|pages| pages.extend(0..pages.size()).is_some())
}

/// # Safety
/// `address` is that of a large sequence.
pub unsafe fn is_marked(address: usize) -> bool {
    // SAFETY: the block starts with the mark.
    unsafe { *((address - PREFIX) as *const usize) != 0 }
}

/// Returns the earlier mark.
///
/// # Safety
/// `address` is that of a large sequence.
pub unsafe fn set_mark(address: usize, reached: bool) -> bool {
    // SAFETY: the block starts with the mark.
    unsafe { ((address - PREFIX) as *mut usize).replace(reached.into()) != 0 }
}
