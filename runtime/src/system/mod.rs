//! The calls of the operating system that Standard ML cannot make by `_import` alone: those that are
//! variadic, or use a C structure, a macro or a constant whose value depends on the target.
//!
//! As in C, a function that fails returns -1 and sets `errno`. A structure travels as an array of
//! 64-bit fields, in the order that the function's comment gives. A path ends with a NUL. The library
//! has checked every range against its sequence. A bool is a C int.

mod accounts;
mod clock;
mod constants;
mod descriptor;
pub mod errors;
mod files;
mod name_service;
mod output;
mod poll;
mod processes;
mod signals;
pub mod syslog;
mod terminal;

/// A structure for a C function to fill in.
///
/// # Safety
/// All zeros must be a value of the type, as for any C structure of numbers and pointers.
const unsafe fn blank<T>() -> T {
    // SAFETY: the caller's promise.
    unsafe { core::mem::zeroed() }
}
