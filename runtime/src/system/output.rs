//! The buffers of byte output streams.
//!
//! They are outside the ML heap so that the runtime can still write them out when it stops a program
//! that has used up its heap or its stack. Compiled code stores single bytes itself, through the first
//! two fields: see compiler/basis/io/byte-buffer.sml.

use super::descriptor::write_some;
use super::errors::errno;
use crate::global::Global;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ffi::c_int;
use core::ptr::{self, null_mut};

#[repr(C)]
struct Buffer {
    /// Where the next byte goes.
    cursor: *mut u8,
    /// Compiled code may store below this: the end of the storage, or null if it must always ask.
    limit: *mut u8,
    start: *mut u8,
    capacity: usize,
    /// Negative if only ML code can write the contents out.
    descriptor: c_int,
    newer: *mut Buffer,
    older: *mut Buffer,
}

const NO_STORAGE: Buffer = Buffer {
    cursor: ptr::dangling_mut(),
    limit: null_mut(),
    start: ptr::dangling_mut(),
    capacity: 0,
    descriptor: -1,
    newer: null_mut(),
    older: null_mut(),
};

/// The head of the list of all buffers.
static NEWEST: Global<*mut Buffer> = Global::new(null_mut());
/// Stands in for every buffer that has been freed.
static FREED: Global<Buffer> = Global::new(NO_STORAGE);

impl Buffer {
    fn pending(&self) -> &[u8] {
        // SAFETY: the storage is filled from its start up to the cursor.
        unsafe { core::slice::from_raw_parts(self.start, self.cursor.addr() - self.start.addr()) }
    }

    fn discard(&mut self, count: usize) {
        let rest = self.pending().get(count..).unwrap_or_default();
        // SAFETY: the rest is a part of the storage, so it fits at the start.
        unsafe {
            let (source, length) = (rest.as_ptr(), rest.len());
            ptr::copy(source, self.start, length);
            self.cursor = self.start.add(length);
        }
    }

    /// After a failure, what was not written is still pending.
    fn flush(&mut self) -> c_int {
        while !self.pending().is_empty() {
            let Ok(count) = write_some(self.descriptor, self.pending()).try_into() else { return -1 };
            self.discard(count);
        }
        0
    }
}

fn flush_all() {
    let mut next = NEWEST.get();
    // SAFETY: the list holds only buffers that have not been freed.
    while let Some(buffer) = unsafe { next.as_mut() } {
        if buffer.descriptor >= 0 {
            // The program is ending, and the other files should still be written. No handler can run now.
            while buffer.flush() != 0 && errno() == libc::EINTR {}
        }
        next = buffer.older;
    }
}

#[unsafe(no_mangle)]
extern "C" fn bareml_output_new(descriptor: c_int, capacity: usize) -> *mut Buffer {
    crate::failure::before_fatal_exit(flush_all);
    let (start, _, capacity) = Vec::<u8>::with_capacity(capacity).into_raw_parts();
    let older = NEWEST.get();
    let buffer =
        Box::into_raw(Box::new(Buffer { cursor: start, start, capacity, descriptor, older, ..NO_STORAGE }));
    // SAFETY: the list holds only buffers that have not been freed.
    if let Some(older) = unsafe { older.as_mut() } {
        older.newer = buffer;
    }
    NEWEST.set(buffer);
    buffer
}

/// Gives the buffer to use from now on, which has no room and may be freed again.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_output_free(buffer: *mut Buffer) -> *mut Buffer {
    if buffer != FREED.as_ptr() {
        // SAFETY: the buffer and its storage came from `bareml_output_new`, the library forgets it
        // now, and its neighbours are in the list.
        unsafe {
            let buffer = Box::from_raw(buffer);
            drop(Vec::from_raw_parts(buffer.start, 0, buffer.capacity));
            if let Some(older) = buffer.older.as_mut() {
                older.newer = buffer.newer;
            }
            match buffer.newer.as_mut() {
                Some(newer) => newer.older = buffer.older,
                None => NEWEST.set(buffer.older),
            }
        }
    }
    FREED.as_ptr()
}

/// Whether compiled code may fill the buffer without asking.
#[unsafe(no_mangle)]
extern "C" fn bareml_output_set_quick(buffer: &mut Buffer, quick: c_int) {
    buffer.limit = if quick != 0 { buffer.start.wrapping_add(buffer.capacity) } else { null_mut() };
}

#[unsafe(no_mangle)]
extern "C" fn bareml_output_pending(buffer: &Buffer) -> usize {
    buffer.pending().len()
}

#[unsafe(no_mangle)]
extern "C" fn bareml_output_room(buffer: &Buffer) -> usize {
    buffer.capacity - buffer.pending().len()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_output_append(buffer: &mut Buffer, bytes: *const u8, start: usize, count: usize) {
    // SAFETY: the range is inside a vector, and the library has seen that there is room for it.
    unsafe {
        ptr::copy_nonoverlapping(bytes.add(start), buffer.cursor, count);
        buffer.cursor = buffer.cursor.add(count);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_output_copy(buffer: &Buffer, target: *mut u8) {
    let pending = buffer.pending();
    // SAFETY: the target is an array as long as what is pending.
    unsafe { ptr::copy_nonoverlapping(pending.as_ptr(), target, pending.len()) }
}

#[unsafe(no_mangle)]
extern "C" fn bareml_output_discard(buffer: &mut Buffer, count: usize) {
    buffer.discard(count);
}

#[unsafe(no_mangle)]
extern "C" fn bareml_output_flush(buffer: &mut Buffer) -> c_int {
    buffer.flush()
}

#[unsafe(no_mangle)]
extern "C" fn bareml_output_flush_all() {
    flush_all();
}
