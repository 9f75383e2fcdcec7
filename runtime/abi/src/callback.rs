//! How a call from C reaches Standard ML. `runtime/src/callbacks` describes the whole exchange.

use core::ffi::c_char;

/// What the C side asks of the ML side. It lies in the frame of the C function that waits for the answer.
///
/// A word for each argument follows it, whose first bytes hold the value. The result replaces the first. If
/// `number` is `RETURNED`, two words follow: the import's result as an integer, and as a real.
///
/// `basis/system/callbacks.sml` knows the offsets of the first two fields.
#[repr(C)]
pub struct Request {
    /// That of the export, counted from 1.
    pub number: u64,
    /// Differs from that of every other request.
    pub token: u64,
    /// Not 0 if the ML side should collect, once it has read the arguments.
    pub wants_collection: u64,
    /// The export's, as a C string.
    pub name: *const c_char,
    /// The request that was waiting already, or null.
    pub outer: *mut Request,
    /// Where the C side has stopped.
    pub stack_pointer: usize,
}

impl Request {
    /// In place of an export's number: the C side has no more calls to make.
    pub const RETURNED: u64 = 0;

    /// The offset of the word for an argument.
    pub const fn value_offset(index: usize) -> usize {
        size_of::<Request>() + 8 * index
    }
}
