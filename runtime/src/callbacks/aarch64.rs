//! Switching between stacks on AArch64.
//!
//! A side that has stopped is a stack pointer, at which lie the address to go on from, x19 and x29. The compiler
//! saves the other registers, since it is told that they are lost.

use core::arch::{asm, naked_asm};

pub type Outermost = unsafe extern "C" fn(usize, usize, usize) -> !;

/// Stops this side, notes where in `*$from`, and runs `$go`. The value is the message that it is resumed with.
macro_rules! stop_and {
    ($from:expr, $go:literal, $message:expr, $($operands:tt)*) => {{
        let message: usize;
        asm!(
            "adr x9, 2f",
            "stp x9, x19, [sp, #-32]!",
            "str x29, [sp, #16]",
            "mov x9, sp",
            "str x9, [x5]",
            $go,
            "2:",
            "ldp x19, x29, [sp, #8]",
            "add sp, sp, #32",
            $($operands)*
            in("x5") $from,
            inout("x4") $message => message,
            out("x20") _,
            out("x21") _,
            out("x22") _,
            out("x23") _,
            out("x24") _,
            out("x25") _,
            out("x26") _,
            out("x27") _,
            out("x28") _,
            clobber_abi("C"),
        );
        message
    }};
}

/// # Safety
/// A side has stopped at `to`, and has not been resumed since.
#[inline(always)]
pub unsafe fn switch(from: *mut usize, to: usize, message: usize) -> usize {
    // SAFETY: the caller's promise.
    unsafe { stop_and!(from, "mov sp, x3\n ldr x9, [sp]\n br x9", message, in("x3") to,) }
}

/// Calls `function` on another stack.
///
/// # Safety
/// The memory below `top` is free for that.
#[inline(always)]
pub unsafe fn begin(from: *mut usize, top: usize, function: Outermost, [a, b, c]: [usize; 3]) -> usize {
    // SAFETY: the caller's promise.
    unsafe {
        stop_and!(from, "b {call}", function as usize, call = sym call_on_stack,
            in("x3") top, in("x0") a, in("x1") b, in("x2") c,)
    }
}

// SAFETY: the body never returns, so it need keep nothing. Backtraces end here.
#[unsafe(naked)]
unsafe extern "C" fn call_on_stack() {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined x30",
        "and sp, x3, #-16",
        "mov x29, xzr",
        "blr x4",
        "udf #0",
        ".cfi_endproc",
    )
}

/// A number that no other system thread has, and that is not 0.
#[inline(always)]
pub fn thread() -> usize {
    let pointer;
    // SAFETY: the ABI has each thread's own pointer in this register.
    unsafe { asm!("mrs {}, tpidr_el0", out(reg) pointer, options(nostack, nomem, preserves_flags)) };
    pointer
}
