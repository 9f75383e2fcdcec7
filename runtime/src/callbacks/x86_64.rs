//! Switching between stacks on x86-64.
//!
//! A side that has stopped is a stack pointer, at which lie the address to go on from, rbx and rbp. The compiler
//! saves the other registers, since it is told that they are lost.

use core::arch::{asm, naked_asm};

pub type Outermost = unsafe extern "C" fn(usize, usize, usize) -> !;

/// Stops this side, notes where in `*$from`, and runs `$go`. The value is the message that it is resumed with.
macro_rules! stop_and {
    ($from:expr, $go:literal, $message:expr, $($operands:tt)*) => {{
        let message: usize;
        asm!(
            "push rbp",
            "push rbx",
            "lea r11, [rip + 2f]",
            "push r11",
            "mov [r8], rsp",
            $go,
            "2:",
            "pop rbx",
            "pop rbp",
            $($operands)*
            in("r8") $from,
            inout("rax") $message => message,
            out("r12") _,
            out("r13") _,
            out("r14") _,
            out("r15") _,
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
    unsafe { stop_and!(from, "mov rsp, rcx; pop rcx; jmp rcx", message, in("rcx") to,) }
}

/// Calls `function` on another stack.
///
/// # Safety
/// The memory below `top` is free for that.
#[inline(always)]
pub unsafe fn begin(from: *mut usize, top: usize, function: Outermost, [a, b, c]: [usize; 3]) -> usize {
    // SAFETY: the caller's promise.
    unsafe {
        stop_and!(from, "jmp {call}", function as usize, call = sym call_on_stack,
            in("rcx") top, in("rdi") a, in("rsi") b, in("rdx") c,)
    }
}

// SAFETY: the body never returns, so it need keep nothing. Backtraces end here.
#[unsafe(naked)]
unsafe extern "C" fn call_on_stack() {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined rip",
        "and rcx, -16",
        "mov rsp, rcx",
        "xor ebp, ebp",
        "call rax",
        "ud2",
        ".cfi_endproc",
    )
}

/// A number that no other system thread has, and that is not 0.
#[inline(always)]
pub fn thread() -> usize {
    let pointer;
    // SAFETY: the ABI has each thread's own pointer at this place.
    unsafe { asm!("mov {}, fs:0", out(reg) pointer, options(nostack, readonly, preserves_flags)) };
    pointer
}
