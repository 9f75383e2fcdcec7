//! Descriptor and frame-table formats shared by the compiler and the runtime.
#![no_std]
#![forbid(unsafe_code)]

mod callback;
mod descriptor;
mod library;
mod mlton_options;
mod program;
pub mod symbols;
mod term;
mod view;

pub use callback::*;
pub use descriptor::*;
pub use library::*;
pub use mlton_options::*;
pub use program::*;
pub use term::*;
pub use view::*;

/// The nursery lies in a window of `1 << NURSERY_BITS` bytes, aligned to its size, that holds nothing
/// else. So an object is young just when its address agrees with the allocation pointer above these bits.
pub const NURSERY_BITS: u32 = 25;

/// Allocation runs down towards the start of the window, whose addresses have this bit set. So a heap
/// check passes just when the new allocation pointer has it too.
pub const ROOM_BIT: u64 = 1 << NURSERY_BITS;

/// The most that one heap check may ask for. A larger sequence is never in the nursery.
pub const MAX_REQUEST: u32 = 128 << 10;
