//! What the linker tells the runtime of a library.

use core::ffi::c_char;

/// In an executable every field is null.
#[repr(C)]
pub struct LibraryRecord {
    /// The `NAME` of `NAME_open`, as a C string.
    pub name: *const c_char,
    /// The start and the end of the variables that have first values, the runtime's and the program's alike.
    pub data: [*mut u8; 2],
    /// Likewise for those that start as zeros.
    pub zeros: [*mut u8; 2],
}
