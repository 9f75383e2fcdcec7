//! Where compiled code enters the runtime, either directly or through a stub of `machine`.

use crate::failure::internal_error;
use crate::global::Global;
use crate::heap::{Heap, Mutator};
use crate::running::{ALLOCATION_POINTER, HEAP, TABLES};
use crate::stack::{self, FrameLink};
use crate::trace::TRACE;
use crate::{frames, library, machine, stack_memory, statistics, terms};
use bareml_abi::{Descriptor, ELEMENTS_OFFSET};

#[unsafe(export_name = "bareml_new_sequence_result")]
static NEW_SEQUENCE_RESULT: Global<usize> = Global::new(0);

/// Runs `action` for a stub, and returns the allocation pointer to go on with.
///
/// # Safety
/// The arguments are those that the stub passed.
unsafe fn with_heap(
    link: *mut FrameLink,
    pointer: usize,
    action: impl FnOnce(&mut Heap, &mut Mutator),
) -> usize {
    // SAFETY: the heap was installed before compiled code ran, and entry points never nest.
    let (heap, mut mutator) = unsafe { (&mut *HEAP.get(), Mutator::new(link, pointer)) };
    action(heap, &mut mutator);
    ALLOCATION_POINTER.set(mutator.pointer);
    mutator.pointer
}

// Each stub passes its own two arguments, its frame pointer and the allocation pointer.

pub unsafe extern "C" fn refill(_: usize, _: usize, link: *mut FrameLink, pointer: usize) -> usize {
    // SAFETY: only the stub calls this.
    unsafe { with_heap(link, pointer, |heap, mutator| heap.refill(mutator)) }
}

pub unsafe extern "C" fn collect(_: usize, _: usize, link: *mut FrameLink, pointer: usize) -> usize {
    // SAFETY: only the stub calls this.
    unsafe { with_heap(link, pointer, |heap, mutator| heap.collect_all(mutator)) }
}

pub unsafe extern "C" fn new_sequence(
    length: usize,
    descriptor: Descriptor,
    link: *mut FrameLink,
    pointer: usize,
) -> usize {
    // SAFETY: only the stub calls this, and compiled code gives it a sequence's descriptor.
    unsafe {
        with_heap(link, pointer, |heap, mutator| {
            NEW_SEQUENCE_RESULT.set(heap.new_sequence(mutator, length, terms::element_shape(descriptor)));
        })
    }
}

pub unsafe extern "C" fn discard(cell: usize, size: usize, _: *mut FrameLink, pointer: usize) -> usize {
    // SAFETY: as in `log_full`. Compiled code passes a cell that has no further use.
    unsafe { (*HEAP.get()).discard(cell, size) };
    pointer
}

pub unsafe extern "C" fn release(mark: usize, _: usize, link: *mut FrameLink, pointer: usize) -> usize {
    // SAFETY: only the stub calls this, and compiled code has no use for what it allocated since the mark.
    unsafe { with_heap(link, pointer, |heap, mutator| heap.release(mutator, mark)) }
}

pub unsafe extern "C" fn log_full(_: usize, _: usize, _: *mut FrameLink, pointer: usize) -> usize {
    // SAFETY: the heap was installed before compiled code ran, and entry points never nest.
    unsafe { (*HEAP.get()).make_room_in_log() };
    pointer
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_copy_elements(
    to: *mut u8,
    from: *const u8,
    count: usize,
    descriptor: Descriptor,
) {
    // SAFETY: compiled code passes two ranges of elements, and their sequences' descriptor.
    unsafe { (*HEAP.get()).copy_elements(to, from, count, &*descriptor) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_copy_generic_elements(
    descriptor: Descriptor,
    to: *mut u8,
    to_start: usize,
    from: *mut u8,
    from_start: usize,
    count: usize,
) {
    // SAFETY: compiled code passes two sequences with this descriptor, and a range within each.
    unsafe {
        let shape = terms::element_shape(descriptor);
        let element =
            |sequence: *mut u8, index: usize| sequence.add(ELEMENTS_OFFSET as usize + index * shape.stride());
        (*HEAP.get()).copy_elements(element(to, to_start), element(from, from_start), count, shape);
    }
}

/// Unless the exception is new, a handler is passing it on.
pub unsafe extern "C" fn raise<const IS_NEW: bool>(
    exception: u64,
    link: *mut FrameLink,
    pointer: usize,
) -> ! {
    let marks_end = stack::MARKS_END.get();
    if let Some(tables) = TABLES.get()
        // SAFETY: only the stub calls this, with its own frame pointer.
        && let Some((handler, frame)) = unsafe { stack::unwind(tables, link) }
    {
        // SAFETY: raises never nest, and `frame` is that of a function that `link` leads to.
        unsafe {
            let trace = &mut *TRACE.as_ptr();
            if IS_NEW {
                trace.restart((*link).return_address);
            }
            // The outermost handler is that of uncaught exceptions.
            if tables.is_detailed() || (*(frame as *const FrameLink)).caller.is_null() {
                trace.add_callers((*link).caller, frame, marks_end);
            }
        }
        let stack_pointer = frame - handler.frame_size as usize;
        // SAFETY: a handler expects nothing of the registers but what this sets.
        unsafe { machine::resume(tables.code(handler.code), frame, stack_pointer, exception, pointer) }
    }
    // SAFETY: as above. `unwind` has passed every frame on the stack.
    unsafe { raise_below_stack(IS_NEW, exception, link, pointer, marks_end) }
}

/// # Safety
/// As for `raise`, which found no handler.
#[cold]
unsafe fn raise_below_stack(
    is_new: bool,
    exception: u64,
    link: *mut FrameLink,
    pointer: usize,
    marks_end: *const usize,
) -> ! {
    // SAFETY: the caller's promise.
    unsafe {
        let trace = &mut *TRACE.as_ptr();
        if is_new {
            trace.restart((*link).return_address);
        }
        trace.add_callers((*link).caller, 0, marks_end);
        if let Some(tables) = TABLES.get() {
            frames::raise(tables, exception, pointer, |return_address| trace.add(return_address));
        }
    }
    internal_error(format_args!("an exception has no handler"))
}

pub extern "C" fn main_returned(pointer: usize) -> ! {
    ALLOCATION_POINTER.set(pointer);
    bareml_exit(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn bareml_exit(status: libc::c_int) -> ! {
    library::IS_EXITING.set(true);
    statistics::report();
    stack_memory::drop_unused();
    // SAFETY: no preconditions.
    unsafe { libc::exit(status) }
}
