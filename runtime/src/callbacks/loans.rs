//! The functions by which compiled code lends objects to C, and takes them back. `heap::loans` keeps the table.
//!
//! Those whose names start with `bareml_holder_` get an object with its descriptor. None of them collects.

use crate::failure::fatal;
use crate::heap::loans::{Form, LOANS, Loans};
use crate::running::HEAP;
use bareml_abi::{Descriptor, ELEMENTS_OFFSET};
use core::ffi::c_int;

#[inline(always)]
fn with_loans<T>(action: impl FnOnce(&mut Loans) -> T) -> T {
    // SAFETY: no action here comes back to the table, and the collector is not running.
    action(unsafe { &mut *LOANS.as_ptr() })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_holder_lend(object: u64, descriptor: Descriptor, is_mutable: c_int) -> usize {
    let form = if is_mutable != 0 { Form::Mutable } else { Form::Constant };
    // SAFETY: compiled code passes an object of scalars, and nothing else refers to the heap.
    with_loans(|loans| unsafe { loans.lend(&mut *HEAP.get(), object, descriptor, form) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_holder_lend_block(object: u64, descriptor: Descriptor, size: usize) -> usize {
    // SAFETY: compiled code passes an object, and nothing else refers to the heap.
    with_loans(|loans| unsafe { loans.lend(&mut *HEAP.get(), object, descriptor, Form::Block(size)) })
}

/// The address that the object is lent at, or 0.
#[unsafe(no_mangle)]
extern "C" fn bareml_holder_lend_if_lent(object: u64, _: Descriptor) -> usize {
    with_loans(|loans| loans.address_of(object)).unwrap_or(0)
}

/// The same, or else that of its own contents, which holds until the next collection.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_holder_lend_briefly(object: u64, descriptor: Descriptor) -> usize {
    // SAFETY: compiled code passes the object's descriptor.
    let offset = if unsafe { (*descriptor).is_sequence() } { ELEMENTS_OFFSET as usize } else { 0 };
    with_loans(|loans| loans.address_of(object)).unwrap_or(object as usize + offset)
}

#[unsafe(no_mangle)]
extern "C" fn bareml_loans_include(address: usize) -> c_int {
    with_loans(|loans| loans.object_at(address)).is_some().into()
}

/// The object whose contents C has at this address. If it is not lent, it may be one whose own contents are there.
#[unsafe(no_mangle)]
extern "C" fn bareml_loans_object(address: usize, is_sequence: c_int, has_c_layout: c_int) -> u64 {
    with_loans(|loans| loans.object_at(address)).unwrap_or_else(|| {
        let object = address.wrapping_sub(if is_sequence != 0 { ELEMENTS_OFFSET as usize } else { 0 });
        // SAFETY: nothing else refers to the heap.
        if has_c_layout == 0 || !unsafe { (*HEAP.get()).may_have_object(object) } {
            fatal(format_args!(
                "C gave {address:#x} as an array, a vector or a ref, but Standard ML has not given it that address"
            ))
        }
        object as u64
    })
}

#[unsafe(no_mangle)]
extern "C" fn bareml_loans_begin_call() {
    with_loans(Loans::begin_call);
}

#[unsafe(no_mangle)]
extern "C" fn bareml_loans_end_call() {
    with_loans(Loans::end_call);
}

#[unsafe(no_mangle)]
extern "C" fn bareml_loans_begin_result() {
    with_loans(Loans::begin_result);
}

#[unsafe(no_mangle)]
extern "C" fn bareml_loans_end_result() {
    with_loans(Loans::end_result);
}

/// Comes before C runs.
#[unsafe(no_mangle)]
pub extern "C" fn bareml_loans_to_c() {
    with_loans(|loans| loans.has_mirrors().then(|| loans.copy_mirrors(true)));
}

/// Comes after C has run. Returns whether a collection would save copying.
#[unsafe(no_mangle)]
pub extern "C" fn bareml_loans_from_c() -> bool {
    with_loans(|loans| {
        loans.has_mirrors() && {
            loans.copy_mirrors(false);
            loans.wants_collection()
        }
    })
}
