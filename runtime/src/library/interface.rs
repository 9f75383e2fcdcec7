//! What the host calls: `NAME_open`, the exports, and `NAME_close`.
//!
//! Opening runs the top level on the ML stack, as in a program. That ends in the loop of `basis/system/hosted.sml`,
//! which takes turns with the host as `callbacks` describes.
//!
//! Closing frees all memory, and gives every variable of the library the value that it had when it was loaded.
//! The linker has put those side by side, so no part of the runtime needs code of its own to start afresh.

use super::turn::Turn;
use super::{IS_EXITING, record, signals};
use crate::failure::{fatal, out_of_memory};
use crate::faults::GUARD;
use crate::global::Global;
use crate::mapping::Mapping;
use crate::numbers::rounding::{TO_NEAREST, bareml_rounding_set};
use crate::running::HEAP;
use crate::stack_memory::STACK;
use crate::standalone::{ALLOCATOR, bareml_program};
use crate::system::syslog;
use crate::{callbacks, frames, process, statistics};
use alloc::boxed::Box;
use alloc::ffi::CString;
use alloc::vec::Vec;
use bareml_abi::Request;
use core::arch::asm;
use core::ffi::{CStr, c_char, c_int};
use core::ptr::null_mut;

/// A copy of the data as it was loaded. It is null just while the library is not open.
static FIRST_DATA: Global<*mut u8> = Global::new(null_mut());

fn is_open() -> bool {
    !FIRST_DATA.get().is_null()
}

/// # Safety
/// `name` is a C string that lasts.
unsafe fn text(name: *const c_char) -> &'static str {
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(name) }.to_str().unwrap_or_default()
}

fn library_name() -> &'static str {
    // SAFETY: only a library has this code, and the linker has given it a name.
    unsafe { text(record().name) }
}

fn size_of_span([start, end]: [*mut u8; 2]) -> usize {
    end.addr() - start.addr()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_library_open(count: c_int, arguments: *const *const c_char) {
    let _turn = Turn::take();
    if is_open() {
        fatal(format_args!("`{}_open` was called, but the library is open already", library_name()));
    }
    let (data, size) = (record().data[0], size_of_span(record().data));
    // SAFETY: the copy has the size of the data. It comes straight from `malloc`, since it outlasts the other
    // blocks. The host passes arguments as `main` gets them, and nothing has run since the variables were new.
    unsafe {
        let copy = libc::malloc(size).cast::<u8>();
        if copy.is_null() {
            out_of_memory();
        }
        copy.copy_from_nonoverlapping(data, size);
        barrier();
        FIRST_DATA.set(copy);
        let (stack_top, allocation_pointer) = process::prepare(&bareml_program, own_copy(count, arguments));
        callbacks::open(bareml_program.main, stack_top, allocation_pointer);
    }
}

/// The host's strings need not last. Without any, the program has the library's name.
///
/// # Safety
/// `arguments` is null, or leads to `count` pointers, each null or a C string.
unsafe fn own_copy(count: c_int, arguments: *const *const c_char) -> &'static [*const c_char] {
    let count = if arguments.is_null() { 0 } else { count.max(0) as usize };
    // SAFETY: the caller's promise.
    let mut copies: Vec<_> = unsafe {
        let given = (0..count).map(|index| *arguments.add(index)).take_while(|word| !word.is_null());
        given.map(|word| CString::from(CStr::from_ptr(word)).into_raw().cast_const()).collect()
    };
    copies.extend(copies.is_empty().then_some(record().name));
    copies.leak()
}

/// In a library, the linker leads the exported functions here instead of to `bareml_callback`.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_library_callback(request: *mut Request) {
    let _turn = Turn::take();
    // SAFETY: an exported function passes its own request, which has a name.
    unsafe {
        if !is_open() {
            let (export, library) = (text((*request).name), library_name());
            fatal(format_args!("`{export}` was called before `{library}_open`, or after `{library}_close`"));
        }
        if IS_EXITING.get() {
            fatal(format_args!("`{}` was called after its library had called `exit`", text((*request).name)));
        }
        callbacks::bareml_callback(request);
    }
}

#[unsafe(no_mangle)]
extern "C" fn bareml_library_close() {
    let turn = Turn::take();
    if IS_EXITING.get() {
        return;
    }
    if !is_open() {
        fatal(format_args!("`{}_close` was called, but the library is not open", library_name()));
    }
    if turn.is_nested() {
        fatal(format_args!(
            "`{}_close` was called while a call of the library was under way",
            library_name()
        ));
    }
    // SAFETY: the library is open and no call is under way. Once the ML side has left, it never runs again.
    unsafe {
        callbacks::close();
        statistics::report();
        signals::restore();
        syslog::withdraw_name();
        free_memory();
        reset_variables();
    }
    // The turn ends by noting the mode for the next one.
    bareml_rounding_set(TO_NEAREST);
}

/// The ML side's last call, after its exit actions.
#[unsafe(no_mangle)]
extern "C" fn bareml_library_leave() -> ! {
    callbacks::leave()
}

/// # Safety
/// `reset_variables` comes next.
unsafe fn free_memory() {
    // SAFETY: opening made the heap and the stack, and nothing will use them or any block again.
    unsafe {
        drop(Box::from_raw(HEAP.get()));
        if let Some(stack) = STACK.get() {
            core::ptr::read::<Mapping>(stack).drop_with_guard(GUARD);
        }
        frames::unmap_shapes();
        ALLOCATOR.free_all();
    }
}

/// # Safety
/// The library is open, and nothing refers to a variable.
unsafe fn reset_variables() {
    let (copy, record) = (FIRST_DATA.get(), record());
    barrier();
    // SAFETY: the spans hold only the library's variables, and opening copied the first of them.
    unsafe {
        record.data[0].copy_from_nonoverlapping(copy, size_of_span(record.data));
        record.zeros[0].write_bytes(0, size_of_span(record.zeros));
        libc::free(copy.cast());
    }
    barrier();
}

/// Rust cannot know that the spans are its own variables. It moves no use of one across this.
fn barrier() {
    // SAFETY: there are no instructions.
    unsafe { asm!("", options(nostack, preserves_flags)) }
}
