//! Big integers, and reals to and from text.

mod big;
mod real_text;
pub mod rounding;
mod text_buffer;
#[cfg(any(feature = "standalone", test))]
pub mod wide_division;

/// The elements of an ML sequence.
///
/// # Safety
/// `start` must point to `length` elements that nothing writes to while the slice lives.
unsafe fn input<'a, T>(start: *const T, length: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    unsafe { core::slice::from_raw_parts(start, length) }
}

/// The elements of a fresh ML array of numbers, which hold whatever the heap last held there.
///
/// # Safety
/// `start` must point to `length` elements that nothing else uses while the slice lives.
unsafe fn output<'a, T>(start: *mut T, length: usize) -> &'a mut [T] {
    // SAFETY: the caller's promise.
    unsafe { core::slice::from_raw_parts_mut(start, length) }
}
