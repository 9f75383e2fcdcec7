//! The assembly language between compiled code and Rust. `bareml_abi::symbols` describes the stubs.
//!
//! Each target supplies the macros `preserving_stub`, `raising_stub` and `capturing_stub`, the stubs that call no Rust, and:
//! - `enter(main, stack_top, allocation_pointer)`, which runs the program with a null frame pointer;
//! - `resume(code, frame_pointer, stack_pointer, exception, allocation_pointer)`, which enters a handler;
//! - `rebuild(base, code, value, allocation_pointer)`, which copies the first of `frames::REST` to the stack, and has it
//!   return to more of the same;
//! - `mark`, which stands in for a return address and keeps the registers that hold results.

#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
#[macro_use]
mod target;

use crate::{entry_points, frames};
use core::arch::naked_asm;
pub use target::{enter, rebuild, resume};

preserving_stub!(#[unsafe(no_mangle)] bareml_refill => entry_points::refill);
preserving_stub!(#[unsafe(no_mangle)] bareml_new_sequence => entry_points::new_sequence);
preserving_stub!(#[unsafe(no_mangle)] bareml_collect => entry_points::collect);
preserving_stub!(#[unsafe(no_mangle)] bareml_discard => entry_points::discard);
preserving_stub!(#[unsafe(no_mangle)] bareml_release => entry_points::release);
preserving_stub!(log_full => entry_points::log_full);
raising_stub!(bareml_raise => entry_points::raise::<true>);
raising_stub!(bareml_pass_on => entry_points::raise::<false>);
capturing_stub!(bareml_frames_capture => frames::capture::<true>);
capturing_stub!(bareml_frames_capture_for_many => frames::capture::<true>);
capturing_stub!(bareml_frames_forget => frames::capture::<false>);

/// A debugger looks up the address before a return address, so `mark` starts with bytes that never run. Its
/// unwind data is that of the frame whose return address it stands for.
const MARK_OFFSET: usize = 4;

#[inline]
pub fn mark_address() -> usize {
    target::mark as *const () as usize + MARK_OFFSET
}
